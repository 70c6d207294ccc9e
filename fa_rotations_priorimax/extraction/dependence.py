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
    found = zip(_determined(matrix, n_rows), range(_MOST_WARNINGS), strict=False)
    for (item, parts, weights), _ in found:
        if (weights < 0).all():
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


def _determined(matrix: Array, n_rows: int | None) -> Iterator[tuple[int, Array, Array]]:
    """Yield each item that several others determine, with those and their standardised weights."""
    spare = np.inf if n_rows is None else n_rows - len(matrix)
    if spare < _SPARE_ROWS or abs(np.linalg.eigvalsh(matrix)[0]) > _UNEXPLAINED:
        return
    values, vectors = np.linalg.eigh(matrix)
    null = vectors[:, values <= _UNEXPLAINED]
    # Pivoting picks the items that weigh most in the dependencies, as a total does.
    dropped = np.sort(qr(null.T, mode="r", pivoting=True)[1][: null.shape[1]])
    kept = np.delete(np.arange(len(matrix)), dropped)
    inverse = np.linalg.pinv(matrix[np.ix_(kept, kept)], hermitian=True)
    for item in dropped:
        weights = inverse @ matrix[kept, item]
        left = abs(1 - weights @ matrix[kept, item])
        errors = np.sqrt(left * np.abs(inverse.diagonal()) / spare)
        used = np.abs(weights) > np.maximum(_STANDARD_ERRORS * errors, _LEAST_WEIGHT)
        if left * (1 + len(matrix) / spare) < _UNEXPLAINED and used.sum() > 1:
            yield item, kept[used], weights[used]


def _warn_of_constant_sum(items: Array, answers: Array | None) -> None:
    kind = "ranks or shares of a constant sum"
    if answers is not None:
        steps = np.diff(np.sort(answers, axis=1), axis=1)
        are_ranks = np.mean(((steps == 1) | np.isnan(steps)).all(axis=1)) > 1 / 2
        kind = "ranks" if are_ranks else "shares of a constant sum, or forced choices"
    warn(
        f"The answers to {listing(items)} seem to be {kind}: they have the same sum for each "
        "respondent. That forces negative correlations, which make bipolar factors even out of "
        "random answers. The factors and the reliability of such (ipsative) data do not mean what "
        "they usually do. Use a model for rankings or choices, or leave these items out."
    )
