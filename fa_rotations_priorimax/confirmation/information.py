"""The likelihood's slopes and curvature at some estimates, and what follows from them.

The model is Σ = ΛΦΛᵀ + Θ, with factors of unit variance. The derivative of Σ by any one parameter
is abᵀ + baᵀ for two vectors a and b. So nothing here needs a matrix with a row for every pair of
items, and memory does not grow with respondents × pairs.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..core.arrays import Array

_CELLS_AT_ONCE = 1_000_000


@dataclass(frozen=True, eq=False)
class Likelihood:
    """Estimates for a correlation matrix. The parameters are the loadings, Φ's pairs, then Θ.

    With no factor, it is the baseline model of unrelated items.
    """

    observed: Array
    factors: Array
    loadings: Array
    phi: Array
    unique: Array

    @classmethod
    def of_independence(cls, observed: Array) -> Likelihood:
        return cls(observed, np.zeros(0, int), np.zeros(0), np.eye(0), np.ones(len(observed)))

    @cached_property
    def pattern(self) -> Array:
        pattern = np.zeros((len(self.observed), len(self.phi)))
        pattern[np.arange(len(self.factors)), self.factors] = self.loadings
        return pattern

    @cached_property
    def implied(self) -> Array:
        return self.pattern @ self.phi @ self.pattern.T + np.diag(self.unique)

    @cached_property
    def precision(self) -> Array:
        return np.linalg.inv(self.implied)

    @cached_property
    def discrepancy(self) -> float:
        """The minimised function, which times the sample size is χ²."""
        sizes = np.linalg.slogdet(self.implied)[1] - np.linalg.slogdet(self.observed)[1]
        return max(float(sizes + np.vdot(self.precision, self.observed) - len(self.observed)), 0)

    @cached_property
    def vectors(self) -> tuple[Array, Array]:
        """The a and the b of each parameter, as columns."""
        items, (first, second) = np.eye(len(self.observed)), np.triu_indices(len(self.phi), 1)
        structure, loaded = self.pattern @ self.phi, items[:, : len(self.factors)]
        return (
            np.hstack([loaded, self.pattern[:, first], items]),
            np.hstack([structure[:, self.factors], self.pattern[:, second], items / 2]),
        )

    @property
    def n_parameters(self) -> int:
        return self.vectors[0].shape[1]

    @property
    def df(self) -> int:
        return len(self.observed) * (len(self.observed) + 1) // 2 - self.n_parameters

    @cached_property
    def information(self) -> Array:
        """The expected information in one respondent."""
        return self._information_with(*self.vectors)

    @cached_property
    def covariance(self) -> Array:
        """That of the estimates, times the sample size."""
        return np.linalg.inv(self.information)

    @property
    def remaining_step(self) -> Array:
        """How far each estimate still is from the optimum, by Fisher scoring."""
        return self.covariance @ self._slopes(*self.vectors)

    def standardised(self) -> Array:
        """Return each item's standardised loading."""
        return self.loadings / np.sqrt(self.implied.diagonal())

    def standard_errors(self, covariance: Array, n: int) -> Array:
        """Return those of the `standardised` loadings, by the delta method."""
        variances, (a, b) = self.implied.diagonal()[:, None], self.vectors
        jacobian = (
            np.eye(*a.shape) / np.sqrt(variances) - self.loadings[:, None] * a * b / variances**1.5
        )
        return np.sqrt(((jacobian @ covariance) * jacobian).sum(axis=1) / n)

    def robust(self, z: Array) -> tuple[float, Array]:
        """Return Satorra and Bentler's scaling factor, and the sandwich form of `covariance`.

        ``z`` holds the answers, standardised with the divisor N.
        """
        a, b = (self.precision @ vectors for vectors in self.vectors)
        mean = (a * (self.observed @ b)).sum(axis=0)
        spread, fourth = np.zeros_like(self.information), 0.0
        for rows in _slices(len(z), self.n_parameters):
            scores = (z[rows] @ a) * (z[rows] @ b) - mean
            spread += scores.T @ scores / len(z)
            fourth += (((z[rows] @ self.precision) * z[rows]).sum(axis=1) ** 2).sum() / len(z)
        ratio = self.precision @ self.observed
        trace = (fourth - np.vdot(ratio, ratio.T)) / 2 - np.vdot(self.covariance, spread)
        return float(
            trace / self.df
        ) if self.df else np.nan, self.covariance @ spread @ self.covariance

    def modifications(self, items: Array, others: Array) -> tuple[Array, Array]:
        """Return the score test of further parameters for one respondent, and their likely values.

        Each is an item's residual covariance with another item or, counting on past the items,
        its loading on a factor. One that would leave the model unidentified gets NaN.
        """
        left = np.eye(len(self.observed))
        right, slopes, curvatures = np.hstack([left, self.pattern @ self.phi]), [], []
        for some in _slices(len(items), self.n_parameters):
            a, b = left[:, items[some]], right[:, others[some]]
            wa, wb = self.precision @ a, self.precision @ b
            own = (a * wa).sum(axis=0) * (b * wb).sum(axis=0) + (a * wb).sum(axis=0) ** 2
            shared = self._information_with(a, b)
            rest = own - (shared * (self.covariance @ shared)).sum(axis=0)
            slopes.append(self._slopes(a, b))
            curvatures.append(np.where(rest > 1e-8 * own, rest, np.nan))
        slope, curvature = np.concatenate(slopes), np.concatenate(curvatures)
        return slope**2 / curvature, slope / curvature

    def _slopes(self, a: Array, b: Array) -> Array:
        weighted = self.precision @ (self.observed - self.implied) @ self.precision
        return (a * (weighted @ b)).sum(axis=0)

    def _information_with(self, a: Array, b: Array) -> Array:
        own_a, own_b = (vectors.T @ self.precision for vectors in self.vectors)
        return (own_a @ a) * (own_b @ b) + (own_a @ b) * (own_b @ a)


def _slices(length: int, width: int) -> Iterator[slice]:
    step = max(1, _CELLS_AT_ONCE // width)
    return (slice(start, start + step) for start in range(0, length, step))
