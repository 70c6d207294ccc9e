"""Parsing the table under a header: cells by position, so that a blank keeps its column."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..cells import is_missing, number, unprotect
from .document import Document, Token

_RULE = re.compile(r"[-_=+:─═ ]*")
_SPANNING_HEADER = re.compile(r"((factor|component)s? ?)+", re.IGNORECASE)
_CORNER = re.compile(r"(variable|factor|component|item|name)s?", re.IGNORECASE)
_NOTE = re.compile(
    r"(extraction method|rotation method|note\b|ss loadings|proportion|cumulative|eigenvalue"
    r"|% of|\(blanks|total$|[a-d]\.? [A-Z0-9])",
    re.IGNORECASE,
)
_PLACEHOLDERS = ("—", "-", "–", ".*", "*")


@dataclass
class Table:
    """Numbers by row and column label, NaN where blank.

    Attributes
    ----------
    frame : DataFrame
    end : int
        The line after the last row.
    decimals : int
        The most decimals that a cell shows.
    corner : str
    """

    frame: pd.DataFrame
    end: int
    decimals: int
    corner: str = ""


@dataclass
class _Rows:
    labels: list[str] = field(default_factory=list)
    cells: list[list[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)


def value_of(cell: str) -> float | None:
    """Return a cell's number, less its significance stars; NaN for a blank; None for text."""
    if is_missing(cell) or cell in _PLACEHOLDERS:
        return np.nan
    value = number(cell.rstrip("*"))
    return value if value is None or np.isfinite(value) else None


def has_decimal(tokens: list[Token]) -> bool:
    """Whether a line holds a decimal number, as a row does and a header does not."""
    return any(re.search(r"[.,]\d", t.text) and value_of(t.text) is not None for t in tokens)


def next_content(document: Document, line: int) -> int:
    """Return the first line from here that is not blank, a rule or a spanning header."""
    while line < len(document.lines) and (
        _RULE.fullmatch(document.lines[line]) or _SPANNING_HEADER.fullmatch(document.lines[line])
    ):
        line += 1
    return line


def table_under(document: Document, title: int) -> Table:
    """Parse the table under a title line, joining the parts of one that is wrapped."""
    table = table_at(document, next_content(document, title + 1))
    while True:
        line = next_content(document, table.end)
        if line < len(document.lines) and document.lines[line] == document.lines[title]:
            line = next_content(document, line + 1)
        try:
            more = table_at(document, line)
        except ValueError:
            return table
        rows, known = more.frame.index, table.frame
        if not rows.isin(known.index).all() or not (rows.is_unique and known.index.is_unique):
            return table
        added = more.frame.loc[:, ~more.frame.columns.isin(known.columns)]
        # Only the triangle of a correlation matrix goes on with fewer rows.
        if added.empty or (len(rows) < len(known) and not added.columns.isin(rows).all()):
            return table
        frame = pd.concat([known, added.reindex(known.index)], axis=1)
        table = Table(frame, more.end, max(table.decimals, more.decimals), table.corner)


def frame_under(document: Document, title: int) -> pd.DataFrame:
    """Return the numbers of `table_under`."""
    return table_under(document, title).frame


def table_at(document: Document, header_line: int) -> Table:
    """Parse the table whose header is on a given line."""
    if header_line >= len(document.lines) or has_decimal(document.tokens[header_line]):
        raise ValueError("the table has no header of factor names.")
    first = next_content(document, header_line + 1)
    header, corner = _columns(document, header_line, first)
    rows = _rows(document, header, first)
    values = [[value_of(cell) for cell in cells] for cells in rows.cells]
    if not values:
        raise ValueError("the table has no rows of numbers.")
    decimals = re.findall(r"[.,](\d+)", " ".join(" ".join(cells) for cells in rows.cells))
    frame = pd.DataFrame(values, rows.labels, [unprotect(t.text) for t in header], dtype=float)
    return Table(frame, rows.lines[-1] + 1, max(map(len, decimals), default=0), corner)


def _columns(document: Document, line: int, first: int) -> tuple[list[Token], str]:
    """Return the headings of the numeric columns, and the heading over the labels."""
    header = document.tokens[line]
    row = document.tokens[first] if first < len(document.tokens) else []
    n_corner = 0
    if document.is_grid and row and header and row[-1].end <= header[-1].end:
        worded = [token.end for token in row if value_of(token.text) is None]
        numeric = [token.start for token in row if has_decimal([token])]
        if numeric:
            header = [t for t in header if t.end not in worded or t.start < numeric[0]]
            worded = [end for end in worded if end <= numeric[0]]
        n_corner = sum(token.end <= max(worded, default=0) for token in header)
    # psych's column "item" of row numbers has the labels to its left, and is no corner.
    if not n_corner and header and row and row[0].end > header[0].start:
        n_corner = int(bool(_CORNER.fullmatch(header[0].text.partition(" [")[0])))
    if len(header) <= n_corner:
        raise ValueError("the table has no header of factor names.")
    return header[n_corner:], header[0].text if n_corner else ""


def _rows(document: Document, header: list[Token], first: int) -> _Rows:
    rows = _Rows()
    gap = False
    for line in range(first, len(document.lines)):
        tokens, text = document.tokens[line], document.lines[line]
        if _RULE.fullmatch(text):
            if not document.is_grid:
                break
            gap = True
            continue
        row = _by_position(tokens, header, document.is_grid) or _by_count(tokens, header, document)
        numbers = has_decimal(tokens)
        if _is_note(text, row) or (not numbers and (gap or not _is_bare_row(row, tokens, header))):
            break
        if row is None:
            if gap:
                break
            raise ValueError(
                f"line {line + 1} does not fit the columns {' '.join(t.text for t in header)}: "
                f"{text[:80]!r}. Correct it, or export the table again."
            )
        rows.labels.append(unprotect(row[0]))
        rows.cells.append(row[1])
        rows.lines.append(line)
        gap = False

    # In a table with no blanks, closing lines without numbers are notes and not items.
    filled = [k for k, cells in enumerate(rows.cells) if any(cells)]
    count = filled[-1] + 1 if filled else 0
    if all(all(cells) for cells in rows.cells[:count]):
        return _Rows(rows.labels[:count], rows.cells[:count], rows.lines[:count])
    return rows


def _is_note(text: str, row: tuple[str, list[str]] | None) -> bool:
    """Whether a line is a footnote or a summary row. An item may begin with "A " too."""
    found = _NOTE.match(text)
    lettered = found and len(found[0]) <= 4 and not found[0].lower().startswith(("note", "%"))
    if lettered and (text[0].isupper() or (row is not None and any(row[1]))):
        return False
    return bool(found)


def _is_bare_row(
    row: tuple[str, list[str]] | None, tokens: list[Token], header: list[Token]
) -> bool:
    """Whether a line with no decimal number is a row all the same, and not another header."""
    return row is not None and bool(row[0]) and tokens[0].start < header[0].start


def _by_position(
    tokens: list[Token], header: list[Token], is_grid: bool
) -> tuple[str, list[str]] | None:
    """Put each number under the one heading that it overlaps. The label lies to the left."""
    label = [token for token in tokens if token.end <= header[0].start]
    cells = [""] * len(header)
    for token in tokens[len(label) :]:
        under = [k for k, h in enumerate(header) if h.start < token.end and token.start < h.end]
        if not under and (value_of(token.text) is None if is_grid else token.text == "*"):
            continue  # A column of text, such as the wording, or the star of a hidden loading.
        if len(under) != 1 or cells[under[0]] or value_of(token.text) is None:
            return None
        cells[under[0]] = token.text
    if not is_grid and any(has_decimal([token]) for token in label[1:][-1:]) and not cells[0]:
        return None  # The first number may have slipped to the left of its heading.
    return (label[0].text if is_grid and label else " ".join(t.text for t in label)), cells


def _by_count(
    tokens: list[Token], header: list[Token], document: Document
) -> tuple[str, list[str]] | None:
    """Read a row that is not aligned with its header, which is safe only if no cell is blank."""
    label, cells = tokens[: -len(header)], [token.text for token in tokens[-len(header) :]]
    if len(cells) < len(header) or any(value_of(cell) is None for cell in cells):
        return None
    if has_decimal(label[1:]) or (document.is_grid and (len(label) != 1 or header[0].start)):
        return None
    return " ".join(token.text for token in label), cells
