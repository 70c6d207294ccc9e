"""Factor correlations as programs print them, put in the order of a table's factors."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Array
from ...core.errors import InputError
from ...core.labels import fold

# What rounding leaves of the identity in a Φ that is computed from printed matrices.
_COMPUTED = 2e-3
_SHORT_DIGITS = range(1, 10)


def completed(phi: Any, factors: pd.Index) -> Array:
    """Complete a triangle of Φ, and put it in the factors' order."""
    values = np.array(phi, dtype=float)
    if values.shape != (len(factors),) * 2:
        raise InputError(
            f"the factor correlations have the shape {values.shape}, but there are {len(factors)} "
            "factors. Export both from one analysis."
        )
    if isinstance(phi, pd.DataFrame):
        values = values[_order(phi.index, phi.columns)]
    values = np.where(np.isnan(values), values.T, values)
    values[np.isnan(values) & np.eye(len(values), dtype=bool)] = 1.0
    values = _symmetric(values)
    if isinstance(phi, pd.DataFrame):
        order = _order(phi.columns, factors)
        values = values[np.ix_(order, order)]
    return values


def _symmetric(values: Array) -> Array:
    """Keep the more precise of two entries, since R gives each column its own number of digits."""
    for digits in _SHORT_DIGITS:
        is_short = np.abs(values - values.round(digits)) < 1e-12
        is_rounded = np.abs(values - values.T) <= 0.5 * 10.0**-digits + 1e-12
        values = np.where(is_short & ~is_short.T & is_rounded, values.T, values)
    return values


def is_identity(phi: Array) -> bool:
    """Whether the factors are uncorrelated."""
    return bool(np.allclose(phi, np.eye(len(phi)), atol=1e-9))


def computed(phi: Array) -> pd.DataFrame | None:
    """Tidy a Φ that comes from a rotation matrix; None if it holds no correlations."""
    if not np.allclose(np.diag(phi), 1, atol=0.02):
        return None
    if np.allclose(phi, np.eye(len(phi)), atol=_COMPUTED):
        return pd.DataFrame(np.eye(len(phi)))
    return pd.DataFrame(phi / np.sqrt(np.outer(np.diag(phi), np.diag(phi))))


def _order(offered: pd.Index, wanted: pd.Index) -> list[int]:
    names, keys = [fold(name) for name in offered], [fold(name) for name in wanted]
    if (
        sorted(names) == sorted(keys)
        and len(set(names)) == len(names)
        and offered.dtype.kind != "i"
    ):
        return [names.index(key) for key in keys]
    return list(range(len(names)))
