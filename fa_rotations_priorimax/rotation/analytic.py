"""Analytic rotation: the search for the optimum of a smooth criterion of the loadings."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from ..core.arrays import Array, principal_axes
from ..core.errors import InputError, check_count
from ..core.seeds import generator
from ..core.solution import Search
from ..core.threads import single_threaded
from .criteria.obliqueness import pattern_matrix
from .criteria.simplicity import on_pattern, on_structure
from .determinacy import warn_if_unconverged
from .search.ascent import Objective
from .search.manifolds import Oblique, Orthogonal
from .search.multistart import Optimum, Phase, count_starts, multistart, starting_points

# Every start is followed until a step would gain less than this.
_SCREENING_GAIN = 1e-6
# Only starts that end this close to the best go further.
_MARGIN = 2e-4
# The gradient is zero at a saddle point, and loadings with a symmetry often begin on one.
# The first start is therefore turned by a small random angle, in radians.
_NUDGE = 0.01
# Past this variance inflation, a factor has all but merged with the others.
_MERGED = 1e4
# A principal axis with less than this share of the first one's variance is an empty factor.
_EMPTY = 1e-5


@dataclass(frozen=True)
class Analytic:
    """A criterion, and the loadings that are to be rotated by it.

    Attributes
    ----------
    loadings : ndarray of shape (items, factors)
    criterion : callable
        One of `criteria.simplicity`.
    oblique : bool
    effort : int
        A multiple of the default number of starts, for a criterion with many local optima.
    adapt_starts : callable, optional
        Replaces the stack of starts, for a criterion that knows better ones.
    """

    loadings: Array
    criterion: Objective
    oblique: bool
    effort: int = 1
    adapt_starts: Callable[[Array], Array] | None = None

    def rotate(
        self,
        /,
        *,
        n_starts: int | None = None,
        random_state: Any = 0,
        max_iter: int = 1000,
        tol: float = 1e-5,
    ) -> tuple[Array, Search]:
        """Return the matrix that takes the loadings to their best pattern, and a report.

        Parameters
        ----------
        n_starts : int, optional
            The first start is the loadings as given, and the rest are random.
        random_state : int, Generator, RandomState or None
        max_iter : int
            The most iterations of a start, in each of the search's two phases.
        tol : float
            About how close to the optimum, in radians, the search must come.
        """
        if isinstance(tol, bool) or not isinstance(tol, Real) or not 0 <= float(tol) < np.inf:
            raise InputError(f"tol must be a small positive number, such as 1e-5; got {tol!r}.")
        max_iter, gain = check_count("max_iter", max_iter, 0), float(tol) ** 2
        count = count_starts(n_starts, len(self.loadings)) * (1 if n_starts else self.effort)
        rng = generator(random_state)
        with single_threaded():
            frame, rank = self._frame()
            matrix, best = np.eye(len(frame)), Optimum(np.eye(1), 0.0, True, count)
            if rank > 1:
                best = self._search(self.loadings @ frame[:, :rank], count, rng, gain, max_iter)
            matrix[:rank, :rank] = pattern_matrix(best.point) if self.oblique else best.point
        warn_if_unconverged(best, "more iterations (max_iter= in fp.rotate)")
        return frame @ matrix, Search(best.converged, count, best.n_starts, 0.0)

    def _frame(self) -> tuple[Array, int]:
        """Return axes that put any empty factors last, and how many factors are to be rotated.

        An empty factor has no correlation with the others to find, so an oblique search would
        only use it to make a second copy of one of them.
        """
        n_factors = self.loadings.shape[1]
        if self.oblique and self.adapt_starts is None:
            rank = rank_of(self.loadings)
            if rank < n_factors:
                return principal_axes(self.loadings), rank
        return np.eye(n_factors), n_factors

    def _search(
        self, loadings: Array, count: int, rng: np.random.Generator, gain: float, max_iter: int
    ) -> Optimum:
        n_factors = loadings.shape[1]
        manifold = Oblique(n_factors) if self.oblique else Orthogonal(n_factors)
        objective = (on_pattern if self.oblique else on_structure)(loadings, self.criterion)
        starts = starting_points(loadings, np.eye(n_factors)[None], count, rng)
        starts = starts if self.adapt_starts is None else self.adapt_starts(starts)
        nudge = _NUDGE * rng.standard_normal((1, manifold.dimension))
        starts[:1] = manifold.retraction(starts[:1], nudge)
        screening = Phase(objective, max(gain, _SCREENING_GAIN), max_iter)
        finish = [partial(Phase(objective, gain, max_iter).run, manifold)]
        admissible = _distinct_factors if self.oblique else None
        try:
            with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
                (best, *_), _ = multistart(
                    loadings, manifold, starts, screening, finish, _MARGIN, admissible=admissible
                )
            if admissible is None or admissible(best.point[None])[0]:
                return best
        except np.linalg.LinAlgError:
            pass
        raise InputError(
            "The rotation collapsed two factors into one. Try fewer factors, an orthogonal "
            "rotation or, with oblimin, a lower gamma."
        )


def rank_of(loadings: Array) -> int:
    """Count the factors that are not empty, as one is when too many were extracted."""
    variances = np.linalg.eigvalsh(loadings.T @ loadings)
    return int(np.count_nonzero(variances > _EMPTY * variances[-1]))


def _distinct_factors(points: Array) -> Array:
    return (np.linalg.inv(points) ** 2).sum(axis=2).max(axis=1) < _MERGED
