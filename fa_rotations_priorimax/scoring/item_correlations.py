"""The items' correlations that a user gives to the scorer, matched to each solution."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Array, as_pandas
from ..core.errors import InputError
from ..core.labels import match, name_identity, names_of
from ..core.shortened import lengthened
from ..core.solution import Solution
from ..core.spelling import respelled
from ..correlations.estimation import as_correlations
from ..correlations.screening import looks_like_correlations
from ..tables.square import read_matrix
from ..tables.text import existing

_WHAT = "the correlations"


def identities(items: Iterable[Any], known: Iterable[Any]) -> list[str]:
    """Return what each item's name shares with its spelling among the known names."""
    names = lengthened(list(map(str, items)), list(map(str, known)))
    return [name_identity(name) for name in names]


def correlation_frame(given: Any, prior: pd.DataFrame) -> pd.DataFrame | None:
    """Return a correlation matrix for responses, a matrix, its path or `Correlations`.

    Columns of responses that the prior does not name, such as an ID, are left out first.
    """
    if given is None:
        return None
    if isinstance(given, str | os.PathLike):
        given = _read(given)
    given = as_pandas(given)
    if isinstance(given, pd.DataFrame) and names_of(prior.index, "the prior"):
        kept = _among(given.columns, prior.index)
        is_square = given.shape[0] == given.shape[1]
        if kept.sum() > 2 and not (is_square and looks_like_correlations(given)):
            given = given.loc[:, kept]
    return as_correlations(given).matrix


def correlations_for(
    solution: Solution, correlations: pd.DataFrame | None, prior: pd.DataFrame
) -> Array | None:
    """Return the correlations of a solution's items. Where it names none, the prior does."""
    if correlations is None:
        return None
    listed = names_of(prior.index, "the prior")
    items, names = solution.items or listed, names_of(correlations.index, _WHAT)
    if names is None and items and listed and identities(items, listed) != identities(listed, ()):
        raise InputError(
            "The correlations have no item names, and the solution and the prior do not list the "
            "same items in one order, so they could follow either. Give a labelled DataFrame.",
            "correlations",
        )
    if items and names and (kept := _among(names, items)).sum() == len(items):
        correlations = correlations.loc[kept, kept]
        names = list(map(str, correlations.index))
    sizes = len(solution.pattern), len(correlations)
    order = match(items, names, sizes, ("the loadings", _WHAT))
    return correlations.to_numpy()[np.ix_(order, order)]


def _among(names: Iterable[Any], items: Iterable[Any]) -> Array:
    """Say which of the names are those of the items."""
    wanted = set(identities(items, names))
    return np.array([name_identity(name) in wanted for name in names])


def _read(path: Any) -> pd.DataFrame:
    path = existing(path)
    try:
        with respelled("", "encoding"):
            return read_matrix(path, "the correlation matrix")
    except ValueError as error:
        raise InputError(
            f"{path} cannot be read as a correlation matrix. If it holds responses, pass them as "
            f"a DataFrame, or pass analyse(path).correlations. {error}",
            "correlations",
        ) from error
