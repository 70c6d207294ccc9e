"""How widely some rows vary on each item, in units that a floor or a ceiling does not squeeze.

An answer is taken to cut a normal variable at thresholds that all rows share. The probits of some
rows' cumulative shares then lie on a line over those thresholds, whose slope is one over the
variable's standard deviation in these rows.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from ..core.arrays import Array

# An item with more different answers than a slider from 0 to 100 is taken as it stands.
_MOST_ANSWERS = 101
# A slope of 1 counts as about this many rows. It settles items that have only two answers.
_PRIOR_ROWS = 2.0


@dataclass(frozen=True, eq=False)
class Categories:
    """Answers as ``codes`` 1, 2, …, or 0 if blank; by item, their ``steps`` and ``thresholds``."""

    codes: Array
    steps: Array
    thresholds: Array

    @classmethod
    def of(cls, answers: Array, groups: list[Array]) -> Categories:
        """Find the categories of each column, in the rows of these groups."""
        used = np.isin(np.arange(len(answers)), np.concatenate(groups))
        codes = np.zeros(answers.shape, np.int8)
        steps = np.zeros((answers.shape[1], _MOST_ANSWERS - 1))
        for j, column in enumerate(answers.T):
            given = used & ~np.isnan(column)
            levels, places = np.unique(column[given], return_inverse=True)
            if len(levels) <= _MOST_ANSWERS:
                codes[given, j], steps[j, : len(levels) - 1] = places + 1, np.diff(levels)
        steps = steps[:, : max(codes.max() - 1, 1)]
        return cls(codes, steps, _probits(codes, steps.shape[1])[0])

    def spreads(self, rows: Array, deviations: Array | None) -> Array:
        """Return the factors that turn some rows' correlations into covariances.

        Pearson correlations come with the answers' standard ``deviations``, and their factors also
        undo the loss that is due to coarse answers.
        """
        probits, densities, weights = _probits(self.codes[rows], self.steps.shape[1])
        centre = (weights * self.thresholds).sum(axis=1) / (weights.sum(axis=1) + 1e-300)
        cuts = self.thresholds - centre[:, None]
        across, up = ((weights * cuts * own).sum(axis=1) + _PRIOR_ROWS for own in (cuts, probits))
        if deviations is None:
            return across / up
        gains = (self.steps * densities).sum(axis=1)
        return deviations * across / up / np.where(gains > 0, gains, 1)


def _probits(codes: Array, n_cuts: int) -> tuple[Array, Array, Array]:
    """Return, by item and cut, the probit of the share below, its density and its precision."""
    counts = np.array([np.bincount(column, minlength=n_cuts + 2)[1:] for column in codes.T])
    below, total = counts.cumsum(axis=1)[:, :-1], counts.sum(axis=1, keepdims=True)
    inside = (below > 0) & (below < total)
    shares = np.where(inside, below / np.maximum(total, 1), 0.5)
    probits = ndtri(shares)
    densities = inside * np.exp(-(probits**2) / 2) / np.sqrt(2 * np.pi)
    return probits, densities, total * densities**2 / (shares * (1 - shares))
