"""A ranking of solutions, as the cells of a table and as text for a terminal."""

from __future__ import annotations

import pandas as pd

from ..scoring.jackknife import CONFIDENCE
from .text_tables import table_text

_LEGEND = "Omega cannot tell those marked tied from the best: other items could reorder them."


def ranking_cells(ranking: pd.DataFrame) -> pd.DataFrame:
    """Return the columns of a ranking that are worth showing, as text."""
    cells = {name: _shown(ranking[name], "{:.4f}") for name in ("omega", "tau", "theta")}
    if "difference" in ranking and ranking["omega"].count() > 1:
        cells[f"from best ({CONFIDENCE:.0%} interval)"] = _differences(ranking)
    if ranking["n_factors"].nunique() > 1:
        cells["factors"] = _shown(ranking["n_factors"], "{:.0f}")
    cells["complexity"] = _shown(ranking["complexity"], "{:.2f}")
    if "key_agreement" in ranking:
        cells["on key"] = _shown(ranking["key_agreement"], "{:.0%}")
    return pd.DataFrame(cells, ranking.index)


def ranking_remarks(ranking: pd.DataFrame, chosen: str | None = None) -> list[str]:
    """Say of each solution whether it is tied with the best, has seen the key, or has twins."""
    tied = _flags(ranking, "level")
    twins = ranking.get("same_as", [None] * len(ranking))
    rows = zip(ranking["omega"].items(), tied, _flags(ranking, "saw_key"), twins, strict=True)
    remarks = []
    for (name, omega), is_tied, saw_key, same_as in rows:
        applies = {
            "<- chosen": name == chosen,
            "not scored": pd.isna(omega),
            "tied": is_tied and sum(tied) > 1,
            "saw the key": saw_key,
            f"same as {same_as}": pd.notna(same_as) and bool(same_as),
        }
        remarks.append("; ".join(remark for remark, holds in applies.items() if holds))
    return remarks


def ranking_text(ranking: pd.DataFrame, chosen: str | None = None) -> str:
    """Return a ranking and its remarks for a terminal."""
    table = table_text(ranking_cells(ranking), ranking_remarks(ranking, chosen))
    return f"{table}\n{_LEGEND}" if sum(_flags(ranking, "level")) > 1 else table


def _shown(column: pd.Series, form: str) -> list[str]:
    return ["-" if pd.isna(value) else form.format(value) for value in column]


def _differences(ranking: pd.DataFrame) -> list[str]:
    rows = ranking[["difference", "difference_low", "difference_high"]].astype(float).round(4) + 0.0
    best = ranking["omega"].idxmax()
    return [
        "-" if name == best or pd.isna(gap) else f"{gap:+.4f} ({low:+.4f}, {high:+.4f})"
        for name, gap, low, high in rows.itertuples(name=None)
    ]


def _flags(ranking: pd.DataFrame, name: str) -> list[bool]:
    return [pd.notna(flag) and bool(flag) for flag in ranking.get(name, [False] * len(ranking))]
