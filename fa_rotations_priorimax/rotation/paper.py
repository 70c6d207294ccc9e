"""Priorimax as in the paper: the orthogonal rotation that maximises ω."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..criterion import Index
from ..solution import Search
from .ascent import Ascent
from .geometry import Orthogonal, random_rotations
from .smooth import Pairs, SmoothOmega


def priorimax(
    loadings: Array,
    prior: Array,
    *,
    h: float = 0.5,
    n_starts: int = 8,
    random_state: int = 0,
) -> tuple[Array, Search]:
    """Maximise ω over rotations."""
    index, n_factors = Index(prior, h), loadings.shape[1]
    pairs = Pairs(loadings, index)
    points = random_rotations(np.random.default_rng(random_state), n_starts, n_factors)
    ascent = Ascent(Orthogonal(n_factors), points)
    ascent.climb(SmoothOmega(pairs, 0.15, 32), 100, 1e-6)
    best = ascent.values.argmax()
    at_best = int((ascent.values > ascent.values[best] - 1e-4).sum())
    return ascent.points[best], Search(bool(ascent.converged[best]), n_starts, at_best)
