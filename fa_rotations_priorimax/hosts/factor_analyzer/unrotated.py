"""The extraction of a ``FactorAnalyzer``: the host's, or ours where that gives the same result."""

from __future__ import annotations

from typing import Any

import factor_analyzer as host
import numpy as np

from ...core.arrays import Array
from ...core.errors import InputError, check_choice, check_count
from ...core.spelling import respelled
from ...correlations.screening import (
    check_factors,
    check_factors_found,
    is_singular,
    warn_if_unidentified,
)
from ...extraction.least_squares import BOUNDS
from ...pipeline.fitting import extracted
from ...pipeline.settings import Settings
from ..common import positive_signs, rebound, unpatched
from .repairs import check_array
from .request import Request
from .sample import PAIRWISE, Sample

_OUR_NAMES = {"minres": "minres", "uls": "minres", "ml": "ml", "mle": "ml"}

_fit = rebound(unpatched(host.FactorAnalyzer, "fit"), check_array=check_array)


def check_extraction(model: Any, request: Request, n_items: int) -> None:
    """Refuse, before any work is done, settings that no extraction could follow."""
    check_choice("impute", str(model.impute).lower(), ("median", "mean", "drop", PAIRWISE))
    _stand_in(model)._arg_checker()
    n_factors = check_count("The number of factors", model.n_factors)
    # The host's users ask for as many factors as items, to see every eigenvalue.
    if n_factors > n_items or request.prior is not None or not request.is_hosts:
        check_factors(n_factors, n_items)
    if model.assisted and (is_principal(model) or not _has_default_bounds(model)):
        raise InputError(
            "Wording-assisted extraction needs method='minres' or 'ml', and the default bounds. "
            "Change those, or drop assisted=True."
        )


def is_principal(model: Any) -> bool:
    """Whether the model extracts principal components, and not common factors."""
    return str(model.method).lower() == "principal"


def unrotated_loadings(model: Any, sample: Sample, request: Request) -> Array:
    """Return the unrotated loadings of the data alone, in the units of ``sample.matrix``.

    Under the host's rotations they are the host's. Under ours, our MinRes stands in for the
    host's, being many times faster, wherever both reach the same optimum. That takes the same
    start and bounds, and a model that is identified and has no Heywood case.
    """
    n_items, n_factors = len(sample.deviations), model.n_factors
    method = _OUR_NAMES.get(str(model.method).lower())
    if method == "ml" and is_singular(np.linalg.eigvalsh(sample.correlations.matrix)):
        return our_loadings(model, sample)[0]  # The host's likelihood is NaN, so it never moves.
    same_search = method == "minres" and model.use_smc and _has_default_bounds(model)
    if not request.is_hosts and same_search and (n_items - n_factors) ** 2 >= n_items + n_factors:
        loadings = our_loadings(model, sample)[0]
        if ((loadings / sample.deviations) ** 2).sum(axis=1).max() < 1 - 2 * BOUNDS[0]:
            return loadings
    if request.is_hosts or np.allclose(sample.deviations, 1):
        loadings = _hosts_loadings(model, sample)
    else:  # The host's bounds on the uniquenesses suit correlations, and not covariances.
        standardised = Sample(sample.correlations, np.ones_like(sample.deviations))
        loadings = _hosts_loadings(model, standardised) * sample.deviations
    if not request.is_hosts:
        check_factors_found(loadings / sample.deviations)
    if not is_principal(model):
        warn_if_unidentified(n_factors, n_items)
    return loadings


@respelled("{name}=", "n_observations")
def our_loadings(model: Any, sample: Sample, assisting: Any = None) -> tuple[Array, float | None]:
    """Return the pipeline's unrotated loadings, and the weight of a prior that assists it."""
    method = _OUR_NAMES[str(model.method).lower()]
    settings = Settings(
        n_factors=model.n_factors, extraction=method, assisted=assisting is not None
    )
    solution = extracted(sample.correlations, settings, assisting)[0]
    loadings = solution.pattern
    order = np.argsort(-(loadings**2).sum(axis=0), kind="stable")
    return loadings[:, order] * sample.deviations, solution.wording_weight


def _has_default_bounds(model: Any) -> bool:
    return model.bounds is not None and tuple(model.bounds) == BOUNDS


def _stand_in(model: Any, **settings: Any) -> Any:
    """Return a copy for the host's code to work on, as that rewrites its own parameters."""
    copy = object.__new__(type(model))
    vars(copy).update(vars(model), rotation=None, rotation_kwargs=None, **settings)
    if str(copy.impute).lower() == PAIRWISE:
        copy.impute = "drop"  # The host then gets complete answers, or a matrix.
    return copy


def _hosts_loadings(model: Any, sample: Sample) -> Array:
    is_matrix = sample.responses is None or sample.as_given is None
    if is_principal(model) and is_matrix:
        raise InputError(
            "method='principal' needs complete responses, and not a matrix or impute='pairwise'. "
            "Choose another way to impute, or method='minres'."
        )
    data = sample.matrix if sample.as_given is None else sample.as_given
    copy = _stand_in(model, is_corr_matrix=is_matrix)
    try:
        try:
            _fit(copy, data)
        except np.linalg.LinAlgError:  # Its start inverts the correlations, which may be singular.
            copy.use_smc = False
            _fit(copy, data)
        if not np.isfinite(copy.loadings_).all():
            raise np.linalg.LinAlgError("its loadings are not finite")
    except np.linalg.LinAlgError as error:
        raise InputError(
            f"The {model.method!r} extraction failed ({error}). Look for duplicate columns, and "
            "for columns that are sums of others."
        ) from error
    # With svd_method="lapack" the host returns every component, and it signs no single factor.
    loadings = copy.loadings_[:, : model.n_factors]
    return loadings * positive_signs(loadings)
