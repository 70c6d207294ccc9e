"""Coherence: whether the items that share a factor are more alike than those that do not.

Each item belongs to the factor of its largest absolute loading. A pair's likeness is its prior
similarity plus its absolute correlation, each without item effects and with a variance of 1.
Coherence is the Pearson correlation, over the pairs, between likeness and sharing a factor: the
point-biserial criterion of cluster analysis (Milligan, 1981). It is multiplied by the share of the
factors that have any item, so that a solution gains nothing by leaving a factor empty.

References
----------
Milligan, G. W. (1981). A Monte Carlo study of thirty internal criterion measures for cluster
analysis. *Psychometrika*, 46.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Array
from ..core.pairs import standardised
from ..core.solution import Solution

_ROUNDING = 1e-9


def likeness(prior: Array | None, correlations: Array | None) -> Array:
    """Return how alike each pair of items is, by either source or both. Each row sums to zero."""
    sources = [prior, None if correlations is None else np.abs(correlations)]
    return np.sum([standardised(source) for source in sources if source is not None], axis=0)


class Coherence:
    """The coherence of one solution, for a `likeness` of its items in their order.

    Attributes
    ----------
    solution : Solution
    value : float
        From −1 to 1. It is NaN for a single factor, which divides nothing.

    Examples
    --------
    >>> same_scale = np.kron(np.eye(2), np.ones((2, 2)))
    >>> solution = Solution([[0.8, 0.1], [0.7, 0.2], [0.1, 0.7], [0.2, 0.6]])
    >>> round(Coherence(solution, likeness(same_scale, None)).value, 3)
    1.0
    """

    def __init__(self, solution: Solution, alike: Array) -> None:
        self.solution, self._squares = solution, alike**2
        n_items, n_factors = solution.pattern.shape
        self._main = np.abs(solution.pattern).argmax(axis=1)
        self._sizes = np.bincount(self._main, minlength=n_factors)
        self._same = self._main[:, None] == self._main
        self._with_mates = (alike * self._same).sum(axis=1)
        self._n_mates = self._sizes[self._main] - 1
        self._share = np.mean(self._sizes > 0) if n_factors > 1 else np.nan
        by_item = [np.full(n_items, n_items - 1), self._n_mates, self._with_mates]
        self._own_sums = np.array([*by_item, self._squares.sum(axis=1)])
        self._sums = self._own_sums.sum(axis=1) / 2
        self.value = float(self._share * _point_biserial(*self._sums))

    def changes(self) -> Array:
        """Return the change in coherence when each item is left out, for `jackknife.margin`."""
        return self._share * _point_biserial(*(self._sums - self._own_sums.T).T) - self.value

    def by_factor(self) -> pd.DataFrame:
        """Return each factor's ``coherence``, its ``n_items`` and its ``least_fitting`` item.

        A factor's coherence is over the pairs that hold one of its items, or two. Its least
        fitting item is the one that is least like its other items.
        """
        loadings, rows = self.solution.to_frame(), []
        for factor, size in enumerate(self._sizes):
            own = np.flatnonzero(self._main == factor)
            n_inside, n_across = size * (size - 1) / 2, size * (len(self._main) - size)
            inside = self._with_mates[own].sum() / 2
            squares = self._squares[own].sum() - (self._squares[own] * self._same[own]).sum() / 2
            # Every row sums to zero, so the pairs across sum to twice those inside, negated.
            value = _point_biserial(n_inside + n_across, n_inside, inside, squares, -inside)
            least = loadings.index[own[self._with_mates[own].argmin()]] if size > 1 else None
            rows.append((float(value) if n_inside and n_across else np.nan, size, least))
        columns = ["coherence", "n_items", "least_fitting"]
        table = pd.DataFrame(rows, loadings.columns.rename("factor"), columns, dtype=object)
        return table.astype({"coherence": float, "n_items": int})


def _point_biserial(
    n_pairs: Any, n_inside: Any, inside: Any, squares: Any, total: float = 0.0
) -> Array:
    """Correlate likeness with being inside a factor, from sums. It is 0 if either is constant."""
    n_pairs = np.maximum(n_pairs, 1)
    spread = (squares - total**2 / n_pairs) * n_inside * (1 - n_inside / n_pairs)
    root = np.sqrt(np.where(spread > _ROUNDING, spread, np.inf))
    return np.clip((inside - total * n_inside / n_pairs) / root, -1, 1)
