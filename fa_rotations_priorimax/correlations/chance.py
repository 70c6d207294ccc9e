"""The correlations that unrelated items would show, if answered as these items were.

The null of parallel analysis shuffles each item's answers among the rows that answered it (Buja
and Eyuboglu, 1992), and correlates them as the data were correlated. That keeps the categories,
their skew and the gaps. In a large sample the shuffled correlations are nearly normal, with known
variances, and are drawn directly, at a cost that does not grow with the rows.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Array, unit_diagonal
from .pearson import Moments, pearson
from .polychoric import Ordinal, normal_scores, polychoric

# The product of two items' kurtoses, over their rows, measures how far their shuffled correlation
# is from normal. Up to this value it is drawn directly: from 300 rows on, for normal items.
_NEARLY_NORMAL = 0.03
_NORMAL_KURTOSIS = 3.0
_ROUGH_TOLERANCE = 5e-3  # For a step in a shuffled polychoric; the error left is far smaller.


@dataclass(frozen=True, eq=False)
class NormalNull:
    """Correlations of ``n_rows`` rows of unrelated normal data, each times its ``inflation``."""

    n_rows: int
    inflation: Array | None = None

    def draw(self, size: int, rng: np.random.Generator) -> Array:
        """Return one matrix, by Bartlett's decomposition of the Wishart distribution."""
        rank = min(size, self.n_rows - 1)
        root = np.tril(rng.standard_normal((size, rank)), -1)
        np.fill_diagonal(root, np.sqrt(rng.chisquare(self.n_rows - 1 - np.arange(rank))))
        matrix = unit_diagonal(root @ root.T)
        return matrix if self.inflation is None else matrix * self.inflation


@dataclass(frozen=True, eq=False)
class ShuffledNull:
    """Correlations of shuffled answers.

    Attributes
    ----------
    answers : ndarray
        Each item's answers, sorted around its gaps, so that no respondent's row is kept.
    shares, correct
        For polychoric correlations, whose ``answers`` are the codes of an `Ordinal`.
    """

    answers: Array
    shares: Array | None = None
    correct: float = 0.0

    def draw(self, size: int, rng: np.random.Generator) -> Array:
        """Return one matrix."""
        answered = _answered(self.answers)
        if answered.all():
            shuffled = rng.permuted(self.answers, axis=0)
        else:
            shuffled = self.answers.copy(order="F")
            for j in range(size):
                shuffled[answered[:, j], j] = rng.permutation(shuffled[answered[:, j], j])
        if self.shares is None:
            return np.nan_to_num(pearson(shuffled).correlations)
        return polychoric(Ordinal(shuffled, self.shares), self.correct, _ROUGH_TOLERANCE, False)[0]


def pearson_null(values: Array, moments: Moments) -> NormalNull | ShuffledNull:
    """Return the null of Pearson correlations."""
    # Their variance under shuffling is exact, so a few rough pairs among many do not matter.
    if _roughness(moments.kurtoses, moments.counts).mean() > _NEARLY_NORMAL:
        return ShuffledNull(_sorted(values))
    return _normal_null(moments.counts, np.ones(len(moments.counts)))


def polychoric_null(answers: Ordinal, counts: Array, correct: float) -> NormalNull | ShuffledNull:
    """Return the null of polychoric correlations.

    Near zero, a polychoric correlation is the Pearson correlation of the two items' normal
    scores, divided by the scores' standard deviations.
    """
    squares = normal_scores(answers.shares) ** 2
    variances = (answers.shares * squares).sum(axis=1)
    kurtoses = (answers.shares * squares**2).sum(axis=1) / variances**2
    # Flat margins do not excuse a small sample, in which the estimate is no longer linear.
    if _roughness(np.maximum(kurtoses, _NORMAL_KURTOSIS), counts).max() > _NEARLY_NORMAL:
        return ShuffledNull(_sorted(answers.codes), answers.shares, correct)
    return _normal_null(counts, np.sqrt(variances))


def _roughness(kurtoses: Array, counts: Array) -> Array:
    return (np.outer(kurtoses, kurtoses) / counts).mean(axis=1)


def _normal_null(counts: Array, deviations: Array) -> NormalNull:
    # The rows that would give these counts by pair, if the gaps fell independently.
    n_rows = round(np.median(np.outer(np.diag(counts), np.diag(counts)) / counts))
    inflation = np.sqrt((n_rows - 1) / (counts - 1)) / np.outer(deviations, deviations)
    np.fill_diagonal(inflation, 1.0)
    return NormalNull(n_rows, None if (inflation == 1).all() else inflation)


def _answered(answers: Array) -> Array:
    return ~np.isnan(answers) if answers.dtype.kind == "f" else answers >= 0


def _sorted(answers: Array) -> Array:
    answered = _answered(answers)
    if answered.all():
        return np.sort(answers, axis=0)
    order = np.lexsort(answered.T)  # The order of the rows then plays no part in the draws.
    result, answered = np.asfortranarray(answers[order]), answered[order]
    for j, rows in enumerate(answered.T):
        result[rows, j] = np.sort(result[rows, j])
    return result
