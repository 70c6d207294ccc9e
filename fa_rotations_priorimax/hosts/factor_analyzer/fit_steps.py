"""``FactorAnalyzer.fit`` and ``Rotator.fit_transform``, step by step."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Array, as_matrix, as_pandas
from ...core.errors import InputError, listing, quiet, warn
from ...core.labels import names_of
from ...core.solution import Solution, check_finite_loadings, warn_of_heywood_cases
from ...correlations.estimation import Correlations
from ...correlations.screening import as_responses, looks_like_correlations
from ...plugin import as_solution, find_rotation
from ..chosen_columns import answer_codes
from ..common import moved_items, warn_of_unnamed_data
from .request import Request
from .rotated import OPTIONS, as_in_a_fit, by_host, by_pipeline
from .sample import sample_of
from .unrotated import check_extraction, is_principal, our_loadings, unrotated_loadings


class DefaultTrue(int):
    """A default of True that can be told from the user's own True, also in a clone."""

    __module__ = __name__.rpartition(".")[0]  # Pickles then name the package, and not this file.

    def __repr__(self) -> str:
        return "True"


def fit_analyzer(model: Any, data: Any) -> None:
    """Fit a ``FactorAnalyzer``. A fit that fails leaves the last one as it was."""
    data = as_pandas(data)
    table = data.matrix if isinstance(data, Correlations) else data
    values, names = as_responses(table, limited=False)
    request = Request.of(model, model.rotation, names, values.shape[1], "the data")
    check_extraction(model, request, values.shape[1])
    if request.by_position:
        warn_of_unnamed_data('a DataFrame; in a Pipeline, set_output(transform="pandas")')
    sample = sample_of(model, data, values, names)
    deviations, sort = sample.deviations, not is_principal(model)

    weight = moved = None
    if model.assisted:
        unrotated, weight = our_loadings(model, sample, request.prior)
        result = as_in_a_fit(unrotated, request, deviations, sort)
        with quiet():
            plain = our_loadings(model, sample)[0]
            without = as_in_a_fit(plain, request, deviations, sort)
        moved = moved_items(result.loadings, without.loadings, names)
    else:
        unrotated = plain = unrotated_loadings(model, sample, request)
        result = as_in_a_fit(unrotated, request, deviations, sort)
    if request.is_hosts and not is_principal(model):  # Our own rotations have said so already.
        warn_of_heywood_cases(((unrotated / deviations) ** 2).sum(axis=1), names)

    result.record(model, request, deviations)
    model.loadings_, model.rotation_matrix_, model.phi_ = result.loadings, result.matrix, result.phi
    model.structure_ = None if result.phi is None else result.structure
    model.corr_, model.weights_ = sample.matrix, None
    model.mean_, model.std_ = _moments(sample.responses)
    model.wording_weight_, model.moved_by_wording_ = weight, moved
    model._communalities_of_data = (plain**2).sum(axis=1) if model.assisted else None
    model._answer_codes = answer_codes(table)
    model.n_features_in_ = values.shape[1]
    vars(model).pop("feature_names_in_", None)
    if names and all(isinstance(label, str) for label in table.columns):
        model.feature_names_in_ = np.array(names, dtype=object)


def _moments(responses: Array | None) -> tuple[Array | None, Array | None]:
    if responses is None:
        return None, None
    if np.isnan(responses).any():
        return np.nanmean(responses, axis=0), np.nanstd(responses, axis=0)
    return responses.mean(axis=0), responses.std(axis=0)


def fit_rotator(model: Any, loadings: Any) -> None:
    """Fit a ``Rotator``."""
    loadings = _indexed(loadings)
    table = loadings.loadings if isinstance(loadings, Solution) else loadings
    names = names_of(table.index, "the loadings") if isinstance(table, pd.DataFrame) else None
    values = as_matrix(table, "the loadings")
    request = Request.of(model, model.method, names, len(values), "the loadings")
    if request.rotation is None:
        raise InputError(f"Rotator needs a rotation as its method; got {model.method!r}.")
    given = options_given(model)
    if not request.is_hosts:
        result = by_pipeline(as_solution(loadings), _with_own_options(request, given))
    elif request.options:
        raise InputError(
            f"Pass the options of {model.method!r} to Rotator itself, as in the host, and "
            "not in rotation_kwargs."
        )
    else:
        check_finite_loadings(values, names)
        if values.shape[1] > len(values):
            as_solution(values)  # It refuses a transposed table.
        if len(values) > 2 and looks_like_correlations(table):
            warn(
                "The loadings look like a correlation matrix or a covariance matrix. Extract "
                "factors from it first."
            )
        if isinstance(loadings, Solution) and loadings.phi is not None:
            values = loadings.unrotated
        result = by_host(values, request.rotation, given, "loadings")

    result.record(model, request)
    matrix = np.asarray(result.matrix)
    model.loadings_, model.phi_ = result.loadings, result.phi
    model.rotation_ = matrix if request.rotation == "promax" else np.linalg.inv(matrix).T
    model.wording_weight_ = loadings.wording_weight if isinstance(loadings, Solution) else None


def _indexed(loadings: Any) -> Any:
    """Let a first column of text name the items of a polars or pyarrow table."""
    frame = as_pandas(loadings)
    if frame is not loadings and all(isinstance(cell, str) for cell in frame.iloc[:, 0]):
        return frame.set_index(frame.columns[0])
    return frame


def options_given(rotator: Any) -> dict[str, Any]:
    """Return those of the host's options that the user has set on a ``Rotator``."""
    given = {name: getattr(rotator, name) for name in OPTIONS}
    changed = {name: value for name, value in given.items() if value != OPTIONS[name]}
    # A Rotator that the host made, before `install`, has a plain True for its default.
    said = "prior" in vars(rotator) and not isinstance(rotator.normalize, DefaultTrue)
    return {**changed, "normalize": bool(rotator.normalize)} if said else changed


def _with_own_options(request: Request, given: dict[str, Any]) -> Request:
    """Hand a registered rotation the ``Rotator``'s own options that it has, and name the rest."""
    method = find_rotation(request.rotation)
    taken = {name: value for name, value in given.items() if method.accepts(name)}
    if ignored := [name for name in given if name not in taken and given[name] != OPTIONS[name]]:
        warn(
            f"The rotation {method.name!r} ignores the Rotator's {listing(ignored)}. Pass its own "
            "options in rotation_kwargs."
        )
    for name in taken.keys() & request.options.keys():
        if taken[name] != OPTIONS[name]:
            raise InputError(f"{name} was given twice. Drop it from rotation_kwargs.")
    return replace(request, options={**taken, **request.options})
