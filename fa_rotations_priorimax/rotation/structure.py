"""Telling the user when a rotation to the prior has given up simple structure."""

from __future__ import annotations

import numpy as np

from ..core.arrays import Array
from ..core.assignment import best_pairing
from ..core.errors import caution, is_quiet
from ..core.spelling import spelled
from .agreement import accuracy
from .criteria.simplicity import kaiser_normalised
from .problem import Problem

# A solution is much less simple than varimax if the share of an average item's common variance that
# lies on its main factor is this much lower, and if this share of the items is grouped otherwise.
_LESS_SIMPLE = 0.1
_REGROUPED = 0.2


def warn_if_not_simple(problem: Problem, point: Array, *better: str) -> None:
    """Warn of factors with no item, or else of loadings that are much less simple than varimax's.

    An accurate prior may rightly ask for cross-loadings, so it gets only the first warning.
    ``better`` names the rotations to use instead.
    """
    if is_quiet():
        return
    loadings, index, n_factors = problem.loadings, problem.distances.index, problem.n_factors
    own, varimax = loadings @ np.linalg.inv(point).T, loadings @ problem.sketches[0]
    together = np.zeros((n_factors, n_factors), int)
    np.add.at(together, (np.abs(own).argmax(axis=1), np.abs(varimax).argmax(axis=1)), 1)
    empty, empty_anyway = (np.count_nonzero(together.sum(axis) == 0) for axis in (1, 0))

    if empty:
        found = f"The rotation leaves {empty} of the {n_factors} factors with no item of their own"
        if empty <= empty_anyway:
            return caution(f"{found}, and varimax does no better. Try fewer factors.")
        found += f", where varimax leaves {empty_anyway or 'none'}"
    else:
        regrouped = 1 - together[best_pairing(together)].sum() / len(own)
        shares = [(kaiser_normalised(each) ** 2).max(axis=1).mean() for each in (own, varimax)]
        if regrouped <= _REGROUPED or shares[1] - shares[0] <= _LESS_SIMPLE:
            return
        if accuracy(index, index.parts(loadings @ point)[0], n_factors):
            return
        found = (
            f"The loadings are much less simple than varimax's: an average item has "
            f"{shares[0]:.0%} of its common variance on its main factor, against {shares[1]:.0%}, "
            f"and {regrouped:.0%} of the items are grouped otherwise"
        )
    calls = " or ".join(spelled("rotation", name) for name in better)
    caution(
        f"{found}. Do not build scales from this solution. For that, use {calls}, without this "
        "rotation's options."
    )
