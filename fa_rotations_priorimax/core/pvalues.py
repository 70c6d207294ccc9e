"""The p-value of a permutation test."""

from __future__ import annotations

import numpy as np

from .arrays import Array

# Two values of a statistic that differ by less than this are tied.
ROUNDING = 1e-12


def permutation_pvalue(observed: float, null: Array) -> float:
    """Return the share of permutations, the observed order included, that reach a statistic.

    A tie reaches it. So does NaN, so that a failed permutation counts against the test.

    Examples
    --------
    >>> permutation_pvalue(0.5, np.array([0.1, 0.5, 0.3]))
    0.5
    """
    return (1 + int(np.count_nonzero(~(null < observed - ROUNDING)))) / (1 + len(null))


def p_value(p: float) -> str:
    """Return "p < 0.001" or "p = 0.012"."""
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"
