"""The pairs of items i < j, row by row: the order in which every list of pairs is kept."""

from __future__ import annotations

import numpy as np

from .arrays import Array

_ROUNDING = 1e-12


def upper_triangle(size: int) -> Array:
    """Return a mask of the pairs' cells in an items × items matrix."""
    places = np.arange(size)
    return places[:, None] < places


def pairs_of(matrix: Array) -> Array:
    """Return the cells above a square matrix's diagonal, row by row.

    Examples
    --------
    >>> pairs_of(np.arange(9).reshape(3, 3))
    array([1, 2, 5])
    """
    return matrix[upper_triangle(len(matrix))]


def matrix_of(pairs: Array, size: int, diagonal: float) -> Array:
    """Return the symmetric matrix that has these pairs."""
    matrix, upper = np.full((size, size), diagonal, pairs.dtype), upper_triangle(size)
    matrix[upper] = matrix.T[upper] = pairs
    return matrix


def standardised(matrix: Array) -> Array:
    """Return similarities with no unit and no item effects. An unspecified pair is average."""
    specified = ~np.isnan(matrix) & ~np.eye(len(matrix), dtype=bool)
    deviations = np.where(specified, matrix - matrix[specified].mean(), 0.0)
    centred = without_item_effects(deviations / (np.abs(deviations).max() or 1))
    spread = np.linalg.norm(centred) / np.sqrt(specified.sum())
    return centred / spread if spread > _ROUNDING else np.zeros_like(centred)


def without_item_effects(matrix: Array) -> Array:
    """Make every row sum to zero off the diagonal, so that no item is close to all others."""
    size = len(matrix)
    sums = matrix.sum(axis=1) - np.diag(matrix)
    effects = (sums - sums.sum() / (2 * (size - 1))) / (size - 2)
    centred = matrix - effects[:, None] - effects
    np.fill_diagonal(centred, 0.0)
    return centred
