"""A confirmatory model's fit and its scales' validity, by lavaan's definitions."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from ..core.arrays import Array
from ..extraction.fit import noncentrality_interval
from .information import Likelihood

_MOST_MODIFICATIONS = 10


@dataclass(frozen=True, eq=False)
class Sample:
    """The data that models are fitted to.

    Attributes
    ----------
    correlations : ndarray
    n : int
    z : ndarray or None
        The answers, standardised with the divisor N. None for a given matrix.
    log_spread : float
        The sum of the logarithms of the items' standard deviations.
    """

    correlations: Array
    n: int
    z: Array | None = None
    log_spread: float = 0.0

    @cached_property
    def baseline(self) -> Likelihood:
        return Likelihood.of_independence(self.correlations)

    @cached_property
    def baseline_scaling(self) -> float:
        return np.nan if self.z is None else self.baseline.robust(self.z)[0]


def fit_indices(fit: Likelihood, sample: Sample) -> pd.Series:
    """Return χ² and the indices that follow from it, SRMR, AIC and BIC."""
    n, size = sample.n, len(fit.observed)
    residuals = (fit.observed - fit.implied)[np.tril_indices(size)]
    volume = np.linalg.slogdet(fit.observed)[1] + 2 * sample.log_spread
    deviance = n * (size * np.log(2 * np.pi) + volume + size + fit.discrepancy)
    others = {
        "srmr": np.sqrt(np.mean(residuals**2)) if fit.df else np.nan,
        "aic": deviance + 2 * fit.n_parameters,
        "bic": deviance + np.log(n) * fit.n_parameters,
    }
    return pd.Series(_from_chi2(fit, sample, 1, 1) | others, dtype=float)


def scaled_indices(fit: Likelihood, sample: Sample, scaling: float) -> pd.Series:
    """Return the indices that follow from Satorra and Bentler's χ²."""
    indices = _from_chi2(fit, sample, scaling, sample.baseline_scaling)
    return pd.Series(indices | {"scaling_factor": scaling}, dtype=float)


def _from_chi2(
    fit: Likelihood, sample: Sample, scaling: float, baseline_scaling: float
) -> dict[str, float]:
    n, df, base_df = sample.n, fit.df, sample.baseline.df
    chi2, base = n * fit.discrepancy / scaling, n * sample.baseline.discrepancy / baseline_scaling
    names = ("p", "cfi", "tli", "rmsea", "rmsea_low", "rmsea_high")
    if not df:
        return {"chi2": 0.0, "df": 0} | dict.fromkeys(names, np.nan)
    excess = max(chi2 - df, 0)
    # lavaan's interval leaves χ² unscaled, and scales the degrees of freedom instead.
    ends = noncentrality_interval(chi2 * scaling, df * scaling)
    shifts = [excess, *(end / scaling for end in ends)]
    values = (
        chdtrc(df, chi2),
        1 - excess / max(base - base_df, excess) if excess else 1.0,
        (base / base_df - chi2 / df) / (base / base_df - 1),
        *np.sqrt(np.array(shifts) / (n * df)),
    )
    return {"chi2": chi2, "df": df} | dict(zip(names, values, strict=True))


def validity(loadings: pd.Series, model: pd.Series) -> pd.DataFrame:
    """Return each scale's average variance extracted and composite reliability.

    The loadings are those of the keyed items, so one that is negative counts against its scale.
    """
    squares = (loadings**2).groupby(model, sort=False)
    common = loadings.groupby(model, sort=False).sum() ** 2
    reliability = common / (common + squares.size() - squares.sum())
    columns = {
        "n_items": squares.size(),
        "ave": squares.mean(),
        "composite_reliability": reliability,
    }
    return pd.DataFrame(columns).rename_axis("scale")


def htmt(correlations: Array, model: pd.Series) -> pd.DataFrame:
    """Return the heterotrait–monotrait ratios, from arithmetic means of absolute correlations."""
    factors, scales = pd.factorize(model)
    members, pairs = np.eye(len(scales))[factors], 1 - np.eye(len(model))
    means = members.T @ (np.abs(correlations) * pairs) @ members / (members.T @ pairs @ members)
    return pd.DataFrame(
        means / np.sqrt(np.outer(means.diagonal(), means.diagonal())), scales, scales
    )


def modification_indices(fit: Likelihood, model: pd.Series, n: int) -> pd.DataFrame:
    """Return the cross-loadings and residual correlations whose addition would lower χ² most."""
    size, scales = len(model), model.unique()
    first, second = np.triu_indices(size, 1)
    loaded, factors = np.nonzero(fit.factors[:, None] != np.arange(len(scales)))
    items, others = np.r_[first, loaded], np.r_[second, size + factors]
    tests, values = fit.modifications(items, others)
    is_loading, spreads = others >= size, np.sqrt(np.r_[fit.unique, np.ones(len(scales))])
    table = pd.DataFrame(
        {
            "kind": np.where(is_loading, "cross-loading", "residual correlation"),
            "item": model.index[items],
            "with": np.array([*model.index, *scales], object)[others],
            "mi": n * tests,
            "expected": values / np.where(is_loading, 1, spreads[items] * spreads[others]),
        }
    )
    return table.dropna().nlargest(_MOST_MODIFICATIONS, "mi").reset_index(drop=True)
