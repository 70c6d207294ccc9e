"""From what is passed to ``FactorAnalyzer.fit`` to checked correlations."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from factor_analyzer.utils import impute_values

from ...core.arrays import MAX_ITEMS, Array, as_symmetric, unit_diagonal
from ...core.errors import InputError, warn
from ...core.labels import Names
from ...correlations.estimation import Correlations
from ...correlations.screening import (
    check_correlation_matrix,
    check_variation,
    looks_like_correlations,
    warn_of_missing_answers,
)
from ...pipeline.fitting import correlations_of
from ...pipeline.settings import Settings
from ..common import in_column_order

PAIRWISE = "pairwise"
_REMEDY = "Pairwise correlations (impute='pairwise') use every answer, and make up none."


@dataclass(frozen=True, eq=False)
class Sample:
    """The data of a fit.

    Attributes
    ----------
    correlations : Correlations
    deviations : ndarray
        A column of ones, or the items' standard deviations if covariances were given.
    responses : ndarray or None
        The answers, after filling in or dropping. None if a matrix was given.
    as_given : array, DataFrame or None
        The user's numbers, if the host can factor them as they are. Its optimiser magnifies
        rounding errors, so only these reproduce its loadings exactly.
    """

    correlations: Correlations
    deviations: Array
    responses: Array | None = None
    as_given: Any = None

    @property
    def matrix(self) -> Array:
        """The correlations, or the covariances if those were given."""
        return self.correlations.matrix.to_numpy() * (self.deviations @ self.deviations.T)


def sample_of(model: Any, data: Any, values: Array, names: Names | None) -> Sample:
    """Check and correlate ``data``, whose numbers and item names have been read already."""
    settings = Settings.of(n_observations=model.n_observations)
    if isinstance(data, Correlations):
        return Sample(correlations_of(data, settings), np.ones((len(values), 1)))
    if not model.is_corr_matrix:
        if not looks_like_correlations(data):
            return _of_responses(model, data, values, names)
        warn(
            "The data look like a correlation matrix or a covariance matrix, and were read as "
            "one. Pass is_corr_matrix=True to say so."
        )
    if values.shape[0] != values.shape[1]:
        raise InputError(f"is_corr_matrix=True needs a square matrix; got shape {values.shape}.")
    too_large = len(values) > MAX_ITEMS  # For our own code, but the host has no limit.
    if not too_large:
        values = as_symmetric(in_column_order(data), "the correlation matrix")[0]
    check_correlation_matrix(values, names, refuse=False)
    matrix = pd.DataFrame(unit_diagonal(values), names, names)
    given = Correlations(matrix, None) if too_large else matrix
    correlations = correlations_of(given, settings, is_matrix=True)
    as_given = None if correlations.smoothed else _like(data, values)
    return Sample(correlations, np.sqrt(np.diag(values))[:, None], None, as_given)


def _like(data: Any, values: Array) -> Any:
    return pd.DataFrame(values, copy=False) if isinstance(data, pd.DataFrame) else values


def _of_responses(model: Any, data: Any, values: Array, names: Names | None) -> Sample:
    impute, missing = str(model.impute).lower(), np.isnan(values)
    pairwise = impute == PAIRWISE and bool(missing.any())
    as_given = None if pairwise else _like(data, values)
    if missing.any() and not pairwise:
        check_variation(values, names)
        is_principal = str(model.method).lower() == "principal"
        remedy = f"{_REMEDY} They need method='minres'." if is_principal else _REMEDY
        if impute == "drop" and missing.any(axis=1).all():
            raise InputError(f"Every row has a missing answer, so none is left. {remedy}")
        warn_of_missing_answers(values, names, "dropped" if impute == "drop" else "filled", remedy)
        values = impute_values(values.copy(), impute)
    if values.shape[1] > MAX_ITEMS and not pairwise:  # The host has no limit.
        check_variation(values, names)
        matrix = pd.DataFrame(np.corrcoef(values, rowvar=False), names, names)
        correlations = Correlations(matrix, len(values))
    else:
        rows = PAIRWISE if pairwise else None
        settings = Settings.of(rows=rows, n_observations=model.n_observations)
        table = pd.DataFrame(values, columns=names, copy=False)
        correlations = correlations_of(table, settings, is_matrix=False)
    return Sample(correlations, np.ones((values.shape[1], 1)), values, as_given)
