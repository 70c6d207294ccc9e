"""The classical rotations, as factor_analyzer computes them, and quick sketches of three."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Array
from .criteria import kaiser_normalised
from .geometry import principal_axes

ORTHOGONAL = ("varimax", "quartimax", "equamax", "oblimax", "geomin_ort")
_BY_GRADIENT_OBLIQUE = ("oblimin", "quartimin", "geomin_obl")
NAMES = (*ORTHOGONAL, "promax", *_BY_GRADIENT_OBLIQUE)


def rotate(name: str, loadings: Array, **options: Any) -> Array:
    """Return the matrix T for which ``loadings @ T`` is the named rotation's pattern."""
    from factor_analyzer import Rotator

    if name == "equamax":  # The host's default, kappa = 0, is quartimax.
        options.setdefault("kappa", loadings.shape[1] / (2 * len(loadings)))
    # Kaiser normalisation would divide by the communality of an item that has none.
    matrix = Rotator(method=name, **options).fit(loadings[loadings.any(axis=1)]).rotation_
    return np.linalg.inv(matrix).T if name in _BY_GRADIENT_OBLIQUE else matrix


def sketch_orthomax(loadings: Array) -> Array:
    """Return rough varimax, quartimax and equamax rotations, in a tenth of the host's time.

    They serve as starts and as a screen, and are never reported. Each iteration takes the
    orthogonal matrix nearest to the gradient. The shift keeps equamax from oscillating.
    """
    n_items, n_factors = loadings.shape
    stack = np.stack([kaiser_normalised(loadings), loadings, loadings])
    kappas = np.array([1, 0, n_factors / 2])[:, None, None] / n_items
    shifts = np.array([0, 0, 1])[:, None, None] * (loadings**2).sum() / (2 * n_items)
    points = np.stack([principal_axes(loadings)] * 3)
    for _ in range(60):
        rotated = stack @ points
        squares = rotated * rotated
        squares += shifts - kappas * squares.sum(axis=1, keepdims=True)
        left, _, right = np.linalg.svd(stack.swapaxes(1, 2) @ (rotated * squares))
        earlier, points = points, left @ right
        if np.abs(points - earlier).max() < 3e-3:
            break
    return points
