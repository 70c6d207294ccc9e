"""A correlation matrix where responses were expected."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd

from ...core.arrays import Array
from ...core.labels import fold
from ...correlations.screening import looks_like_correlations
from ...tables.cells import clean, number, unprotect
from ...tables.columns import Sheet
from ...tables.square import parse_matrix

_WHAT = "the correlation matrix"


def find_correlations(sheet: Sheet, places: list[int] | None) -> pd.DataFrame | None:
    """Return the correlations of the columns at these places, or None if the sheet holds answers.

    With no ``places``, every column that has a row of its own is taken. Rows of means, deviations
    or counts are passed over. The result is labelled with the columns' places.
    """
    header, source = sheet.names, Path(sheet.source)
    # A matrix may come with a row of counts for each item, and a few more.
    if len(sheet) > 2 * len(header) + 5:
        return None
    names = [fold(name) for name in header]
    worded = [
        k
        for k, column in enumerate(sheet.columns)
        if set(map(fold, column.words.values())) & {*names}
    ]
    labels = [
        {fold(unprotect(sheet.columns[k].cell(row))) for k in worded} for row in range(len(sheet))
    ]
    if not sheet.in_file:
        labels = [own | {fold(label)} for own, label in zip(labels, sheet.index, strict=True)]
    everything = set().union(*labels)
    chosen = places or [k for k, name in enumerate(names) if name and name in everything]
    chosen = sorted(chosen) or [k for k, name in enumerate(names) if name]
    if not _has_fractions(
        np.concatenate([c.numbers[c.codes] for c in (sheet.columns[k] for k in chosen)])
    ):
        return None

    rows = [(_line(sheet, row), sheet.row(row)) for row in range(len(sheet))]
    named = {}
    for (line, cells), own in zip(rows, labels, strict=True):
        for place in (place for place in chosen if names[place] in own):
            if _has_fractions(np.array([number(clean(cells[k])) for k in chosen], float)):
                named[place] = (line, [header[place], *(cells[k] for k in chosen)])
    # The first row of a triangle holds only its diagonal, so not every row need be found.
    if len(named) > len(chosen) / 2 and not all(names[k].isdigit() for k in chosen):
        rows = [named.get(k, (0, [names[k], *[""] * len(chosen)])) for k in chosen]
        matrix = parse_matrix(["", *(header[k] for k in chosen)], rows, source, _WHAT)
    elif sheet.in_file and len(chosen) <= len(rows) + 1 and len(rows) <= len(header):
        matrix = parse_matrix(header, rows, source, _WHAT)
    else:
        return None
    position = {fold(name): k for k, name in enumerate(matrix.columns)}
    chosen = places or [k for k in chosen if names[k] in position]
    order = [position[names[k]] for k in chosen]
    values = matrix.to_numpy()[np.ix_(order, order)]
    values[np.isnan(values) & np.eye(len(order), dtype=bool)] = 1.0  # Papers print a dash there.
    return pd.DataFrame(values, chosen, chosen)


def as_matrix(frame: pd.DataFrame) -> pd.DataFrame | None:
    """Return a frame that is just a matrix, labelled with its columns' places; otherwise None."""
    if any(dtype.kind not in "iuf" for dtype in frame.dtypes) or not looks_like_correlations(frame):
        return None
    if frame.index.is_unique and set(frame.index) == set(frame.columns):
        frame = frame.loc[frame.columns]
    values = frame.to_numpy(float, na_value=np.nan)
    return pd.DataFrame(np.where(np.isnan(values), values.T, values))


def _line(sheet: Sheet, row: int) -> int:
    return sheet.line_of(sheet.index[row]) if sheet.line_of else row + 1


def _has_fractions(values: Array) -> bool:
    sizes = np.abs(values[~np.isnan(values)])
    return bool(((sizes > 0) & (sizes < 1)).sum() > len(sizes) / 4)
