"""Whether a run of columns holds its neighbours' answers."""

from __future__ import annotations

import numpy as np

from ...core.arrays import Array

STEPS = (1, -1, 2, -2)
SHORTEST_RUN = 3


def best_shift(then: Array, now: Array) -> tuple[tuple[int, ...], float, float]:
    """Return the run of columns whose shift best explains how one matrix became another.

    With it come the squared error that shifting it back removes, and the share that is left.

    Examples
    --------
    >>> then = np.corrcoef(np.random.default_rng(0).normal(size=(12, 9))) - np.eye(12)
    >>> order = [0, 1, 2, 3, 4, 5, 7, 8, 9, 10, 11, 6]
    >>> best_shift(then, then[np.ix_(order, order)])[0]
    (6, 7, 8, 9, 10)
    """
    size = len(now)
    as_is = (now - then) ** 2
    first, end = np.triu_indices(size + 1, SHORTEST_RUN)
    best: tuple[tuple[int, ...], float, float] = ((), 0.0, 1.0)
    for step in STEPS if size > SHORTEST_RUN else ():
        rows = np.roll(then, -step, axis=0)
        both_moved = as_is - (now - np.roll(rows, -step, axis=1)) ** 2
        # A pair that would now be one column twice has no counterpart in the baseline.
        twice = np.roll(np.eye(size, dtype=bool), -step, axis=0) | np.eye(size, dtype=bool)
        one_moved = np.where(twice, 0, as_is - (now - rows) ** 2)
        gains = _of_runs(both_moved, one_moved, first, end)
        run = int(gains.argmax())
        if gains[run] > best[1]:
            error = _of_runs(as_is, as_is, first[run], end[run])
            best = tuple(range(first[run], end[run])), gains[run], float(1 - gains[run] / error)
    return best


def _of_runs(within: Array, across: Array, first: Array, end: Array) -> Array:
    """Sum one matrix over the pairs inside each run, and another over those that leave it."""
    blocks = np.pad((within - 2 * across).cumsum(axis=0).cumsum(axis=1), (1, 0))
    rows = np.pad(across.sum(axis=1).cumsum(), (1, 0))
    inside = blocks[end, end] - blocks[first, end] - blocks[end, first] + blocks[first, first]
    return inside + 2 * (rows[end] - rows[first])
