"""Whether all the columns of a scale were recoded the other way at once.

Its items then correlate with one another as before, so only its correlations with the other
scales can show it. A likelihood ratio asks whether those have changed sign, or stayed.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from ...core.arrays import Array, unit_diagonal
from .column_faults import MOST_DISPERSION, TRIVIAL, Sample

# Turning a scale back must remove this share of the change in its items' other correlations.
LEAST_EXPLAINED = 0.3


def recoded_scales(then: Sample, now: Sample, scales: Sequence[Array], rate: float) -> list[int]:
    """Return the places of the scales that were recoded. Each scale is a mask of its items.

    Recoding some scales looks the same as recoding all the others, so the fewer are returned.
    """
    signs, found = np.ones(len(now.matrix)), []
    limit = MOST_DISPERSION * ndtri(rate / 10 / max(len(scales), 1)) ** 2
    while len(scales) > 1:
        turned = Sample(now.matrix * np.outer(signs, signs), now.size)
        ratios = [
            0 if place in found else _ratio(then, turned, scales, place)
            for place in range(len(scales))
        ]
        if max(ratios) <= limit:
            break
        found.append(int(np.argmax(ratios)))
        signs[scales[found[-1]]] = -1
    return found


def _ratio(then: Sample, now: Sample, scales: Sequence[Array], place: int) -> float:
    """Return twice the log of the likelihood ratio, for one scale's having changed sign."""
    own = scales[place]
    before, after = (sample.matrix[np.ix_(own, ~own)] for sample in (then, now))
    if ((before + after) ** 2).sum() > (1 - LEAST_EXPLAINED) * (
        (before - after) ** 2
    ).sum() + _noise(then, now, before.size):
        return 0.0
    pooled = then.size * then.matrix + now.size * now.matrix
    weights = np.zeros((len(pooled), len(scales)))
    for column, items in enumerate(scales):
        weights[items, column] = np.linalg.eigh(pooled[np.ix_(items, items)])[1][:, -1]
    old, new = (unit_diagonal(weights.T @ sample.matrix @ weights) for sample in (then, now))
    others = np.arange(len(scales)) != place
    first, second = old[place, others], new[place, others]
    if min(np.abs(first).max(), np.abs(second).max()) < TRIVIAL / 2:
        return 0.0
    among = ((old + new) / 2)[np.ix_(others, others)] + 1e-3 * np.eye(others.sum())
    return float(-4 * first @ np.linalg.solve(among, second) / (1 / then.size + 1 / now.size))


def _noise(then: Sample, now: Sample, n_pairs: int) -> float:
    """Return the part of a sum of squared differences that sampling error alone would leave."""
    return LEAST_EXPLAINED * n_pairs * (1 / then.size + 1 / now.size)
