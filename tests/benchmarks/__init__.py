"""Benchmarks. Run them as ``python -m tests.benchmarks [NAME ...]``; each prints its tables."""
