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

from ..core.errors import listing
from ..core.solution import Solution
from ..core.spelling import spelled
from ..correlations.pearson import pearson
from ..extraction import Correlations
from ..extraction.consistency import keying_of
from ..extraction.keying import directions_table
from ..files.study import Study
from ..files.surveys.ends import GIVEN, INFERRED, LABELLED, OBSERVED
from ..pipeline.settings import Settings
from .naming import factors_as_scales, item_list

_SOURCES = {
    GIVEN: "as you said",
    LABELLED: "by their labels",
    INFERRED: "judging by the answers",
    OBSERVED: "the extremes of their scale's answers",
}
_MOST_TOLD = 4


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
    return replace(study, keying=keying, ends=_shared_extremes(study.ends, scales))


def as_released(study: Study, scales: pd.Series, reliability: pd.DataFrame) -> Study:
    """Return a study from before release 0.4.0 with the reading that its results rest on."""

    def listed(column: str) -> pd.Series:
        names = {name for own in reliability.get(column, ()) for name in own}
        return pd.Series([bool({str(item), f"item {item}"} & names) for item in study.table])

    keying = directions_table(listed("reversed"), listed("recoded")).set_axis(study.table.columns)
    ends = {"lowest": study.table.min(), "highest": study.table.max(), "source": OBSERVED}
    shared = None if study.is_correlation else _shared_extremes(pd.DataFrame(ends), scales)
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
    ends = study.ends[study.ends["source"] == INFERRED]
    # A scale one step longer beside it, or a start above 1, suggests an end that nobody chose.
    longer = ends["highest"].isin(ends["highest"] - 1) | ends["lowest"].isin(ends["lowest"] + 1)
    odd = ends[(longer | (ends["lowest"] > 1)) & signs_of(study)[ends.index].lt(0)]
    if len(odd):
        cases = listing(
            f"{item_list(items, 4)} from {low:g} to {high:g}"
            for (low, high), items in odd.groupby(["lowest", "highest"]).groups.items()
        )
        yield (
            f"Reversed items were scored on the range of their answers: {cases}. If nobody chose "
            "the true end, everyone's score on their scales is off by a constant. Then list all "
            f"the answers with {spelled('answers')}."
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


def _shared_extremes(ends: pd.DataFrame | None, scales: pd.Series | None) -> pd.DataFrame | None:
    """Measurements have no steps, so the items of a scale share its extremes."""
    if ends is None or scales is None:
        return ends
    observed = ends[ends["source"] == OBSERVED].groupby(scales)
    lowest, highest = observed["lowest"].transform("min"), observed["highest"].transform("max")
    return ends.assign(
        lowest=lowest.reindex(ends.index).fillna(ends["lowest"]),
        highest=highest.reindex(ends.index).fillna(ends["highest"]),
    )
