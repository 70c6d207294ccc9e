"""Adapters for the libraries that fit factor models, one file for each."""
