"""Matrices: the checks on every one that a user passes in, and shared linear algebra."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .errors import InputError, listing
from .frames import as_categorical, category_numbers
from .frames import as_pandas as as_pandas
from .labels import Names, display_names, match, names_of

Array: TypeAlias = NDArray[Any]

MAX_ITEMS = 2000
MAX_FACTORS = 100

# Two copies of one number, each rounded to three decimals, differ by no more than this.
_ROUNDING = 1.001e-3


def check_size(n_items: int, n_factors: int = 1) -> None:
    """Refuse a problem that is too large, before any work is done on it."""
    if n_items > MAX_ITEMS:
        raise InputError(
            f"Got {n_items:,} items, and the limit is {MAX_ITEMS:,}, since the work grows with "
            "the number of pairs. Check the table's orientation, or analyse a subset."
        )
    if n_factors > MAX_FACTORS:
        raise InputError(
            f"Got {n_factors:,} factors, and the limit is {MAX_FACTORS}. Extract fewer factors, "
            "and check that loadings have items in rows."
        )


def as_matrix(table: Any, what: str, copy: bool = True) -> Array:
    """Return a two-dimensional array of floats, in which missing cells are NaN.

    Ordered categories count as ordinal answers, from the lowest to the highest.
    """
    table = as_pandas(table)
    if isinstance(table, pd.DataFrame):
        if not table.empty and not all(_is_plain(kind) for kind in set(table.dtypes)):
            return np.column_stack([_numbers(column, what) for _, column in table.items()])
        raw = table.to_numpy(dtype=None if table.empty else float)
    elif isinstance(table, np.ma.MaskedArray):
        raw = np.ma.filled(table.astype(float), np.nan)
    else:
        try:
            raw = np.asarray(table)
        except ValueError as error:
            raise InputError(f"The rows of {what} differ in length; expected a table.") from error
    if raw.ndim != 2 or 0 in raw.shape:
        raise InputError(
            f"Expected {what} as a two-dimensional table; got {type(table).__name__} of shape "
            f"{raw.shape}."
        )
    if _is_plain(raw.dtype):
        return np.array(raw, dtype=float, order="C") if copy else np.asarray(raw, dtype=float)
    columns = (pd.Series(column.tolist(), name=j, dtype=object) for j, column in enumerate(raw.T))
    return np.column_stack([_numbers(column, what) for column in columns])


def _is_plain(kind: Any) -> bool:
    return isinstance(kind, np.dtype) and kind.kind in "biuf"


def _numbers(column: pd.Series, what: str) -> Array:
    if (categorical := as_categorical(column)) is not None:
        if (numbers := category_numbers(categorical)) is None:
            raise InputError(
                f"Column {column.name!r} of {what} is not numeric, and its categories have no "
                f"order: {listing(categorical.categories, most=7)}. List them from lowest to "
                "highest in pd.Categorical(column, categories, ordered=True), or in a polars Enum."
            )
        return numbers
    if column.dtype.kind in "biuf":
        return column.to_numpy(dtype=float, na_value=np.nan)
    try:
        return np.array([np.nan if pd.isna(cell) else float(cell) for cell in column.tolist()])
    except (TypeError, ValueError) as error:
        raise InputError(
            f"Column {column.name!r} of {what} is not numeric ({error}). If it holds item names, "
            "make it the index, as read_csv(..., index_col=0) does. If it holds worded answers, "
            "make it an ordered categorical."
        ) from error


def as_symmetric(table: Any, what: str) -> tuple[Array, list[str] | None]:
    """Return a symmetric matrix and its item names. NaN must be symmetric too.

    Columns are put in the rows' order by name. The diagonal is not checked.
    """
    table = as_pandas(table)
    check_size(len(table) if isinstance(table, pd.DataFrame | np.ndarray) and table.ndim else 0)
    values = as_matrix(table, what)
    if values.shape[0] != values.shape[1]:
        raise InputError(
            f"Expected {what} as a square matrix with a row and a column for each item; got "
            f"shape {values.shape}."
        )
    check_size(len(values))
    names = None
    if isinstance(table, pd.DataFrame):
        rows, columns = names_of(table.index, what), names_of(table.columns, what)
        names = rows or columns
        if rows and rows != columns:
            sides = (f"the rows of {what}", "its columns")
            values = values[:, match(rows, columns, (len(values), len(values)), sides)]

    cells = values.copy()
    np.fill_diagonal(cells, np.nan)
    if np.isinf(cells).any():
        raise InputError(
            f"There are infinite values in {what}, at {_cells(np.isinf(cells), names)}. "
            "Use finite numbers."
        )
    missing = np.isnan(cells)
    scale = np.abs(cells[~missing]).max(initial=0.0)
    uneven = (np.abs(cells - cells.T) > _ROUNDING * min(1.0, 10 * scale)) | (missing != missing.T)
    if uneven.any():
        i, j = np.argwhere(uneven)[0]
        raise InputError(
            f"Expected {what} to be symmetric, but it is not at {_cells(np.triu(uneven), names)}: "
            f"the first has {values[i, j]:g} on one side of the diagonal and {values[j, i]:g} on "
            "the other. Fill both triangles alike."
        )
    return (values + values.T) / 2, names


def unit_diagonal(matrix: Array) -> Array:
    """Scale a symmetric matrix as covariances are scaled to correlations."""
    return matrix / np.sqrt(np.outer(np.diag(matrix), np.diag(matrix)))


def principal_axes(loadings: Array) -> Array:
    """Return the rotation to principal axes, a frame that no earlier rotation affects."""
    axes = np.linalg.eigh(loadings.T @ loadings)[1][:, ::-1]
    return axes * np.where(((loadings @ axes) ** 3).sum(axis=0) < 0, -1.0, 1.0)


def _cells(mask: Array, names: Names | None) -> str:
    shown = display_names(names, len(mask))
    return listing((f"({shown[i]}, {shown[j]})" for i, j in np.argwhere(mask)), most=4)


def largest_first(matrix: Array, pattern: Array) -> Array:
    """Order a rotation's factors by their sums of squared loadings, and make each sum positive."""
    order = np.argsort(-(pattern**2).sum(axis=0), kind="stable")
    return np.where(pattern.sum(axis=0) < 0, -matrix, matrix)[:, order]


def unit_length(vectors: Array) -> Array:
    """Scale vectors along the last axis to a length of 1. A vector of zeros stays as it is."""
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-12)
