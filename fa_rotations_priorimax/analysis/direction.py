"""Which way each factor points, and so what a high score on it means."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from ..core.solution import Solution
from ..core.spelling import spelled
from ..files.study import Study
from .naming import item_list, main_factors, salient_loadings, scale_factors
from .reading import directions_of, signs_of

# The marks settle a direction if the loadings that follow them outweigh the rest by this share.
CLEAR_MAJORITY = 0.2
_EXAMPLES = 3


def pointed(
    solution: Solution, study: Study, scales: Mapping[str, str], by_majority: bool
) -> Solution:
    """Reflect the factors to follow the reverse marks.

    ``scales`` maps factors to the scales that they stand for.

    With no marks, ``by_majority`` makes each factor that stands for a scale follow most of that
    scale's items. Any other factor keeps its sign.
    """
    if study.instrument.reverse is None and not by_majority:
        return solution
    support = _support(solution, study, scales)
    if study.instrument.reverse is None:
        support = support.where(support.index.isin(list(scales)), 0.0)
    signs = np.where(support < 0, -1.0, 1.0)
    phi, matrix = solution.phi, solution.rotation_matrix
    return replace(
        solution,
        loadings=solution.to_frame() * signs,
        phi=None if phi is None else np.asarray(phi) * np.outer(signs, signs),
        rotation_matrix=None if matrix is None else matrix * signs,
    )


def directions(solution: Solution, study: Study) -> pd.DataFrame:
    """Return the table that `Analysis.directions` describes."""
    keying, rows = directions_of(study).loc[solution.to_frame().index], {}
    # A high answer in a recoded column disagrees with the item's wording.
    loadings = solution.to_frame().mul(np.where(keying["recoded"], -1, 1), axis=0)
    settled = pd.Series(False, loadings.columns)
    if study.instrument.reverse is not None:
        scales = scale_factors(solution, study.instrument.key)
        settled = _support(solution, study, scales) > CLEAR_MAJORITY
    is_guess = keying["recoded"] & keying["assumed"]
    for factor, items in _main_items(solution).items():
        own = loadings.loc[items, factor].sort_values(key=abs, ascending=False, kind="stable")
        rows[factor] = {
            "settled": bool(settled[factor] and not is_guess[items].all()),
            "agrees": list(own.index[own > 0]),
            "disagrees": list(own.index[own < 0]),
        }
    return pd.DataFrame.from_dict(rows, orient="index")


def doubts(table: pd.DataFrame, study: Study) -> Iterator[str]:
    """Say which factors of `directions` may point either way, and how to settle that."""
    keying, marks = directions_of(study), study.instrument.reverse
    # Where a high score agrees with all the items, it means what they say.
    open_ = table[~table["settled"] & (table["disagrees"].map(bool) | (marks is not None))]
    is_assumed = keying["assumed"] & keying["recoded"]
    say = f"{spelled('recoded', True)} or {spelled('recoded', False)}"
    remedy = f" To set it, {'add' if marks is None else 'check'} the items file's column reverse"
    remedy += f", or say {say}." if is_assumed.any() else "."
    lead = "No reverse marks settle" if marks is None else "The reverse marks do not settle"
    for factor, meaning in meanings(open_, study).items():
        yield f"{lead} the direction of {factor}. {meaning}{remedy}"
        remedy = ""
    if marks is not None and marks.any() and keying["assumed"][marks].all():
        yield (
            f"The answers cannot show whether {item_list(marks.index[marks], 6)} were recoded "
            f"beforehand, so they were reversed as marked. Say which it is, with {say}."
        )


def meanings(table: pd.DataFrame, study: Study) -> dict[str, str]:
    """Say, for each factor of `directions`, which items a high score agrees with."""
    texts, verbs = study.instrument.texts, {"agrees": "agrees with", "disagrees": "disagrees with"}
    if study.instrument.reverse is None and directions_of(study)["assumed"].any():
        # Some answers were recoded, but nothing says which, so the wording could mislead.
        texts = None
        verbs = {"agrees": "goes with high values of", "disagrees": "goes with low values of"}

    def examples(items: list[str]) -> str:
        text = "" if texts is None or " " in str(items[0]) else texts[items[0]]
        first = item_list(items[:1]) + (f" (“{text}”)" if text else "")
        # Whole questions are long, so one stands for all.
        shown = [first] if " " in str(items[0]) else [first, *map(str, items[1:_EXAMPLES])]
        return ", ".join(shown) + f" and {len(items) - len(shown)} more" * (len(items) > len(shown))

    return {
        factor: f"A high score on {factor} "
        + ", and ".join(
            f"{verb} {examples(row[side])}" for side, verb in verbs.items() if row[side]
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


def _support(solution: Solution, study: Study, scales: Mapping[str, str]) -> pd.Series:
    """Return how far each factor agrees with its items as they are scored, from −1 to 1."""
    loadings, key = solution.to_frame(), study.instrument.key
    signs = signs_of(study).loc[loadings.index].to_numpy()
    own = {} if len(scales) == loadings.shape[1] else _main_items(solution)
    if key is not None:
        names = key.astype(str).to_numpy()
        own |= {factor: key.index[names == scale] for factor, scale in scales.items()}
    counted = np.column_stack([loadings.index.isin(own[factor]) for factor in loadings])
    keyed = loadings.to_numpy() * signs[:, None] * counted
    return pd.Series(keyed.sum(axis=0) / np.abs(keyed).sum(axis=0).clip(1e-12), loadings.columns)
