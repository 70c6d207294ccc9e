"""Wording-assisted extraction: noisy correlations are pulled towards what a prior predicts.

The model has three parts.

1. The items fall into as many groups as there are factors. Two items of one group tend to be more
   similar in the prior, and to correlate more strongly, whether positively or negatively. Both
   kinds of evidence give each item's probability of being in each group. That of the
   correlations grows with the square root of the sample size.
2. A true correlation is what one factor for each group predicts, ``m``, plus a normal departure
   with variance τ², which stands for cross-loadings and all else that the groups miss.
3. A sample correlation ``r`` is the true one plus a normal error, whose variance σ² is the mean of
   ``(1 − r²)² / n``.

The posterior mean of a correlation is then ``(1 − w) r + w m``, with ``w = σ² / (σ² + τ²)``. As in
Efron and Morris (1973), τ² is estimated by how far the correlations lie from the prediction beyond
their sampling error. Lastly w is scaled down, to zero if need be, unless Mantel's (1967) test shows
that the prior has a bearing on these correlations.

That w is a solution's ``wording_weight``: the share of each factored correlation that came from the
prediction, and not from the sample. It falls to zero as the sample grows, as the prediction proves
wrong, or if the prior is irrelevant.

References
----------
Efron, B. and Morris, C. (1973). Stein's estimation rule and its competitors: an empirical Bayes
approach. *Journal of the American Statistical Association*, 68.

Mantel, N. (1967). The detection of disease clustering and a generalized regression approach.
*Cancer Research*, 27.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..core.arrays import Array, unit_diagonal
from ..core.mantel import mantel_z
from ..core.pairs import standardised, without_item_effects
from ..core.threads import single_threaded
from .item_groups import implied_correlations, memberships

# The prior counts for nothing up to the first Mantel z, and in full from the second.
_RELEVANT_Z = (1.5, 3.0)
# A matrix of fewer items is all row and column effects, with nothing left to test.
_LEAST_ITEMS = 4
_LEAST_EIGENVALUE = 1e-3
_ROUNDING = 1e-12
# Up to this many respondents, the benchmark shows a gain from wording-assisted extraction.
SMALL_SAMPLE = 200


@dataclass(frozen=True)
class Model:
    """The constants of the model. The benchmark ``wording`` cross-validates them.

    Attributes
    ----------
    per_similarity : float
        The log odds of joining a group, per standard deviation of similarity to its members.
    per_correlation : float
        The same, per standard error of correlation with its members.
    overlap : float
        The share of the groups' correlations that the prediction keeps. Groups that are forced to
        have no cross-loadings correlate more than their factors do.
    least_departure : float
        The τ of a prediction that seems to fit perfectly, having been made from the same sample.
    """

    per_similarity: float = 3.0
    per_correlation: float = 4.0
    overlap: float = 0.75
    least_departure: float = 0.06


def assist(
    sample: Array, prior: Array, n_observations: int, n_factors: int, model: Model | None = None
) -> tuple[Array, float]:
    """Return the correlations to be factored, and the weight that the prediction got in them.

    ``prior`` is in the sample's order, as `priors.aligned` returns it. With one factor there are
    no groups to choose among, so the weight is zero.
    """
    if n_factors < 2 or len(sample) < _LEAST_ITEMS:
        return sample, 0.0
    similarity = standardised(prior)
    trust = float(np.interp(relevance(sample, similarity), _RELEVANT_Z, (0, 1)))
    if not trust:
        return sample, 0.0
    with single_threaded():
        return shrunk(sample, similarity, n_observations, n_factors, model or Model(), trust)


def shrunk(
    sample: Array, similarity: Array, n: int, n_factors: int, model: Model, trust: float = 1.0
) -> tuple[Array, float]:
    """Return the posterior mean of the correlations and its w, for a `standardised` prior."""
    affinity = model.per_similarity * similarity
    affinity += model.per_correlation * np.sqrt(n) * _closeness(sample)
    predicted = implied_correlations(sample, memberships(affinity, n_factors), model.overlap)

    pairs = ~np.eye(len(sample), dtype=bool)
    noise = np.mean((1 - sample[pairs] ** 2) ** 2) / n
    misfit = np.mean((sample - predicted)[pairs] ** 2)
    departure = model.least_departure**2 + max(misfit - noise, 0)
    weight = float(trust * noise / (noise + departure))
    return _positive_definite((1 - weight) * sample + weight * predicted), weight


def relevance(sample: Array, similarity: Array) -> float:
    """Return how far a `standardised` prior agrees with the sizes of the correlations.

    Over all shuffles of the items, this has a mean of exactly 0 and a variance of exactly 1.
    """
    sizes, size = without_item_effects(np.abs(sample)), len(sample)
    return mantel_z(sizes, similarity, size * (size - 3) / 2)


def _closeness(sample: Array) -> Array:
    """Return the sizes of the correlations, as if all items were equally reliable."""
    sizes = np.abs(sample - np.eye(len(sample)))
    strongest = np.maximum(sizes.max(axis=1), _ROUNDING)
    return without_item_effects(sizes / np.sqrt(np.outer(strongest, strongest))) * strongest.mean()


def _positive_definite(matrix: Array) -> Array:
    if np.linalg.eigvalsh(matrix)[0] > 0:
        return matrix
    values, vectors = np.linalg.eigh(matrix)
    return unit_diagonal(vectors * np.maximum(values, _LEAST_EIGENVALUE) @ vectors.T)
