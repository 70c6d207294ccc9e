"""How many factors: the public function, and what an analysis says of the answer."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ..core.errors import listing, warn
from ..core.inputs import DataLike, ItemsLike, PriorLike
from ..core.keywords import with_flag_names
from ..core.spelling import through
from ..extraction import dimensions
from ..files.study import read_study
from ..files.surveys.doubts import warn_of_doubts
from ..pipeline.counting import FactorCounts, compare_counts, doubt
from ..pipeline.fitting import BY_COHERENCE, correlations_of
from ..pipeline.settings import KEYWORDS, NO_ROTATION, OPTIONS, PRIOR, RESPONSES, Settings
from .estimates import Estimates
from .findings import count

# With more items, comparing the numbers of factors takes too long to do unasked.
MOST_ITEMS_COMPARED = 300
_ASKING = '--factors coherence (factors="coherence" in Python)'
_SIGNIFICANT = 0.05
_GROUPS, _IDLE = (PRIOR, RESPONSES), ("h", "recoded")
_TAKEN = [*(n for n, o in OPTIONS.items() if o.group in _GROUPS and n not in _IDLE), "extraction"]


@with_flag_names({name: KEYWORDS[name] for name in _TAKEN})
def count_factors(
    data: DataLike, items: ItemsLike | None = None, prior: PriorLike | None = None, **options: Any
) -> FactorCounts:
    """Compare numbers of factors by parallel analysis, MAP, BIC and coherence.

    Coherence estimates how a questionnaire divides into scales, and is no test of dimensionality.
    It uses the correlations and, if there is one, the prior. A scoring key plays no part.

    Parameters
    ----------
    data, items, prior, **options
        As for `analyse`.

    Returns
    -------
    types.FactorCounts
        Its ``n_factors`` is the choice of coherence: 1 for a single scale, and 0 for noise.

    See Also
    --------
    analyse : Takes ``factors="coherence"``.
    plots.criteria, plots.splits : The result as pictures.

    Examples
    --------
    >>> from fa_rotations_priorimax.datasets import load_demo
    >>> count_factors(load_demo().responses)
    <FactorCounts: parallel analysis 3, MAP 3, BIC 3, coherence 3>
    """
    settings = replace(Settings.of(**options), rotation=NO_ROTATION, recommends_encoder=True)
    study = read_study(data, items, prior, settings)
    warn_of_doubts(study.doubts)
    correlations = correlations_of(study.table, settings, study.is_correlation)
    counts = compare_counts(
        correlations, settings, study.instrument.prior, dimensions(correlations)
    )
    if caution := doubt(counts):
        warn(caution)
    return replace(counts, texts=study.instrument.texts)


def counts_of(source: Any) -> FactorCounts:
    """Return the comparison that an analysis has or could have made, or that of some data."""
    if isinstance(source, FactorCounts):
        return source
    if not isinstance(source, Estimates):
        with through("count_factors", "items", *_TAKEN):
            return count_factors(source)
    prior, found = source.instrument.prior, source.dimensions
    counts = source.factor_counts or compare_counts(
        source.correlations, source.settings, prior, found, len(source.labels)
    )
    return replace(counts, texts=source.instrument.texts)


def definition(counts: FactorCounts, noun: str) -> str:
    """Say what coherence is, in a sentence for a paper."""
    likeness = "double-centred absolute correlations"
    if counts.uses_prior:
        likeness = "sum of the double-centred, standardised prior and absolute correlations"
    return (
        "Coherence is the point-biserial correlation (Milligan, 1981), over the pairs of items, "
        f"between loading most on the same {noun} and the {likeness}, times the share of the "
        f"{noun}s on which any item loads most."
    )


def cautions(analysis: Estimates) -> Iterator[str]:
    """Say where coherence prefers another number than the analysis took, or is in doubt."""
    counts, noun, taken = analysis.factor_counts, analysis.solution.noun, len(analysis.labels)
    if counts is None:
        if analysis.instrument.key is None and len(analysis.items) > MOST_ITEMS_COMPARED:
            yield (
                f"With over {MOST_ITEMS_COMPARED} items, numbers of {noun}s are compared by "
                f"coherence only if you ask, with {_ASKING}."
            )
        return
    close = list(counts.table.index[counts.table["close"]])
    was_chosen, values = analysis.factors_from == BY_COHERENCE, counts.table["coherence"]
    # A number beyond those that were searched may be as coherent as the choice.
    is_as_good = values.get(taken, np.nan) >= values.get(counts.n_factors, np.nan)
    if not counts.n_factors:
        yield f"Coherence finds no {noun}: the items hardly correlate more than random ones would."
    elif counts.n_factors != taken and not is_as_good:
        narrowly = ", though narrowly" * (counts.n_factors > 1 and taken in close)
        yield (
            f"Coherence prefers {count(counts.n_factors, noun)} to the {taken} of this solution"
            f"{narrowly}. To see that solution, use {_ASKING}."
        )
    elif was_chosen and taken > 1 and len(close) > 1:
        yield (
            f"Solutions with {listing(k for k in close if k != taken)} {noun}s are nearly as "
            f"coherent as this one. Choose among these by what the {noun}s mean."
        )
    if (was_chosen or counts.n_factors > taken) and (caution := doubt(counts, noun)):
        yield caution
    is_significant = analysis.test and analysis.test.pvalue <= _SIGNIFICANT
    if was_chosen and counts.uses_prior and is_significant:
        yield (
            f"The prior helped to choose the number of {noun}s, and the test of ω does not allow "
            "for that, so its p-value may be a little too small."
        )
