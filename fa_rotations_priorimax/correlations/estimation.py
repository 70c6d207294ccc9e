"""Correlation matrices, from responses or as given."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Array, as_symmetric
from ..core.errors import InputError, check_choice, check_count, listing, warn
from ..core.inputs import DataLike
from ..core.keywords import with_flag_names
from ..core.labels import Names
from ..core.spelling import spelled, through
from .chance import NormalNull, ShuffledNull, pearson_null, polychoric_null
from .dependence import warn_of_dependence
from .pearson import pearson
from .polychoric import CORRECTION, as_ordinal, polychoric
from .screening import (
    as_responses,
    check_correlation_matrix,
    check_not_a_matrix,
    check_variation,
    looks_like_correlations,
    pair_names,
    smoothed,
    warn_of_duplicates,
    warn_of_missing_answers,
)

METHODS = ("pearson", "polychoric")
ROW_RULES = ("complete", "pairwise")

_LEAST_ROWS = 3


@dataclass(frozen=True, eq=False)
class Correlations:
    """A correlation matrix, and what it rests on.

    Attributes
    ----------
    matrix : DataFrame
    n_observations : int or None
        The rows used. For pairwise correlations, the fewest that any pair has.
    n_rows : int or None
        The rows given; None if the matrix itself was given.
    method : {"pearson", "polychoric", "given"}
        A given matrix is "polychoric" only if the user has declared it so.
    rows : {"complete", "pairwise"} or None
    smoothed : bool
        Whether the matrix was indefinite, and has been repaired.
    deviations : Series or None
        The items' standard deviations in the rows used; None for a given matrix.
    corrected : tuple of str
        The pairs of items whose polychoric tables had their empty cells corrected.
    null : object or None
        What parallel analysis needs to draw unrelated items like these.
    pearson : DataFrame or None
        The answers' own Pearson correlations, where ``matrix`` holds polychoric or smoothed ones.
    """

    matrix: pd.DataFrame
    n_observations: int | None
    n_rows: int | None = None
    method: str = "given"
    rows: str | None = None
    # Plain defaults stay on the class, where pickles that lack these fields find them.
    smoothed: bool = False
    deviations: pd.Series | None = field(default=None, repr=False)
    corrected: tuple[str, ...] = field(default=(), repr=False)
    null: NormalNull | ShuffledNull | None = field(default=None, repr=False)
    pearson: pd.DataFrame | None = field(default=None, repr=False)

    @property
    def is_given_polychoric(self) -> bool:
        """Whether this is a polychoric matrix without the answers behind it."""
        return self.method == "polychoric" and self.n_rows is None

    @property
    def raw_matrix(self) -> pd.DataFrame:
        """The answers' own Pearson correlations if they are known, and otherwise ``matrix``."""
        return self.matrix if self.pearson is None else self.pearson

    def describe(self) -> str:
        """Say how missing answers were treated and how many rows were used."""
        if self.n_rows is None:
            size = f" of {self.n_observations:,} respondents" if self.n_observations else ""
            return f"A given {'polychoric ' * self.is_given_polychoric}correlation matrix{size}."
        kind = f"{self.method.capitalize()} correlations"
        if self.rows == "pairwise":
            return (
                f"{kind}, pairwise: each pair of items uses the rows that answer both, at least "
                f"{self.n_observations:,} of {self.n_rows:,}."
            )
        dropped = self.n_rows - (self.n_observations or 0)
        if not dropped:
            return f"{kind} of all {self.n_rows:,} rows, which have no missing answer."
        return (
            f"{kind} of the {self.n_observations:,} complete rows; {dropped:,} of "
            f"{self.n_rows:,} rows had a missing answer and were left out."
        )


@with_flag_names(method="correlation")
def correlate(
    responses: DataLike,
    method: str = "pearson",
    rows: str = "complete",
    *,
    correct: float = CORRECTION,
) -> Correlations:
    """Correlate the columns of a table of responses.

    A matrix that comes out indefinite, as polychoric and pairwise ones can, is smoothed with a
    warning.

    Parameters
    ----------
    responses : array, or a pandas, polars or pyarrow table
        NaN marks a missing answer. Ordered categories count as ordinal answers.
    method : {"pearson", "polychoric"}
    rows : {"complete", "pairwise"}
    correct : float
        The count that an empty cell gets in a polychoric table, if one of the two items is binary
        or their correlation would otherwise be ±1. With 0, no table is corrected.

    See Also
    --------
    extract : The next step.

    Examples
    --------
    >>> correlate([[1, 2], [2, 1], [3, 4], [4, np.nan]], rows="pairwise").n_observations
    3
    """
    check_choice("The correlation", method, METHODS)
    check_choice("rows", rows, ROW_RULES)
    if isinstance(correct, bool) or not isinstance(correct, Real) or not 0 <= correct <= 1:
        raise InputError(
            f"continuity or correct must be a number from 0 to 1, such as 0.5; got {correct!r}.",
            "continuity",
        )
    values, names = as_responses(responses)
    check_not_a_matrix(responses, "Pass a correlation matrix straight to extract or analyse.")
    given = values
    n_rows, complete = len(values), ~np.isnan(values).any(axis=1)
    check_variation(values, names)
    if rows == "complete" and not complete.all():
        values = values[complete]
    if len(values) < _LEAST_ROWS:
        remedy = f"Check the missing-value codes, or use {spelled('rows', True)}."
        raise InputError(
            f"Only {len(values)} of {n_rows} rows can be used. "
            + (remedy if n_rows >= _LEAST_ROWS else f"Correlations need {_LEAST_ROWS} or more.")
        )
    if len(values) < n_rows:
        warn_of_missing_answers(given, names, "dropped")
        check_variation(values, names)
    moments = pearson(values)
    matrix, counts, corrected = moments.correlations, moments.counts, []
    _check_pairs(matrix, counts, names)
    warn_of_duplicates(matrix, names)
    warn_of_dependence(matrix, len(values), names, values)
    if method == "polychoric":
        answers = as_ordinal(values, names)
        matrix, mended, doubtful = polychoric(answers, correct)
        _warn_of_empty_cells(doubtful, names, correct)
        null, corrected = polychoric_null(answers, counts, correct), pair_names(mended, names)
    else:
        null = pearson_null(values, moments)
    if counts.min() <= len(matrix):
        warn(f"{int(counts.min())} rows are too few for {len(matrix)} items; expect noise.")
    repaired = smoothed(matrix)
    return Correlations(
        pd.DataFrame(repaired, names, names),
        int(counts.min()),
        n_rows,
        method,
        rows,
        smoothed=repaired is not matrix,
        deviations=pd.Series(moments.deviations, names),
        corrected=tuple(corrected),
        null=null,
        pearson=None
        if repaired is moments.correlations
        else pd.DataFrame(moments.correlations, names, names),
    )


@with_flag_names()
def as_correlations(data: DataLike, n_observations: int | None = None) -> Correlations:
    """Return `Correlations` for responses or for a correlation matrix, told apart by symmetry.

    See Also
    --------
    correlate : Choose the kind of correlation.

    Examples
    --------
    >>> as_correlations([[1, 0.5], [0.5, 1]], sample_size=100).n_observations
    100
    """
    if isinstance(data, Correlations):
        if n_observations is None or data.n_observations is not None:
            return data
        return replace(
            data, n_observations=check_count("The sample size", n_observations, _LEAST_ROWS)
        )
    if looks_like_correlations(data):
        return given_correlations(data, n_observations)
    with through("extraction.correlate", "rows"):
        return correlate(data)


def given_correlations(
    matrix: Any, n_observations: int | None = None, is_polychoric: bool = False
) -> Correlations:
    """Validate a correlation matrix that the user computed."""
    values, names = as_symmetric(matrix, "the correlation matrix")
    check_correlation_matrix(values, names)
    if n_observations is not None:
        check_count("The sample size", n_observations, least=_LEAST_ROWS)
    np.fill_diagonal(values, 1.0)
    warn_of_duplicates(values, names)
    warn_of_dependence(values, n_observations, names)
    repaired = smoothed(values)
    frame = pd.DataFrame(repaired, names, names)
    method = "polychoric" if is_polychoric else "given"
    return Correlations(frame, n_observations, method=method, smoothed=repaired is not values)


def _check_pairs(matrix: Array, counts: Array, names: Names | None) -> None:
    if pairs := pair_names(np.isnan(matrix) | (counts < _LEAST_ROWS), names):
        raise InputError(
            f"Too few rows, or rows that do not vary, answer both of {listing(pairs, most=4)}. "
            "Drop the items that are seldom answered."
        )


def _warn_of_empty_cells(doubtful: Array, names: Names | None, correct: float) -> None:
    if pairs := pair_names(doubtful, names):
        warn(
            f"Some combination of answers never occurs for {listing(pairs, most=8)}. Each empty "
            f"cell of their tables was counted as {correct:g}, as psych does, so these polychoric "
            "correlations are rough. Merge rare answers, or drop items that hardly vary."
        )
