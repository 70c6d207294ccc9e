"""Telling the user when the result rests on less than it seems to."""

from __future__ import annotations

import numpy as np
from scipy.linalg import eigh

from ..core.arrays import Array
from ..core.assignment import assign, cosines
from ..core.errors import caution, listing, warn
from ..core.labels import display_names, quoted
from ..core.solution import Solution
from ..core.spelling import spelled
from .search.multistart import Optimum

# Optima whose values differ by less are practically tied. That is twice what the polish gains on a
# short questionnaire, and far less than another sample of respondents would change.
TIE = 1e-3
# Two solutions have different factors if a loading differs by more than this.
_DIFFERENT = 0.1
# A direction counts as unseen if the items in the prior carry less of its variance than this,
# and less than the second number times their share of the items.
_UNSEEN_SHARE = 0.1
_OF_THEIR_SHARE = 0.3


def rivals_of(loadings: Array, optima: list[Optimum]) -> tuple[Array, ...]:
    """Return the pattern matrices of the optima that tie with the first, but differ from it."""
    tied = [np.linalg.inv(o.point).T for o in optima if o.value > optima[0].value - TIE]
    kept = tied[:1]
    for matrix in tied[1:]:
        if all(differ(loadings @ other, loadings @ matrix) for other in kept):
            kept.append(matrix)
    return tuple(kept[1:])


def differ(pattern: Array, other: Array) -> bool:
    """Whether two rotations of one solution have different factors."""
    return bool(_gaps(pattern, other).max() > _DIFFERENT)


def _gaps(pattern: Array, rival: Array) -> Array:
    """Return how far each loading lies from the rival's, once their factors are matched."""
    order, signs = assign(cosines(pattern, rival))
    return np.abs(pattern - rival[:, order] * signs)


def warn_of_rivals(solution: Solution, rivals: tuple[Solution, ...]) -> None:
    """Name the factors and the items on which practically tied solutions disagree."""
    pattern, items, noun = solution.pattern, solution.items, solution.noun
    gaps = np.max([_gaps(pattern, rival.pattern) for rival in rivals], axis=0)
    names = display_names(list(map(quoted, items)) if items else None, len(gaps))
    by_item, open_ = gaps.max(axis=1), np.flatnonzero(gaps.max(axis=0) > _DIFFERENT)
    moving = [names[i] for i in np.argsort(-by_item, kind="stable") if by_item[i] > _DIFFERENT]
    # A factor may be renamed later, so it is known by its place and its strongest item.
    factors = [f"{noun} {k + 1} (led by {names[np.abs(pattern[:, k]).argmax()]})" for k in open_]
    others = "a rival suits" if len(rivals) == 1 else f"{len(rivals)} rivals suit"
    caution(
        f"The prior does not settle the rotation: {others} it practically as well. It leaves "
        f"undetermined {listing(factors)}. Loadings differ by up to {gaps.max():.2f}, "
        f"most for {listing(moving)}. Interpret only what the solutions share, or try "
        f"fewer {noun}s, or {spelled('rotation', 'promax_equamax')}, which needs no prior and "
        "none of this rotation's options. The rivals can be ranked. A report's folder has them as "
        "rival1.csv and so on, and in Python they are search.rivals, or an estimator's "
        "search_.rivals."
    )


def warn_of_rare_peak(optimum: Optimum, n_starts: int) -> None:
    """Say that the best optimum was found by luck, so that there may be a better one."""
    caution(
        f"The search does not settle the rotation: only {optimum.n_starts} of {n_starts} starts "
        "reached the best one, so another seed may give other factors. Try fewer factors, or "
        f"more starts, with {spelled('n_starts')}."
    )


def warn_if_unconverged(optimum: Optimum, remedy: str = "") -> None:
    """Warn if the winning start ran into the iteration limit."""
    if not optimum.converged:
        remedy = remedy or f"more starts, with {spelled('n_starts')},"
        warn(f"The rotation did not converge. Try {remedy} or fewer factors.")


def says_enough(loadings: Array, prior: Array) -> bool:
    """Whether a prior specifies enough pairs to fix a rotation at all. If not, warn."""
    if reason := _shortfall(loadings, prior):
        warn(
            f"The prior leaves the rotation undetermined: {reason}. Specify more pairs, or use "
            "priorimax_simple, which lets simple structure settle the rest."
        )
    return not reason


def _shortfall(loadings: Array, prior: Array) -> str | None:
    n_items, n_factors = loadings.shape
    known = (~np.isnan(prior)).sum(axis=1) - 1
    n_pairs, n_angles = int(known.sum()) // 2, n_factors * (n_factors - 1) // 2
    if n_pairs <= n_angles:
        return f"it specifies {n_pairs} pairs, and there are {n_angles} angles to find"
    covered = loadings[known > 0]
    if len(covered) < n_items:
        ridge = 1e-9 * np.eye(n_factors)
        shares = eigh(covered.T @ covered, loadings.T @ loadings + ridge, eigvals_only=True)
        # One unseen direction is fixed by being at right angles to the others. Two are not.
        unseen = int((shares < min(_UNSEEN_SHARE, _OF_THEIR_SHARE * len(covered) / n_items)).sum())
        if unseen > 1:
            return f"the {len(covered)} items that it covers hardly load on {unseen} of the factors"
    return None
