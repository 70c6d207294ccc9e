"""Target rotation: bringing the loadings as close as possible to a hypothesis about them."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Array, as_matrix
from ..core.errors import InputError, check_flag, warn
from ..core.labels import match, named, names_of
from ..core.solution import Search, Solution
from .analytic import Analytic
from .classical import weighted
from .criteria.simplicity import target_fit

# Keeps the least-squares problem of a factor solvable, however few of its cells are specified.
_RIDGE = 1e-9


def target(
    loadings: Array,
    *,
    target: Array | None = None,
    oblique: bool = False,
    normalize: bool = False,
    **search: Any,
) -> tuple[Array, Search]:
    """Minimise the squared differences between the pattern and a target's specified cells.

    Users call it as ``rotate(loadings, "target", target=B)``.

    Parameters
    ----------
    loadings : ndarray of shape (items, factors)
    target : ndarray of shape (items, factors)
        NaN leaves a loading free. The usual target is 0 where an item should not load, and NaN
        where it should.
    oblique : bool
        Let the factors correlate.
    normalize : bool
        Compare Kaiser-normalised loadings with the target, which is itself left as it is.
    **search
        ``n_starts``, ``random_state``, ``max_iter`` and ``tol``.

    References
    ----------
    Browne, M. W. (1972). Oblique rotation to a partially specified target. *British Journal of
    Mathematical and Statistical Psychology*, 25, 207–212.
    """
    if target is None:
        raise InputError(
            "Target rotation needs a target. Give a scoring key, or call fp.rotate with target=, "
            "an items × factors table in which NaN leaves a loading free."
        )
    oblique, seen = check_flag("oblique", oblique), weighted(loadings, normalize)
    _warn_if_undetermined(target, oblique)
    _warn_of_ones(target)
    adapt_starts = partial(_starts, seen, target)
    return Analytic(seen, target_fit(target), oblique, adapt_starts=adapt_starts).rotate(**search)


def aligned_target(table: Any, solution: Solution) -> pd.DataFrame:
    """Return a user's target with its rows in the solution's order, matched by name."""
    table = table.loadings if isinstance(table, Solution) else table
    values, (n_items, n_factors) = as_matrix(table, "the target"), solution.pattern.shape
    frame = pd.DataFrame(values)
    if isinstance(table, pd.DataFrame):
        frame = pd.DataFrame(values, table.index, table.columns)
    if values.shape[1] != n_factors:
        raise InputError(
            f"The target has {values.shape[1]} columns, but the loadings have {n_factors} factors. "
            "Give it a row for each item and a column for each factor."
        )
    names, sides = names_of(frame.index, "the target"), ("the loadings", "the target")
    frame = frame.iloc[match(solution.items, names, (n_items, len(values)), sides)]
    if (infinite := np.isinf(frame.to_numpy()).any(axis=1)).any():
        raise InputError(
            f"The target is infinite for {named(infinite, solution.items)}. Use NaN to leave a "
            "loading free."
        )
    if np.isnan(values).all():
        raise InputError("Every cell of the target is NaN. Put 0 where an item should not load.")
    return frame


def _starts(loadings: Array, target: Array, starts: Array) -> Array:
    """Put first the rotation nearest to each factor's own best fit, and sign all like the target.

    A search cannot reflect a factor, so the signs that a start has are the signs that it keeps.
    """
    whole = loadings.T @ loadings
    ridge = _RIDGE * np.trace(whole) * np.eye(len(whole))
    whitening = np.linalg.inv(np.linalg.cholesky(whole + ridge))
    directions = []
    for column in target.T:
        known = ~np.isnan(column)
        cross = loadings[known].T @ loadings[known]
        if column[known].any():
            direction = np.linalg.solve(cross + ridge, loadings[known].T @ column[known])
        else:  # The direction with the least share of its variance on the items set to zero.
            direction = np.linalg.eigh(whitening @ (cross + ridge) @ whitening.T)[1][:, 0]
            direction = direction @ whitening
        directions.append(direction / (np.linalg.norm(direction) or 1.0))
    left, _, right = np.linalg.svd(np.transpose(directions))
    starts = np.concatenate([(left @ right)[None], starts[1:]])
    agreement = ((loadings @ starts) * np.nan_to_num(target)).sum(axis=1, keepdims=True)
    return np.where(agreement < 0, -starts, starts)


def _warn_of_ones(target: Array) -> None:
    """A scoring key is usually written with ones, but here a number is the loading itself."""
    sizes = np.abs(target[~np.isnan(target)])
    if sizes.any() and np.isin(sizes, (0, 1)).all():
        warn(
            "The target holds only zeros and ones (1 or -1), so it asks for loadings of exactly 1. "
            "That bends the loadings and the factor correlations. If a 1 only says that the item "
            "belongs to the factor, put NaN in its place, which leaves that loading free."
        )


def _warn_if_undetermined(target: Array, oblique: bool) -> None:
    """Warn if too few cells are specified to fix the factors (Browne, 2001)."""
    specified = np.sort((~np.isnan(target)).sum(axis=0))
    n_factors = len(specified)
    if oblique and specified[0] < n_factors - 1:
        need = f"at least {n_factors - 1} specified cells in every column"
    elif not oblique and (specified.cumsum() < np.arange(n_factors).cumsum()).any():
        need = f"columns with at least {', '.join(map(str, range(n_factors)))} specified cells"
    else:
        return
    warn(
        f"The target leaves the rotation undetermined: {n_factors} factors need {need}. Other "
        "rotations would fit it as well. Specify more loadings."
    )
