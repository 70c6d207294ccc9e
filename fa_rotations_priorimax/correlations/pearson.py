"""Pearson correlations and the items' moments, summed over a few rows at a time."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..core.arrays import Array

_CELLS_AT_ONCE = 250_000


class Moments(NamedTuple):
    """Correlations and counts by pair of items; standard deviations and kurtoses by item."""

    correlations: Array
    counts: Array
    deviations: Array
    kurtoses: Array


def pearson(values: Array) -> Moments:
    """Correlate each pair on the rows that answer both. It is NaN if either does not vary there."""
    size = values.shape[1]
    step = max(size, _CELLS_AT_ONCE // size)
    chunks = [values[i : i + step] for i in range(0, len(values), step)]
    centre = values.mean(axis=0)
    if gaps := np.isnan(centre).any():
        centre = sum(np.nansum(c, axis=0) for c in chunks) / (~np.isnan(values)).sum(axis=0)
    counts, sums, squares, products = np.zeros((4, size, size))
    fourths = np.zeros(size)
    for chunk in chunks:
        centred = chunk - centre
        present = np.ones((len(chunk), 1))  # Without gaps, one column stands for all of them.
        if gaps and (missing := np.isnan(chunk)).any():
            centred[missing], present = 0, (~missing).astype(float)
        squared = centred * centred
        counts += present.T @ present
        sums += centred.T @ present
        squares += squared.T @ present
        products += centred.T @ centred
        fourths += np.einsum("ij,ij->j", squared, squared)
    with np.errstate(divide="ignore", invalid="ignore"):
        variation = squares - sums * sums / counts
        variation[variation <= 1e-12 * squares] = np.nan
        matrix = (products - sums * sums.T / counts) / np.sqrt(variation * variation.T)
        n, spread = np.diag(counts), np.diag(variation)
        deviations, kurtoses = np.sqrt(spread / (n - 1)), n * fourths / spread**2
    np.fill_diagonal(matrix, 1.0)
    return Moments(np.clip(matrix, -1, 1), counts, deviations, kurtoses)
