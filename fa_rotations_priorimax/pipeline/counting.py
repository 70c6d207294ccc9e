"""Choosing the number of factors by coherence: fit each plausible number, and compare."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from ..core.arrays import MAX_FACTORS
from ..core.errors import InputError, quiet
from ..core.labels import names_of
from ..core.pairs import pairs_of
from ..core.parallel import progress_bar
from ..core.solution import Solution
from ..core.spelling import spelled
from ..extraction import Correlations, Dimensions, extract, minres, model_fit
from ..extraction.assisted import SMALL_SAMPLE
from ..extraction.dimensionality import average_partials
from ..extraction.estimators import principal_components
from ..priors import aligned
from ..rotation.driver import rotate
from ..scoring.coherence import Coherence, likeness
from ..scoring.jackknife import standard_error
from .settings import Settings

ROTATION = "promax_equamax"
_ITEMS_A_FACTOR = 3
# The search ends once coherence has not risen for this many numbers, or for half the best one.
_PATIENCE = 4
# Even the items of one scale can be divided, and coherence then falls with the root of their
# number. A division is weak if its coherence times that root is below this.
_WEAK_DIVISION = 1.7
_ONE_FACTOR_FITS = 0.01
# Factors whose mean correlation is this large share a general one.
_GENERAL = 0.3


@dataclass(frozen=True, eq=False, repr=False)
class FactorCounts:
    """What each number of factors gives, and the number that coherence chooses.

    Attributes
    ----------
    n_factors : int
        The most coherent number; or 1 for a single scale, or 0 for items that do not correlate.
    table : DataFrame
        By number of factors: the ``eigenvalue`` and its ``chance`` value, which parallel analysis
        compares; ``map`` and ``bic``, which are best where lowest; ``coherence``; and whether that
        is ``close`` to the highest, which means within one standard error. A value that is
        undefined or not valid is NaN.
    solutions : dict
        The solution for each number, from the data alone and rotated by ``promax_equamax``.
    uses_prior : bool
        Whether a prior counted in the coherence, beside the correlations.
    dimensions : Dimensions
    correlations : Correlations
    texts : Series or None
        The items' wording, for the pictures.
    """

    n_factors: int
    table: pd.DataFrame
    solutions: dict[int, Solution]
    uses_prior: bool
    dimensions: Dimensions
    correlations: Correlations
    texts: pd.Series | None = None

    @property
    def choices(self) -> dict[str, int]:
        """The number by each criterion that has one. BIC has none if it may fall further."""
        bic = self.table["bic"].dropna()
        found = {
            "parallel analysis": self.dimensions.parallel,
            "MAP": self.dimensions.map,
            "BIC": int(bic.idxmin()) if len(bic) and bic.idxmin() < bic.index[-1] else None,
            "coherence": self.n_factors,
        }
        return {name: number for name, number in found.items() if number is not None}

    def __repr__(self) -> str:
        choices = ", ".join(f"{name} {number}" for name, number in self.choices.items())
        return f"<FactorCounts: {choices}>"

    def _repr_html_(self) -> str:
        table = self.table.to_html(float_format="{:.3f}".format, na_rep="")
        return f"<p>{repr(self).strip('<>')}</p>{table}"


def compare_counts(
    correlations: Correlations, settings: Settings, prior: Any, found: Dimensions, taken: int = 0
) -> FactorCounts:
    """Fit one factor, two, and so on, until the coherence has clearly passed its peak.

    The number that an analysis has ``taken`` is fitted too, but does not change the choice.
    """
    matrix, items = correlations.matrix.to_numpy(), names_of(correlations.matrix.index, "the data")
    prior = None if prior is None else aligned(prior, items, len(matrix), "the data")
    alike, n_items = likeness(prior, matrix), len(matrix)
    suggested = max(found.parallel or 0, found.map or 0)
    identified = int((2 * n_items + 1 - np.sqrt(8 * n_items + 1)) / 2)
    most = min(max(min(n_items // _ITEMS_A_FACTOR + 1, identified), suggested), MAX_FACTORS)
    scores: dict[int, Coherence] = {}
    best = 0

    def add(count: int) -> None:
        unrotated = extract(correlations, count, method=settings.extraction, preset=settings.preset)
        scores[count] = Coherence(rotate(unrotated, ROTATION), alike)

    with quiet(), progress_bar(None, "numbers of factors") as bar:
        try:
            while len(scores) < min(most, max(best + max(_PATIENCE, best // 2), suggested + 1)):
                add(count := len(scores) + 1)
                best = count if best < 2 or scores[count].value > scores[best].value else best
                bar.update()
        except InputError:  # The correlations hold no more factors.
            if not scores and suggested:
                raise
        if scores and taken > len(scores):
            with suppress(InputError):
                add(taken)
        table = _table(correlations, found, scores, best)

    # The first eigenvalue must be clearly above chance.
    if found.parallel is not None and min(found.close_call or [found.parallel]) == 0:
        best = 0
    elif best > 1 and _is_one_scale(correlations, found, scores[best]):
        best = 1
    solutions = {count: score.solution for count, score in scores.items()}
    return FactorCounts(best, table, solutions, prior is not None, found, correlations)


def _table(
    correlations: Correlations, found: Dimensions, scores: dict[int, Coherence], best: int
) -> pd.DataFrame:
    matrix, numbers = correlations.matrix.to_numpy(), pd.Index(list(scores), int, name="n_factors")
    has_map, has_bic = found.map is not None and scores, correlations.method != "polychoric"
    partials = (
        average_partials(matrix, principal_components(matrix, max(scores))) if has_map else ()
    )
    columns = {
        "eigenvalue": found.eigenvalues[numbers - 1],
        "chance": np.nan if found.chance is None else found.chance[numbers - 1],
        "map": pd.Series(dict(enumerate(partials)), dtype=float),
        "bic": [
            model_fit(correlations, s.solution).bic if has_bic else np.nan for s in scores.values()
        ],
        "coherence": [score.value for score in scores.values()],
        "close": [_is_close(score, scores[best]) for score in scores.values()],
    }
    return pd.DataFrame(columns, numbers).astype({"close": bool})


def chosen_count(counts: FactorCounts) -> int:
    """Return the number of factors to extract, unless there is none."""
    if not counts.n_factors:
        raise InputError(
            "Coherence finds no factor (none): these items do not clearly correlate more than "
            f"random ones would. Check the data, or give a number with {spelled('n_factors')}.",
            "factors",
        )
    return counts.n_factors


def doubt(counts: FactorCounts, noun: str = "factor") -> str:
    """Say that coherence proposes more factors than the data alone support, or only one."""
    found, n = counts.dimensions, counts.correlations.n_observations
    caveat = (
        "Coherence estimates how a questionnaire divides into scales, and is no test of "
        "dimensionality"
    )
    if found.parallel is None:
        if counts.n_factors <= (found.map or 0):
            return ""
        unknown = "With no sample size" if n is None else "With only a polychoric matrix"
        return (
            f"{unknown}, there is no telling whether the data alone support as many {noun}s as "
            f"the {counts.n_factors} that coherence proposes, or any at all. {caveat}, so give "
            f"{spelled('n_observations') if n is None else 'the responses'} if you can."
        )
    if counts.n_factors == 1 < found.parallel:
        return (
            f"Coherence takes the items for one scale, but parallel analysis finds "
            f"{found.parallel} {noun}s. {caveat}, so look at that solution too."
        )
    if counts.n_factors <= max(found.parallel, 1):
        return ""
    return (
        f"Coherence proposes {counts.n_factors} {noun}s, which is more than the data alone "
        f"support: parallel analysis finds {found.parallel} in these {n:,} respondents. "
        f"{'The items may be one scale. ' * (found.parallel == 1)}{caveat}, so confirm the "
        f"further {noun}s in new data."
    )


def _is_close(score: Coherence, best: Coherence) -> bool:
    return bool(best.value - score.value <= standard_error(score.changes() - best.changes()))


def _is_one_scale(correlations: Correlations, found: Dimensions, best: Coherence) -> bool:
    """Whether a classical criterion finds one factor, and nothing speaks clearly for more."""
    if all(count is None or count > 1 for count in (found.parallel, found.map)):
        return False
    (n_items, n_factors), phi = best.solution.pattern.shape, best.solution.phi
    if best.value * np.sqrt(n_items) < _WEAK_DIVISION or _one_factor_fits(correlations):
        return True
    # Within one scale, a large sample shows every pair of items that are worded alike.
    is_large = (correlations.n_observations or np.inf) > SMALL_SAMPLE
    has_general = phi is not None and np.abs(pairs_of(np.asarray(phi))).mean() >= _GENERAL
    return bool(is_large and has_general and n_items < _ITEMS_A_FACTOR * n_factors)


def _one_factor_fits(correlations: Correlations) -> bool:
    """Whether the correlations that one factor leaves are no larger than chance would make them.

    Their sum of squares is close to χ² even with fewer rows than the likelihood ratio needs.
    """
    table = correlations.raw_matrix
    matrix, n, size = table.to_numpy(), correlations.n_observations, len(table)
    if n is None or size <= _ITEMS_A_FACTOR:
        return False
    with quiet():
        loadings = minres(matrix, 1)[:, 0]
    spreads = np.sqrt(np.maximum(1 - loadings**2, 0.005))
    partials = pairs_of((matrix - np.outer(loadings, loadings)) / np.outer(spreads, spreads))
    return bool(chdtrc(size * (size - 3) / 2, (n - 1) * partials @ partials) > _ONE_FACTOR_FITS)
