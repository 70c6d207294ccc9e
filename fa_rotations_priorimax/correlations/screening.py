"""The checks that every entry point makes before it factors, each with its one message."""

from __future__ import annotations

from typing import Any, Literal

import numpy as np
import pandas as pd

from ..core.arrays import Array, as_matrix, as_pandas, check_size, unit_diagonal
from ..core.errors import InputError, check_count, listing, warn
from ..core.labels import Names, display_names, named, names_of
from ..core.spelling import spelled

# How much may go missing without a warning. Filling in a tenth of an item's answers shrinks its
# loadings by about 5%, and dropping a tenth of the rows widens standard errors by as much.
_ROWS_DROPPED = 0.10
_FILLED_IN_ONE_ITEM = 0.10
_FILLED_IN_ALL = 0.03

_ROUNDING = 1e-3
_SMOOTHED_EIGENVALUE = 1e-6
_SINGULAR_EIGENVALUE = 1e-5


def as_responses(data: Any, limited: bool = True) -> tuple[Array, list[str] | None]:
    """Return responses as floats, NaN where missing, and the item names."""
    data = as_pandas(data)
    if limited and getattr(data, "ndim", None) == 2:
        check_size(data.shape[1])
    names = names_of(data.columns, "the data") if isinstance(data, pd.DataFrame) else None
    values = as_matrix(data, "the data", copy=False)
    infinite = np.asarray(np.isinf(values).any(axis=0))
    if infinite.any():
        raise InputError(
            f"There are infinite values in {named(infinite, names)}. Make them missing (NaN)."
        )
    return values, names


def looks_like_correlations(table: Any) -> bool:
    """Whether a table is a matrix of correlations or covariances, and so not responses.

    It is if it is square, and is symmetric, has ones on its diagonal, leaves one triangle blank,
    or has its columns' names on its rows.
    """
    table = as_pandas(table)
    shape = getattr(table, "shape", None) or as_matrix(table, "the data", copy=False).shape
    if len(shape) != 2 or shape[0] != shape[1]:
        return False
    values, names = as_responses(table, limited=False)
    if names and isinstance(table.index[0], str) and set(table.index) == set(names):
        return True
    above = np.triu(np.ones(shape, bool), 1)
    return bool(
        np.allclose(np.diag(values), 1)
        or np.allclose(values, values.T, rtol=_ROUNDING, atol=0, equal_nan=True)
        or np.allclose(values, values.T)
        or any(np.array_equal(np.isnan(values), blank) for blank in (above, above.T))
    )


def check_not_a_matrix(table: Any, remedy: str) -> None:
    """Refuse correlations or covariances where responses are expected."""
    if looks_like_correlations(table):
        raise InputError(
            "The data look like a correlation matrix or a covariance matrix, and not like "
            f"responses with a row for each respondent. {remedy}"
        )


def check_correlation_matrix(values: Array, names: Names | None, refuse: bool = True) -> None:
    """Refuse a symmetric matrix that does not hold correlations.

    A host that can factor covariances passes ``refuse=False``, and they get a warning instead.
    """
    if pairs := pair_names(np.isnan(values), names):
        raise InputError(
            f"The correlation matrix has no value (NaN) for {listing(pairs, most=4)}. Fill in "
            "every cell, or drop an item of each pair."
        )
    variances = np.diag(values)
    wrong = ~(variances > 0) | np.isinf(variances)
    if not wrong.any():
        wrong = (np.abs(unit_diagonal(values)) >= 1 + _ROUNDING).any(axis=1)
    if wrong.any():
        raise InputError(
            "A correlation matrix has ones on its diagonal and a number from -1 to 1 in every "
            f"other cell, which the rows of {named(wrong, names)} have not. Check those cells."
        )
    if (scaled := np.abs(variances - 1) >= _ROUNDING).any():
        message = (
            "This looks like a covariance matrix: a correlation matrix has ones on its diagonal, "
            f"which the rows of {named(scaled, names)} have not. Standardise covariances first, "
            "by dividing each by the standard deviations of its two items."
        )
        if refuse:
            raise InputError(message)
        warn(message)


def smoothed(matrix: Array) -> Array:
    """Return a correlation matrix itself or, with a warning, a repair of an indefinite one.

    The repair raises negative eigenvalues to just above zero, and restores the unit diagonal.
    """
    if np.linalg.eigvalsh(matrix)[0] > -1e-8:
        return matrix
    values, vectors = np.linalg.eigh(matrix)
    repaired = unit_diagonal(vectors * np.maximum(values, _SMOOTHED_EIGENVALUE) @ vectors.T)
    warn(
        f"The correlation matrix is not positive definite (least eigenvalue {values[0]:.2g}), so "
        f"it was smoothed. No correlation moved by more than {np.abs(repaired - matrix).max():.2g}."
    )
    return repaired


def is_singular(eigenvalues: Array) -> bool:
    """Whether a correlation matrix has no usable inverse, as a smoothed one has not."""
    return bool(eigenvalues.min() < _SINGULAR_EIGENVALUE)


def check_factors(n_factors: object, n_items: int, noun: str = "factor") -> int:
    """Return the number of factors, if that many can be extracted."""
    count = check_count(f"The number of {noun}s", n_factors)
    check_size(n_items, count)
    if count >= n_items:
        raise InputError(
            f"Cannot extract {count} {noun}s from {n_items} items. Ask for fewer.", "factors"
        )
    return count


def warn_if_unidentified(n_factors: int, n_items: int) -> None:
    """Warn if the model has negative degrees of freedom."""
    if (n_items - n_factors) ** 2 < n_items + n_factors:
        warn(f"{n_items} items cannot identify {n_factors} factors: other loadings fit as well.")


def check_factors_found(loadings: Array, noun: str = "factor") -> None:
    """Refuse standardised, unrotated loadings in which a factor is empty."""
    if np.linalg.norm(loadings, axis=0).min() < 1e-4:
        raise InputError(
            f"The correlations hold fewer than {loadings.shape[1]} {noun}s. Ask for fewer.",
            "factors",
        )


def warn_of_missing_answers(
    values: Array,
    names: Names | None,
    treatment: Literal["dropped", "filled"],
    remedy: str = "",
) -> None:
    """Say how many rows were dropped or answers filled in, if that is enough to matter.

    ``values`` are the responses as they were given, with NaN for a missing answer.
    """
    missing = np.isnan(values)
    shares = missing.mean(axis=0)
    shown, worst = display_names(names, len(shares)), np.argsort(-shares, kind="stable")[:3]
    most = listing(f"{shown[j]} ({shares[j]:.0%})" for j in worst if shares[j])
    advice = f"Most often missing: {most}. {remedy or _use_pairs()}"
    if treatment == "dropped":
        warn_of_dropped_rows(int(missing.any(axis=1).sum()), len(values), advice)
    elif shares.mean() >= _FILLED_IN_ALL or shares.max() >= _FILLED_IN_ONE_ITEM:
        warn(
            f"{missing.sum():,} of {missing.size:,} answers ({shares.mean():.1%}) are missing and "
            f"were filled in, which makes correlations and loadings too small. {advice}"
        )


def warn_of_dropped_rows(lost: int, n_rows: int, remedy: str = "") -> None:
    """Say how many rows were dropped for a missing answer, if that is enough to matter."""
    if lost and lost / n_rows >= _ROWS_DROPPED:
        warn(
            f"{lost:,} of {n_rows:,} rows ({lost / n_rows:.0%}) have a missing answer and were "
            f"dropped, which leaves {n_rows - lost:,}. {remedy or _use_pairs()}"
        )


def _use_pairs() -> str:
    return f"Pairwise correlations use every answer: {spelled('rows', True)}."


def check_complete(values: Array, names: Names | None) -> None:
    """Refuse columns with missing values."""
    missing = np.asarray(np.isnan(values).any(axis=0))
    if missing.any():
        raise InputError(
            f"There are missing values (NaN) in {named(missing, names)}. Fill them in first."
        )


def check_variation(values: Array, names: Names | None) -> None:
    """Refuse columns that hold fewer than two different answers."""
    constant = ~(np.fmax.reduce(values, axis=0) > np.fmin.reduce(values, axis=0))
    if constant.any():
        raise InputError(
            f"Constant or empty in the rows used: {named(constant, names)}. An item that does "
            "not vary correlates with nothing. Drop it from the data and from the prior."
        )


def warn_of_duplicates(correlations: Array, names: Names | None) -> None:
    """Warn of items that correlate perfectly."""
    if pairs := pair_names(np.abs(correlations) > 1 - 1e-9, names):
        warn(
            f"Duplicate columns: {listing(pairs)} "
            "correlate perfectly, so the correlation matrix is singular. Drop one of each pair."
        )


def pair_names(chosen: Array, names: Names | None) -> list[str]:
    """Name the pairs of items that a square mask picks above its diagonal."""
    shown = display_names(names, len(chosen))
    return [f"{shown[i]} and {shown[j]}" for i, j in np.argwhere(np.triu(chosen, 1))]
