"""What statsmodels' ``FactorResults`` derive from their solution, as `install` corrects it."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from statsmodels.multivariate import plots
from statsmodels.multivariate.factor import FactorResults

from ..core.arrays import Array, as_pandas
from ..core.errors import warn
from ..core.labels import names_of
from ..extraction.least_squares import BOUNDS
from ..scoring.derived import explained_variance, score_weights
from .chosen_columns import as_fitted
from .common import unpatched
from .statsmodels import item_names

_factor_score_params = unpatched(FactorResults, "factor_score_params")
_factor_scoring = unpatched(FactorResults, "factor_scoring")
_summary = unpatched(FactorResults, "summary")
_load_stderr = unpatched(FactorResults, "load_stderr")


def fitted_cov(self: Any) -> Array:
    """Return the implied matrix Λ Φ Λᵀ + Ψ, which no rotation changes."""
    unrotated = np.real(self.loadings_no_rot)
    return unrotated @ unrotated.T + np.diag(self.uniqueness)


def load_stderr(self: Any) -> Array:
    """Return the host's standard errors, which hold for the unrotated loadings only."""
    errors = _load_stderr.__get__(self, type(self))
    if self.rotation_method is not None:
        warn("These standard errors are those of loadings_no_rot, and not of the rotated loadings.")
    return errors


def factor_score_params(self: Any, method: str = "bartlett") -> Array:
    """Return the weights that turn standardised answers into factor scores.

    They stay finite if the correlations are singular, or if an item has no unique variance.
    """
    loadings, phi, name = np.real(self.loadings), _phi(self), str(method).lower()
    if name in ("regression", "reg"):
        return score_weights(self.model.corr, loadings @ phi)
    if name == "ols":  # The host multiplies these by Φ, which mixes correlated factors.
        return np.linalg.pinv(loadings).T
    if name not in ("bartlett", "gls"):
        return _factor_score_params(self, method)
    weighted = loadings / np.maximum(1 - np.real(self.communality), BOUNDS[0])[:, None]
    information = loadings.T @ weighted + (np.linalg.inv(phi) if name == "gls" else 0)
    return weighted @ np.linalg.pinv(information)


def factor_scoring(
    self: Any, endog: Any = None, method: str = "bartlett", transform: bool = True
) -> Array:
    """Return factor scores. A frame's columns are matched by name to those of the fit."""
    if endog is not None:
        endog = as_pandas(endog)
        one_row = np.ndim(endog) == 1
        table = endog.to_frame().T if isinstance(endog, pd.Series) else endog
        table = table if isinstance(table, pd.DataFrame) else np.atleast_2d(table)
        codes = getattr(self.model, "_answer_codes", {}) if transform else {}
        values = as_fitted(table, _columns(self.model, table), len(self.loadings), codes)
        endog = values[0] if one_row else values
    return _factor_scoring(self, endog, method, transform)


def _columns(model: Any, new: Any) -> list[str] | None:
    """Return the names to find in new data: the fitted columns' own, or the ``endog_names``."""
    items, fitted = item_names(model), getattr(getattr(model, "data", None), "orig_endog", None)
    if not isinstance(fitted, pd.DataFrame) or not isinstance(new, pd.DataFrame):
        return items
    renamed = items is not None and set(items) == set(map(str, new.columns))
    return items if renamed else names_of(fitted.columns, "the data")


def summary(self: Any) -> Any:
    """Return the host's summary, with the factor correlations if there are any."""
    tables, phi = _summary(self), _phi(self)
    if not np.allclose(phi, np.eye(len(phi)), atol=1e-8):
        factors = [f"factor {k}" for k in range(len(phi))]
        tables.add_dict({"": ""})
        tables.add_dict({"": "Factor correlations"})
        tables.add_df(pd.DataFrame(phi, factors, factors))
    return tables


def plot_scree(self: Any, ncomp: int | None = None) -> Any:
    """Plot the eigenvalues, and their shares of the items' total variance."""
    return plots.plot_scree(self.eigenvals, len(self.loadings), ncomp)


def plot_loadings(self: Any, loading_pairs: Any = None, plot_prerotated: bool = False) -> Any:
    """Plot pairs of factors, each labelled with the share of the variance that it explains."""
    if plot_prerotated or self.rotation_method is None:
        title, pattern = "Prerotated", np.real(self.loadings_no_rot)
        structure = pattern
    else:
        title, pattern = f"{self.rotation_method} Rotated", np.real(self.loadings)
        structure = pattern @ _phi(self)
    return plots.plot_loadings(
        pattern,
        loading_pairs=loading_pairs,
        title=f"{title} Factor Pattern",
        row_names=self.endog_names,
        percent_variance=100 * explained_variance(pattern, structure) / len(pattern),
    )


def _phi(results: Any) -> Array:
    matrix = np.real(results.rotation_matrix)
    return matrix.T @ matrix
