"""Rows under the data that a spreadsheet's user added: totals, means, tallies and the like."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from ...core.arrays import Array
from ...tables.columns import Column, Sheet
from .ends import MOST_STEPS, USUAL_CODES
from .missing import is_non_answer
from .vocabulary import is_listed

_SEARCHED_ROWS = 40
_LEAST_RESPONDENTS = 8
# A row is a statistic if this share of its cells are.
_MOST_CELLS = 0.8


@np.errstate(all="ignore")
def without_totals(sheet: Sheet, items: Sequence[Column], notes: list[str]) -> Sheet:
    """Return a sheet without the summary rows at its foot. ``items`` are the likely items."""
    first = max(_LEAST_RESPONDENTS, len(sheet) - _SEARCHED_ROWS, len(sheet) // 2)
    if first >= len(sheet) or not items:
        return sheet
    tails = np.column_stack([column.numbers[column.codes[first:]] for column in items])
    worded = np.column_stack([np.isin(c.codes[first:], list(c.words)) for c in items])
    filled = (np.isfinite(tails) | worded).sum(axis=1)
    odd = _off_the_scale(items, tails, filled) | _labelled(sheet, first)
    # In a file, a blank row leaves a gap in the rows' numbers.
    after_gap = np.diff(sheet.index[first - 1 :]) > 1 if sheet.line_of else np.zeros(len(odd), bool)
    after_gap &= after_gap.sum() < len(odd) / 4
    suspect = odd | after_gap | _is_sum_or_mean(items, tails)
    # A tally of rare answers can look like answers, so a block may begin a little earlier.
    starts = {max(0, k - back) for k in np.flatnonzero(suspect).tolist() for back in range(3)}
    if not starts:
        return sheet
    values = np.column_stack([column.numbers[column.codes] for column in items])
    empty = filled <= 1  # A grand total may stand alone.
    for start in sorted(starts):
        above, rows = values[: first + start], values[first + start :]
        telling, typical = _statistics(above, items, first + start)
        sure = odd[start:] | _matches(rows, telling)
        possible = sure | _matches(rows, typical)
        if (sure[0] or (possible[0] and after_gap[start])) and (possible | empty[start:]).all():
            notes.append(
                f"Rows left out as totals or other summaries under the data: {len(rows)}, from "
                f"{sheet.place(first + start)} on."
            )
            return sheet.take(slice(first + start))
    return sheet


def _off_the_scale(items: Sequence[Column], tails: Array, filled: Array) -> Array:
    """Whether most cells of each last row are unlike all the answers above them."""
    first = len(items[0].codes) - len(tails)
    above = [replace(column, codes=column.codes[:first]) for column in items]
    words = {word for column in above for word in column.words.values()}
    seen = [c.numbers[(c.counts > 0) & np.isfinite(c.numbers)] for c in above]
    # The answers to a scale repeat. Measurements do not, and their summaries are found otherwise.
    is_rating = [len(own) <= min(MOST_STEPS, 0.7 * first) for own in seen]
    steps = np.unique(np.concatenate([[], *compress(seen, is_rating)]))
    off = np.isfinite(tails) & is_rating
    if len(steps):
        step = np.diff(steps).min(initial=np.inf)
        places = (tails - steps[0]) / step
        is_between = (np.abs(places - places.round()) > 1e-6) & np.allclose(
            (steps - steps[0]) / step % 1, 0
        )
        off &= is_between | (tails < steps[0] - step) | (tails > steps[-1] + step)
    for k, column in enumerate(items):
        cells = (column.words.get(code) for code in column.codes[first:].tolist())
        off[:, k] |= [bool(c and c not in words and not is_non_answer(c)) for c in cells]
    # One wild cell is a slip, and a row of 99s is a respondent who gave no answers.
    coded = np.isin(tails, (-1, 9, *USUAL_CODES)).sum(axis=1) == filled
    return (off.sum(axis=1) > np.maximum(filled / 2, 1)) & ~coded


def _labelled(sheet: Sheet, first: int) -> Array:
    """Whether each last row begins with a word such as "Total" that no other row has there."""
    found = np.zeros(len(sheet) - first, bool)
    for k, row in enumerate(range(first, len(sheet))):
        column = next((column for column in sheet.columns if column.cell(row)), sheet.columns[0])
        labels = [column.cell(row)] * int(column.counts[column.codes[row]] == 1)
        labels += [] if sheet.in_file else [str(sheet.index[row])]
        found[k] = any(label[:1].isalpha() and is_listed("summaries", label) for label in labels)
    return found


def _is_sum_or_mean(items: Sequence[Column], tails: Array) -> Array:
    """A quick look, from the columns' sums, that also serves for measurements."""
    present = np.isfinite(tails)
    known = [(c.numbers[ok], c.counts[ok]) for c in items for ok in [np.isfinite(c.numbers)]]
    sums = [v @ n for v, n in known] - np.where(present, tails, 0)[::-1].cumsum(axis=0)[::-1]
    sizes = [n.sum() for _, n in known] - present[::-1].cumsum(axis=0)[::-1]
    means = sums / np.maximum(sizes, 1)
    close = np.isclose(tails, sums) | ((np.abs(tails - means) < 0.051) & (tails != tails.round()))
    return close.mean(axis=1) > _MOST_CELLS


def _statistics(above: Array, items: Sequence[Column], end: int) -> tuple[list[Array], list[Array]]:
    """Return the statistics that no respondent would match, and those that one might."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # About columns without numbers.
        sizes, variances = np.isfinite(above).sum(axis=0), np.nanvar(above, axis=0, ddof=1)
        telling = [np.nansum(above, axis=0), np.nanmean(above, axis=0), variances**0.5, variances]
        typical = list(np.nanpercentile(above, [0, 25, 50, 75, 100], axis=0))
    tallies: dict[str, Array] = {}
    modes = np.full(len(items), np.nan)
    for k, column in enumerate(items):
        counts = np.bincount(column.codes[:end], minlength=len(column.levels))
        modes[k] = column.numbers[counts.argmax()]
        if len(used := np.flatnonzero(counts)) <= MOST_STEPS:
            for level in used.tolist():
                tallies.setdefault(column.level(level), np.zeros(len(items)))[k] += counts[level]
    # Tallies of a rare answer are mostly 0, as a respondent's answers may be.
    for tally in tallies.values():
        (telling if len(set(tally)) > 2 else typical).append(tally)
    return [*telling, sizes], [*typical, modes, np.zeros(len(items)), end - sizes]


def _matches(rows: Array, statistics: list[Array]) -> Array:
    """Whether each row is one of the statistics, to the decimals that it shows."""
    shown = [
        np.isclose(rows, rows.round(digits), rtol=0, atol=1e-9).all(axis=1) for digits in (0, 1)
    ]
    tolerance = np.select(shown, [1e-9, 0.051], 0.0051)[:, None]
    hits = [(np.abs(rows - statistic) <= tolerance).sum(axis=1) for statistic in statistics]
    filled = np.isfinite(rows).sum(axis=1)
    return (np.max(hits, axis=0) > _MOST_CELLS * filled) & (filled > rows.shape[1] / 2)
