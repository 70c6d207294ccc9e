"""Checks of a reading by its numbers alone."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...core.arrays import Array
from ...core.errors import InputError
from .factor_columns import Columns
from .terms import factor_number

# Programs stop iterating, and hold unique variances above 0.005.
_SLACK = 0.006
# How near to 1 the length of a printed eigenvector is, and below what size R hides its entries.
_UNIT, _USUAL_CUTOFF = 0.01, 0.1


def refuse_look_alikes(columns: Columns) -> None:
    """Stop at a table that has the shape of loadings, but numbers that no loadings have."""
    values = columns.loadings.fillna(0).to_numpy()
    n_items, n_factors = values.shape
    if n_items == n_factors and np.allclose(np.diag(values), 1):
        raise InputError("this is a correlation matrix, not a table of loadings.")
    named = [name for name in columns.loadings if factor_number(name) is None]
    if columns.loadings.index.isin(named).sum() > max(3, n_factors / 2):
        raise InputError("its columns are items, so this is no table of loadings.")
    if n_factors == 1 or columns.communalities is not None:
        return
    if _are_unit_vectors(values, hidden_bounds(columns)):
        raise InputError(
            "every column has length 1, so these are eigenvectors or a rotation matrix, and not "
            "loadings. Multiply eigenvectors by the square roots of their eigenvalues."
        )
    tolerance = n_factors * min(columns.rounding, 0.005) + 1e-9
    if values.min() >= 0 and np.allclose(values.sum(axis=1), 1, atol=tolerance, rtol=0):
        raise InputError("every row adds up to 1, so these are proportions, and not loadings.")


def _are_unit_vectors(values: Array, bounds: Array) -> bool:
    """Whether the columns have length 1 and are at right angles, but for what blanks may hide."""
    gap = np.eye(values.shape[1]) - values.T @ values
    bounds = np.minimum(bounds, _USUAL_CUTOFF)
    hidden = bounds.T @ np.abs(values) + np.abs(values).T @ bounds + bounds.T @ bounds / 2
    return bool((np.abs(gap) <= hidden + _UNIT).all() and (np.diag(gap) >= -_UNIT).all())


def hidden_bounds(columns: Columns) -> Array:
    """Return how large each blank loading can be, and 0 for each that is shown."""
    shown = columns.loadings.abs()
    bounds = np.full(len(shown), shown.min(axis=None))
    if (shown.count(axis=1) == 1).all():  # Only each item's largest is shown, with no cut-off.
        bounds = shown.max(axis=1).to_numpy()
    return np.where(shown.isna(), np.nan_to_num(bounds)[:, None] + columns.rounding, 0.0)


def contradicted(columns: Columns, phi: Array | None) -> pd.Index:
    """Return the items whose stated communality no rounding, and no blank, can account for."""
    values, bounds = columns.loadings.fillna(0).to_numpy(), hidden_bounds(columns)
    phi = np.eye(values.shape[1]) if phi is None else phi
    structure = values @ phi
    gap = np.asarray(columns.communalities, dtype=float) - (values * structure).sum(axis=1)
    allowed = columns.rounding * (1 + np.abs(values).sum(axis=1)) ** 2 + _SLACK
    allowed += max(columns.stated_rounding - columns.rounding, 0)
    allowed += 2 * (bounds * np.abs(structure)).sum(axis=1)
    squares = (bounds * (bounds @ np.abs(phi))).sum(axis=1)
    return columns.loadings.index[(gap < -allowed) | (gap > allowed + squares)]
