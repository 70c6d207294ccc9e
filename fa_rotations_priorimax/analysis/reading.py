"""The one reading of a study's answers, behind every statistic, sentence and file.

The reader finds the ends of the answer scale (`Study.ends`) and which rows are which people
(`Respondents.people`). `settled` adds each item's direction (`Study.keying`). Nothing else decides
any of the three.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ..core.errors import caution, listing
from ..core.solution import Solution
from ..core.spelling import spelled
from ..correlations.pearson import pearson
from ..extraction import Correlations
from ..extraction.consistency import keying_of
from ..extraction.keying import directions_table
from ..files.study import Study
from ..files.surveys.ends import GIVEN, INFERRED, LABELLED, OBSERVED, Ends, within_scale
from ..pipeline.settings import Settings
from .naming import factors_as_scales, item_list

_SOURCES = {
    GIVEN: "as you said",
    LABELLED: "by their labels",
    INFERRED: "judging by the answers",
    OBSERVED: "the extremes of their scale's answers",
}
_MOST_TOLD = 4
_FEW = 2


def settled(
    study: Study,
    settings: Settings,
    solution: Solution | None,
    known: Correlations | None = None,
) -> Study:
    """Return the study with its items' directions. With no key, a solution's factors are scales.

    Each pair of items counts with all who answered it, whatever rows a command goes on to use.
    ``known`` spares computing correlations that the caller has.
    """
    key, marks, items = study.instrument.key, study.instrument.reverse, study.table.columns
    scales = factors_as_scales(solution).reindex(items) if key is None and solution else key
    if key is None and marks is None and solution and not settings.recoded:
        # Either half of a factor's items can be reversed. The sum points as its factor does.
        keying = directions_table(main_signs(solution).reindex(items).lt(0)).set_axis(items)
    else:
        matrix, n = _correlations(study, settings, known)
        keying = keying_of(matrix, n, scales, marks, settings.recoded)
    return replace(study, keying=keying, ends=_by_scale(study, study.ends, scales))


def as_released(study: Study, scales: pd.Series, reliability: pd.DataFrame) -> Study:
    """Return a study from before release 0.4.0 with the reading that its results rest on."""

    def listed(column: str) -> pd.Series:
        names = {name for own in reliability.get(column, ()) for name in own}
        return pd.Series([bool({str(item), f"item {item}"} & names) for item in study.table])

    keying = directions_table(listed("reversed"), listed("recoded")).set_axis(study.table.columns)
    ends = {"lowest": study.table.min(), "highest": study.table.max(), "source": OBSERVED}
    shared = None if study.is_correlation else _by_scale(study, pd.DataFrame(ends), scales)
    return replace(study, keying=keying, ends=shared)


def directions_of(study: Study) -> pd.DataFrame:
    """Return the directions of a `settled` study."""
    if study.keying is None:
        raise RuntimeError("The study's directions have not been settled.")
    return study.keying


def signs_of(study: Study) -> pd.Series:
    """Return −1 for the items that are turned round before they are summed, and 1 for the rest."""
    return 1 - 2 * directions_of(study)["reversed"].astype(int)


def main_signs(solution: Solution) -> pd.Series:
    """Return the sign of each item's largest loading."""
    pattern = solution.pattern
    main = pattern[np.arange(len(pattern)), np.abs(pattern).argmax(axis=1)]
    return pd.Series(np.sign(main), solution.to_frame().index)


def ends_sentences(study: Study, sources: bool = True) -> Iterator[str]:
    """Say what the ends of the answer scale are, and where they come from."""
    if study.ends is None:
        return
    ends = study.ends
    if not signs_of(study).lt(0).any():  # The extremes of measurements then play no part.
        ends = ends[ends["source"] != OBSERVED]
    kinds = ends.groupby(["lowest", "highest", "source"], sort=False).groups
    for (low, high, source), items in list(kinds.items())[:_MOST_TOLD]:
        which = "" if len(items) == len(study.ends) else f" of {item_list(items, 3)}"
        how = f", {_SOURCES[source]}" if sources else ""
        yield f"The answer scale{which} runs from {low:g} to {high:g}{how}."
    if len(kinds) > _MOST_TOLD:
        yield f"The other items have {len(kinds) - _MOST_TOLD} more answer scales."


def doubts_on_ends(study: Study) -> Iterator[str]:
    """Say where reversed items were scored on ends that may not be the questionnaire's."""
    if study.ends is None:
        return
    ends, is_reversed, cases = study.ends[study.ends["source"] != GIVEN], signs_of(study) < 0, []
    for (low, high, source), items in ends.groupby(list(ends), sort=False).groups.items():
        if not is_reversed[items].any():
            continue
        answers = study.table[items]
        others = ends[ends["source"] == source]
        # Each of these suggests an end that nobody chose, or one that a slip has set.
        is_doubtful = (
            min((answers == end).sum().sum() for end in (low, high)) <= _FEW
            or low > 1
            or (
                source != LABELLED
                and (others["highest"].eq(high + 1) & others["lowest"].eq(low)).any()
            )
        )
        if is_doubtful and (answers.head(1000).fillna(0) % 1 == 0).all(axis=None):
            cases.append(f"{item_list(items[is_reversed[items]], 4)} from {low:g} to {high:g}")
    if cases:
        yield (
            f"Reversed items were scored on a range that may not be their own: {listing(cases)}. "
            "If an end is wrong, everyone's score on their scales is off by a constant. Then list "
            f"all the answers with {spelled('answers')}."
        )


def _correlations(
    study: Study, settings: Settings, known: Correlations | None
) -> tuple[pd.DataFrame, int | None]:
    if known and (known.rows != "complete" or known.n_observations == known.n_rows):
        return known.raw_matrix, known.n_observations
    if study.is_correlation:
        return study.table, settings.n_observations
    with np.errstate(invalid="ignore"):
        moments = pearson(study.table.to_numpy(float))
    items = study.table.columns
    matrix = pd.DataFrame(np.nan_to_num(moments.correlations), items, items)
    return matrix, max(int(moments.counts.min()), 1)


def _by_scale(
    study: Study, ends: pd.DataFrame | None, scales: pd.Series | None
) -> pd.DataFrame | None:
    """Finish the ends that only the answers show, which the items of a scale share."""
    if ends is None or scales is None:
        return ends
    ends, ranges = ends.copy(), ["lowest", "highest"]
    for _, own in ends[ends["source"] == OBSERVED].groupby(scales):
        ends.loc[own.index, ranges] = own["lowest"].min(), own["highest"].max()
    for (_, low, high), own in ends[ends["source"] == INFERRED].groupby([scales, *ranges]):
        answers = study.table[own.index]
        found = within_scale(Ends(low, high, INFERRED), answers)
        ends.loc[own.index, ranges] = found.lowest, found.highest
        for value in {low, high} - {found.lowest, found.highest}:
            if len(where := answers.columns[answers.eq(value).any()]):
                caution(
                    f"The value {value:g} lies off the answer scale of {item_list(where)}, which "
                    f"seems to run from {found.lowest:g} to {found.highest:g}. It was used as an "
                    "answer. If it is a slip, correct it."
                )
    return ends
