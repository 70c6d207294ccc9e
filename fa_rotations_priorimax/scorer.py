"""Scoring and ranking any library's solutions by ω. Nothing here depends on the optimiser."""

from __future__ import annotations

from typing import Any

from . import priors
from .criterion import Index
from .plugin import as_solution
from .solution import Score


def score(solution: Any, prior: Any, h: float = 0.5, **options: Any) -> Score:
    """Return ω, τ and θ of a solution against a prior."""
    solution = as_solution(solution, **options)
    values = priors.aligned(prior, solution.items, len(solution.pattern))
    solution.warn_of_heywood_cases()
    return Index(values, h).score(solution.structure)
