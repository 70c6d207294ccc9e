"""The order of the factor correlations that R's ``factanal`` prints.

It sorts and reflects its factors after rotating them, and some releases of R print the factor
correlations as they were before that. The uniquenesses, which no rotation changes, are evidence:
each order and sign of Φ is weighed by how well it gives them.
"""

from __future__ import annotations

from itertools import combinations, permutations, product

import numpy as np

from ....core.arrays import Array
from ..columns import Columns
from ..plausibility import hidden_bounds

# Every order and sign of the factors is tried up to this number, and beyond it each single change.
_ALL_ORDERS = 5
# Correlations that differ by less are as good as the same.
_SAME_PHI = 0.03
# An order is ruled out if another makes the uniquenesses so many times as likely.
_RULED_OUT, _PRINTED_RULED_OUT = 10, 200
_UNSETTLED = (
    "factanal can misprint the order and signs of the factor correlations, and this print does not "
    "settle them. They were read as printed, and may be wrong. Keep the uniquenesses in the file, "
    "and print with cutoff = 0, so that they can be checked."
)


def in_order(columns: Columns, phi: Array) -> tuple[Array, str]:
    """Return Φ in the order of the loadings and any warning, or refuse one that is misprinted.

    A table with blanks is read only as an approximation, so there Φ may be rearranged. A whole
    table is read as printed or not at all.
    """
    orders = _reordered(phi)
    fit = _log_likelihoods(columns, orders)
    best, possible = orders[fit.argmax()], orders[fit >= fit.max() - np.log(_RULED_OUT)]
    is_settled = np.abs(possible - best).max() <= _SAME_PHI
    is_printed = np.abs(best - phi).max() <= _SAME_PHI
    if is_printed or fit[0] >= fit.max() - np.log(_PRINTED_RULED_OUT):
        return phi, "" if is_printed and is_settled else _UNSETTLED
    if is_settled and len(phi) <= _ALL_ORDERS and columns.loadings.isna().any(axis=None):
        return best, (
            "factanal printed the factor correlations in another order, or with other signs, than "
            "the loadings. They were rearranged to fit the uniquenesses."
        )
    raise ValueError(
        "the communalities suggest that factanal printed the factor correlations in another order, "
        "or with other signs, than the loadings. Refit with psych's fa(), or give the right "
        "correlations with --phi (phi=)."
    )


def _reordered(phi: Array) -> Array:
    """Return a stack of Φ in other orders and signs, with Φ itself first."""
    size = len(phi)
    if size <= _ALL_ORDERS:
        changes = list(product(permutations(range(size)), product((1, -1), repeat=size)))
    else:
        swaps = [{}, *({i: j, j: i} for i, j in combinations(range(size), 2))]
        orders = [tuple(swap.get(k, k) for k in range(size)) for swap in swaps]
        changes = list(product(orders, 1 - 2 * np.eye(size + 1, size, -1)))
    return np.array([phi[np.ix_(order, order)] * np.outer(sign, sign) for order, sign in changes])


def _log_likelihoods(columns: Columns, orders: Array) -> Array:
    """How well each Φ gives the communalities, for all that rounding and blanks hide."""
    if columns.communalities is None:
        return np.zeros(len(orders))
    values = columns.loadings.fillna(0).to_numpy()
    structures = values @ orders
    spread = np.maximum(hidden_bounds(columns), columns.rounding) ** 2 / 3
    gap = np.asarray(columns.communalities) - (values * structures + spread).sum(axis=2)
    variance = (4 * structures**2 * spread + spread**2).sum(axis=2)
    variance += (columns.stated_rounding**2 + columns.rounding**2) / 3
    return -0.5 * (gap**2 / variance + np.log(variance)).sum(axis=1)
