"""Opening a table that this package stored, by its stamp and with no guess at its layout."""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core.errors import InputError
from ...tables import delimited, excel, typed
from ...tables.cells import clean, number, unprotect
from ...tables.opening import open_table
from ...tables.stamp import Stamp
from ...tables.text import open_text

_MARK = "[priorimax "
_AS_WRITTEN = re.compile(r'"?\w+ \[priorimax [^\]]*\]"?,')


class Stored(NamedTuple):
    """A stamp, the headings beside it, and each row's line number and cells."""

    stamp: Stamp
    columns: list[str]
    rows: list[delimited.Row]

    def numbers(self, path: Path) -> pd.DataFrame:
        """Return a table of numbers, whose first column holds the labels."""
        values = []
        for line, (_, *cells) in self.rows:
            values.append([number(cell) for cell in cells])
            if None in values[-1]:
                k = values[-1].index(None)
                raise InputError(
                    f"{path}, line {line}, column {self.columns[k]}: {cells[k]!r} is not a number. "
                    "Correct it, or save the solution again."
                )
        table = np.array(values, dtype=float).reshape(len(self.rows), len(self.columns))
        return pd.DataFrame(table, [cells[0] for _, cells in self.rows], self.columns)


def read_stored(path: Path, encoding: str | None = None) -> Stored | None:
    """Return a stamped table, also after a spreadsheet has saved it again; None without a stamp."""
    rows = _as_written(path, encoding)
    if rows is None:
        table = open_table(path, lambda cells: any(_MARK in c.lower() for c in cells), encoding)
        rows = [(1, table.header), *table.rows]
    header = [clean(cell) for cell in rows[0][1]]
    stamps = [Stamp.parse(cell, path) for cell in header]
    first, stamp = next(((k, stamp) for k, stamp in enumerate(stamps) if stamp), (0, None))
    if stamp is None:
        return None
    used = [
        k for k in range(first, len(header)) if header[k] or any(clean(row[k]) for _, row in rows)
    ]
    (_, headings), *body = [(n, [unprotect(clean(row[k])) for k in used]) for n, row in rows]
    return Stored(stamp, headings[1:], body)


def _as_written(path: Path, encoding: str | None) -> list[delimited.Row] | None:
    """Split an untouched file at its commas, whatever other delimiters its names hold."""
    if excel.is_workbook(path) or typed.is_typed(path):
        return None
    with open_text(path, encoding) as file:
        lines = list(file)
    if not lines or not _AS_WRITTEN.match(lines[0]):
        return None
    rows = [row for row in delimited.split(lines, ",", path) if any(row[1])]
    return rows if len({len(cells) for _, cells in rows}) == 1 else None
