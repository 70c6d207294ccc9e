"""Answers that determine one another: ranks, constant sums, and items that are sums of others."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy.linalg import qr

from ..core.arrays import Array
from ..core.errors import is_quiet, listing, warn
from ..core.labels import Names, display_names
from .pearson import pearson

# An item is determined if the others leave less than this share of its variance. A mean of
# five-point items that was rounded to one decimal leaves about 0.002.
_UNEXPLAINED = 0.005
# With fewer rows to spare than this, any item can seem to be determined.
_SPARE_ROWS = 10
# An item takes part in a sum if its weight is this many standard errors, and not mere rounding.
_STANDARD_ERRORS, _LEAST_WEIGHT = 4.0, 0.01
# Some respondents break the rule of a ranking, so this share of the rows is enough.
_MOST_ROWS = 0.8
# Totals count as the same within this share of the spread that unrelated items would give them.
_ROUNDING = 0.07
# A few slips leave a sum's eigenvalue below this, and it shows again without the worst rows.
_BLURRED, _SLIPS, _ROWS_PER_ITEM = 0.1, 0.1, 5
# How far two decimals, as papers print them, can move an eigenvalue and a weight.
_PRINTED_EIGENVALUE, _PRINTED_WEIGHT = 0.012, 0.08
# The parts of a total correlate more than this on average, and shares of a constant sum do not.
_RELATED = 0.1
_SAMPLED_ROWS = 1000
_MOST_WARNINGS = 5


def warn_of_dependence(
    matrix: Array, n_rows: int | None, names: Names | None, answers: Array | None = None
) -> None:
    """Name the items that Pearson correlations show to be tied together by arithmetic.

    ``answers`` are the rows behind the matrix, if they are at hand. Two items that are copies of
    one another have their own warning.
    """
    if is_quiet():
        return
    shown = np.array(display_names(names, len(matrix)), dtype=object)
    if answers is not None:
        if _has_one_total(answers):
            _warn_of_constant_sum(shown, answers)
            return
        if (gappy := np.isnan(answers).any(axis=1)).any():  # Pairwise correlations blur a sum.
            answers, n_rows = answers[~gappy], int((~gappy).sum())
            if n_rows <= len(matrix):
                return
            matrix = np.nan_to_num(pearson(answers).correlations)
        if not any(_determined(matrix, n_rows)):
            matrix, answers = _without_slips(matrix, answers)
            n_rows = len(answers)
    _warn_of_sums(matrix, n_rows, shown, answers)


def _warn_of_sums(matrix: Array, n_rows: int | None, shown: Array, answers: Array | None) -> None:
    # In a small sample, the allowance for rounding would let chance pass for a sum.
    is_large = n_rows is None or n_rows >= _ROWS_PER_ITEM * len(matrix)
    is_printed = answers is None and is_large and np.allclose(matrix, matrix.round(2))
    found = zip(_determined(matrix, n_rows, is_printed), range(_MOST_WARNINGS), strict=False)
    for (item, parts, weights), _ in found:
        if answers is not None and _is_sparse(answers[:, [item, *parts]]):
            continue
        among_parts = matrix[np.ix_(parts, parts)][np.triu_indices(len(parts), 1)]
        if (weights < 0).all() and among_parts.mean() < _RELATED:
            group = np.sort([item, *parts])
            _warn_of_constant_sum(shown[group], None if answers is None else answers[:, group])
        # A matrix that was smoothed elsewhere is singular too, with weights of either sign on all.
        elif answers is not None or (weights > 0).all() or len(parts) < len(matrix) / 2:
            warn(
                f"{shown[item]} is a sum or a mean of other items: {listing(shown[parts])}. It is "
                "a score and not an item, so it inflates their loadings and their reliability. "
                "Leave it out of the items."
            )


def _has_one_total(answers: Array) -> bool:
    """Whether most rows have the same sum, but for rounding, although the items vary."""
    rows = answers[:: max(1, len(answers) // _SAMPLED_ROWS)]
    # Where only the top few are ranked, the rest are blank.
    rows = np.nan_to_num(rows[~np.isnan(rows).all(axis=1)])
    if rows.shape[1] < 3 or len(rows) < _SPARE_ROWS:
        return False
    totals, (low, middle, high) = rows.sum(axis=1), np.percentile(rows, (25, 50, 75), axis=0)
    usual = np.abs(totals - np.median(totals)) <= _ROUNDING * np.linalg.norm(high - low)
    # Rare symptoms give most rows one sum too, but those rows are all the same.
    return bool(usual.mean() >= _MOST_ROWS and (rows[usual] != middle).any(axis=1).mean() > 1 / 2)


def _without_slips(matrix: Array, answers: Array) -> tuple[Array, Array]:
    """Drop the rows that depart most from a sum that nearly holds, and correlate the rest."""
    if len(answers) < _ROWS_PER_ITEM * len(matrix) or np.linalg.eigvalsh(matrix)[0] > _BLURRED:
        return matrix, answers
    spread = answers.std(axis=0)
    sums = answers @ (np.linalg.eigh(matrix)[1][:, 0] / np.where(spread > 0, spread, 1))
    departures = np.abs(sums - np.median(sums))
    answers = answers[departures <= np.quantile(departures, 1 - _SLIPS)]
    return np.nan_to_num(pearson(answers).correlations), answers


def _is_sparse(answers: Array) -> bool:
    """Whether so few rows differ that the items could add up by chance, as rare symptoms do."""
    if (answers != np.median(answers, axis=0)).any(axis=1).mean() > 1 / 2:
        return False
    return len(np.unique(answers, axis=0)) < answers.shape[1] + _SPARE_ROWS


def _determined(
    matrix: Array, n_rows: int | None, is_printed: bool = False
) -> Iterator[tuple[int, Array, Array]]:
    """Yield each item that several others determine, with those and their standardised weights."""
    spare = np.inf if n_rows is None else n_rows - len(matrix)
    rounding = _PRINTED_EIGENVALUE * is_printed
    if spare < _SPARE_ROWS or abs(np.linalg.eigvalsh(matrix)[0]) > _UNEXPLAINED + rounding:
        return
    values, vectors = np.linalg.eigh(matrix)
    null = vectors[:, values <= _UNEXPLAINED + rounding]
    # Pivoting picks the items that weigh most in the dependencies, as a total does.
    dropped = np.sort(qr(null.T, mode="r", pivoting=True)[1][: null.shape[1]])
    kept = np.delete(np.arange(len(matrix)), dropped)
    inverse = np.linalg.pinv(matrix[np.ix_(kept, kept)], hermitian=True)
    least_weight = _PRINTED_WEIGHT if is_printed else _LEAST_WEIGHT
    for item in dropped:
        weights = inverse @ matrix[kept, item]
        left = abs(1 - weights @ matrix[kept, item])
        errors = np.sqrt(left * np.abs(inverse.diagonal()) / spare)
        used = np.abs(weights) > np.maximum(_STANDARD_ERRORS * errors, least_weight)
        most_left = _UNEXPLAINED + rounding * (1 + weights @ weights)
        if left * (1 + len(matrix) / spare) < most_left and used.sum() > 1:
            yield item, kept[used], weights[used]


def _warn_of_constant_sum(items: Array, answers: Array | None) -> None:
    kind = "ranks or shares of a constant sum"
    if answers is not None:
        steps = np.diff(np.sort(answers, axis=1), axis=1)
        are_ranks = np.mean(((steps == 1) | np.isnan(steps)).all(axis=1)) > 1 / 2
        kind = "ranks" if are_ranks else "shares of a constant sum, forced choices or sets of ranks"
    warn(
        f"The answers to {listing(items)} seem to be {kind}: they have the same sum for each "
        "respondent. That forces negative correlations, which make bipolar factors even out of "
        "random answers. The factors and the reliability of such (ipsative) data do not mean what "
        "they usually do. Use a model for rankings or choices, or leave these items out."
    )
