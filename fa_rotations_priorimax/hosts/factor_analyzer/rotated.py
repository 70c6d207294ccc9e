"""The rotation of a ``FactorAnalyzer`` or a ``Rotator``, by the host's code or by ours."""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from dataclasses import astuple, dataclass, field
from typing import Any

import factor_analyzer as host
import numpy as np

from ...core.arrays import Array
from ...core.errors import InputError, listing, warn
from ...core.index import Index
from ...core.solution import Score, Search, Solution
from ...core.spelling import respelled
from ...correlations.screening import check_factors_found
from ...pipeline.fitting import rotated
from .. import faults
from ..common import positive_signs, solution_of, unpatched, with_h
from .request import Request

_init = unpatched(host.Rotator, "__init__")
_fit_transform = unpatched(host.Rotator, "fit_transform")

# The host's options for a rotation, with their defaults.
OPTIONS = {
    name: parameter.default
    for name, parameter in inspect.signature(_init).parameters.items()
    if name not in ("self", "method")
}


@dataclass(frozen=True, eq=False)
class Rotated:
    """Rotated loadings, which are the unrotated ones times ``matrix``, in whatever units."""

    loadings: Array
    matrix: Array | None = None
    phi: Array | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    search: Search | None = None
    score: Score | None = None
    factors: list[str] | None = None

    @property
    def structure(self) -> Array:
        """The loadings times Φ."""
        return self.loadings if self.phi is None else self.loadings @ self.phi

    def record(self, model: Any, request: Request, deviations: Any = 1.0) -> None:
        """Set the fitted attributes that both of our estimators have, and the host's lack."""
        score = self.score
        if score is None and request.prior is not None:
            standardised = Solution(self.loadings / deviations, self.phi)
            score = Index(request.prior.to_numpy(), request.h).score(standardised.structure)
        model.omega_, model.tau_, model.theta_ = astuple(score) if score else (None, None, None)
        model.item_names_, model.search_ = request.names, self.search
        # Parameters can be set again without a new fit, so what made this fit is kept apart.
        model._made_by = {
            "method": request.rotation,
            "options": with_h(self.options, request.h),
            "factors": self.factors,
        }


@respelled("{name!r} in rotation_kwargs", "n_starts", "weight")
def by_pipeline(unrotated: Any, request: Request, deviations: Any = 1.0) -> Rotated:
    """Rotate a standardised `Solution` with a registered rotation."""
    solution = rotated(unrotated, request.settings, request.prior)
    return Rotated(
        solution.pattern * deviations,
        solution.rotation_matrix,
        None if solution.phi is None else np.array(solution.phi),
        solution.options,
        solution.search,
        solution.score,
        list(map(str, solution.to_frame().columns)),
    )


def by_host(unrotated: Array, method: str, options: Mapping[str, Any], source: str) -> Rotated:
    """Rotate with the host's ``Rotator``, and warn if the result is not what the name promises.

    ``source`` is what a warning tells the user to pass to `rotate`.
    """
    _check_options(method, options, source)
    if unrotated.shape[1] == 1:  # The host's varimax and promax fail on one factor.
        sign = positive_signs(unrotated)
        return Rotated(unrotated * sign, np.diag(sign), None, options)
    rotator = object.__new__(host.Rotator)
    _init(rotator, method, **options)
    try:
        with np.errstate(divide="ignore", invalid="ignore"):
            loadings = _fit_transform(rotator, unrotated)
        if not np.isfinite(loadings).all():
            raise np.linalg.LinAlgError("its loadings are not finite")
    except np.linalg.LinAlgError as error:
        check_factors_found(unrotated)
        raise InputError(
            f"factor_analyzer's own {method} failed ({error}). Look for items whose loadings are "
            f"all zero, or call fp.rotate({source}, {method!r})."
        ) from error
    if not faults.warn_of_factor_analyzer(method, options, source) and method != "promax":
        read = faults.read_by_factor_analyzer(method, options)
        faults.warn_of_better_optimum(
            "factor_analyzer's", method, unrotated, loadings, source, (method, read)
        )
    matrix = rotator.rotation_ if method == "promax" else np.linalg.inv(rotator.rotation_).T
    return Rotated(loadings, matrix, rotator.phi_, options)


def _check_options(method: str, options: Mapping[str, Any], source: str) -> None:
    if unknown := options.keys() - OPTIONS.keys():
        raise InputError(
            f"factor_analyzer's own {method} has no option {listing(sorted(unknown))}. It has "
            f"{listing(OPTIONS)}; fp.rotate({source}, {method!r}) has others."
        )


def as_in_a_fit(unrotated: Array, request: Request, deviations: Array, sort: bool) -> Rotated:
    """Rotate a ``FactorAnalyzer``'s loadings, and give the host's its own order and signs."""
    if not request.is_hosts:
        standardised = solution_of(unrotated / deviations, items=request.names)
        return by_pipeline(standardised, request, deviations)
    if request.rotation is None:
        return Rotated(unrotated)
    options = dict(request.options)
    if options.pop("method", None) is not None:
        warn("A method in rotation_kwargs is ignored. Pass it as rotation=.")
    if unrotated.shape[1] == 1:
        _check_options(request.rotation, options, "model")
        warn("No rotation will be performed when the number of factors equals 1.")
        return Rotated(unrotated)
    result = by_host(unrotated, request.rotation, options, "model")
    shuffle = np.diag(positive_signs(result.loadings))
    if sort:
        shuffle = shuffle[:, np.argsort((result.loadings**2).sum(axis=0))[::-1]]
    phi = None if result.phi is None else shuffle.T @ result.phi @ shuffle
    return Rotated(result.loadings @ shuffle, np.asarray(result.matrix) @ shuffle, phi, options)
