"""From a file in any format to a `Document`. Nothing in a file is run, fetched or unpacked."""

from __future__ import annotations

from pathlib import Path

from ....core.errors import InputError
from ....tables import excel, typed
from ....tables.opening import open_table, widest
from ....tables.text import read_text
from ..document import Document, Line
from . import archives, notebooks, pages, printed, smcl, unread

MAX_BYTES = 50_000_000
MAX_LINES = 500_000


def read_document(path: Path, encoding: str | None) -> Document:
    """Read a workbook, an archive, a web page, delimited text or a program's printed output."""
    unread.refuse(path)
    if archives.is_archive(path):
        return Document.of(path, "page", pages.lines(archives.results(path, MAX_BYTES), path))
    if path.stat().st_size > MAX_BYTES:
        raise InputError(f"{path} is over 50 MB, which is too large for a file of loadings.")
    if excel.is_workbook(path):
        rows: list[Line] = []
        for name, sheet in excel.read_sheets(path).items():  # The name may be the only title.
            rows += [[name], *(cells for _, cells in sheet), ""]
        return Document.of(path, "workbook", rows)
    if typed.is_typed(path):
        table = open_table(path, widest, encoding)
        return Document.of(path, "workbook", [table.header, *(cells for _, cells in table.rows)])
    return _from_text(read_text(path, encoding or pages.declared_encoding(path)), path)


def _from_text(text: str, path: Path) -> Document:
    if text.count("\n") > MAX_LINES:
        raise InputError(f"{path} has over {MAX_LINES:,} lines. Keep only the factor analysis.")
    if path.suffix.lower() == ".ipynb":
        return Document.of(path, "page", notebooks.lines(text, path))
    if pages.is_page(text):
        return Document.of(path, "page", pages.lines(text, path))
    if pages.has_tables(text):
        return Document.of(path, "page", pages.lines_of_markdown(text, path))
    text = smcl.rendered(text) if smcl.is_smcl(text) else text
    text = smcl.unwrapped(text)
    if rows := printed.delimited_rows(text, path):
        return Document.of(path, "delimited", rows)
    return Document.of(path, "text", printed.lines(text))
