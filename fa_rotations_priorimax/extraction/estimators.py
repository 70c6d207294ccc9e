"""Unrotated loadings by minimum residuals, maximum likelihood, principal axes or components."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError, suggestion, warn
from ..core.keywords import with_flag_names
from ..core.presets import SPSS, Preset
from ..core.threads import single_threaded
from ..correlations.screening import (
    check_factors,
    check_factors_found,
    is_singular,
    warn_if_unidentified,
)
from .least_squares import BOUNDS, leading_axes, quasi_newton, residual_loss

__all__ = ["check_factors", "factor", "method_name", "minres", "warn_if_unidentified"]

_SYNONYMS = {
    "minres": ("minimumresidual", "uls", "ols", "unweightedleastsquares"),
    "ml": ("mle", "maximumlikelihood"),
    "pa": ("paf", "principalaxis", "principalaxes", "principalaxisfactoring", "principalfactor"),
    "pca": (
        "pc",
        "component",
        "principalcomponent",
        "principalcomponentanalysis",
        "principalcomponentsanalysis",
    ),
}

_CONVERGED_SLOPE = 1e-3
# Principal axes stop where psych::fa does: its min.err and max.iter.
_AXES_TOLERANCE = 1e-3
_AXES_ITERATIONS = 50
# SPSS gives up after 25 unless told otherwise, and then prints no solution to compare with.
_SPSS_ITERATIONS = 1000


def method_name(method: object) -> str:
    """Return "minres", "ml", "pa" or "pca" for any usual name of an extraction.

    Examples
    --------
    >>> method_name("Principal-Axis"), method_name("ULS")
    ('pa', 'minres')
    """
    word = re.sub(r"[\s_-]", "", str(method).lower())
    for name, others in _SYNONYMS.items():
        if word == name or word in others or word.removesuffix("s") in others:
            return name
    raise InputError(
        "The extraction must be 'minres', 'ml' (maximum likelihood), 'pa' (principal axes) or "
        f"'pca' (principal components); got {method!r}.{suggestion(word, _SYNONYMS)}",
        "extraction",
    )


def factor(
    correlations: Array, n_factors: int, method: str = "minres", preset: Preset | None = None
) -> Array:
    """Return unrotated loadings by the named method, if the correlations hold that many factors."""
    estimators: dict[str, Callable[[Array, int], Array]] = {
        "minres": minres,
        "ml": maximum_likelihood,
        "pa": partial(principal_axis_factoring, as_spss=preset is SPSS),
        "pca": principal_components,
    }
    loadings = estimators[method := method_name(method)](correlations, n_factors)
    check_factors_found(loadings, "component" if method == "pca" else "factor")
    if method != "pca":
        warn_if_unidentified(n_factors, len(correlations))
    return loadings


@with_flag_names()
def minres(correlations: Array, n_factors: int) -> Array:
    """Return unrotated loadings, largest factor first, for a correlation matrix.

    They minimise the sum of squared residual correlations (Harman and Jones, 1966). The start and
    the bounds are those of factor_analyzer and psych.

    See Also
    --------
    extract : The same from responses, with names.

    Examples
    --------
    >>> r = np.array([[1, 0.56, 0.48], [0.56, 1, 0.42], [0.48, 0.42, 1]])
    >>> minres(r, 1).round(3).ravel()
    array([0.8, 0.7, 0.6])
    """
    matrix = np.asarray(correlations, dtype=float)
    n_factors = check_factors(n_factors, len(matrix))
    with single_threaded():
        start = np.clip(_unexplained(matrix), *BOUNDS)
        loadings = quasi_newton(matrix, n_factors, start)
        if loadings is None:
            unique = _minimise(
                lambda unique: residual_loss(matrix, unique, n_factors),
                start,
                BOUNDS,
                f"MinRes did not converge for {n_factors} factors. Try fewer.",
            )
            loadings = _loadings(*leading_axes(matrix - np.diag(unique), n_factors))
    return _pointing_up(loadings)


def maximum_likelihood(correlations: Array, n_factors: int) -> Array:
    """Return the unrotated loadings that are most likely for normal data (Jöreskog, 1967).

    The search runs over the logarithms of the unique variances, where it is well scaled. The loss
    leaves out the constant log |R|, and so stays finite for a singular matrix.
    """
    matrix = np.asarray(correlations, dtype=float)
    n_factors = check_factors(n_factors, len(matrix))

    def scaled_axes(logs: Array) -> tuple[Array, Array]:
        scales = np.exp(-logs / 2)
        values, vectors = leading_axes(matrix * np.outer(scales, scales), n_factors)
        return np.maximum(values, 1), vectors

    def loss(logs: Array) -> tuple[float, Array]:
        values, vectors = scaled_axes(logs)
        precisions = np.exp(-logs)
        value = (logs + precisions).sum() + (np.log(values) - values + 1).sum()
        return float(value), 1 - precisions + vectors**2 @ (values - 1)

    with single_threaded():
        if is_singular(np.linalg.eigvalsh(matrix)):
            warn(
                "Maximum likelihood is not reliable for a singular or smoothed correlation "
                "matrix, as this one is. Extract by minres."
            )
        logs = _minimise(
            loss,
            np.log(np.clip(_unexplained(matrix), *BOUNDS)),
            (np.log(BOUNDS[0]), np.log(BOUNDS[1])),
            f"Maximum likelihood did not converge for {n_factors} factors. Try fewer.",
        )
        values, vectors = scaled_axes(logs)
    return _pointing_up(np.exp(logs / 2)[:, None] * _loadings(values - 1, vectors))


def principal_axis_factoring(correlations: Array, n_factors: int, as_spss: bool = False) -> Array:
    """Return unrotated loadings by iterated principal axes, from squared multiple correlations.

    psych stops when the sum of the communalities has settled, and SPSS when each of them has.
    SPSS also takes a negative eigenvalue by its size, where psych takes it as zero.
    """
    reduced = np.array(correlations, dtype=float)
    n_factors = check_factors(n_factors, len(reduced))
    limit = _SPSS_ITERATIONS if as_spss else _AXES_ITERATIONS
    with single_threaded():
        common = 1 - _unexplained(reduced)
        for _ in range(limit):
            np.fill_diagonal(reduced, common)
            values, vectors = leading_axes(reduced, n_factors)
            loadings = _loadings(np.abs(values) if as_spss else values, vectors)
            common = (loadings**2).sum(axis=1)
            changes = common - reduced.diagonal()
            if (np.abs(changes).max() if as_spss else abs(changes.sum())) <= _AXES_TOLERANCE:
                break
            if as_spss and common.max() > 1:
                warn(
                    "A communality passed 1 during principal axis factoring. SPSS gives no "
                    f"solution then, and this one has not converged. Try fewer than {n_factors} "
                    "factors, or extract by minres."
                )
                break
        else:
            warn(
                f"Principal axes did not converge in {limit} iterations for "
                f"{n_factors} factors. Try fewer, or extract by minres."
            )
    return _pointing_up(loadings)


def principal_components(correlations: Array, n_components: int) -> Array:
    """Return the items' correlations with the leading principal components (Hotelling, 1933)."""
    matrix = np.asarray(correlations, dtype=float)
    n_components = check_factors(n_components, len(matrix), "component")
    with single_threaded():
        return _pointing_up(_loadings(*leading_axes(matrix, n_components)))


def _unexplained(matrix: Array) -> Array:
    """Return one minus each item's squared multiple correlation with the others."""
    try:
        root = np.linalg.cholesky(matrix)
        if np.diag(root).min() > 1e-3:
            return 1 / np.diag(np.linalg.inv(matrix))
    except np.linalg.LinAlgError:
        pass
    values, vectors = np.linalg.eigh(matrix)
    return 1 / (vectors**2 / np.maximum(values, 1e-8)).sum(axis=1)


def _minimise(
    loss: Callable[[Array], tuple[float, Array]],
    start: Array,
    bounds: tuple[float, float],
    complaint: str,
) -> Array:
    from scipy.optimize import Bounds, minimize  # Slow to import, and most fits do without it.

    options = {"maxiter": 1000, "ftol": 1e-14, "gtol": 1e-7}
    result = minimize(
        loss, start, jac=True, method="L-BFGS-B", bounds=Bounds(*bounds), options=options
    )
    if np.abs(result.x - np.clip(result.x - result.jac, *bounds)).max() > _CONVERGED_SLOPE:
        warn(complaint)
    return result.x


def _loadings(values: Array, vectors: Array) -> Array:
    return vectors * np.sqrt(np.maximum(values, 0))


def _pointing_up(loadings: Array) -> Array:
    return loadings * np.where(loadings.sum(axis=0) < 0, -1.0, 1.0)
