"""Mantel's (1967) statistic: how far two tables of values for pairs of items agree."""

from __future__ import annotations

import numpy as np

from .arrays import Array

# A product of two norms below this means that one side is constant.
_NO_VARIATION = 1e-12


def mantel_z(first: Array, second: Array, freedom: float) -> float:
    """Return the correlation of two centred tables, in its standard errors under shuffled items.

    ``freedom`` is the number of pairs, less what the centring took.

    Examples
    --------
    >>> mantel_z(np.array([-1.0, 0.0, 0.0, 0.0]), np.array([-3.0, 0.0, 4.0, 0.0]), 25)
    3.0
    """
    size = np.linalg.norm(first) * np.linalg.norm(second)
    return float(np.vdot(first, second) / size * np.sqrt(freedom)) if size > _NO_VARIATION else 0.0
