"""Choosing the number of factors by coherence: fit each plausible number, and compare."""

from __future__ import annotations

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
from ..scoring.jackknife import margin
from .settings import Settings

ROTATION = "promax_equamax"
_ITEMS_A_FACTOR = 3
# The search ends once coherence has not risen for this many numbers, or for half the best one.
_PATIENCE = 4
# Even the items of one scale can be divided, and coherence then falls with the root of their
# number. A division is weak if its coherence times that root is below this.
_WEAK_DIVISION = 1.7
_ONE_FACTOR_FITS = 0.01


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
        is ``tied`` with the highest. A value that is undefined or not valid is NaN.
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
    correlations: Correlations, settings: Settings, prior: Any, found: Dimensions
) -> FactorCounts:
    """Fit one factor, two, and so on, until the coherence has clearly passed its peak."""
    matrix, items = correlations.matrix.to_numpy(), names_of(correlations.matrix.index, "the data")
    prior = None if prior is None else aligned(prior, items, len(matrix), "the data")
    alike, n_items = likeness(prior, matrix), len(matrix)
    suggested = max(found.parallel or 0, found.map or 0)
    identified = int((2 * n_items + 1 - np.sqrt(8 * n_items + 1)) / 2)
    most = min(max(min(n_items // _ITEMS_A_FACTOR + 1, identified), suggested), MAX_FACTORS)
    solutions: dict[int, Solution] = {}
    scores: dict[int, Coherence] = {}
    bics, best = {}, 1
    with quiet(), progress_bar(None, "numbers of factors") as bar:
        for count in range(1, most + 1):
            if count > max(best + max(_PATIENCE, best // 2), suggested + 1):
                break
            try:
                how: dict[str, Any] = {"method": settings.extraction, "preset": settings.preset}
                solutions[count] = rotate(extract(correlations, count, **how), ROTATION)
            except InputError:
                if count == 1 and suggested:
                    raise
                break  # The correlations hold no more factors.
            scores[count] = Coherence(solutions[count], alike)
            if correlations.method != "polychoric":
                bics[count] = model_fit(correlations, solutions[count]).bic
            if best == 1 or scores[count].value > scores[best].value:
                best = count
            bar.update()

    numbers, size = pd.Index(list(solutions), int, name="n_factors"), len(solutions)
    has_map = found.map is not None and size > 0
    partials = average_partials(matrix, principal_components(matrix, size)) if has_map else ()
    columns = {
        "eigenvalue": found.eigenvalues[:size],
        "chance": np.nan if found.chance is None else found.chance[:size],
        "map": pd.Series(dict(enumerate(partials)), dtype=float),
        "bic": pd.Series(bics, dtype=float),
        "coherence": [score.value for score in scores.values()],
        "tied": [_is_tied(score, scores[best]) for score in scores.values()],
    }
    if _is_noise(found) or not solutions:
        best = 0
    elif best > 1 and _is_one_scale(correlations, found, best, scores[best].value):
        best = 1
    table = pd.DataFrame(columns, numbers)
    return FactorCounts(best, table, solutions, prior is not None, found, correlations)


def chosen_count(counts: FactorCounts) -> int:
    """Return the number of factors to extract, unless there is none."""
    if not counts.n_factors:
        raise InputError(
            "Coherence finds no factor (none): these items do not clearly correlate more than "
            f"random ones would. Check the data, or give a number with {spelled('n_factors')}.",
            "factors",
        )
    return counts.n_factors


def overreach(counts: FactorCounts, noun: str = "factor") -> str:
    """Say that coherence proposes more factors than the data alone support, if it does."""
    found, n = counts.dimensions, counts.correlations.n_observations
    by_map = found.parallel is None
    name, supported = ("MAP", found.map) if by_map else ("parallel analysis", found.parallel)
    if supported is None or counts.n_factors <= max(supported, 1):
        return ""
    return (
        f"Coherence proposes {counts.n_factors} {noun}s, which is more than the data alone "
        f"support: {name} finds {supported}{f' in these {n:,} respondents' if n else ''}. "
        f"{'The items may be one scale. ' * (supported == 1)}Coherence estimates how a "
        "questionnaire divides into scales, and is no test of dimensionality, so confirm the "
        f"further {noun}s in new data."
    )


def _is_tied(score: Coherence, best: Coherence) -> bool:
    gap = margin(pd.Series(score.changes()), pd.Series(best.changes()))
    return bool(score.value + gap >= best.value)


def _is_noise(found: Dimensions) -> bool:
    """Whether the first eigenvalue is not clearly above chance."""
    if found.parallel is None:
        return found.map == 0
    return min(found.close_call or [found.parallel]) == 0


def _is_one_scale(
    correlations: Correlations, found: Dimensions, n_factors: int, coherence: float
) -> bool:
    """Whether a classical criterion finds one factor, and nothing speaks clearly for more."""
    if all(count is None or count > 1 for count in (found.parallel, found.map)):
        return False
    n_items, n = len(correlations.matrix), correlations.n_observations
    is_weak = coherence * np.sqrt(n_items) < _WEAK_DIVISION
    # A large sample shows every pair of items that are worded alike, and those are no scales.
    finds_pairs = n_items < _ITEMS_A_FACTOR * n_factors and (n is None or n > SMALL_SAMPLE)
    return bool(is_weak) or finds_pairs or _one_factor_fits(correlations)


def _one_factor_fits(correlations: Correlations) -> bool:
    """Whether the correlations that one factor leaves are no larger than chance would make them.

    Their sum of squares is close to χ² even with fewer rows than the likelihood ratio needs.
    """
    table = correlations.matrix if correlations.pearson is None else correlations.pearson
    matrix, n, size = table.to_numpy(), correlations.n_observations, len(table)
    if n is None or size <= _ITEMS_A_FACTOR:
        return False
    with quiet():
        loadings = minres(matrix, 1)[:, 0]
    spreads = np.sqrt(np.maximum(1 - loadings**2, 0.005))
    partials = pairs_of((matrix - np.outer(loadings, loadings)) / np.outer(spreads, spreads))
    return bool(chdtrc(size * (size - 3) / 2, (n - 1) * partials @ partials) > _ONE_FACTOR_FITS)
