"""Square matrices with labels: priors, item correlations and factor correlations."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from ..arrays import MAX_ITEMS, as_symmetric, check_size
from .cells import clean, is_missing, number, unprotect
from .delimited import Row
from .stamp import Stamp
from .tables import open_table, widest


def read_matrix(path: Path, what: str, encoding: str | None = None) -> pd.DataFrame:
    """Read a symmetric matrix, whole or as one triangle. ``attrs["stamp"]`` is its `Stamp`."""
    table = open_table(path, widest, encoding)
    return parse_matrix(table.header, islice(table.rows, MAX_ITEMS + 1), path, what)


def parse_matrix(header: list[str], rows: Iterable[Row], path: Path, what: str) -> pd.DataFrame:
    """Return the matrix under a header. The rows' labels are optional; blank cells are NaN."""
    check_size(len(header) - 1)
    body = [(line, [clean(cell) for cell in cells]) for line, cells in rows]
    while (
        len(header) > 1 and not header[-1] and not any(cells[len(header) - 1] for _, cells in body)
    ):
        header = header[:-1]
    while len(header) > 1 and not header[0] and not any(cells[0] for _, cells in body):
        header, body = header[1:], [(line, cells[1:]) for line, cells in body]
    if len(header) == len(body) + 1 and all(number(cell) is not None for cell in header):
        header, body = [str(i) for i in range(len(header))], [(1, header), *body]
    skip = len(header) - len(body)
    if skip not in (0, 1) or not body:
        raise ValueError(
            f"{path}: expected {what} as a square table, with names in its first row and column; "
            f"got {len(body)} rows under a header of {len(header)} cells."
        )

    columns = [unprotect(name) for name in header[skip:]]
    values = np.array([_numbers(line, cells[skip:], columns, path) for line, cells in body])
    for triangle in (np.triu_indices(len(values), 1), np.tril_indices(len(values), -1)):
        if np.isnan(values[triangle]).all():
            values[triangle] = values.T[triangle]
    names = [unprotect(cells[0]) for _, cells in body] if skip else columns
    positions = [str(i) for i in range(len(names))]
    if skip and names != columns and names in (positions, [*positions[1:], str(len(names))]):
        names = columns  # Row numbers, as R and pandas write for a table without row names.
    try:
        values, _ = as_symmetric(pd.DataFrame(values, names, columns), what)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from error
    index = None if names == positions else names
    frame = pd.DataFrame(values, index, index)
    frame.attrs["stamp"] = Stamp.parse(header[0], path)
    return frame


def _numbers(line: int, cells: list[str], columns: list[str], path: Path) -> list[float]:
    values = []
    for column, cell in zip(columns, cells, strict=False):
        value = np.nan if is_missing(cell) or cell == "Δ" else number(cell)
        if value is None:
            raise ValueError(
                f"{path}, line {line}, column {column}: {cell!r} is not a number. Correct it."
            )
        values.append(value)
    return values
