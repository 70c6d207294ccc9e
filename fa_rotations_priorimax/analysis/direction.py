"""Which way each factor points, and so what a high score on it means."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from ..core.solution import Solution
from ..files.study import Instrument
from .naming import item_list, main_factors, salient_loadings, scale_factors

# The marks settle a direction if the loadings that follow them outweigh the rest by this share.
_CLEAR_MAJORITY = 0.2
_EXAMPLES = 3


def pointed(
    solution: Solution,
    instrument: Instrument,
    reliability: pd.DataFrame,
    scales: Mapping[str, str],
    by_majority: bool,
) -> Solution:
    """Reflect the factors to follow the reverse marks.

    ``scales`` maps factors to the scales that they stand for.

    With no marks, ``by_majority`` makes each factor that stands for a scale follow most of that
    scale's items. Any other factor keeps its sign.
    """
    if instrument.reverse is None and not by_majority:
        return solution
    support = _support(solution, instrument, reliability, scales)
    if instrument.reverse is None:
        support = support.where(support.index.isin(list(scales)), 0.0)
    signs = np.where(support < 0, -1.0, 1.0)
    phi, matrix = solution.phi, solution.rotation_matrix
    return replace(
        solution,
        loadings=solution.to_frame() * signs,
        phi=None if phi is None else np.asarray(phi) * np.outer(signs, signs),
        rotation_matrix=None if matrix is None else matrix * signs,
    )


def directions(
    solution: Solution, instrument: Instrument, reliability: pd.DataFrame
) -> pd.DataFrame:
    """Return the table that `Analysis.directions` describes."""
    loadings, rows = solution.to_frame(), {}
    settled = pd.Series(False, loadings.columns)
    if instrument.reverse is not None:
        scales = scale_factors(solution, instrument.key)
        settled = _support(solution, instrument, reliability, scales) > _CLEAR_MAJORITY
    already = set(recoded(reliability))
    for factor, items in _main_items(solution).items():
        own = loadings.loc[items, factor].sort_values(key=abs, ascending=False, kind="stable")
        # If all its items were taken as recoded, only the other scales say that they were.
        is_guess = set(map(str, items)) <= already
        rows[factor] = {
            "settled": bool(settled[factor] and not is_guess),
            "agrees": list(own.index[own > 0]),
            "disagrees": list(own.index[own < 0]),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def recoded(reliability: pd.DataFrame) -> list[str]:
    """Return the marked items that were not reversed, because they seem to have been already."""
    return [name for own in reliability.get("recoded", ()) for name in own]


def meanings(table: pd.DataFrame, texts: pd.Series | None) -> dict[str, str]:
    """Say, for each factor of `directions`, which items a high score agrees with."""

    def examples(items: list[str]) -> str:
        text = "" if texts is None or " " in str(items[0]) else texts[items[0]]
        first = item_list(items[:1]) + f" (“{text}”)" * bool(text)
        # Whole questions are long, so one stands for all.
        shown = [first] if " " in str(items[0]) else [first, *map(str, items[1:_EXAMPLES])]
        return ", ".join(shown) + f" and {len(items) - len(shown)} more" * (len(items) > len(shown))

    return {
        factor: f"A high score on {factor} "
        + ", and ".join(
            f"{verb} with {examples(row[verb])}" for verb in ("agrees", "disagrees") if row[verb]
        )
        + "."
        for factor, row in table.iterrows()
    }


def _main_items(solution: Solution) -> dict[str, pd.Index]:
    """Return the items that are salient and strongest on each factor, or else its strongest."""
    sizes, main, salient = (
        solution.to_frame().abs(),
        main_factors(solution),
        salient_loadings(solution),
    )
    own = {factor: sizes.index[(main == factor) & salient[factor]] for factor in sizes}
    return {
        f: items if len(items) else sizes[f].nlargest(_EXAMPLES).index for f, items in own.items()
    }


def _support(
    solution: Solution, instrument: Instrument, reliability: pd.DataFrame, scales: Mapping[str, str]
) -> pd.Series:
    """Return how far each factor agrees with its items as they are scored, from −1 to 1."""
    loadings, key = solution.to_frame(), instrument.key
    signs = np.where(_reversed(loadings.index, instrument, reliability), -1, 1)
    own = {} if len(scales) == loadings.shape[1] else _main_items(solution)
    if key is not None:
        names = key.astype(str).to_numpy()
        own |= {factor: key.index[names == scale] for factor, scale in scales.items()}
    counted = np.column_stack([loadings.index.isin(own[factor]) for factor in loadings])
    keyed = loadings.to_numpy() * signs[:, None] * counted
    return pd.Series(keyed.sum(axis=0) / np.abs(keyed).sum(axis=0).clip(1e-12), loadings.columns)


def _reversed(items: pd.Index, instrument: Instrument, reliability: pd.DataFrame) -> pd.Series:
    """Mark the items that count against their scale, allowing for answers that were recoded."""
    names = {name for own in reliability["reversed"] for name in own}
    turned = pd.Series([str(item) in names for item in items], items)
    marks, key = instrument.reverse, instrument.key
    if marks is None or key is None:
        return turned
    # An item outside the key follows its mark, unless the key's items were mostly recoded.
    followed = turned[marks & key.notna()]
    return turned | (marks & key.isna() & (2 * followed.sum() >= len(followed)))
