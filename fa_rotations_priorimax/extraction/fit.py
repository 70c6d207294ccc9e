"""How well a factor solution reproduces the correlations, by psych's definitions."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtr, chdtrc, chndtr

from ..core.arrays import Array
from ..core.inputs import SolutionLike
from ..core.labels import display_names, match, names_of
from ..core.solution import Solution
from ..correlations.estimation import Correlations, as_correlations
from ..correlations.screening import is_singular

_LARGEST_RESIDUALS = 10
_TAIL = 0.05  # On each side of RMSEA's 90% interval.
_LARGE_STATISTIC = 1e4
_BISECTIONS = 50
_INDICES = "p, RMSEA, TLI and BIC"


@dataclass(frozen=True, eq=False)
class ModelFit:
    """The fit of a factor model. A statistic that is undefined is NaN, and ``notes`` says why.

    Attributes
    ----------
    chi2, df, p : float
        The likelihood-ratio test that this many factors suffice, with Bartlett's correction.
    rmsea, rmsea_low, rmsea_high : float
        The root mean square error of approximation, and its 90% confidence interval.
    tli : float
        The Tucker–Lewis index.
    rmsr : float
        The root mean square of the residual correlations.
    bic : float
        χ² − df · log(n). Among models of the same data, lower is better.
    residuals : DataFrame
        The ten pairs of items, ``first`` and ``second``, whose ``residual`` is largest in size.
        It is the observed correlation minus the one that the factors imply.
    notes : list of str
        Which of the statistics are not valid here, and why.
    """

    chi2: float = np.nan
    df: float = np.nan
    p: float = np.nan
    rmsea: float = np.nan
    rmsea_low: float = np.nan
    rmsea_high: float = np.nan
    tli: float = np.nan
    rmsr: float = np.nan
    bic: float = np.nan
    residuals: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    notes: list[str] = field(default_factory=list)


def model_fit(correlations: Correlations, solution: SolutionLike) -> ModelFit:
    """Return χ², RMSEA, TLI, RMSR, BIC and the largest residuals. No rotation changes them.

    Parameters
    ----------
    correlations : Correlations, responses or a correlation matrix
    solution : Solution or orthogonal loadings
        An exploratory solution of those correlations. Items are matched by name. Principal
        components have only RMSR and the residuals.

    See Also
    --------
    reliability : How consistent each scale is.

    Examples
    --------
    >>> from fa_rotations_priorimax.datasets import load_demo
    >>> from fa_rotations_priorimax.extraction import correlate, extract
    >>> correlations = correlate(load_demo().responses)
    >>> fit = model_fit(correlations, extract(correlations, 3))
    >>> fit.df, fit.rmsea < 0.05, fit.notes
    (102.0, True, [])
    """
    correlations = as_correlations(correlations)
    solution = solution if isinstance(solution, Solution) else Solution(solution)
    observed, (size, n_factors) = correlations.matrix.to_numpy(), solution.pattern.shape
    names = names_of(correlations.matrix.index, "the data")
    order = match(names, solution.items, (len(observed), size), ("the data", "the solution"))
    implied = solution.common[np.ix_(order, order)]
    np.fill_diagonal(implied, 1.0)

    df = ((size - n_factors) ** 2 - size - n_factors) / 2
    n = correlations.n_rows if correlations.rows == "pairwise" else correlations.n_observations
    statistics: dict[str, Any] = {}
    if solution.components:
        df = np.nan
        notes = ["Principal components are not a statistical model, so there is no test of fit."]
    elif obstacle := _obstacle(correlations, implied, df, n):
        notes = [f"Chi-square, {_INDICES} are undefined, because {obstacle}."]
    else:
        statistics = _likelihood_statistics(observed, implied, n_factors, df, n or 0)
        notes = _cautions(correlations, df)
    if solution.wording_weight and not solution.components:
        notes.append(
            "The wording helped to extract these factors, so they fit the answers less closely "
            "than they could. Chi-square is too large, and its p is not valid."
        )

    i, j = np.triu_indices(size, 1)
    left = (observed - implied)[i, j]
    top = np.argsort(-np.abs(left), kind="stable")[:_LARGEST_RESIDUALS]
    shown = np.array(display_names(names or solution.items, size), dtype=object)
    pairs = pd.DataFrame({"first": shown[i[top]], "second": shown[j[top]], "residual": left[top]})
    rmsr = float(np.sqrt(np.mean(left**2)))
    return ModelFit(**statistics, df=df, rmsr=rmsr, residuals=pairs, notes=notes)


def _obstacle(correlations: Correlations, implied: Array, df: float, n: int | None) -> str | None:
    """Say why there is no likelihood-ratio test, if there is none."""
    if df < 0:
        return "so many factors leave these items no degrees of freedom"
    if correlations.smoothed:
        return "the correlation matrix was not positive definite, and had to be smoothed"
    if is_singular(np.linalg.eigvalsh(correlations.matrix.to_numpy())):
        return "the correlation matrix is singular"
    if n is None:
        return "the sample size was not given"
    if n <= len(implied):
        return "there are no more respondents than items"
    if np.linalg.eigvalsh(implied)[0] <= 1e-10:
        return "a communality above 1 makes the implied correlations impossible"
    return None


def _cautions(correlations: Correlations, df: float) -> list[str]:
    notes = []
    if df == 0:
        notes.append(f"{_INDICES} are undefined, because the model has no degrees of freedom.")
    if correlations.method == "polychoric":
        notes.append(
            f"Chi-square, {_INDICES} are not valid for polychoric correlations, which vary more "
            "than these statistics assume, so that the fit looks worse than it is. RMSR and the "
            "residuals make no such assumption."
        )
    if correlations.rows == "pairwise" and correlations.n_observations != correlations.n_rows:
        notes.append(
            f"Chi-square, {_INDICES} are not strictly valid for pairwise correlations, which have "
            f"no single sample size. They count all {correlations.n_rows:,} rows, though some "
            f"pairs have only {correlations.n_observations:,}, so the fit looks worse than it is."
        )
    return notes


def _likelihood_statistics(
    observed: Array, implied: Array, n_factors: int, df: float, n: int
) -> dict[str, float]:
    size = len(observed)
    independence = -np.linalg.slogdet(observed)[1]
    misfit = np.trace(np.linalg.solve(implied, observed)) - size
    misfit = max(misfit + np.linalg.slogdet(implied)[1] + independence, 0)
    multiplier = n - 1 - (2 * size + 5) / 6 - 2 * n_factors / 3
    chi2 = float(multiplier * misfit)
    if df == 0:
        return {"chi2": chi2}
    baseline = independence / (size * (size - 1) / 2)
    low, high = (shift / (df * (n - 1)) for shift in noncentrality_interval(chi2, df))
    statistics = {
        "chi2": chi2,
        "p": chdtrc(df, chi2),
        "rmsea": np.sqrt(max(chi2 / (df * n) - 1 / (n - 1), 0)),
        "rmsea_low": np.sqrt(low),
        "rmsea_high": np.sqrt(high),
        "tli": (baseline - misfit / df) / (baseline - 1 / multiplier),
        "bic": chi2 - df * np.log(n),
    }
    return {name: float(value) for name, value in statistics.items()}


def noncentrality_interval(chi2: float, df: float) -> tuple[float, float]:
    """Return the 90% interval of the noncentrality, from which that of RMSEA follows."""
    return _noncentrality(chi2, df, 1 - _TAIL), _noncentrality(chi2, df, _TAIL)


def _noncentrality(chi2: float, df: float, share: float) -> float:
    """Return the noncentrality that puts this share of the χ² distribution below the statistic."""

    def below(shift: float) -> float:
        if chi2 < _LARGE_STATISTIC:
            return chndtr(chi2, df, shift)
        # A central χ² with the same three moments serves where the exact series gives out.
        scale = (df + 3 * shift) / (df + 2 * shift)
        freedom = (df + 2 * shift) / scale**2
        return chdtr(freedom, max((chi2 - df - shift) / scale + freedom, 0))

    low, high = 0.0, 2 * chi2 + 50
    if chdtr(df, chi2) <= share:
        return 0.0
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        low, high = (middle, high) if below(middle) > share else (low, middle)
    return (low + high) / 2
