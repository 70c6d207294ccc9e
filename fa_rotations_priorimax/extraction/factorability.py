"""Whether correlations are worth factoring."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from ..core.arrays import Array, unit_diagonal
from ..core.inputs import DataLike
from ..correlations.estimation import as_correlations
from ..correlations.screening import is_singular
from .dimensionality import parallel_analysis

__all__ = ["Adequacy", "adequacy", "item_adequacy", "parallel_analysis"]


@dataclass(frozen=True)
class Adequacy:
    """The Kaiser–Meyer–Olkin measure and Bartlett's test of sphericity.

    Both are NaN for a singular matrix, and the test is NaN without a sample size.
    """

    kmo: float
    bartlett_chi2: float
    bartlett_df: int
    bartlett_p: float

    def describe(self) -> str:
        """Return both in a sentence."""
        if np.isnan(self.kmo):
            return "KMO and Bartlett's test are undefined, as the correlation matrix is singular."
        if np.isnan(self.bartlett_chi2):
            return f"KMO {self.kmo:.3f}. Bartlett's test needs the sample size."
        p = "p < 0.001" if self.bartlett_p < 0.001 else f"p = {self.bartlett_p:.3f}"
        test = f"chi-square({self.bartlett_df}) = {self.bartlett_chi2:,.1f}, {p}"
        return f"KMO {self.kmo:.3f}. Bartlett's test: {test}."


def adequacy(data: DataLike) -> Adequacy:
    """Return KMO (Kaiser and Rice, 1974) and Bartlett's (1951) test of the correlations.

    See Also
    --------
    item_adequacy : The same by item.

    Examples
    --------
    >>> import fa_rotations_priorimax as fp
    >>> demo = fp.datasets.load_demo()
    >>> round(float(adequacy(demo.responses).kmo), 2)
    0.88
    """
    correlations = as_correlations(data)
    matrix, n = correlations.matrix.to_numpy(), correlations.n_observations or np.nan
    size = len(matrix)
    freedom = size * (size - 1) // 2
    values = np.linalg.eigvalsh(matrix)
    if is_singular(values):
        return Adequacy(np.nan, np.nan, freedom, np.nan)
    plain, partial = _sums_of_squares(matrix).sum(axis=1)
    statistic = float(-(n - 1 - (2 * size + 5) / 6) * np.log(values).sum())
    kmo = float(plain / (plain + partial)) if plain else 0.0
    return Adequacy(kmo, statistic, freedom, float(chdtrc(freedom, np.maximum(statistic, 0))))


def item_adequacy(correlations: DataLike) -> pd.Series:
    """Return each item's measure of sampling adequacy (MSA), or NaN for a singular matrix.

    It is the KMO of the item's own correlations. Less than 0.5 is usually thought too low.

    See Also
    --------
    adequacy : The same for the whole matrix.

    Examples
    --------
    >>> from fa_rotations_priorimax.datasets import load_demo
    >>> bool(item_adequacy(load_demo().responses).min() > 0.7)
    True
    """
    frame = as_correlations(correlations).matrix
    if is_singular(np.linalg.eigvalsh(frame.to_numpy())):
        return pd.Series(np.nan, frame.index, name="msa")
    plain, partial = _sums_of_squares(frame.to_numpy())
    return pd.Series(plain / np.where(plain > 0, plain + partial, 1), frame.index, name="msa")


def _sums_of_squares(matrix: Array) -> Array:
    """Return each item's sums of squared correlations and of squared partial correlations."""
    both = np.array([matrix, unit_diagonal(np.linalg.inv(matrix))])
    return (both**2 * (1 - np.eye(len(matrix)))).sum(axis=2)
