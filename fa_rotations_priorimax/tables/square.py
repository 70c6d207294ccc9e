"""Square matrices with labels: priors, item correlations and factor correlations."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from ..core.arrays import MAX_ITEMS, Array, as_symmetric, check_size
from ..core.errors import InputError, listing
from ..core.labels import fold
from .cells import clean, is_missing, number, unprotect
from .delimited import Row
from .opening import open_table, widest
from .stamp import Stamp


def read_matrix(path: Path, what: str, encoding: str | None = None) -> pd.DataFrame:
    """Read a symmetric matrix, whole or as one triangle. ``attrs["stamp"]`` is its `Stamp`."""
    table = open_table(path, widest, encoding)
    return parse_matrix(table.header, islice(table.rows, MAX_ITEMS + 1), path, what)


def parse_matrix(header: list[str], rows: Iterable[Row], path: Path, what: str) -> pd.DataFrame:
    """Return the matrix under a header. The rows' labels are optional; blank cells are NaN."""
    check_size(len(header) - 1)
    body = [(line, [clean(cell) for cell in cells]) for line, cells in rows]
    if len(header) == len(body) + 1 and _is_row_of_values(header):
        header, body = [str(i) for i in range(len(header))], [(1, header), *body]
    if not body:
        raise InputError(f"{path} has a header but no rows.")
    label, places = _columns(header, [cells for _, cells in body])
    columns = [unprotect(header[k]) for k in places]
    names = columns if label is None else [unprotect(cells[label]) for _, cells in body]
    positions = [str(i) for i in range(len(body))]
    if len(columns) == len(body) and names in (positions, [*positions[1:], str(len(body))]):
        names = columns  # Row numbers, as R and pandas write for a table without row names.
    values = np.array(
        [_numbers(line, [cells[k] for k in places], columns, path) for line, cells in body]
    )
    try:
        matrix = _square(values, names, columns, what)
    except ValueError as error:
        raise InputError(f"{path}: {error}") from error
    index = None if names == positions else names
    frame = pd.DataFrame(matrix, index, index)
    frame.attrs["stamp"] = None if label is None else Stamp.parse(header[label], path)
    return frame


def _is_row_of_values(header: list[str]) -> bool:
    """Whether a first row is a bare matrix's own, and not names such as 1, 2, 3."""
    values = [number(cell) for cell in header]
    return all(value is not None and abs(value) <= 1 for value in values)


def _columns(header: list[str], rows: list[list[str]]) -> tuple[int | None, list[int]]:
    """Return the column of labels, if there is one, and the columns of the matrix."""
    columns = list(zip(*rows, strict=False))[: len(header)]
    used = [k for k, cells in enumerate(columns) if header[k] or any(cells)]
    worded = [
        k
        for k in used
        if all(number(cell) is None for cell in columns[k]) and not all(map(_is_blank, columns[k]))
    ]
    names = set(map(fold, header))
    if worded:
        label = max(worded, key=lambda k: sum(fold(cell) in names for cell in columns[k]))
    else:
        label = used[0] if len(used) > len(rows) else -1
    labels = set(map(fold, columns[label])) if label >= 0 else set()
    places = [k for k in used if k != label and (k not in worded or fold(header[k]) in labels)]
    return (label if label >= 0 else None), places


def _square(values: Array, names: list[str], columns: list[str], what: str) -> Array:
    if len(values) != len(columns):
        unpaired = sorted(set(names) ^ set(columns))
        raise InputError(
            f"Expected {what} as a square table with names in its first row and column; got "
            f"{len(values)} rows and {len(columns)} columns."
            + (f" Only one side has {listing(unpaired, most=5)}." if unpaired else "")
        )
    for triangle in (np.triu_indices(len(values), 1), np.tril_indices(len(values), -1)):
        if np.isnan(values[triangle]).all():
            values[triangle] = values.T[triangle]
    return as_symmetric(pd.DataFrame(values, names, columns), what)[0]


def _is_blank(cell: str) -> bool:
    return is_missing(cell) or cell in ("Δ", "—")


def _numbers(line: int, cells: list[str], columns: list[str], path: Path) -> list[float]:
    values = []
    for column, cell in zip(columns, cells, strict=True):
        value = np.nan if _is_blank(cell) else number(cell)
        if value is None:
            raise InputError(
                f"{path}, line {line}, column {column}: {cell!r} is not a number. Correct it."
            )
        values.append(value)
    return values
