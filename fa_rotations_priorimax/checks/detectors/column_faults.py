"""Which columns of answers no longer behave as they did, from two correlation matrices.

Each item is regressed on the principal components of the other items, then and now. A Wald test
compares the two sets of coefficients, and likelihood ratios look for three common faults with
more power: noise, reverse coding, and a swap. A one-sided test looks for an item that has
weakened. The worst column is set aside before the rest are judged again, since it disturbs the
components.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri, ndtri

from ...core.arrays import Array
from .shifts import best_shift

# A change of less than this in an item's correlation with any component is of no consequence.
TRIVIAL = 0.1
# An item has weakened if its correlation fell by this much, and by more than chance.
WEAKER_BY = 0.15
# That test is a further chance of a false alarm, so it gets only this share of the level.
WEAKENING_SHARE = 0.05
ROWS_PER_COMPONENT = 10
LEAST_ITEMS = 3
# Skewed answers make correlations vary more than normal theory says, by up to this factor.
MOST_DISPERSION = 2.0
# Below this share of the variance that separate samples give, the two must share respondents.
SHARED_ROWS = 0.25
# The share of the squared error that a shift may leave: to be proof, and to explain other proof.
SHIFT_PROVES, SHIFT_EXPLAINS = 0.2, 0.7
SWAPS_TRIED = 5
MOST_ROUNDS = 25

NOISE, REVERSED, SWAPPED, SHIFTED, CHANGED = "noise", "reversed", "swapped", "shifted", "changed"
WEAKENED = "weakened"


@dataclass(frozen=True, eq=False)
class Sample:
    """A correlation matrix, and the number of respondents behind it.

    It ``is_uneven`` if most of its correlations rest on more respondents than that.
    """

    matrix: Array
    size: int
    is_uneven: bool = False

    def select(self, items: Array) -> Sample:
        return Sample(self.matrix[np.ix_(items, items)], self.size, self.is_uneven)

    def fisher(self) -> Array:
        """Return Fisher's z of each correlation, with zeros on the diagonal."""
        return _fisher(self.matrix - np.eye(len(self.matrix)))


@dataclass(frozen=True)
class Fault:
    """What seems to have happened, and to the columns at which places."""

    kind: str
    items: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class _Regressions:
    """For each of several items: its coefficients, their covariance, and the components'."""

    slopes: Array
    error: Array
    components: Array


def find_faults(then: Sample, now: Sample, n_factors: int, rate: float) -> list[Fault]:
    """Return the faults in the columns. Two samples of one population give nothing.

    ``rate`` is the chance that they give something all the same, over all the items together.
    """
    left = np.arange(len(now.matrix))
    found: list[Fault] = []
    level = rate / max(len(left), 1) / 2  # Half for the tests of one item, half for the swaps.
    while len(left) >= LEAST_ITEMS:
        old, new = then.select(left), now.select(left)
        suspects = _suspects(old, new, n_factors, level)
        if not found:
            suspects = _shift(old, new, suspects) or suspects
        if not suspects:
            break
        last = len(found) == MOST_ROUNDS
        chosen = suspects if last else suspects[:1]
        found += [Fault(one.kind, tuple(left[list(one.items)].tolist())) for one in chosen]
        left = left[:0] if last else np.delete(left, suspects[0].items)
    return found


def _shift(then: Sample, now: Sample, suspects: list[Fault]) -> list[Fault]:
    """Return a shift if it explains more than the likeliest suspect, or is plain without one."""
    run, gain, unexplained = best_shift(then.fisher(), now.fisher())
    if suspects:
        accepted = unexplained < SHIFT_EXPLAINS and gain / 2 > _explained(then, now, suspects[0])
    else:  # Chance mimics a short shift more easily than a long one.
        matters = np.abs(then.matrix - now.matrix)[list(run)].max(initial=0) > TRIVIAL
        accepted = matters and unexplained < np.clip(
            1 - 2 / np.sqrt(len(run)), SHIFT_PROVES, SHIFT_EXPLAINS
        )
    return [Fault(SHIFTED, run)] if accepted else []


def _suspects(then: Sample, now: Sample, n_factors: int, level: float) -> list[Fault]:
    """Return the faults for which there is evidence, the likeliest first."""
    n_items, rows = len(now.matrix), min(then.size, now.size)
    k = max(1, min(n_factors + 1, n_items - 2, rows // ROWS_PER_COMPONENT))
    # Under the null hypothesis the pooled matrix is independent of the difference between the two.
    pooled = then.size * then.matrix + now.size * now.matrix
    weights = np.linalg.eigh(pooled)[1][:, -k:]
    each = np.arange(n_items)[:, None]
    old, new = (_regress(sample, weights, each) for sample in (then, now))
    change, error = new.slopes - old.slopes, old.error + new.error
    wald = _distance(change, error)
    size = np.sqrt(np.einsum("ia,iab,ib->i", change, old.components, change))

    squares = (then.fisher() - now.fisher()) ** 2
    spread = _dispersion(squares / (1 / then.size + 1 / now.size), wald / chdtri(k, 0.5))
    if then.is_uneven or now.is_uneven:  # The other columns then say nothing of shared rows.
        spread = max(spread, 1.0)
    enough = spread * ndtri(level) ** 2
    ratios = {
        NOISE: wald - _distance(new.slopes, new.error),
        REVERSED: wald - _distance(new.slopes + old.slopes, error),
    }
    beyond_trivial = wald * (1 - TRIVIAL / np.maximum(size, TRIVIAL)) ** 2
    changed = beyond_trivial > spread * chdtri(k, level)
    known = (np.maximum(*ratios.values()) > enough) & (size > TRIVIAL)

    drop, drop_error = _weakening(old, new, then.size / (then.size + now.size))
    by_chance = -np.sqrt(spread) * ndtri(WEAKENING_SHARE * level) * drop_error
    weakened = drop > np.maximum(by_chance, WEAKER_BY)

    suspects = []
    for i in np.flatnonzero(changed | known | weakened):
        kind = max(ratios, key=lambda name: ratios[name][i])
        fits = known[i] and wald[i] - ratios[kind][i] < chdtri(k, level)
        suspects.append(Fault(kind if fits else WEAKENED if weakened[i] else CHANGED, (int(i),)))
    suspects += [
        Fault(SWAPPED, pair)
        for pair, ratio in _swaps(then, now, weights, old, new).items()
        if ratio > spread * ndtri(2 * level / (n_items - 1)) ** 2
        # In the very same rows, even two similar columns do not trade places by chance.
        if size[list(pair)].mean() > (TRIVIAL / 2 if spread < 1 else TRIVIAL)
    ]
    return sorted(suspects, key=lambda one: -_explained(then, now, one))


def _weakening(old: _Regressions, new: _Regressions, old_share: float) -> tuple[Array, Array]:
    """Return how far each item's correlation with its best predictor fell, with the error."""
    pooled = old_share * old.slopes + (1 - old_share) * new.slopes
    direction = np.einsum("iab,ib->ia", (old.components + new.components) / 2, pooled)
    direction /= np.sqrt(np.maximum((direction * pooled).sum(axis=1, keepdims=True), 1e-12))
    variance = np.einsum("ia,iab,ib->i", direction, old.error + new.error, direction)
    return (direction * (old.slopes - new.slopes)).sum(axis=1), np.sqrt(variance)


def _regress(sample: Sample, weights: Array, left_out: Array) -> _Regressions:
    """Regress the first item of each row on the components, made without that row's items."""
    matrix, target = sample.matrix, left_out[:, 0]
    products, own = matrix @ weights, weights[left_out]
    among = matrix[left_out[:, :, None], left_out[:, None, :]]
    cross = own.transpose(0, 2, 1) @ products[left_out]
    components = weights.T @ products - cross - cross.transpose(0, 2, 1)
    components += own.transpose(0, 2, 1) @ among @ own + 1e-4 * np.eye(weights.shape[1])
    covariances = products[target] - np.einsum("ia,iab->ib", among[:, 0], own)
    inverse = np.linalg.inv(components)
    slopes = np.einsum("iab,ib->ia", inverse, covariances)
    residual = np.maximum(1 - (slopes * covariances).sum(axis=1), 0.05)
    freedom = max(sample.size - weights.shape[1] - 3, 1)
    return _Regressions(slopes, inverse * (residual / freedom)[:, None, None], components)


def _distance(difference: Array, covariance: Array) -> Array:
    """Return the squared Mahalanobis length of each row."""
    return (difference * np.linalg.solve(covariance, difference[..., None])[..., 0]).sum(axis=1)


def _dispersion(pairs: Array, items: Array) -> float:
    """Return the sampling variance as a multiple of that of two separate, normal samples.

    Both arguments are χ² statistics, most of which belong to sound columns. Where the samples
    share their rows, sound columns hardly differ, and a small change in one is evidence.
    """
    overlap = np.median(pairs[np.triu_indices(len(pairs), 1)]) / chdtri(1, 0.5) / SHARED_ROWS
    if overlap < 1:
        return float(max(overlap, 0.01))
    return float(np.clip(np.median(items), 1, MOST_DISPERSION))


def _swaps(
    then: Sample, now: Sample, weights: Array, old: _Regressions, new: _Regressions
) -> dict[tuple[int, ...], float]:
    """Return the likelihood ratio for each of the pairs that look most as if they were swapped."""
    alike = old.slopes @ old.components.mean(axis=0) @ new.slopes.T
    swap_gain = np.triu(alike + alike.T - np.diag(alike) - np.diag(alike)[:, None], 1)
    best = np.argsort(-swap_gain, axis=None)[:SWAPS_TRIED]
    pairs = np.column_stack(np.unravel_index(best[swap_gain.flat[best] > 0], swap_gain.shape))
    if len(now.matrix) < weights.shape[1] + 2 or not len(pairs):
        return {}
    (a, b), (c, d) = (
        [_regress(s, weights, p) for p in (pairs, pairs[:, ::-1])] for s in (then, now)
    )
    kept, swapped = (
        sum(_distance(x.slopes - y.slopes, x.error + y.error) for x, y in matched)
        for matched in (((a, c), (b, d)), ((a, d), (b, c)))
    )
    return dict(zip(map(tuple, pairs.tolist()), np.ravel(kept - swapped), strict=True))


def _explained(then: Sample, now: Sample, fault: Fault) -> float:
    """Return how much of the squared difference between the matrices a fault accounts for."""
    items = list(fault.items)
    old, new = (_fisher(np.delete(sample.matrix[items], items, axis=1)) for sample in (then, now))
    left = ((old[::-1] - new) ** 2).sum() if fault.kind == SWAPPED else 0
    return float(((old - new) ** 2).sum() - left)


def _fisher(correlations: Array) -> Array:
    return np.arctanh(np.clip(correlations, -0.99, 0.99))
