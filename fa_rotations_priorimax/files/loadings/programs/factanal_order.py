"""The order of the factor correlations that R's ``factanal`` prints.

It sorts and reflects its factors after rotating them, and some releases of R print the factor
correlations as they were before that. The uniquenesses, which no rotation changes, are evidence:
each order and sign of Φ is weighed by how well it gives them.
"""

from __future__ import annotations

from itertools import combinations, permutations, product

import numpy as np

from ....core.arrays import Array
from ....core.errors import InputError
from ....core.spelling import spelled
from ..factor_columns import Columns
from ..plausibility import hidden_bounds

# Every order and sign of the factors is tried up to this number. Beyond it, each single change
# is tried, and so many orders that are drawn at random.
_ALL_ORDERS, _DRAWN = 5, 1000
# Correlations that differ by less are as good as the same.
_SAME_PHI = 0.03
# The chance, before the evidence, that the print is of a release of R that has the order right.
_RIGHT_BY_RELEASE = 0.5
# An order that is at least this probable is taken without a word.
_SURE = 0.95
# Doubt about the order may move the structure matrix by this root mean square, as blanks do.
_TOLERATED = 0.04


def in_order(columns: Columns, phi: Array, squares: list[float]) -> tuple[Array, str]:
    """Return Φ in the order of the loadings and any warning, or refuse if that is in real doubt.

    ``squares`` is the printed row "SS loadings". A table with blanks is read only as an
    approximation, so there Φ may be rearranged. A whole table is read as printed or not at all.
    """
    orders = _reordered(phi)
    differs = np.abs(orders - phi).max(axis=(1, 2)) > _SAME_PHI
    if not differs.any():
        return phi, ""
    values = columns.loadings.fillna(0).to_numpy()
    structures = values @ orders
    fit = _log_likelihoods(columns, structures, _spread(columns, squares))
    chances = np.exp(fit - fit.max())
    chances[0] *= 1 + len(orders) * _RIGHT_BY_RELEASE / (1 - _RIGHT_BY_RELEASE)
    chances /= chances.sum()
    best = int(chances.argmax())
    best = best if differs[best] else 0
    certainty = chances[np.abs(orders - orders[best]).max(axis=(1, 2)) <= _SAME_PHI].sum()
    # ω takes no account of signs.
    moved = np.sqrt(((np.abs(structures) - np.abs(structures[best])) ** 2).mean(axis=(1, 2)))
    is_whole = not columns.loadings.isna().any(axis=None)
    if best and (is_whole or certainty < _SURE or len(phi) > _ALL_ORDERS):
        raise InputError(
            "the communalities suggest that factanal printed the factor correlations in another "
            f"order, or with other signs, than the loadings. {_remedy()}"
        )
    if chances @ moved > _TOLERATED:
        raise InputError(
            "factanal can print the factor correlations in another order than the loadings, and "
            f"this print shows too little to tell. Print it with cutoff = 0. {_remedy()}"
        )
    if best:
        return orders[best], (
            "factanal printed the factor correlations in another order, or with other signs, than "
            "the loadings. They were rearranged to fit the uniquenesses."
        )
    if certainty < _SURE:
        return phi, (
            "factanal can misprint the order and signs of the factor correlations, and this print "
            "does not settle them. They were read as printed: print with cutoff = 0 to check them."
        )
    return phi, ""


def _remedy() -> str:
    return f"Refit with psych's fa(), or give the right correlations with {spelled('phi')}."


def _reordered(phi: Array) -> Array:
    """Return a stack of Φ in other orders and signs, with Φ itself first."""
    size = len(phi)
    if size <= _ALL_ORDERS:
        orders = [list(order) for order in permutations(range(size))]
        signs = [np.array([1, *rest]) for rest in product((1, -1), repeat=size - 1)]
        changes = list(product(orders, signs))
    else:
        swaps = [{}, *({i: j, j: i} for i, j in combinations(range(size), 2))]
        changes = [([swap.get(k, k) for k in range(size)], np.ones(size)) for swap in swaps]
        changes += [(list(range(size)), sign) for sign in 1 - 2 * np.eye(size)]
        rng = np.random.default_rng(0)
        changes += [(list(rng.permutation(size)), rng.choice((1, -1), size)) for _ in range(_DRAWN)]
    return np.array([phi[np.ix_(order, order)] * np.outer(sign, sign) for order, sign in changes])


def _spread(columns: Columns, squares: list[float]) -> Array:
    """Return the variance of each loading's error. The sums of squares show that of the blanks."""
    spread = np.maximum(hidden_bounds(columns), columns.rounding) ** 2 / 3
    blank = columns.loadings.isna().to_numpy()
    if len(squares) != blank.shape[1] or not blank.any():
        return spread
    hidden = max(sum(squares) - (columns.loadings**2).sum().sum(), 0)
    hidden += 2 * columns.rounding * np.sqrt(sum(squares))  # What rounding may have taken off.
    return np.where(blank, np.minimum(spread, hidden / blank.sum()), spread)


def _log_likelihoods(columns: Columns, structures: Array, spread: Array) -> Array:
    """How well each structure matrix gives the communalities, if the errors are about normal."""
    if columns.communalities is None:
        return np.zeros(len(structures))
    values = columns.loadings.fillna(0).to_numpy()
    gap = np.asarray(columns.communalities) - (values * structures + spread).sum(axis=2)
    variance = (4 * structures**2 * spread + spread**2).sum(axis=2)
    variance += (columns.stated_rounding**2 + columns.rounding**2) / 3
    return -0.5 * (gap**2 / variance + np.log(variance)).sum(axis=1)
