"""Joining the blocks of columns in which a program prints a table that is too wide for its page."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import takewhile

import pandas as pd

from .document import Document
from .numerals import has_decimal, has_figures
from .rows import FOOTNOTE, is_filler, next_content
from .table import Table, table_at
from .terms import factor_number, is_companion, words

_TITLES_WITHIN = 12  # lines


def wrapped_table(document: Document, header: int, title: str | None = None) -> Table:
    """Parse the table at a header, with any further columns that are printed below it.

    ``title`` is given for a table of a program that is known to wrap its tables.
    """
    table = table_at(document, header)
    lines = range(header - 1, max(header - _TITLES_WITHIN, 0) - 1, -1)
    above = [line for line in lines if not is_filler(document.lines[line])]
    rest = takewhile(lambda line: not has_figures(document.tokens[line]), above[1:])
    titles = [document.lines[line] for line in [*above[:1], *rest]]
    is_known = title is not None or document.lines[header].endswith("\\")  # As pandas marks it.
    while True:
        between, line = [], next_content(document, table.end)
        while line < len(document.lines) and _may_be_between(document, line, titles):
            between.append(document.lines[line])
            line = next_content(document, line + 1)
        if line == len(document.lines):
            return table
        is_said = any(map(words("title.continued").search, between))
        is_adjacent = between == [title] or not (between or document.gridded[line])
        block = _further_block(document, line, table, is_said or is_adjacent)
        if block is None or (frame := _joined(table.frame, block.frame)) is None:
            return table
        is_numbered = all(factor_number(name) is not None or is_companion(name) for name in frame)
        apart = () if is_known or is_said or is_numbered else tuple(block.frame)
        decimals = block.decimals | table.decimals
        table = replace(
            table, frame=frame, end=block.end, decimals=decimals, apart=table.apart + apart
        )


def _may_be_between(document: Document, line: int, titles: list[str]) -> bool:
    """Whether a line is the table's own title again, the head of a page or a note."""
    text = document.lines[line]
    if said := words("title.continued").search(text):
        start = re.findall(r"\w+", text[: said.start()].lower())
        return any(re.findall(r"\w+", t.lower())[: len(start)] == start for t in ["", *titles])
    is_head = words("title.page_head").search(text) and not words("title.loadings").search(text)
    if text in titles or is_head:
        return True
    is_note = words("row.note").match(text) or FOOTNOTE.match(text)
    return bool(is_note) and not has_decimal(document.tokens[line])


def _further_block(document: Document, line: int, table: Table, is_expected: bool) -> Table | None:
    """Return the table at a line, if its columns go on from another's."""
    numbered = [token.text for token in document.tokens[line] if factor_number(token.text)]
    is_numbered_on = _are_further(table.frame, numbered, False)
    if has_decimal(document.tokens[line]) or not (is_expected or is_numbered_on):
        return None
    try:
        block = table_at(document, line, has_phi=False)
    except ValueError:
        first = next_content(document, line + 1)
        below = "".join(document.lines[first : first + 1])
        if is_numbered_on and below.startswith(tuple(f"{label} " for label in table.frame.index)):
            raise  # Without this block, the table would pass for one of fewer factors.
        return None
    return block if _are_further(table.frame, list(block.frame), is_expected) else None


def _are_further(known: pd.DataFrame, headings: list[str], is_expected: bool) -> bool:
    """Whether some columns go on from a table's. No solution begins with F3, or has two F1."""
    old, new = ({name for name in names if not is_companion(name)} for names in (known, headings))
    before, after = ({factor_number(name) for name in names} for names in (old, new))
    if old & new or (before & after) - {None} or set(headings) <= set(known):
        return False
    return is_expected or (any(before) and min((n or 0 for n in after), default=0) > 1)


def _joined(known: pd.DataFrame, block: pd.DataFrame) -> pd.DataFrame | None:
    """Return the two as one table, if they are of the same rows."""
    is_counted = block.index.str.isdigit().all() and not known.index.str.isdigit().any()
    if is_counted and len(block) == len(known):  # A data frame repeats only its row numbers.
        block = block.set_axis(known.index)
    block = block[block.index.isin(known.index) | block.notna().any(axis=1)]
    added = block.loc[:, ~block.columns.isin(known.columns)]
    few, rows = sorted((block.index, known.index), key=len)
    if not (rows.is_unique and few.is_unique and few.isin(rows).all()):
        return None
    # A triangle of correlations goes on with fewer rows, and so may factors with blanks.
    are_factors = all(name in block.index or factor_number(name) is not None for name in added)
    if len(block) < len(known) and not are_factors:
        return None
    return pd.concat([known.reindex(rows), added.reindex(rows)], axis=1)
