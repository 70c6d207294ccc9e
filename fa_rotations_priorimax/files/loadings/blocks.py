"""Every table of numbers in a document, with the lines that stand above it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import pandas as pd

from ...core.solution import factor_names
from .candidate import attempt
from .document import Document
from .numerals import DASHES, has_decimal, has_figures, value_of
from .rows import is_filler, next_content
from .table import Table
from .terms import factor_number, is_companion, words
from .wrapping import wrapped_table

_TITLE_LINES = 3
_NOTE_LINES = 6
_HEADER_WITHIN = 50
_NOTE = re.compile(r"\W*(note|extra[ck]tion|rotation|anmerkung|nota\b|[a-d]\.? )", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Block:
    """A table, the line of its header, and up to three lines above it, the nearest last."""

    titles: list[str]
    line: int
    table: Table | ValueError
    end: int

    @property
    def title(self) -> str:
        """The nearest line above."""
        return " ".join(self.titles[-1:])

    @property
    def frame(self) -> pd.DataFrame:
        """The numbers; none if the table could not be parsed."""
        return self.table.frame if isinstance(self.table, Table) else pd.DataFrame()

    @property
    def has_factor_headings(self) -> bool:
        """Whether the columns are named as programs name factors."""
        names = [name for name in self.frame if not is_companion(name)]
        names = [name for name in names if not words("heading.general").fullmatch(name)]
        return bool(names) and all(factor_number(name) is not None for name in names)

    def notes(self, document: Document) -> list[str]:
        """Return the notes that follow the table."""
        notes: list[str] = []
        for text in document.lines[self.end : self.end + _NOTE_LINES]:
            # jmv wraps a note to the width of its table.
            if _NOTE.match(text) or (notes and re.match(r"[a-z'‘]", text)):
                notes.append(text)
            elif not (is_filler(text) or words("row.note").match(text)):
                break
        return notes


def blocks(document: Document) -> Iterator[Block]:
    """Yield every table, joined to any part of it that follows as "Table 2 (continued)"."""
    last: Block | None = None
    for block in _parts(document):
        if last and _continues(block, last) and isinstance(last.table, Table):
            frame = pd.concat([last.frame, block.frame])
            last = replace(last, table=replace(last.table, frame=frame), end=block.end)
            continue
        if last:
            yield last
        last = block
    if last:
        yield last


def _continues(block: Block, last: Block) -> bool:
    is_said = any(map(words("title.continued").search, block.titles[-2:]))
    is_alike = not block.frame.empty and block.frame.columns.equals(last.frame.columns)
    return is_said and is_alike and set(block.frame.index).isdisjoint(last.frame.index)


def _parts(document: Document) -> Iterator[Block]:
    """Yield every run of rows with numbers, under a header, under any title lines."""
    start = 0
    while (first := _next_row(document, start)) is not None:
        above = [line for line in range(start, first) if not is_filler(document.lines[line])]
        alike = [line for line in above if document.gridded[line] == document.gridded[first]]
        header = _header(document, alike, first)
        titles = [document.lines[line] for line in above if line < header]
        titles = [text for text in titles[-_TITLE_LINES:] if not words("row.note").match(text)]
        table = attempt(wrapped_table, document, header)
        start = max(table.end, first + 1) if isinstance(table, Table) else first + 1
        while isinstance(table, ValueError) and _is_row(document, start):
            start += 1
        yield Block(titles, header, table, start)


def _header(document: Document, above: list[int], first: int) -> int:
    """Return the header's line. Subheadings, and rows with no decimal number, may follow it."""
    label, *cells = document.tokens[first]
    fitting: list[int] = []
    for line in above[-_HEADER_WITHIN:]:
        tokens = document.tokens[line]
        if has_decimal(tokens[-1:]) or not (len(tokens) > 1 or tokens[0].start >= label.end):
            continue
        labelled = tokens[0].start == label.start and not is_filler(tokens[0].text)
        labelled = labelled and not words("heading.items").fullmatch(tokens[0].text)
        is_row = all(token.text in (*DASHES, "0", "1", "-1") for token in tokens[1:])
        is_row = (
            is_row and tokens[-1].end <= document.tokens[fitting[-1]][-1].end + 1
            if fitting
            else False
        )
        stops_short = bool(cells) and tokens[-1].end <= cells[0].start
        is_named = any(factor_number(token.text) is not None for token in tokens[1:])
        if not (fitting and labelled and (is_row or (stops_short and not is_named))):
            fitting.append(line)
    return (fitting or above or [first])[-1]


def _is_row(document: Document, line: int) -> bool:
    """Whether a line is a row, a damaged row or a gap between rows."""
    if line >= len(document.tokens):
        return False
    tokens = document.tokens[line]
    return not tokens or has_figures(tokens) or has_decimal(tokens)


def _next_row(document: Document, start: int) -> int | None:
    """Return the next line that ends as a row does, so passing over a title such as "Table 2.1"."""
    for line in range(start, len(document.tokens)):
        if not has_decimal(document.tokens[line]) or words("row.note").match(document.lines[line]):
            continue
        later = next_content(document, line + 1)
        below = document.tokens[later] if later < len(document.tokens) else []
        if document.gridded[line] or has_decimal(below) or (below and below[-1].text in DASHES):
            return line
    return None


def with_header(document: Document) -> Document:
    """Give a header to a bare matrix of numbers, as ``numpy.savetxt`` writes it."""
    rows = [tokens for tokens in document.tokens if tokens]
    numeric = all(value_of(token.text) is not None for tokens in rows for token in tokens)
    if not rows or not numeric or not has_decimal(rows[0]) or len(set(map(len, rows))) > 1:
        return document
    cells = [factor_names(len(rows[0])), *([token.text for token in tokens] for tokens in rows)]
    return Document.of(document.path, "workbook", cells)
