"""semopy's maximum-likelihood estimates of a model in which each item has one factor."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pandas as pd

from ..core.arrays import Array
from ..core.errors import require

_OPTIONS = {"SLSQP": {"ftol": 1e-14, "maxiter": 2000}, "L-BFGS-B": {"ftol": 1e-15, "gtol": 1e-9}}
SOLVERS = tuple(_OPTIONS)


def estimates(
    correlations: Array, factors: Array, start: tuple[Array, Array], solver: str
) -> tuple[Array, Array, Array]:
    """Return the loadings, the factors' covariances and the unique variances.

    semopy gets correlations, since it can stop early when items have large units, and names of
    our own, since its syntax cannot hold every name. It may still report success in error, so the
    caller must check the result.

    Parameters
    ----------
    correlations : ndarray
    factors : ndarray of int
        The number of each item's factor.
    start : tuple of ndarray
        Each item's standardised loading, and the factor correlations, to start from.
    solver : str
    """
    semopy, (loadings, phi) = require("semopy", "semopy"), start
    items, latents = [f"x{i}" for i in range(len(factors))], [f"f{k}" for k in range(len(phi))]
    # The first item's loading is fixed at 1, so the strongest goes first.
    members = [
        [i for i in np.argsort(-np.abs(loadings)) if factors[i] == k] for k in range(len(phi))
    ]
    lines = (f"f{k} =~ {' + '.join(items[i] for i in own)}" for k, own in enumerate(members))
    units = loadings[[own[0] for own in members]]
    with _without_logging():
        model = semopy.Model("\n".join(lines))
        model.load(cov=pd.DataFrame(correlations, items, items), n_samples=len(items) + 1)
        observed, inner = model.names_lambda
        rows, columns = [observed.index(i) for i in items], [inner.index(f) for f in latents]
        own = rows, np.array(columns)[factors]
        model.mx_lambda[own] = loadings / units[factors]
        model.mx_psi[np.ix_(columns, columns)] = phi * np.outer(units, units)
        model.mx_theta[rows, rows] = 1 - loadings**2
        places = (p.locations[0] for p in model.parameters.values() if p.active)
        model.param_vals = np.array([place.matrix[place.indices] for place in places])
        model.fit(solver=solver, options=dict(_OPTIONS[solver]))
    return model.mx_lambda[own], model.mx_psi[np.ix_(columns, columns)], model.mx_theta[rows, rows]


@contextmanager
def _without_logging() -> Iterator[None]:
    """Keep semopy's warnings from the root logger. Its result is checked in any case."""
    root, silent = logging.getLogger(), logging.NullHandler()

    def is_foreign(record: logging.LogRecord) -> bool:
        return "semopy" not in record.pathname

    root.addHandler(silent)  # Without a handler, logging would set one up for good.
    root.addFilter(is_foreign)
    try:
        with np.errstate(all="ignore"):
            yield
    finally:
        root.removeFilter(is_foreign)
        root.removeHandler(silent)
