"""The KMO measure and Bartlett's test that `install` gives factor_analyzer."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.arrays import Array
from ...core.errors import InputError, warn
from ...correlations.estimation import Correlations, as_correlations
from ...extraction.factorability import Adequacy, adequacy, item_adequacy


def calculate_kmo(x: Any) -> tuple[Array, float]:
    """Return the Kaiser–Meyer–Olkin measure of each item and of all, from the complete rows."""
    correlations, result = _adequacy(x)
    return item_adequacy(correlations).to_numpy(copy=True), result.kmo


def calculate_bartlett_sphericity(x: Any) -> tuple[float, float]:
    """Return the statistic and the p-value of Bartlett's test, from the complete rows."""
    correlations, result = _adequacy(x)
    if correlations.n_observations is None:
        raise InputError(
            "Bartlett's test needs the sample size, but this is a correlation matrix. Pass the "
            "responses, or fp.extraction.as_correlations(matrix, n_observations)."
        )
    return result.bartlett_chi2, result.bartlett_p


def _adequacy(data: Any) -> tuple[Correlations, Adequacy]:
    correlations = as_correlations(data)
    result = adequacy(correlations)
    if np.isnan(result.kmo):
        warn(result.describe())
    return correlations, result
