"""Quasi-Newton ascent from many starts at once: the one driver for every criterion."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..arrays import Array

# From a stack of points to their values and their gradients with respect to the points.
Objective = Callable[[Array], tuple[Array, Array]]

_LONGEST_STEP = 0.6


class Ascent:
    """BFGS on a stack of points, with one call of the objective for each iteration."""

    def __init__(self, geometry: Any, points: Array) -> None:
        self.geometry, self.points = geometry, points
        count, size = len(points), points[0].size
        self.values = np.zeros(count)
        self.converged = np.zeros(count, bool)
        self._inverse = np.tile(10.0 * np.eye(size), (count, 1, 1))

    def climb(self, objective: Objective, max_iter: int, tolerance: float) -> None:
        """Ascend until no start expects to gain more than ``tolerance``."""
        points, inverse = self.points, self._inverse
        values, gradients = objective(points)
        gradients = self.geometry.project(points, gradients)
        radius = np.full(len(points), _LONGEST_STEP)
        for _ in range(max_iter):
            steps = (inverse @ gradients[:, :, None])[:, :, 0]
            length = np.sqrt((steps * steps).sum(axis=1)) + 1e-30
            steps *= np.minimum(1, radius / length)[:, None]
            self.converged = (steps * gradients).sum(axis=1) < tolerance
            if self.converged.all():
                break
            trials = self.geometry.move(points, steps)
            new_values, new_gradients = objective(trials)
            new_gradients = self.geometry.project(trials, new_gradients)
            change = gradients - new_gradients
            curvature = (steps * change).sum(axis=1)
            rho = np.where(curvature > 1e-12, 1 / np.maximum(curvature, 1e-12), 0)[:, None]
            image = (inverse @ change[:, :, None])[:, :, 0]
            weight = 0.5 * (1 + rho * (image * change).sum(axis=1, keepdims=True))
            outer = (rho * (weight * steps - image))[:, :, None] * steps[:, None, :]
            inverse += outer + outer.swapaxes(1, 2)
            better = new_values > values
            radius = np.where(better, np.minimum(2 * radius, _LONGEST_STEP), 0.3 * np.minimum(radius, length))
            points = np.where(better[:, None, None], trials, points)
            gradients = np.where(better[:, None], new_gradients, gradients)
            values = np.maximum(values, new_values)
        self.points, self.values = points, values
