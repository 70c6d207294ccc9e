"""Priorimax with simple structure. It maximises

    w · agreement + (1 − w) · simplicity.

Agreement is ω against the prior's nearest-neighbour graph, which ignores items that resemble
every other item. Where the prior proves close to exact, ω against the prior itself takes over.
Simplicity is Kaiser-normalised varimax at w = 0. It turns into equamax as w rises, because
equamax keeps a general factor from swallowing the groups that the prior has found.
"""

from __future__ import annotations

from numbers import Real

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError, check_choice, warn
from ..core.index import Index
from ..core.inputs import Seed
from ..core.keywords import with_flag_names
from ..core.pairs import pairs_of
from ..core.solution import Search
from ..core.spelling import spelled
from ..core.threads import single_threaded
from ..priors.neighbourhoods import neighbour_graph
from .agreement import evidence
from .criteria.distances import Distances
from .criteria.obliqueness import weight_of_penalty, weight_of_tau
from .criteria.simplicity import (
    crawford_ferguson,
    kaiser_normalised,
    on_pattern,
    on_structure,
    weighted_sum,
)
from .problem import COARSE, FINE, Problem, Resolution
from .search.ascent import Objective
from .structure import warn_if_not_simple

# The automatic weight for a prior that is related to the data, and for one that is exact.
_RELATED = 0.7
_EXACT = 0.98
# A prior with no more distinct values than this is already a graph of groups.
_FEW_LEVELS = 5


@with_flag_names()
def priorimax_simple(
    loadings: Array,
    prior: Array,
    *,
    weight: float | str = "auto",
    h: float = 0.5,
    oblique: bool = False,
    n_starts: int | None = None,
    random_state: Seed = 0,
    optimizer: str = "gradient",
) -> tuple[Array, Search]:
    """Seek agreement with the prior together with simple structure.

    Users call it as ``rotate(loadings, "priorimax_simple")``.

    Parameters
    ----------
    weight : float or "auto"
        The prior's share of the criterion, from 0 (varimax) to 1. ``"auto"`` is 0 for a prior
        that agrees with the data no better than chance, 0.7 for one that clearly does, and 0.98
        for one that is close to exact. The result's ``search.prior_weight`` is the weight used.
    loadings, prior, h, oblique, n_starts, random_state
        As for `priorimax`.
    optimizer : {"gradient"}

    Returns
    -------
    matrix : ndarray of shape (n_factors, n_factors)
    search : Search

    See Also
    --------
    rotate : The usual way to call this.

    Examples
    --------
    >>> from fa_rotations_priorimax import priors
    >>> loadings = np.array([[.6, .5], [.5, .4], [.6, .4], [.5, -.5], [.6, -.4], [.4, -.4]])
    >>> key = priors.from_groups(list("aaabbb")).to_numpy()
    >>> priorimax_simple(loadings, key)[1].prior_weight
    0.98
    """
    check_choice("The optimizer of priorimax_simple", optimizer, ("gradient",))
    given = check_weight(weight)
    with single_threaded():
        problem = Problem(loadings, prior, h, oblique, n_starts, random_state)
        pilot, accuracy = problem.pilot_search()
        share = _automatic_weight(loadings, prior, accuracy) if given is None else given

        h = weight_of_tau(problem.distances.index, accuracy) if oblique else h
        raw = problem.distances.with_h(h)
        graph = Distances(problem.loadings, Index(graph_of(prior, problem.n_factors), h))
        simplicity = simplicity_of(problem, share)

        def criterion(resolution: Resolution) -> Objective:
            return weighted_sum(
                (share * accuracy, resolution.omega(raw)),
                (
                    share * (1 - accuracy),
                    (COARSE if resolution is FINE else resolution).omega(graph),
                ),
                (1 - share, simplicity),
                (share * weight_of_penalty(accuracy), problem.penalty),
            )

        optima = problem.maximise(criterion, pilot)
        warn_if_not_simple(problem, optima[0].point, "promax_equamax")
        return problem.result(optima, share)


def check_weight(weight: object) -> float | None:
    """Return the prior's weight as a number, or None if it is ``"auto"``."""
    if isinstance(weight, Real) and 0 <= float(weight) <= 1:
        return float(weight)
    if weight != "auto":
        raise InputError(
            f"weight must be 'auto' or a number from 0 to 1; got {weight!r}.", "weight"
        )
    return None


def simplicity_of(problem: Problem, weight: float) -> Objective:
    """Return the criterion of simple structure that goes with a weight of the prior."""
    kappa = np.interp(weight, (0, _RELATED), (1, problem.n_factors / 2)) / len(problem.loadings)
    apply = on_structure if problem.penalty is None else on_pattern
    return apply(kaiser_normalised(problem.loadings), crawford_ferguson(kappa))


def _automatic_weight(loadings: Array, prior: Array, accuracy: float) -> float:
    weight = (1 - accuracy) * _RELATED * evidence(loadings, prior) + accuracy * _EXACT
    if weight == 0:
        warn(
            "The prior agrees with the data no better than chance, so priorimax_simple gave it no "
            "weight and rotated to simple structure alone. Check that it belongs to these items, "
            f"or set {spelled('weight')} to use it regardless."
        )
    return weight


def graph_of(prior: Array, n_factors: int) -> Array:
    """Return each item's nearest half of an average factor's items, on a scale from 0 to 1."""
    levels = np.unique(pairs_of(prior))
    levels = levels[~np.isnan(levels)]
    if len(levels) > _FEW_LEVELS:
        graph = neighbour_graph(prior, max(2, round(len(prior) / (2 * n_factors))))
        if np.nanmin(graph) < np.nanmax(pairs_of(graph)):
            return graph
    return (prior - levels[0]) / (levels[-1] - levels[0])
