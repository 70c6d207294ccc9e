"""How much a difference in ω depends on which items the questionnaire happens to hold.

The items are taken as a sample of those that could have been written. Each is left out in turn,
with all of its pairs, from both solutions at once: the jackknife (Efron and Stein, 1981). The
loadings are held fixed, so the interval says nothing of the sampling of respondents.

Recomputing τ for every item would take minutes for a long inventory. The change is instead found
to first order from each pair's influence on ω (Hoeffding, 1948), in one pass over the pairs.

References
----------
Efron, B. and Stein, C. (1981). The jackknife estimate of variance. *Annals of Statistics*, 9.

Hoeffding, W. (1948). A class of statistics with asymptotically normal distribution. *Annals of
Mathematical Statistics*, 19.
"""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ..core.arrays import Array
from ..core.index import Index
from ..core.solution import Score

CONFIDENCE = 0.95

# Pairs are counted on a grid of ranks. Both solutions share the prior's bins, so those may be few.
_PRIOR_BINS = 64
_SIMILARITY_BINS = 8192
# Two copies of one solution differ by rounding error, which must not set them apart.
_ROUNDING = 1e-9


class Jackknife:
    """What leaving out each item does to ω against one prior.

    Attributes
    ----------
    covered : ndarray of bool
        The items that are in a specified pair. The others have no bearing on ω.
    """

    def __init__(self, index: Index, n_items: int) -> None:
        self.index, self._n_items = index, n_items
        self._ends = [items[index.specified] for items in np.triu_indices(n_items, 1)]
        self._bins = _rank_bins(index.values, _PRIOR_BINS)
        n_pairs = len(index.values)
        self._untied = 1 - np.bincount(self._bins)[self._bins] / n_pairs
        own_pairs = self._by_item(np.ones(n_pairs))
        self._remaining = np.maximum(n_pairs - own_pairs, 1)
        self.covered = own_pairs > 0

    def changes(self, structure: Array, score: Score) -> Array:
        """Return the change in a solution's ω when each item is left out."""
        similarities, h = self.index.similarities(structure), self.index.h
        influence = h * self._on_tau(similarities) / max(score.tau, _ROUNDING)
        influence += (1 - h) * self._on_theta(similarities) / score.theta
        return -score.omega * self._by_item(influence) / self._remaining

    def _on_tau(self, similarities: Array) -> Array:
        columns = _rank_bins(similarities, _SIMILARITY_BINS)
        shape = (self._bins.max() + 1, columns.max() + 1)
        cells = np.ravel_multi_index((self._bins, columns), shape)
        balance = np.bincount(cells, minlength=shape[0] * shape[1]).reshape(shape)
        for axis in (0, 1):  # The pairs below a cell, less those above it.
            balance = 2 * balance.cumsum(axis) - balance - balance.sum(axis, keepdims=True)
        concordance = balance.ravel()[cells] / len(cells)
        untied = self._untied, 1 - np.bincount(columns)[columns] / len(cells)
        ties = sum(share / share.mean() - 1 for share in untied)
        influence = 2 * (concordance - concordance.mean()) - concordance.mean() * ties
        return influence / np.sqrt(untied[0].mean() * untied[1].mean()) / 2

    def _on_theta(self, similarities: Array) -> Array:
        weights, values = self.index.slope_weights, self.index.values
        slope = weights @ similarities
        residuals = similarities - similarities.mean() - slope * (values - values.mean())
        return len(values) * weights * residuals / (np.pi * (1 + slope**2))

    def _by_item(self, by_pair: Array) -> Array:
        first, second = (np.bincount(items, by_pair, self._n_items) for items in self._ends)
        return first + second


def margin(first: pd.Series, second: pd.Series) -> float:
    """Return half the width of the interval for the difference between two solutions.

    The arguments are the changes in their ω or their coherence, by item. An item that a solution
    lacks changes nothing in it.
    """
    changes = first.sub(second, fill_value=0).to_numpy()
    return float(
        stdtrit(len(changes) - 1, (1 + CONFIDENCE) / 2) * standard_error(changes) + _ROUNDING
    )


def standard_error(changes: Array) -> float:
    """Return the standard error of a statistic, from its changes without each item."""
    return float(np.sqrt((len(changes) - 1) * changes.var()))


def _rank_bins(values: Array, most: int) -> Array:
    """Number the distinct values in order, merging neighbours if there are more than ``most``."""
    _, places, counts = np.unique(values, return_inverse=True, return_counts=True)
    if len(counts) <= most:
        return places
    middles = counts.cumsum() - counts / 2
    return (middles * most / len(values)).astype(np.intp)[places]
