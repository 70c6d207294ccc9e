"""Tables for a terminal."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import pandas as pd


def table_text(cells: pd.DataFrame, remarks: Sequence[str] | None = None) -> str:
    """Align a table of text: names to the left, cells to the right, then a remark."""
    rows = [["", *cells.columns], *([name, *row] for name, *row in cells.itertuples(name=None))]
    rows = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join([name.ljust(widths[0]), *map(str.rjust, row, widths[1:]), printable(remark)])
        for (name, *row), remark in zip(rows, ["", *(remarks or [""] * len(cells))], strict=True)
    ]
    return "\n".join(line.rstrip() for line in lines)


def printable(text: Any) -> str:
    """Return text without the control characters that a terminal would obey."""
    return "".join(c if c.isprintable() else " " for c in str(text))
