"""Splitting a line into its label and its cells by position, so that a blank keeps its column."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import NamedTuple

from ...core.errors import InputError
from .document import Token
from .headings import is_straight, over_one_stack, stacks_of, whole_headings, widened
from .numerals import has_decimal, value_of
from .terms import factor_number, is_companion, words

_LOADING = re.compile(r"-?0?\.\d\d+\*?")
# A scale has two items at least, so a column of scales has a text for half the rows at most.
_OWN_NAMES = 0.5


class Row(NamedTuple):
    """A label, and the text under each numeric column: "" for a blank."""

    label: str
    cells: list[str]


@dataclass(frozen=True)
class Layout:
    """Where a table's numbers and labels stand.

    Attributes
    ----------
    columns : list of Token
        The headings of the numeric columns.
    corner : str
    worded : list of int or None
        In a grid, the columns of text, of which the first holds the labels. None for printed
        text, where the label is whatever lies left of the numbers.
    is_aligned : bool
        Whether the numbers stand in straight columns. If not, no row can show where its blank is.
    is_numbered : bool
        Whether each row begins with its number, as in a printed data frame.
    """

    columns: list[Token]
    corner: str
    worded: list[int] | None
    is_aligned: bool = True
    is_numbered: bool = False

    @classmethod
    def of(cls, header: list[Token], rows: list[list[Token]], is_grid: bool) -> Layout:
        """Work out the layout from a header and the first rows."""
        layout = _grid_layout(header, rows) if is_grid and header else _text_layout(header, rows)
        if not layout.columns:
            raise InputError("the table has no header of factor names.")
        return layout

    def row(self, tokens: list[Token]) -> Row | None:
        """Return a line as a row, or None if it does not fit."""
        if self.worded is None:
            tokens = tokens[1:] if self.is_numbered and tokens[0].text.isdigit() else tokens
            return self._aligned(tokens) or self._counted(tokens)
        texts = {token.start: token.text for token in tokens}
        label = texts.get(self.worded[0], "") if self.worded else ""
        cells = [texts.pop(column.start, "") for column in self.columns]
        stray = [token for token in tokens if token.start in texts.keys() - self.worded]
        fits = not has_decimal(stray) and all(value_of(cell) is not None for cell in cells)
        return Row(label, cells) if fits else None

    def _aligned(self, tokens: list[Token]) -> Row | None:
        """Put each number under the one heading that it overlaps."""
        label = [token for token in tokens if token.end <= self.columns[0].start]
        cells = [""] * len(self.columns)
        for token in tokens[len(label) :]:
            under = [k for k, column in enumerate(self.columns) if column.overlaps(token)]
            if not under and token.text == "*":  # lavaan prints the star of a hidden loading.
                continue
            if len(under) != 1 or cells[under[0]] or value_of(token.text) is None:
                return None
            cells[under[0]] = token.text
        if any(_LOADING.fullmatch(token.text) for token in label[1:]):
            return None  # The header lacks a column.
        if has_decimal(label[1:][-1:]) and not cells[0]:
            return None  # The first number may have slipped to the left of its heading.
        if any(cells) and not all(cells) and not self.is_aligned:
            return None
        return Row(" ".join(token.text for token in label), cells)

    def _counted(self, tokens: list[Token]) -> Row | None:
        """Read a row that is not aligned with its header, which is safe only with no blank."""
        count = len(self.columns)
        label, cells = tokens[:-count], [token.text for token in tokens[-count:]]
        if len(cells) < count or has_decimal(label[1:]) or None in map(value_of, cells):
            return None
        if len({"." in cell for cell in cells[:2]}) > 1 and cells[0].lstrip("0") > "1":
            is_counter = words("heading.counter").fullmatch(self.columns[0].text)
            if cells[0].isdigit() and not is_counter:
                return None  # The 7 of "Item 7" is no loading, so the row is one short.
        return Row(" ".join(token.text for token in label), cells)


def _text_layout(header: list[Token], rows: list[list[Token]]) -> Layout:
    width = max((sum(has_decimal([token]) for token in row[1:]) for row in rows), default=0)
    header, corner = whole_headings(_indented(header, rows), width), ""
    is_numbered = bool(header and rows) and all(
        len(row) > 2
        and row[0].text.isdigit()
        and row[0].end <= header[0].start
        and row[1].overlaps(header[0])
        and value_of(row[1].text) is None
        for row in rows
    )
    rows = [row[1:] for row in rows] if is_numbered else rows
    if header and rows and rows[0][0].end > header[0].start:
        # psych's column "item" of row numbers has the labels to its left, and is no corner.
        first = header[0].text
        known = words("heading.items").fullmatch(first) or words("heading.factor_word").match(first)
        if factor_number(first) is None and (known or len(header) == width + 1):
            header, corner = header[1:], first
    stacks = stacks_of(rows, header)
    header = over_one_stack(header, stacks)
    is_aligned = all(map(is_straight, stacks))
    if is_aligned and sum(bool(_LOADING.fullmatch(s[0].text)) for s in stacks) > len(header):
        raise InputError("the table has more columns of numbers than headings.")
    return Layout(widened(header, stacks), corner, None, is_aligned, is_numbered)


def _indented(header: list[Token], rows: list[list[Token]]) -> list[Token]:
    """Put back a header that has lost its indent, as it does when an editor comments it out."""
    if not (header and rows) or header[0].start > rows[0][0].end or len(header) < 2:
        return header
    ends = {token.end for row in rows for token in row if has_decimal([token])}
    shift = max(ends, default=0) - header[-1].end
    moved = [Token(token.text, token.start + shift, token.end + shift) for token in header]
    is_named = any(factor_number(token.text) for token in header[:2])
    places = {token.end for token in moved}
    # The last heading shows the shift only if its column cannot be an empty one.
    fits = ends == places or (ends < places and is_companion(header[-1].text))
    return moved if is_named and shift > 0 and fits else header


def _grid_layout(header: list[Token], rows: list[list[Token]]) -> Layout:
    header = _over_its_columns(header, rows)
    tokens = [token for row in rows for token in row]
    numeric = {token.start for token in tokens if has_decimal([token])}
    worded = sorted({token.start for token in tokens if value_of(token.text) is None} - numeric)
    headed = [token.start for token in header if words("heading.items").fullmatch(token.text)]
    preferred = [column for column in worded if column in headed][:1]
    # A first column without decimals, or without a heading, holds labels that are numbers.
    first = min((token.start for token in tokens), default=0)
    is_labels = first not in numeric or first in headed or first < header[0].start
    worded = list(dict.fromkeys([*preferred, *([first] if is_labels else []), *worded]))
    if not preferred:  # A column that sorts the items into scales may stand before their names.
        worded.sort(key=lambda column: not _names_each(column, rows))
    corner = next((token.text for token in header if worded[:1] == [token.start]), "")
    return Layout([token for token in header if token.start not in worded], corner, worded)


def _names_each(column: int, rows: list[list[Token]]) -> bool:
    """Whether a column gives nearly every row a text of its own."""
    texts = {token.text for row in rows for token in row if token.start == column}
    return len(texts) > _OWN_NAMES * len(rows)


def _over_its_columns(header: list[Token], rows: list[list[Token]]) -> list[Token]:
    """Move headings that their program does not write over their numbers."""
    places = {token.start for row in rows for token in row if has_decimal([token])}
    last = max(places, default=0)
    unbroken = header[-1].start - header[0].start == len(header) - 1
    if last > header[-1].start and unbroken and not any(place % 2 for place in places):
        # Pasted from JASP or jamovi, each cell of a row is followed by one for its footnote mark.
        shift = int(header[0].start == 0 and last == 2 * len(header))
        return [Token(t.text, 2 * (t.start + shift), 2 * (t.start + shift) + 1) for t in header]
    longer = [row[-1].end == header[-1].end + 1 and not has_decimal(row[:1]) for row in rows[:3]]
    if rows and header[0].start == 0 and all(longer):
        # R's write.table gives the row names no heading, so the header lies one column short.
        return [Token(token.text, token.start + 1, token.end + 1) for token in header]
    return header
