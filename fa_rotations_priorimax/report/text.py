"""Tables for a terminal."""

from __future__ import annotations

import shutil
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

if TYPE_CHECKING:
    from .analysis import Analysis

RANKING_HEADINGS = {
    "omega": "omega",
    "tau": "tau",
    "theta": "theta",
    "n_factors": "factors",
    "complexity": "complexity",
    "key_agreement": "on key",
}


def ranking_cells(ranking: pd.DataFrame) -> pd.DataFrame:
    """Return the columns of a ranking that are worth showing, as text."""
    formats = {"n_factors": "{:d}", "complexity": "{:.2f}", "key_agreement": "{:.0%}"}
    shown = [name for name in RANKING_HEADINGS if name in ranking]
    if ranking["n_factors"].nunique() == 1:
        shown.remove("n_factors")
    cells = {
        RANKING_HEADINGS[name]: [
            "-" if pd.isna(value) else formats.get(name, "{:.4f}").format(value)
            for value in ranking[name]
        ]
        for name in shown
    }
    return pd.DataFrame(cells, ranking.index)


def ranking_text(ranking: pd.DataFrame, chosen: str | None = None) -> str:
    """Return a ranking, marking the chosen solution and those that were not scored."""
    remarks = [
        "<- chosen" if name == chosen else "not scored" if pd.isna(omega) else ""
        for name, omega in ranking["omega"].items()
    ]
    return table_text(ranking_cells(ranking), remarks)


def analysis_text(analysis: Analysis, caveat: str) -> str:
    """Return what ``priorimax rotate`` prints."""
    solution, loadings = analysis.solution, analysis.sorted_loadings()
    texts = analysis.instrument.texts
    parts = [
        "\n".join(map(_wrapped, analysis.facts())),
        f"Loadings after {solution.method}\n"
        + table_text(decimals(loadings), None if texts is None else list(texts[loadings.index])),
    ]
    if solution.phi is not None:
        parts.append("Factor correlations\n" + table_text(decimals(solution.phi)))
    parts.append("Rotations ranked by omega\n" + ranking_text(analysis.ranking, solution.method))
    parts.extend(_wrapped(text) for text in (" ".join(analysis.advice), caveat) if text)
    return "\n\n".join(parts)


def decimals(table: pd.DataFrame) -> pd.DataFrame:
    """Return numbers as text with two decimals, and no sign on a zero."""
    return (table.round(2) + 0.0).map("{:.2f}".format)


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


def _wrapped(text: str) -> str:
    return textwrap.fill(text, min(shutil.get_terminal_size((100, 24)).columns, 100))
