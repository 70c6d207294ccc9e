"""A differentiable stand-in for ω that costs O(pairs)."""

from __future__ import annotations

import numpy as np
from scipy.special import erf
from scipy.stats import rankdata

from ..arrays import Array
from ..criterion import Index, theta_of


class Pairs:
    """The specified pairs of one problem."""

    def __init__(self, loadings: Array, index: Index) -> None:
        self.loadings, self.index = loadings, index
        size = len(loadings)
        first, second = (side[index.specified] for side in np.triu_indices(size, 1))
        self.cells = first * size + second
        self.ranks = (rankdata(index.values) - 0.5) / len(first)
        self.spread = index.similarities(loadings).std() + 0.02


class SmoothOmega:
    """ω with the sign of a difference in distance replaced by an error function."""

    def __init__(self, pairs: Pairs, bandwidth: float, n_bins: int) -> None:
        self.pairs, self.n_bins = pairs, n_bins
        self.step = bandwidth * pairs.spread / 1.5
        self.n_grid = int((pairs.loadings**2).sum(axis=1).max() / self.step) + 2
        self.bins = (pairs.ranks * n_bins).astype(int) * self.n_grid
        grid, bins, count = np.arange(self.n_grid), np.arange(n_bins), len(pairs.ranks)
        ties = np.unique(pairs.ranks, return_counts=True)[1].astype(float)
        scale = 2 * np.sqrt((count**2 - ties @ ties) * count * (count - 1.0))
        self.kernel = erf((grid[:, None] - grid) / 1.5) / scale
        self.signs = np.sign(bins[:, None] - bins).astype(float)

    def __call__(self, points: Array) -> tuple[Array, Array]:
        pairs, index, count = self.pairs, self.pairs.index, len(points)
        rotated = pairs.loadings @ points
        squares = rotated**2
        norms = 0.5 * (squares**2).sum(axis=2)
        full = norms[:, :, None] + norms[:, None] - squares @ squares.swapaxes(1, 2)
        distances = np.sqrt(np.maximum(full.reshape(count, -1)[:, pairs.cells], 1e-12))
        place = distances / self.step
        cell = place.astype(int)
        share = (place - cell).ravel()
        size = self.n_bins * self.n_grid
        cell += self.bins + size * np.arange(count)[:, None]
        upper = np.bincount(cell.ravel(), share, count * size)
        table = np.bincount(cell.ravel(), minlength=count * size) - upper
        table[1:] += upper[:-1]
        field = (self.signs @ table.reshape(count, self.n_bins, -1) @ self.kernel).ravel()
        tau = 0.5 + (field * table).reshape(count, -1).sum(axis=1)
        slope = -distances @ index.slope_weights
        theta = theta_of(slope)
        omega = index.combine(tau, theta)
        pull = np.diff(field)[cell] * (2 / self.step * index.h * omega / tau)[:, None]
        pull -= np.outer((1 - index.h) * omega / theta / np.pi / (1 + slope**2), index.slope_weights)
        weights = np.zeros_like(full)
        weights.reshape(count, -1)[:, pairs.cells] = pull / distances
        weights = weights + weights.swapaxes(1, 2)
        by_square = weights.sum(axis=2, keepdims=True) * squares - weights @ squares
        return omega, pairs.loadings.T @ (by_square * rotated)
