"""Excel workbooks, through openpyxl and, for the old format, xlrd."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from ..core.errors import InputError, warn
from .cells import as_text
from .columns import MAX_ANSWERS
from .delimited import Row
from .text import MAX_BYTES, reading

SUFFIXES = (".xlsx", ".xlsm", ".xls")

_ERROR = "#N/A"  # Stands for #DIV/0! and the rest too, as it is read as missing.
# A formula without a result; any formula; a writer's word that its results are placeholders.
_FORMULA_MARKS = re.compile(rb'</f></c>|</f>|fullCalcOnLoad="1"')


def is_workbook(path: Path) -> bool:
    """Whether a file is a workbook. Some programs give tab-separated text the ending .xls."""
    with path.open("rb") as file:
        return path.suffix.lower() in SUFFIXES and file.read(2) in (b"PK", b"\xd0\xcf")


def read_sheets(path: Path) -> dict[str, list[Row]]:
    """Return each visible sheet that is not empty, with its cells as text."""
    with path.open("rb") as file, reading(path, "Save the items alone as .xlsx, with no password."):
        values = _xlsx(path) if file.read(2) == b"PK" else _xls(path)
        return {name: rows for name, cells in values if (rows := _rows(cells))}


def _check_archive(path: Path) -> None:
    """Refuse one that is too large, and warn of formulas that no spreadsheet has calculated."""
    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise InputError("unpacked, it passes the limit of 2 GB")
        parts = [name for name in archive.namelist() if re.search(r"work(book|sheets/)", name)]
        found = {mark for name in parts for mark in _FORMULA_MARKS.findall(archive.read(name))}
    if b"</f></c>" in found or len(found) > 1:
        warn(
            f"{path.name} has formulas that were never calculated, and are read as blank or 0. If "
            "they hold answers, recalculate and save the workbook in a spreadsheet program."
        )


def _xlsx(path: Path) -> Iterator[tuple[str, Iterable[Iterable[Any]]]]:
    from openpyxl import load_workbook

    _check_archive(path)
    # Given a name, openpyxl would refuse a new workbook with the old ending.
    with path.open("rb") as file, closing(load_workbook(file, True, data_only=True)) as book:
        for sheet in book.worksheets:
            if sheet.sheet_state == "visible":
                sheet.reset_dimensions()  # Some writers record a wrong size.
                rows = ([_ERROR if c.data_type == "e" else c.value for c in row] for row in sheet)
                yield sheet.title, rows


def _xls(path: Path) -> Iterator[tuple[str, Iterable[Iterable[Any]]]]:
    import xlrd
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    def value(cell: Any) -> Any:
        """xlrd gives errors, dates and booleans as the numbers that stand for them."""
        if cell.ctype == xlrd.XL_CELL_DATE:
            with suppress(OverflowError, ValueError):
                return from_excel(cell.value, MAC_EPOCH if book.datemode else WINDOWS_EPOCH)
        if cell.ctype in (xlrd.XL_CELL_ERROR, xlrd.XL_CELL_DATE):
            return _ERROR
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    book = xlrd.open_workbook(path, logfile=io.StringIO())
    for sheet in book.sheets():
        if not sheet.visibility:
            yield sheet.name, (map(value, row) for row in sheet.get_rows())


def _rows(values: Iterable[Iterable[Any]]) -> list[Row]:
    """Return rows of one width. Cells that were only formatted do not widen or lengthen them."""
    rows = []
    for row in values:
        cells = [as_text(value) for value in row]
        while cells and not cells[-1]:
            cells.pop()
        rows.append(cells)
    while rows and not rows[-1]:
        rows.pop()
    width = max(map(len, rows), default=0)
    if len(rows) * width > MAX_ANSWERS:
        raise InputError(f"a sheet passes the limit of {MAX_ANSWERS:,} cells")
    return [(line, row + [""] * (width - len(row))) for line, row in enumerate(rows, 1)]
