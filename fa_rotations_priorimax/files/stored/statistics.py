"""An analysis's tables of numbers by respondent, by item and by scale, as CSV."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd

from ...tables.cells import protect
from ...tables.stamp import Stamp
from ...tables.writing import csv_text

_SCORE_DECIMALS = 6
_CORNER_BYTES = 2000


def scores_csv(scores: pd.DataFrame, kind: str = "scores") -> str:
    """Return the text of a table by respondent. A respondent who has no score has blank cells."""
    header = csv_text(scores.iloc[:0], Stamp(kind).corner("row"))
    if not pd.api.types.is_numeric_dtype(scores.index):
        scores = scores.set_axis([protect(str(name)) for name in scores.index])
    scores = scores.round(_SCORE_DECIMALS)
    for name in scores.select_dtypes(exclude="number"):
        scores[name] = scores[name].map(lambda cell: protect(str(cell)), na_action="ignore")
    body = scores.to_csv(header=False, lineterminator="\n")
    needs_mark = not (body.isascii() or header.startswith("\ufeff"))
    return "\ufeff" * needs_mark + header + body


def item_statistics_csv(items: pd.DataFrame) -> str:
    """Return the text of item_statistics.csv."""
    return csv_text(items, Stamp("item-statistics").corner("item"))


def reliability_csv(reliability: pd.DataFrame) -> str:
    """Return the text of reliability.csv."""
    listed = reliability.filter(["reversed", "recoded"]).map(lambda own: ", ".join(map(str, own)))
    return csv_text(reliability.assign(**listed), Stamp("reliability").corner("scale"))


def intervals_csv(loadings: pd.DataFrame, low: pd.DataFrame, high: pd.DataFrame) -> str:
    """Return the text of intervals.csv, which has a row for each item and factor."""
    return csv_text(_by_cell(loadings, low, high, "factor"), Stamp("intervals").corner("item"))


def phi_intervals_csv(phi: pd.DataFrame, low: pd.DataFrame, high: pd.DataFrame) -> str:
    """Return the text of intervals_phi.csv, which has a row for each pair of factors."""
    pairs = _by_cell(phi, low, high, "other")[~np.tri(len(phi), dtype=bool).ravel()]
    return csv_text(pairs, Stamp("phi-intervals").corner("factor"))


def _by_cell(
    estimates: pd.DataFrame, low: pd.DataFrame, high: pd.DataFrame, heading: str
) -> pd.DataFrame:
    n_rows, n_columns = estimates.shape
    ends = {"estimate": estimates, "low": low, "high": high}
    return pd.DataFrame(
        {heading: list(estimates.columns) * n_rows}
        | {name: end.to_numpy().ravel() for name, end in ends.items()},
        estimates.index.repeat(n_columns),
    )


def is_stamped(path: Path) -> bool:
    """Whether a file is a table that this package stored."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        line = file.readline(_CORNER_BYTES).decode("utf-8-sig", "replace")
    corner = line[1:].partition('",')[0] if line.startswith('"') else line.partition(",")[0]
    return Stamp.parse(corner, path) is not None
