"""What the adapters share."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Mapping
from types import FunctionType
from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Array, as_pandas
from ..core.errors import InputError, warn
from ..core.index import check_h
from ..core.keywords import renamed
from ..core.labels import Names
from ..core.solution import Solution, factor_names
from ..core.spelling import FLAG_NAMES
from ..pipeline.settings import Settings
from ..scoring.compare import align

# For each attribute that `install` has patched, what was there before. Otherwise it is empty.
ORIGINALS: dict[tuple[Any, str], Any] = {}


def unpatched(owner: Any, name: str) -> Any:
    """Return a host's own attribute, whether or not `install` has replaced it."""
    return ORIGINALS.get((owner, name), vars(owner)[name])


def rebound(function: Callable[..., Any], **names: Any) -> Callable[..., Any]:
    """Copy a host's function so that it sees other values for some of its global names.

    This repairs a call inside the host's code without patching the host.
    """
    source = inspect.unwrap(function)
    scope = {**source.__globals__, **names}
    copy = FunctionType(source.__code__, scope, None, source.__defaults__, source.__closure__)
    copy.__kwdefaults__ = source.__kwdefaults__
    return copy


def solution_of(
    loadings: Array,
    phi: Array | None = None,
    items: Iterable[Any] | None = None,
    factors: Iterable[Any] | None = None,
    **known: Any,
) -> Solution:
    """Return a `Solution`, labelled if the items are known, and orthogonal if Φ is the identity."""
    table: Any = loadings
    if items is not None:
        columns = factor_names(loadings.shape[1]) if factors is None else list(factors)
        table = pd.DataFrame(loadings, list(items), columns)
    if phi is not None and np.allclose(phi, np.eye(len(phi)), atol=1e-8):
        phi = None
    return Solution(table, phi, **known)


def with_h(options: Mapping[str, Any], h: float) -> dict[str, Any]:
    """Return a rotation's options as a `Solution` records them, with h if it is not the default."""
    return {**options, "h": h} if h != Settings.h else dict(options)


def positive_signs(loadings: Array) -> Array:
    """Return, for each factor, the sign that makes its loadings sum to a positive number."""
    return np.where(np.real(loadings).sum(axis=0) < 0, -1.0, 1.0)


def moved_items(loadings: Array, others: Array, names: Names | None) -> list[Any]:
    """Return the items whose largest loading is on another factor in ``others``."""
    homes = [np.abs(table).argmax(axis=1) for table in (loadings, align(others, loadings))]
    return [names[i] if names else i for i in np.flatnonzero(homes[0] != homes[1]).tolist()]


def in_column_order(matrix: Any) -> Any:
    """Put a labelled square matrix's rows in the order of its columns, which the hosts go by."""
    matrix = as_pandas(matrix)
    labelled = isinstance(matrix, pd.DataFrame) and matrix.index.is_unique
    if labelled and matrix.columns.is_unique and set(matrix.index) == set(matrix.columns):
        return matrix.loc[matrix.columns]
    return matrix


def warn_of_unnamed_data(remedy: str) -> None:
    """Warn that a host has lost, or never had, the names that the prior has."""
    warn(
        "The prior has item names but the data have none, so they are matched by position. To "
        f"match them by name, pass {remedy}."
    )


def not_fitted(model: object) -> ValueError:
    """Return the error for a model that has no loadings yet."""
    return InputError(f"This {type(model).__name__} is not fitted. Call its fit method first.")


def popped_h(options: dict[str, Any]) -> float:
    """Take the weight of τ, under either of its names, out of a rotation's options."""
    given: dict[str, Any] = {n: options.pop(n) for n in ("h", "tau_weight") if n in options}
    return check_h(renamed(given, FLAG_NAMES).get("h", Settings.h))
