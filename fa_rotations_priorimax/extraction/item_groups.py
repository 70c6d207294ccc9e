"""Sorting items into groups, softly, and the correlations that such groups imply.

Each function works on several attempts at once. A *membership* array has the shape (attempts,
items, groups), and holds each item's probability of being in each group. Nothing here is random,
and nothing depends on the order of the items or on which of them are reverse-keyed.

References
----------
Daudin, J.-J., Picard, F. and Robin, S. (2008). A mixture model for random graphs. *Statistics and
Computing*, 18.

Thurstone, L. L. (1945). A multiple group method of factoring the correlation matrix.
*Psychometrika*, 10.
"""

from __future__ import annotations

import numpy as np
from scipy.special import softmax

from ..core.arrays import Array

_ATTEMPTS = 16
_SWEEPS = 15
_SIGN_SWEEPS = 3
# How firmly an attempt begins by giving each item to the founder that it most resembles.
_FIRMNESS = 5.0
# A group with less than this many other members is not judged by their mean.
_LEAST_MEMBERS = 0.5
_TINY = 1e-3


def memberships(affinity: Array, n_groups: int) -> Array:
    """Return the memberships that each attempt settles on.

    An item's log odds of being in a group are its mean ``affinity`` with the other members. These
    are the mean-field equations of a block model (Daudin et al., 2008), with the mean in place of
    the sum because one item's pairs share their errors. They have many solutions when the evidence
    is weak, and the attempts between them keep that doubt.
    """
    shares = _beginnings(affinity, n_groups)
    for _ in range(_SWEEPS):
        others = np.maximum(shares.sum(axis=1, keepdims=True) - shares, _LEAST_MEMBERS)
        # Whole steps would oscillate, since all items move at once.
        shares = (shares + softmax(affinity @ shares / others, axis=2)) / 2
    return shares


def implied_correlations(sample: Array, shares: Array, overlap: float) -> Array:
    """Return the correlations that one factor for each group implies, averaged over attempts.

    Loadings and factor correlations come from the sample by Thurstone's (1945) multiple group
    method. The factor correlations are then multiplied by ``overlap``.
    """
    n_attempts, size, n_groups = shares.shape
    reduced = sample - np.eye(size)
    np.fill_diagonal(reduced, np.abs(reduced).max(axis=1))

    # Wording cannot tell a reversed item from a plain one, so the signs come from the data.
    leaders = (shares * np.abs(reduced).sum(axis=1)[:, None]).argmax(axis=1)
    weights = shares * np.sign(reduced[leaders].swapaxes(1, 2))
    for _ in range(_SIGN_SWEEPS):
        weights = shares * np.sign(reduced @ weights)

    with_sums = reduced @ weights
    between_sums = weights.swapaxes(1, 2) @ with_sums
    spreads = np.sqrt(np.maximum(np.diagonal(between_sums, axis1=1, axis2=2), _TINY))[:, None]
    loadings = shares * with_sums / spreads
    phi = np.clip(between_sums / spreads / spreads.swapaxes(1, 2), -1, 1)
    phi = np.where(np.eye(n_groups, dtype=bool), 1.0, overlap * phi)
    implied = np.tensordot(loadings @ phi, loadings, axes=([0, 2], [0, 2])) / n_attempts
    np.fill_diagonal(implied, 1.0)
    return implied


def _beginnings(affinity: Array, n_groups: int) -> Array:
    """Found each attempt's groups on items that are as unlike each other as can be."""
    profiles = affinity + np.diag(affinity.max(axis=1))
    lengths = np.linalg.norm(profiles, axis=1)
    profiles /= np.maximum(lengths, _TINY)[:, None]
    likeness = profiles @ profiles.T
    places = np.linspace(0, len(affinity) - 1, min(_ATTEMPTS, len(affinity))).round()
    to_founders = [likeness[np.argsort(lengths)[places.astype(int)]]]
    nearest = to_founders[0]
    for _ in range(n_groups - 1):
        to_founders.append(likeness[nearest.argmin(axis=1)])
        nearest = np.maximum(nearest, to_founders[-1])
    return softmax(_FIRMNESS * np.stack(to_founders, axis=2), axis=2)
