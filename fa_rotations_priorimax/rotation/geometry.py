"""The spaces that a search moves in.

A point is a factors × factors matrix T whose columns are the factors' directions, so that the
item–factor correlations are A T and Φ = TᵀT. Every function takes a stack of points, one for
each start. Steps and gradients are flat vectors.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Array


def random_rotations(rng: np.random.Generator, count: int, n_factors: int) -> Array:
    """Draw orthogonal matrices uniformly, up to the signs of their columns."""
    return np.linalg.qr(rng.standard_normal((count, n_factors, n_factors)))[0]


class Orthogonal:
    """Orthogonal matrices. A step is a skew-symmetric X, and leads to T (I − X/2)⁻¹ (I + X/2)."""

    def __init__(self, n_factors: int) -> None:
        self._identity = np.eye(n_factors)

    def project(self, points: Array, gradients: Array) -> Array:
        """Turn gradients with respect to T into gradients with respect to a step."""
        inner = points.swapaxes(1, 2) @ gradients
        return 0.5 * (inner - inner.swapaxes(1, 2)).reshape(len(points), -1)

    def move(self, points: Array, steps: Array) -> Array:
        """Take a step from each point."""
        inverse = np.linalg.inv(self._identity - 0.5 * steps.reshape(-1, *points.shape[1:]))
        return points @ (2 * inverse - self._identity)
