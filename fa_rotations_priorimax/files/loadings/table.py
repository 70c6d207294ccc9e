"""Parsing the table under a header."""

from __future__ import annotations

from dataclasses import dataclass, replace

import pandas as pd

from ...core.errors import InputError
from ...tables.cells import unprotect
from .document import Document
from .inner_phi import split_phi
from .layout import Layout
from .numerals import decimals_of, has_decimal, value_of
from .rows import fitting_rows, item_rows, next_content, refuse_cut_short, sample
from .terms import words


@dataclass(frozen=True, eq=False)
class Table:
    """Numbers by row and column label, NaN where blank.

    Attributes
    ----------
    frame : DataFrame
    end : int
        The line after the last row.
    decimals : dict
        The most decimals that each column shows.
    corner : str
        The heading over the labels.
    phi : DataFrame or None
        Factor correlations that stood in the table's last rows.
    is_grouped : bool
        Whether a column of text, such as "Factor", sorts the items into groups.
    apart : tuple of str
        Columns that may be another table's, in a block below or beyond a second column of items.
    """

    frame: pd.DataFrame
    end: int
    decimals: dict[str, int]
    corner: str = ""
    phi: pd.DataFrame | None = None
    is_grouped: bool = False
    apart: tuple[str, ...] = ()

    def with_uniqueness(self, values: dict[str, float], decimals: int) -> Table:
        """Add the unique variances that a program prints elsewhere, to check the reading by."""
        frame = self.frame.assign(uniqueness=self.frame.index.map(values).astype(float))
        return replace(self, frame=frame, decimals={**self.decimals, "uniqueness": decimals})


def table_at(document: Document, line: int, has_phi: bool = True) -> Table:
    """Parse the table whose header is on a given line, and whose last rows may hold Φ."""
    if line >= len(document.lines) or has_decimal(document.tokens[line]):
        raise InputError("the table has no header of factor names.")
    first = next_content(document, line + 1)
    header = [token for token in document.tokens[line] if token.text != "\\"]  # pandas wraps so.
    refuse_cut_short(document, line, header)
    layout = Layout.of(header, sample(document, first), document.gridded[line])
    headings = [unprotect(token.text) for token in layout.columns]
    rows = fitting_rows(document, layout, first, document.gridded[line])
    start, phi = (split_phi(rows, headings) if has_phi else None) or (len(document.lines), None)
    items = item_rows(document, {k: row for k, row in rows.items() if k < start}, headings)
    if not items:
        raise InputError("the table has no rows of numbers.")
    cells = [row.cells for row in items.values()]
    labels = [unprotect(row.label) for row in items.values()]
    frame = pd.DataFrame([list(map(value_of, row)) for row in cells], labels, headings, dtype=float)
    decimals = {name: max(decimals_of(row[k]) for row in cells) for k, name in enumerate(headings)}
    groupings = [t for t in header if words("heading.grouping").fullmatch(t.text)]
    groups = {t.text for k in items for t in document.tokens[k] if any(map(t.overlaps, groupings))}
    is_grouped = bool(layout.worded) and len(groups) > 1
    end = max(items if phi is None else rows) + 1
    others, named = (layout.worded or [])[1:], set(labels)
    again = {t.start for k in items for t in document.tokens[k] if t.text in named} & set(others)
    apart = [
        t.text for t in layout.columns if any(layout.columns[0].start < k < t.start for k in again)
    ]
    return Table(frame, end, decimals, layout.corner, phi, is_grouped, tuple(apart))
