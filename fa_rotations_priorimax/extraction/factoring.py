"""From data to an unrotated solution."""

from __future__ import annotations

from typing import Any

import pandas as pd

from ..core.arrays import Array
from ..core.errors import InputError, check_count
from ..core.inputs import DataLike, PriorLike
from ..core.keywords import with_flag_names
from ..core.labels import names_of
from ..core.presets import find_preset
from ..core.solution import Solution, factor_names
from ..core.spelling import spelled
from ..correlations.estimation import as_correlations
from ..priors.matrix import aligned
from .assisted import assist
from .dimensionality import dimensions, suggested_count
from .estimators import check_factors, factor, method_name, minres

__all__ = ["check_factors", "extract", "minres"]


@with_flag_names(method="extraction")
def extract(
    data: DataLike,
    n_factors: int | None = None,
    *,
    method: str = "minres",
    prior: PriorLike | None = None,
    n_observations: int | None = None,
    preset: str | None = None,
) -> Solution:
    """Return the unrotated solution of a data set.

    Parameters
    ----------
    data : responses, correlation matrix or Correlations
        Responses give Pearson correlations of their complete rows; see `correlate` for others.
    n_factors : int, optional
        The default is the number that `parallel_analysis` finds or, for a given polychoric
        matrix, the MAP test.
    method : {"minres", "ml", "pa", "pca"}
        Minimum residuals, maximum likelihood, principal axes or principal components.
    prior : array, DataFrame, item texts or path, optional
        Makes the extraction wording-assisted: noisy correlations are first pulled towards what
        the prior predicts, and the solution's ``wording_weight`` says how far. It needs the
        sample size. The number of factors still comes from the data alone.
    n_observations : int, optional
        The respondents behind a correlation matrix.
    preset : {"spss"}, optional
        Stop the principal axes where that program does.

    See Also
    --------
    correlate : The step before.
    rotate : The step after.

    Examples
    --------
    >>> from fa_rotations_priorimax.datasets import load_demo
    >>> extract(load_demo().responses)
    <Solution: 18 items × 3 factors, orthogonal>
    """
    correlations = as_correlations(data, n_observations)
    if n_factors is None:
        n_factors = suggested_count(correlations, dimensions(correlations))[0]
    matrix = correlations.matrix
    values, weight = matrix.to_numpy(), None
    if prior is not None:
        size = correlations.n_observations or n_observations
        values, weight = _assisted(matrix, prior, size, check_factors(n_factors, len(matrix)))
    loadings = factor(values, n_factors, method, find_preset(preset))
    table = pd.DataFrame(loadings, matrix.index, factor_names(n_factors))
    return Solution(table, wording_weight=weight, components=method_name(method) == "pca")


def _assisted(
    matrix: pd.DataFrame, prior: Any, n_observations: int | None, n_factors: int
) -> tuple[Array, float]:
    if n_observations is None:
        raise InputError(
            "Wording-assisted extraction needs the sample size, to know how noisy the "
            f"correlations are. Give it with {spelled('n_observations')}.",
            "sample_size",
        )
    n_observations = check_count("The sample size", n_observations, least=3)
    similarities = aligned(prior, names_of(matrix.index, "the data"), len(matrix), "the data")
    return assist(matrix.to_numpy(), similarities, n_observations, n_factors)
