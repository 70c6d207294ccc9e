"""The classical rotations: each is a criterion of simple structure, handed to the one search.

Users call them as ``rotate(loadings, "oblimin", gamma=-0.5)``; docs/rotations.md lists them all.
Every function here returns the matrix T for which ``loadings @ T`` is the pattern, and a `Search`.
"""

from __future__ import annotations

from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np

from ..core.arrays import Array, largest_first, principal_axes
from ..core.errors import InputError, check_choice, check_flag
from ..core.solution import Search
from .analytic import Analytic, rank_of
from .criteria import simplicity
from .criteria.simplicity import crawford_ferguson, kaiser_normalised

Rotated = tuple[Array, Search]

# The members of the Crawford–Ferguson family: κ from the numbers of items and factors.
_KAPPAS: dict[str, Callable[[int, int], float]] = {
    "quartimax": lambda items, factors: 0.0,
    "varimax": lambda items, factors: 1 / items,
    "equamax": lambda items, factors: factors / (2 * items),
    "parsimax": lambda items, factors: (factors - 1) / (items + factors - 2),
    "facparsim": lambda items, factors: 1.0,
}
# Geomin has many local optima, so it gets this many times the usual number of starts.
_GEOMIN_EFFORT = 3


def varimax(loadings: Array, *, normalize: bool = True, **search: Any) -> Rotated:
    """Spread each factor's squared loadings as widely as possible (Kaiser, 1958)."""
    return _family(loadings, "varimax", False, normalize, search)


def quartimax(loadings: Array, *, normalize: bool = False, **search: Any) -> Rotated:
    """Put each item on as few factors as possible, which favours a general factor."""
    return _family(loadings, "quartimax", False, normalize, search)


def equamax(
    loadings: Array, *, kappa: float | str = "equamax", normalize: bool = False, **search: Any
) -> Rotated:
    """Share the variance more evenly among the factors than varimax does (Saunders, 1962)."""
    return _family(loadings, kappa, False, normalize, search)


def equamax_obl(loadings: Array, *, normalize: bool = True, **search: Any) -> Rotated:
    """Rotate by the equamax member of the Crawford–Ferguson family, with correlated factors."""
    return _family(loadings, "equamax", True, normalize, search)


def quartimin(loadings: Array, *, normalize: bool = False, **search: Any) -> Rotated:
    """Put each item on as few correlated factors as possible (Jennrich & Sampson, 1966)."""
    return _family(loadings, "quartimax", True, normalize, search)


def cf_ort(
    loadings: Array, *, kappa: float | str = "varimax", normalize: bool = False, **search: Any
) -> Rotated:
    """Rotate by any member of the Crawford–Ferguson family, with uncorrelated factors."""
    return _family(loadings, kappa, False, normalize, search)


def cf_obl(
    loadings: Array, *, kappa: float | str = "varimax", normalize: bool = False, **search: Any
) -> Rotated:
    """Rotate by any member of the Crawford–Ferguson family, with correlated factors."""
    return _family(loadings, kappa, True, normalize, search)


def oblimin(
    loadings: Array, *, gamma: float = 0.0, normalize: bool = False, **search: Any
) -> Rotated:
    """Rotate by direct oblimin. The lower ``gamma`` is, the less the factors correlate."""
    criterion = simplicity.oblimin(_number("gamma", gamma, "a number, usually 0 or below"))
    return Analytic(_of_unit_size(loadings, normalize), criterion, True).rotate(**search)


def geomin_ort(
    loadings: Array, *, delta: float = 0.01, normalize: bool = False, **search: Any
) -> Rotated:
    """Seek a loading near zero for every item, with uncorrelated factors (Yates, 1987)."""
    return _geomin(loadings, delta, False, normalize, search)


def geomin_obl(
    loadings: Array, *, delta: float = 0.01, normalize: bool = False, **search: Any
) -> Rotated:
    """Seek a loading near zero for every item, with correlated factors (Yates, 1987)."""
    return _geomin(loadings, delta, True, normalize, search)


def promax(
    loadings: Array,
    *,
    power: float = 4,
    normalize: bool = True,
    variant: str = "psych",
    **search: Any,
) -> Rotated:
    """Fit the varimax loadings, obliquely, to a power of themselves (Hendrickson & White, 1964).

    Both variants take the powers of the normalised loadings. psych fits the normalised loadings
    to them. SPSS fits the loadings as they are, and keeps the order and signs of varimax.
    """
    as_spss = check_choice("variant", variant, ("psych", "spss")) == "spss"
    return _promax(loadings, "varimax", power, normalize, search, fit_unnormalised=as_spss)


def promax_equamax(
    loadings: Array, *, power: float = 5, normalize: bool = True, **search: Any
) -> Rotated:
    """Rotate by promax from equamax, which places more items than varimax in a small sample.

    The power is 5, and not the usual 4, because that understates high factor correlations.
    """
    return _promax(loadings, "equamax", power, normalize, search, fit_unnormalised=True)


def weighted(loadings: Array, normalize: bool) -> Array:
    """Return the loadings that a criterion sees: Kaiser-normalised, or as they are."""
    # None means no, as it does in factor_analyzer.
    wanted = normalize is not None and check_flag("normalize", normalize)
    return kaiser_normalised(loadings) if wanted else loadings


def _of_unit_size(loadings: Array, normalize: bool) -> Array:
    """Scale all loadings alike. That moves no quartic's optimum, and lets one tolerance serve."""
    loadings = weighted(loadings, normalize)
    return loadings / np.mean((loadings**2).sum(axis=1) ** 2) ** 0.25


def _family(
    loadings: Array, kappa: float | str, oblique: bool, normalize: bool, search: dict[str, Any]
) -> Rotated:
    # An item with no loadings is no part of the criterion, so κ does not count it.
    shape = max(int(loadings.any(axis=1).sum()), 1), loadings.shape[1]
    if isinstance(kappa, str):
        kappa = _KAPPAS[check_choice("kappa, if not a number,", kappa.lower(), [*_KAPPAS])](*shape)
    else:
        kappa = _number("kappa", kappa, "a number from 0 to 1", lambda k: 0 <= k <= 1)
    scaled = _of_unit_size(loadings, normalize)
    return Analytic(scaled, crawford_ferguson(kappa), oblique).rotate(**search)


def _promax(
    loadings: Array,
    start: str,
    power: float,
    normalize: bool,
    search: dict[str, Any],
    *,
    fit_unnormalised: bool,
) -> Rotated:
    power = _number("power", power, "a number of at least 1, usually 2 to 5", lambda p: p >= 1)
    seen, rank = weighted(loadings, normalize), rank_of(loadings)
    # An empty factor stays apart, for there is no regression on it.
    matrix = np.eye(rank) if rank == loadings.shape[1] else principal_axes(loadings)
    orthogonal, report = _family(loadings @ matrix[:, :rank], start, False, normalize, search)
    turn = matrix[:, :rank] @ orthogonal
    turn = largest_first(turn, loadings @ turn)
    ideal = seen @ turn * np.abs(seen @ turn) ** (power - 1)
    # A weak factor's powers are tiny, and a column's size plays no part in the result.
    ideal /= np.abs(ideal).max(axis=0)
    fitted = (loadings if fit_unnormalised else seen) @ turn
    matrix[:, :rank] = turn @ np.linalg.lstsq(fitted, ideal, rcond=None)[0]
    return matrix, report


def _geomin(
    loadings: Array, delta: float, oblique: bool, normalize: bool, search: dict[str, Any]
) -> Rotated:
    delta = _number("delta", delta, "a number above 0, such as 0.01", lambda d: d > 0)
    seen, criterion = weighted(loadings, normalize), simplicity.geomin(delta)
    return Analytic(seen, criterion, oblique, _GEOMIN_EFFORT).rotate(**search)


def _number(
    name: str, value: object, expected: str, allowed: Callable[[float], bool] = lambda _: True
) -> float:
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else np.nan
    if not (np.isfinite(number) and allowed(number)):
        raise InputError(f"{name} must be {expected}; got {value!r}.", name)
    return number
