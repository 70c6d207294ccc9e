"""factor_analyzer: estimators that take any registered rotation, and a reader for its models.

The methods call the host's originals by name, never through ``super()``, because `install` puts
these very functions on the host's own classes.
"""

from __future__ import annotations

import inspect
from typing import Any

import factor_analyzer as host
import numpy as np
import pandas as pd
import sklearn.exceptions
import sklearn.utils
from factor_analyzer.rotator import POSSIBLE_ROTATIONS

from .. import priors
from ..arrays import Array, check_size
from ..criterion import Index
from ..extraction.screening import as_responses, check_variation, warn_of_duplicates
from ..labels import match, names_of
from ..plugin import as_solution, find_rotation
from ..plugin.rotating import rotate
from ..solution import Solution, warn_of_heywood_cases
from .common import not_fitted, rebound, solution_of

_RENAMED = "ensure_all_finite" in inspect.signature(sklearn.utils.check_array).parameters


def check_array(array: Any, **options: Any) -> Any:
    """Call scikit-learn's ``check_array`` with the name that it now has for one option."""
    if _RENAMED and "force_all_finite" in options:
        options["ensure_all_finite"] = options.pop("force_all_finite")
    return sklearn.utils.check_array(array, **options)


def get_free_parameter_idxs(x: Array, eq: float = 1) -> Array:
    """Give the host's function of this name a copy, since pandas 3 hands it a read-only array."""
    return host.utils.get_free_parameter_idxs(x if x.flags.writeable else x.copy(), eq)


_init = host.FactorAnalyzer.__init__
_fit = rebound(host.FactorAnalyzer.fit, check_array=check_array)
_transform = rebound(host.FactorAnalyzer.transform, check_array=check_array)
_communalities = host.FactorAnalyzer.get_communalities
_rotator_init = host.Rotator.__init__
_rotator_fit_transform = host.Rotator.fit_transform


class FactorAnalyzer(host.FactorAnalyzer):
    """factor_analyzer's estimator, with priorimax and every other registered rotation.

    The host's own rotations keep the host's own results.

    Parameters
    ----------
    prior : array, DataFrame, item texts or path, optional
        Item similarities, matched to a DataFrame's columns by name.
    rotation_kwargs : dict, optional
        The rotation's options, such as ``{"oblique": True}``; see `rotate`.
    n_factors, rotation, method, use_smc, is_corr_matrix, bounds, impute, svd_method
        As in the host.

    Attributes
    ----------
    omega_, tau_, theta_ : float or None
        Agreement with the prior, if one was given.
    search_ : Search or None
        Whether the search converged, and how many starts reached the best value.
    rotation_matrix_ : ndarray
        For a rotation that the host lacks, the unrotated loadings times this are ``loadings_``,
        and ``phi_`` and ``structure_`` are in the same order.

    Examples
    --------
    >>> from fa_rotations_priorimax.datasets import load_demo
    >>> demo = load_demo()
    >>> fa = FactorAnalyzer(3, rotation="priorimax", prior=demo.items["text"]).fit(demo.responses)
    >>> fa.loadings_.shape, fa.search_.converged
    ((18, 3), True)
    """

    prior: Any = None
    loadings_: Any
    structure_: Any

    def __init__(
        self,
        n_factors: int = 3,
        rotation: str | None = "promax",
        method: str = "minres",
        use_smc: bool = True,
        is_corr_matrix: bool = False,
        bounds: tuple[float, float] | None = (0.005, 1),
        impute: str = "median",
        svd_method: str = "randomized",
        rotation_kwargs: dict[str, Any] | None = None,
        prior: Any = None,
    ) -> None:
        extraction = (method, use_smc, is_corr_matrix, bounds, impute, svd_method)
        _init(self, n_factors, rotation, *extraction, rotation_kwargs)
        self.prior = prior

    def fit(self, X: Any, y: Any = None) -> FactorAnalyzer:
        """Extract the factors with the host, and rotate them."""
        values, names = as_responses(X)
        check_size(values.shape[1], self.n_factors)
        options = dict(self.rotation_kwargs or {})
        prior = _aligned_prior(self, self.rotation, options, names, values.shape[1], "the data")
        if not self.is_corr_matrix:
            check_variation(values, names)
        elif names and names_of(X.index, "the data") and set(X.index) == set(X.columns):
            values = as_responses(X.loc[X.columns])[0]

        if _is_hosts(self.rotation):
            _fit_host(self, values, names, rotation_kwargs=options)
            structure = self.loadings_ if self.structure_ is None else self.structure_
            if str(self.method).lower() != "principal":
                warn_of_heywood_cases((self.loadings_ * structure).sum(axis=1), names)
            _record(self, names, prior)
        else:
            _fit_host(self, values, names, rotation=None, rotation_kwargs=None)
            # The host's "principal" with svd_method="lapack" returns every component.
            unrotated = solution_of(self.loadings_[:, : self.n_factors], items=names)
            solution = rotate(unrotated, self.rotation, prior=prior, **options)
            self.loadings_ = solution.pattern.copy()
            self.rotation_matrix_ = solution.rotation_matrix
            self.phi_ = None if solution.phi is None else np.array(solution.phi)
            self.structure_ = None if solution.phi is None else solution.structure
            _record(self, names, prior, solution=solution)
        self.n_features_in_ = values.shape[1]
        return self

    def transform(self, X: Any) -> Array:
        """Return factor scores. A DataFrame's columns are matched by name to those of the fit."""
        if self.loadings_ is None:
            raise sklearn.exceptions.NotFittedError(str(not_fitted(self)))
        items = getattr(self, "item_names_", None)
        if items and isinstance(X, pd.DataFrame):
            sizes, sides = (len(items), X.shape[1]), ("the fitted data", "the new data")
            X = X.iloc[:, match(items, names_of(X.columns, sides[1]), sizes, sides)]
        return _transform(self, X)

    def get_communalities(self) -> Array:
        """Return the communalities, allowing for Φ under a rotation that the host lacks."""
        if _is_hosts(self.rotation) or self.structure_ is None:
            return _communalities(self)
        return (self.loadings_ * self.structure_).sum(axis=1)


class Rotator(host.Rotator):
    """factor_analyzer's rotator, with priorimax and every other registered rotation.

    Parameters
    ----------
    prior, rotation_kwargs
        As for `FactorAnalyzer`, whose ``omega_``, ``tau_``, ``theta_`` and ``search_`` it has too.
    method, normalize, power, kappa, gamma, delta, max_iter, tol
        As in the host. All but ``method`` apply to the host's own rotations only.

    Attributes
    ----------
    rotation_ : ndarray
        T in the host's convention: the loadings are ``X @ inv(T).T``, which is ``X @ T`` for an
        orthogonal rotation.
    """

    prior: Any = None
    rotation_kwargs: dict[str, Any] | None = None

    def __init__(
        self,
        method: str = "varimax",
        normalize: bool = True,
        power: int = 4,
        kappa: float = 0,
        gamma: float = 0,
        delta: float = 0.01,
        max_iter: int = 500,
        tol: float = 1e-5,
        prior: Any = None,
        rotation_kwargs: dict[str, Any] | None = None,
    ) -> None:
        _rotator_init(self, method, normalize, power, kappa, gamma, delta, max_iter, tol)
        self.prior = prior
        self.rotation_kwargs = rotation_kwargs

    def fit_transform(self, X: Any, y: Any = None) -> Array:
        """Rotate unrotated loadings, and return the result."""
        names = names_of(X.index, "the loadings") if isinstance(X, pd.DataFrame) else None
        options = dict(self.rotation_kwargs or {})
        prior = _aligned_prior(self, self.method, options, names, len(X), "the loadings")
        if _is_hosts(self.method):
            if options:
                raise ValueError(
                    f"Pass the options of {self.method!r} to Rotator itself, as in the host, and "
                    "not in rotation_kwargs."
                )
            _rotator_fit_transform(self, X)
            _record(self, names, prior)
        else:
            solution = rotate(X, self.method, prior=prior, **options)
            self.loadings_ = solution.pattern.copy()
            self.rotation_ = np.linalg.inv(np.asarray(solution.rotation_matrix)).T
            self.phi_ = None if solution.phi is None else np.array(solution.phi)
            _record(self, names, prior, solution=solution)
        return self.loadings_


def read(model: Any) -> Solution | None:
    """Return the standardised solution of one of the host's fitted estimators."""
    if not isinstance(model, host.FactorAnalyzer | host.Rotator | host.ConfirmatoryFactorAnalyzer):
        return None
    if model.loadings_ is None:
        raise not_fitted(model)
    loadings = np.asarray(model.loadings_)
    if isinstance(model, host.ConfirmatoryFactorAnalyzer):
        deviations = np.sqrt(np.diag(model.get_model_implied_cov()))[:, None]
        return solution_of(loadings / deviations, model.factor_varcovs_, model.model.variable_names)

    if isinstance(model, host.Rotator):
        method, phi = model.method, model.phi_
    else:
        method, phi = model.rotation, None
        if model.structure_ is not None:  # The host sorts this, but leaves phi_ unsorted.
            phi = np.linalg.lstsq(loadings, model.structure_, rcond=None)[0]
        loadings = loadings / np.sqrt(np.diag(model.corr_))[:, None]
    options = dict(getattr(model, "rotation_kwargs", None) or {})
    options.pop("prior", None)
    items, search = getattr(model, "item_names_", None), getattr(model, "search_", None)
    return solution_of(loadings, phi, items, method=method, options=options, search=search)


def _is_hosts(rotation: Any) -> bool:
    return rotation is None or str(rotation).lower() in POSSIBLE_ROTATIONS


def _aligned_prior(
    model: Any, rotation: Any, options: dict[str, Any], names: Any, n_items: int, other: str
) -> Array | None:
    """Check the rotation and the prior before the slow extraction. Take ``prior`` from options."""
    prior = options.pop("prior", None)
    if prior is not None and model.prior is not None:
        raise ValueError(
            "The prior was given twice. Keep prior=, and drop it from rotation_kwargs."
        )
    prior = model.prior if prior is None else prior
    needed = not _is_hosts(rotation) and find_rotation(rotation).uses_prior
    return priors.aligned(prior, names, n_items, other) if needed or prior is not None else None


def _fit_host(model: Any, values: Array, names: list[str] | None, **settings: Any) -> None:
    """Run the host's fit under other settings, and leave the model's parameters as they were."""
    kept = {name: value for name, value in vars(model).items() if not name.endswith("_")}
    model.corr_ = None
    try:
        vars(model).update(settings)
        try:
            _fit(model, values)
        except np.linalg.LinAlgError:  # Its start inverts the correlations, which may be singular.
            model.use_smc = False
            _fit(model, values)
    except np.linalg.LinAlgError as error:
        raise ValueError(
            f"The {model.method!r} extraction failed ({error}). Look for duplicate columns, and "
            "for columns that are sums of others."
        ) from error
    finally:
        vars(model).update(kept)
        if model.corr_ is not None:
            scale = np.sqrt(np.diag(model.corr_))
            warn_of_duplicates(model.corr_ / np.outer(scale, scale), names)


def _record(
    model: Any, names: list[str] | None, prior: Array | None, solution: Solution | None = None
) -> None:
    model.item_names_, model.search_ = names, solution.search if solution else None
    score = solution.score if solution else None
    if score is None and prior is not None:
        score = Index(prior).score(as_solution(model).structure)
    model.omega_, model.tau_, model.theta_ = (
        (score.omega, score.tau, score.theta) if score else (None, None, None)
    )
