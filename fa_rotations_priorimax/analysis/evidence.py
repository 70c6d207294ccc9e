"""What the wording adds: whether agreement beats chance, and what assistance changed."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Array
from ..core.encoder_names import encoder_of
from ..core.errors import InputError, check_count, check_flag
from ..core.parallel import run_tasks
from ..core.pvalues import permutation_pvalue
from ..core.seeds import generator
from ..core.solution import Solution
from ..core.spelling import spelled
from ..extraction import Correlations
from ..inference import PermutationResult, permutation_test
from ..pipeline.fitting import Fitted, fit, rotates_to_prior
from ..pipeline.settings import Settings
from .naming import main_factors, salient_loadings

# The default number of permutations, by the most items that it serves. Refitting costs far more
# than scoring fixed loadings. A count of 39 can still show p = .025.
_FIXED_PERMUTATIONS = ((60, 999), (200, 199), (np.inf, 99))
_REFITTED_PERMUTATIONS = ((100, 99), (np.inf, 39))


@dataclass(frozen=True)
class InferenceSettings:
    """The numbers of permutations, resamples and workers, and the share held out; see `analyse`."""

    n_permutations: int | None = None
    n_resamples: int = 0
    n_jobs: int | None = None
    holdout: float | None = None
    sealed: bool = False

    def __post_init__(self) -> None:
        if check_flag("sealed", self.sealed) and self.holdout is None:
            raise InputError(
                f"{spelled('sealed', True)} hides the rows that are held out, so it needs "
                f"{spelled('holdout')}.",
                "sealed",
            )
        if self.n_permutations is not None:
            check_count("The number of permutations", self.n_permutations, least=0)
        if self.n_resamples:
            check_count("The number of resamples", self.n_resamples, least=2)


@dataclass(frozen=True, eq=False)
class Assistance:
    """What wording-assisted extraction changed.

    Attributes
    ----------
    weight : float
        How much the wording counted, from 0 to 1.
    moved : DataFrame
        The items whose largest loading is on another factor without the wording, with the
        columns ``with_wording`` and ``without_wording``.
    unassisted : Solution
        The solution from the data alone, with its factors matched to the assisted ones.
    hidden : DataFrame
        By item, the cross-loadings of 0.3 or more that assistance shrank below that: the
        ``factor``, and the loading ``without_wording`` and ``with_wording``.
    """

    weight: float
    moved: pd.DataFrame
    unassisted: Solution
    hidden: pd.DataFrame = field(default_factory=pd.DataFrame)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"hidden": pd.DataFrame(), **state})  # Older pickles lack it.


def assistance(solution: Solution, unassisted: Solution) -> Assistance:
    """Compare an assisted solution with the aligned one from the data alone."""
    homes = pd.DataFrame(
        {"with_wording": main_factors(solution), "without_wording": main_factors(unassisted)}
    )
    moved = homes[homes["with_wording"] != homes["without_wording"]]
    return Assistance(
        solution.wording_weight or 0.0, moved, unassisted, _hidden(solution, unassisted)
    )


def _hidden(solution: Solution, unassisted: Solution) -> pd.DataFrame:
    """Return the salient loadings that assistance made small, apart from an item's main one."""
    ours, plain = solution.to_frame(), unassisted.to_frame()
    is_main = main_factors(solution).to_numpy()[:, None] == ours.columns.to_numpy()
    i, k = np.nonzero(salient_loadings(unassisted) & ~salient_loadings(solution) & ~is_main)
    columns = {
        "factor": ours.columns[k],
        "without_wording": plain.to_numpy()[i, k],
        "with_wording": ours.to_numpy()[i, k],
    }
    return pd.DataFrame(columns, ours.index[i])


def agreement_test(
    fitted: Fitted,
    settings: Settings,
    prior: pd.DataFrame,
    key: Any,
    inference: InferenceSettings,
) -> PermutationResult | None:
    """Test ω against shuffled priors, repeating every step that saw the prior."""
    solution, n_items = fitted.solution, len(prior)
    count, n_jobs = inference.n_permutations, inference.n_jobs
    rerotated = rotates_to_prior(settings)
    if count is None:
        counts = _REFITTED_PERMUTATIONS if rerotated or settings.assisted else _FIXED_PERMUTATIONS
        count = next(number for most, number in counts if n_items <= most)
    if count == 0:
        return None
    if not settings.assisted:
        rotation = solution.method if rerotated else None
        return permutation_test(
            solution, prior, count, settings.seed, rotation=rotation, h=settings.h, n_jobs=n_jobs
        )

    rng = generator(settings.seed)
    settings = replace(settings, n_factors=solution.pattern.shape[1])
    refit = partial(_refitted_omega, fitted.correlations, settings, prior.to_numpy(), key)
    orders = [rng.permutation(n_items) for _ in range(count)]
    null = np.array(list(run_tasks(refit, orders, "permutations", n_jobs, None)))
    pvalue = permutation_pvalue(solution.omega, null)
    return PermutationResult(pvalue, solution.omega, solution.method, null, encoder_of(prior))


def _refitted_omega(
    correlations: Correlations, settings: Settings, prior: Array, key: Any, order: Array
) -> float:
    """Return ω under a shuffled prior. A failed fit gives NaN, which counts against the test."""
    try:
        return fit(correlations, settings, prior[np.ix_(order, order)], key).solution.omega
    except ValueError:
        return np.nan
