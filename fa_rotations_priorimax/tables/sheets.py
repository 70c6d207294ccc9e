"""A data file of any format, read into columns."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from ..core.arrays import Array
from . import excel, r_data, typed
from .cells import clean, unprotect
from .columns import Column, Sheet, check_answers, compact
from .delimited import Delimited, Row
from .in_memory import sheet_of
from .opening import HeaderChoice, best_of, find_header, is_footnote, regular

_CELLS_AT_ONCE = 250_000


def read_sheet(
    path: Path,
    choose: HeaderChoice,
    encoding: str | None = None,
    needed: Callable[[list[str]], list[str]] = list,
) -> Sheet:
    """Read the table of a file.

    Parameters
    ----------
    path : Path
    choose : callable
        Picks the header among a sheet's first rows, and scores it against other sheets' headers.
    encoding : str, optional
    needed : callable
        Picks, from the names of a typed file's columns, those worth loading.
    """
    if typed.is_typed(path):
        tables = typed.read_tables(path, encoding, needed)
        scores = {name: choose([list(map(str, t.frame))])[0] for name, t in tables.items()}
        table = tables[best_of(scores, path)]
        labels = table.frame.index
        if not pd.api.types.is_numeric_dtype(labels):
            table = replace(table, frame=table.frame.reset_index(names="", allow_duplicates=True))
        elif path.suffix.lower() in r_data.SUFFIXES:  # R counts from 1.
            labels = pd.RangeIndex(len(labels))
        return replace(sheet_of(table, str(path), in_file=True), labels_in_pandas=labels)
    if excel.is_workbook(path):
        sheet = _from_rows(*find_header(excel.read_sheets(path), choose, path)[1:], path)
        return replace(sheet, labels_in_pandas=sheet.index - 1)
    text = Delimited.read(path, encoding)
    line, header, rows = find_header({"": text.rows()}, choose, path)
    sheet = _parsed_at_once(text, line, header) or _from_rows(header, rows, path)
    if len(header) <= len(next(cells for number, cells in text.rows() if number == line)):
        return replace(sheet, labels_in_pandas=sheet.index - 1)
    # R's write.table gives the row names no heading, and pandas then takes them as its index.
    return replace(sheet, labels_in_pandas=pd.Index(sheet.columns[0].as_labels().rename(None)))


def _parsed_at_once(text: Delimited, header_line: int, header: list[str]) -> Sheet | None:
    """Return the sheet by way of Arrow's fast parser, or None if its rows need a closer look."""

    def records() -> Iterator[int]:
        return (line for line, cells in text.rows() if line > header_line and cells)

    lines = cache(lambda: array("q", records()))  # Only a message needs them.
    parsed = text.columns(first, len(header)) if (first := next(records(), 0)) else None
    if parsed is None:
        return None
    columns = [
        Column(unprotect(name), codes, levels)
        for name, (codes, levels) in zip(header, parsed, strict=True)
    ]
    n_rows = len(columns[0].codes)
    check_answers(n_rows, len(columns), text.path)
    sheet = Sheet(
        str(text.path),
        columns,
        pd.RangeIndex(1, n_rows + 1),
        in_file=True,
        line_of=lambda label: lines()[label - 1],
    )
    blank = np.ones(n_rows, bool)
    for column in sorted(columns, key=lambda column: len(column.levels)):
        if blank.any():
            blank &= column.where(lambda cell: not cell)
    sheet = sheet.take(~blank) if blank.any() else sheet
    return None if len(sheet) and is_footnote(sheet.row(-1), len(header)) else sheet


def _from_rows(header: list[str], rows: Iterable[Row], path: Path) -> Sheet:
    lines, labels = array("q"), array("q")

    def filled() -> Iterator[Row]:
        """A row of empty cells has a number, as in a spreadsheet. An empty line has none."""
        for line, cells in rows:
            holds_something = any(map(clean, cells))
            if holds_something or len(cells) > 1:
                lines.append(line)
            if holds_something:
                labels.append(len(lines))
                yield line, cells

    known: list[dict[str, int]] = [{} for _ in header]
    parts: list[list[Array]] = [[np.empty(0, np.uint8)] for _ in header]
    body, n_rows = regular(filled(), len(header), path), 0
    while chunk := [cells for _, cells in islice(body, 1 + _CELLS_AT_ONCE // len(header))]:
        n_rows += len(chunk)
        check_answers(n_rows, len(header), path)
        for cells, levels, part in zip(np.array(chunk, object).T, known, parts, strict=True):
            codes, different = pd.factorize(cells)
            places = np.array([levels.setdefault(cell, len(levels)) for cell in different])
            part.append(compact(places, len(levels))[codes])
    columns = [
        Column(unprotect(name), np.concatenate(part), list(levels))
        for name, levels, part in zip(header, known, parts, strict=True)
    ]
    index = pd.Index(np.array(labels[:n_rows]))
    return Sheet(str(path), columns, index, in_file=True, line_of=lambda label: lines[label - 1])
