"""Finding the best of a confirmatory model's optima, for the solver to start from.

A scale that lumps unrelated clusters of items has an optimum for each cluster. So every item in
turn anchors the factors, and the EM algorithm takes all those starts at once. No step looks at the
items' order, names or directions.
"""

from __future__ import annotations

import numpy as np

from ..core.arrays import Array

_STEPS, _MOST_ROUNDS = 8, 60
_SETTLED, _BETTER = 1e-8, 1e-6  # Falls in the discrepancy.
_ALIKE = 0.05  # The distance within which two sets of loadings count as one.
_RELATED = 0.2  # The correlation from which an item says something about another scale.
_LEAST_UNIQUE = 1e-3


def best_start(correlations: Array, factors: Array) -> tuple[Array, Array]:
    """Return standardised loadings and factor correlations near the best optimum."""
    members = np.eye(factors.max() + 1)[factors]
    nearest = (np.abs(correlations)[:, :, None] * members).max(axis=1)[:, factors]
    anchored = 0.7 * correlations / nearest.clip(1e-9)
    values, loadings, phi = _optima(correlations, members, anchored)
    # With several optima, move one scale to another cluster, alone or with those related to it.
    is_open = len(values) > 1 and members.shape[1] > 1
    while is_open:
        moved = (factors[:, None] == factors, nearest >= _RELATED)
        starts = np.vstack([loadings[0], *(np.where(m, anchored, loadings[0]) for m in moved)])
        found = _optima(correlations, members, starts)
        if is_open := found[0][0] < values[0] - _BETTER:
            values, loadings, phi = found
    # The solver divides by a loading, and may stall at the edge.
    return np.copysign(np.abs(loadings[0]).clip(0.01, 0.95), loadings[0]), phi[0]


def _optima(correlations: Array, members: Array, loadings: Array) -> tuple[Array, Array, Array]:
    """Return the discrepancy, loadings and Φ of the optima that some starts reach, best first."""
    phi = np.tile(np.eye(members.shape[1]), (len(loadings), 1, 1))
    for _ in range(_MOST_ROUNDS):
        values = np.zeros(len(loadings))
        for _ in range(_STEPS):
            before, (values, loadings, phi) = values, _step(correlations, members, loadings, phi)
        order = np.argsort(values)
        sizes = np.abs(loadings[order])
        squares = (sizes**2).sum(axis=1)
        is_alike = squares[:, None] + squares - 2 * sizes @ sizes.T < _ALIKE**2
        kept = order[~np.tril(is_alike, -1).any(axis=1)]
        falls, values, loadings, phi = (
            own[kept] for own in (before - values, values, loadings, phi)
        )
        if falls.max() < _SETTLED:
            break
    return values, loadings, phi


def _step(
    correlations: Array, members: Array, loadings: Array, phi: Array
) -> tuple[Array, Array, Array]:
    """Return the discrepancies of a stack of estimates, less a constant, and better estimates."""
    unique = (1 - loadings**2).clip(_LEAST_UNIQUE)
    weights = (loadings / unique)[:, :, None] * members
    core = np.eye(members.shape[1]) + phi * ((loadings**2 / unique) @ members)[:, None]
    posterior = np.linalg.solve(core, phi)
    with_scores = correlations @ weights @ posterior
    moments = posterior + posterior @ weights.transpose(0, 2, 1) @ with_scores
    values = (np.log(unique) + 1 / unique).sum(axis=1) + np.linalg.slogdet(core)[1]
    spreads = np.sqrt(moments.diagonal(axis1=1, axis2=2))
    return (
        values - (weights * with_scores).sum(axis=(1, 2)),
        (with_scores * members / spreads[:, None]).sum(axis=2),
        moments / spreads[:, None] / spreads[:, :, None],
    )
