"""Whether all the columns of a scale were recoded the other way at once.

Its items then correlate with one another as before, so only its correlations with the other
scales can show it. A likelihood ratio asks whether those have changed sign, or stayed.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from scipy.special import ndtri

from ...core.arrays import Array, unit_diagonal
from .column_faults import MOST_DISPERSION, TRIVIAL, Sample

# Turning a scale back must remove this share of the change in its items' other correlations.
LEAST_EXPLAINED = 0.3


def recoded_scales(then: Sample, now: Sample, scales: Sequence[Array], rate: float) -> list[int]:
    """Return the places of the scales that were recoded. Each scale is a mask of its items.

    They are tried singly and in pairs, since two that correlate closely hide each other. Recoding
    some scales looks the same as recoding all the others.
    """
    pooled = then.size * then.matrix + now.size * now.matrix
    weights = np.zeros((len(pooled), len(scales)))
    for column, items in enumerate(scales):
        weights[items, column] = np.linalg.eigh(pooled[np.ix_(items, items)])[1][:, -1]
    old, new = (unit_diagonal(weights.T @ sample.matrix @ weights) for sample in (then, now))
    places, variance = np.arange(len(scales)), 1 / then.size + 1 / now.size
    sizes = [size for size in (1, 2) if 2 * size <= len(scales)]
    candidates = [np.isin(places, some) for size in sizes for some in combinations(places, size)]
    limit = MOST_DISPERSION * ndtri(rate / 10 / max(len(scales), 1)) ** 2

    found, matrix = np.zeros(len(scales), bool), now.matrix
    for _ in places if candidates else ():
        ratios = [_ratio(old, new, some) / variance for some in candidates]
        best = candidates[int(np.argmax(ratios))]
        own = np.any([scales[place] for place in places[best]], axis=0)
        if max(ratios) <= limit or not _explains(then.matrix, matrix, own, variance):
            break
        found ^= best
        new, matrix = _turned(new, best), _turned(matrix, own)
    return places[found].tolist()


def _ratio(old: Array, new: Array, some: Array) -> float:
    """Return twice the log likelihood ratio of a change of sign, times the sampling variance."""
    first, second = old[np.ix_(some, ~some)], new[np.ix_(some, ~some)]
    if min(np.abs(first).max(), np.abs(second).max()) < TRIVIAL / 2:
        return 0.0
    pooled = (old + new) / 2 + 1e-3 * np.eye(len(old))
    inside, outside = (np.linalg.inv(pooled[np.ix_(side, side)]) for side in (some, ~some))
    return float(-4 * np.trace(inside @ first @ outside @ second.T))


def _turned(matrix: Array, some: Array) -> Array:
    return np.where(some[:, None] == some, matrix, -matrix)


def _explains(then: Array, now: Array, own: Array, variance: float) -> bool:
    """Whether turning items back removes enough of the change, beyond what is sampling error."""
    before, after = then[np.ix_(own, ~own)], now[np.ix_(own, ~own)]
    left, change = (np.mean((before + sign * after) ** 2) - variance for sign in (1, -1))
    return bool(left <= (1 - LEAST_EXPLAINED) * change)
