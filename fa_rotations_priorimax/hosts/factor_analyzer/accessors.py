"""What a fitted ``FactorAnalyzer`` derives from its solution, with Φ taken into account."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.special import chdtrc
from sklearn.exceptions import NotFittedError

from ...core.arrays import Array, unit_diagonal
from ...core.errors import check_count, warn
from ...correlations.screening import check_complete, check_variation, is_singular
from ...extraction.least_squares import BOUNDS
from ...scoring.derived import explained_variance, score_weights
from ..chosen_columns import as_fitted
from ..common import not_fitted


def pattern_and_structure(model: Any) -> tuple[Array, Array]:
    """Return the loadings and the item–factor covariances, or refuse an unfitted model."""
    if model.loadings_ is None:
        raise NotFittedError(str(not_fitted(model)))
    return model.loadings_, model.loadings_ if model.structure_ is None else model.structure_


def communalities(model: Any) -> Array:
    """Return the diagonal of Λ Φ Λᵀ."""
    pattern, structure = pattern_and_structure(model)
    return (pattern * structure).sum(axis=1)


def factor_variance(model: Any) -> tuple[Array, Array, Array]:
    """Return each factor's variance, its share of the items' total, and the running sum."""
    variance = explained_variance(*pattern_and_structure(model))
    shares = variance / np.trace(model.corr_)
    return variance, shares, np.cumsum(shares)


def eigenvalues(model: Any) -> tuple[Array, Array]:
    """Return those of the correlations, and of the same with communalities on the diagonal."""
    common = _communalities_of_data(model)
    reduced = model.corr_.copy()
    np.fill_diagonal(reduced, common)
    return np.linalg.eigvalsh(model.corr_)[::-1], np.linalg.eigvalsh(reduced)[::-1]


def sufficiency(model: Any, n_observations: int) -> tuple[float, int, float]:
    """Return the likelihood-ratio statistic, its degrees of freedom and its p-value.

    The statistic is the host's (Lawley & Maxwell, 1971), with Bartlett's correction.
    """
    unique = 1 - _communalities_of_data(model) / np.diag(model.corr_)
    size = check_count("The sample size", n_observations, least=3)
    (n_items, n_factors), matrix = model.loadings_.shape, unit_diagonal(model.corr_)
    freedom = ((n_items - n_factors) ** 2 - n_items - n_factors) // 2
    if is_singular(np.linalg.eigvalsh(matrix)):
        warn("The test of sufficiency is undefined, as the correlation matrix is singular.")
        return np.nan, freedom, np.nan
    misfit = model._fit_ml_objective(np.where(unique > 0, unique, BOUNDS[0]), matrix, n_factors)
    statistic = float((size - 1 - (2 * n_items + 5) / 6 - 2 * n_factors / 3) * misfit)
    return statistic, freedom, float(chdtrc(freedom, statistic)) if freedom > 0 else np.nan


def scores(model: Any, data: Any) -> Array:
    """Return regression scores, and set ``weights_`` as the host does."""
    structure, items = pattern_and_structure(model)[1], getattr(model, "item_names_", None)
    values = as_fitted(data, items, len(structure), getattr(model, "_answer_codes", {}))
    check_complete(values, items)
    mean, deviation = model.mean_, model.std_
    if mean is None or deviation is None:
        check_variation(values, items)
        warn(
            "Could not find original mean and standard deviation, as the model was fitted to a "
            "matrix. Those of the new data are used."
        )
        mean, deviation = values.mean(axis=0), values.std(axis=0)
    standardised = structure / np.sqrt(np.diag(model.corr_))[:, None]
    model.weights_ = score_weights(unit_diagonal(model.corr_), standardised)
    return (values - mean) / deviation @ model.weights_


def _communalities_of_data(model: Any) -> Array:
    """Return the communalities that the data give without any help from the wording."""
    plain = getattr(model, "_communalities_of_data", None)
    return communalities(model) if plain is None else plain
