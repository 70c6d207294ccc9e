"""Whether some rows of answers are coded otherwise than a baseline's, and which rows.

A wave that runs backwards correlates as the others do, so only its means can show it. But a sound
new sample has other means too: its traits differ, and so does each item's meaning, a little. A
wave counts as backwards if, allowing for both, its means are far nearer to the mirror image of the
baseline's than to the baseline's own.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Array

BACKWARDS, RECODED, SHIFTED, OUTSIDE = "backwards", "recoded", "shifted", "outside"

# In standard deviations: how far populations usually differ on a trait, and on one item alone.
_ON_TRAITS, _ON_ITEMS = 0.5, 0.15
# The mirror image may leave this share of the distance from the baseline's means.
_MOST_LEFT = 0.2
_LEAST_ROWS = 15
# Rows that are not together must be at least this share, and this near to the mirror image, while
# the others keep this near to the baseline's means. The way between the two is 1.
_LEAST_SHARE, _LEAST_PLACE, _MOST_SPREAD = 0.05, 0.85, 0.4
# A wave lacks the top answer by accident if the baseline leads one to expect this many.
_TOPS_EXPECTED = 50


@dataclass(frozen=True, eq=False)
class Answered:
    """A baseline's answers, by item.

    Attributes
    ----------
    n, means, deviations, lowest, highest : ndarray
    at_top : ndarray
        How many gave the highest answer; NaN for measurements, which have no fixed ends.
    correlations : ndarray
    n_factors : int
    strays : list of float
        The values that lay off the scale already.
    marks : ndarray of bool
        The reverse-keyed items.
    """

    n: Array
    means: Array
    deviations: Array
    lowest: Array
    highest: Array
    at_top: Array
    correlations: Array
    n_factors: int
    strays: list[float]
    marks: Array


@dataclass(frozen=True, eq=False)
class Miscoding:
    """What seems to have happened, to which rows (a mask), and to the items at which places."""

    kind: str
    rows: Array
    items: list[int]
    is_exact: bool
    shift: float = 0
    values: tuple[float, ...] = ()


def find_miscoding(answers: Array, before: Answered, rate: float) -> Miscoding | None:
    """Return an accident of coding, if there is one. ``rate`` bounds the chance of a false one."""
    added = _added_rows(answers, before)
    if added is not None and not added.any():
        return None
    every = np.ones(len(before.marks), bool)
    found = _outside(answers, before, added, rate) or _backwards(
        answers, before, added, rate, every
    )
    if found is None and 1 < before.marks.sum() < len(every):
        return _backwards(answers, before, added, rate / 10, before.marks)
    return found


def _added_rows(answers: Array, before: Answered) -> Array | None:
    """Mark the new rows, if the baseline's are all still there, at the top or at the bottom."""
    given = ~np.isnan(answers)
    for order in (slice(None), slice(None, None, -1)):
        counts = given[order].sum(axis=1).cumsum()
        size = int(np.searchsorted(counts, before.n.sum())) + 1
        old = answers[order][:size]
        is_whole = size <= len(answers) and (given[order][:size].sum(axis=0) == before.n).all()
        if is_whole and np.allclose(np.nanmean(old, axis=0), before.means, rtol=1e-4, atol=1e-9):
            return (np.arange(len(answers)) >= size)[order]
    return None


def _outside(
    answers: Array, before: Answered, added: Array | None, rate: float
) -> Miscoding | None:
    """Look for answers off the baseline's scale, and see whether a shift of rows explains them."""
    has_steps = ~np.isnan(before.at_top)
    margin = np.where(has_steps, 0, (before.highest - before.lowest) / 2)
    # A code that the baseline has too is off its scale, but is no news.
    new = ~np.isin(answers, before.strays) if len(before.strays) else True
    below, above = (
        (answers < before.lowest - margin) & new,
        (answers > before.highest + margin) & new,
    )
    off = below | above
    if added is not None:
        off &= added[:, None]
    n_off, n_new = off.any(axis=1).sum(), len(answers) if added is None else added.sum()
    # The chance that so many rows would all fall among the new ones.
    if n_off < 3 or (n_new / (n_new + before.n.max())) ** n_off > rate / 100:
        return _without_the_top(answers, before, added)
    for shift, past, far_end in ((-1, below, before.highest), (1, above, before.lowest)):
        near_end = before.lowest if shift < 0 else before.highest
        signs = past & (answers == near_end + shift) & off
        items = np.isin(before.highest, before.highest[signs.any(axis=0)]) & has_steps
        if signs.sum() < 0.9 * off.sum():
            continue
        barred = (answers == far_end)[:, items].any(axis=1)
        rows = _run_between(signs.any(axis=1), barred, added)
        is_run = signs[rows].sum() >= 0.9 * signs.sum()
        rows = rows if is_run else signs.any(axis=1)
        # Rows with a missing code, unlike shifted ones, also have the far end, or nothing else.
        expected = rows.sum() * (answers == far_end)[~rows][:, items].sum() / max((~rows).sum(), 1)
        lack_the_end = not barred[rows].any() and (rows.all() or expected >= 5)
        if lack_the_end and signs[rows][:, items].mean() < 0.9:
            return Miscoding(SHIFTED, rows, _places(items), _is_known(rows, added), shift)
    values = tuple(np.unique(answers[off]).tolist())
    worst = np.argsort(-off.sum(axis=0), kind="stable")[: off.any(axis=0).sum()]
    return Miscoding(OUTSIDE, off.sum(axis=1) > 0, worst.tolist(), True, values=values)


def _without_the_top(answers: Array, before: Answered, added: Array | None) -> Miscoding | None:
    """Find a wave that is coded one lower, whose 0 was taken for a missing answer."""
    rows = np.ones(len(answers), bool) if added is None else added
    items = (before.at_top > 0) & (before.lowest == 1) & (before.highest > 2)
    own = answers[rows][:, items]
    expected = (~np.isnan(own)).sum(axis=0) @ (before.at_top / before.n)[items]
    if expected < _TOPS_EXPECTED or (own == before.highest[items]).any():
        return None
    return Miscoding(SHIFTED, rows, _places(items), True, -1)


def _run_between(signs: Array, barred: Array, added: Array | None) -> Array:
    """Mark the run of rows with most signs and no barred row, or the added rows if they are it."""
    if added is not None and not barred[added].any():
        return added
    runs = barred.cumsum()
    return (runs == np.bincount(runs, signs & ~barred).argmax()) & ~barred


def _backwards(
    answers: Array, before: Answered, added: Array | None, rate: float, turned: Array
) -> Miscoding | None:
    spread = np.maximum(before.deviations, 1e-9)
    z = (answers - before.means) / spread
    mirror = turned * (before.lowest + before.highest - 2 * before.means) / spread
    values, vectors = np.linalg.eigh(before.correlations)
    values, identity = values.clip(0), np.eye(len(mirror))
    k = min(before.n_factors + 1, len(values))
    traits = (vectors[:, -k:] * values[-k:]) @ vectors[:, -k:].T
    sampling = (vectors * values) @ vectors.T
    # Each row's place between the baseline's means, at 0, and their mirror image, at 1.
    weights = np.linalg.solve(sampling + 0.1 * identity, mirror)
    apart = np.sqrt(max(weights @ mirror, 0))
    if apart < 0.1:
        return None
    places = np.nan_to_num(z - mirror / 2) @ weights / apart**2 + 0.5
    for rows, n_tried in _suspects(places, added):
        given = (~np.isnan(z[rows])).sum(axis=0)
        means = np.nansum(z[rows], axis=0) / given.clip(1)
        error = (1 / rows.sum() + 1 / before.n.max()) * sampling + np.diag(
            1 / given.clip(1e-6) - 1 / rows.sum()
        )
        error += _ON_TRAITS**2 * traits + _ON_ITEMS**2 * identity
        as_it_is, mirrored = (gap @ np.linalg.solve(error, gap) for gap in (means, means - mirror))
        is_likelier = as_it_is - mirrored > 2 * np.log(n_tried / rate)
        # By chance alone, the mirror image leaves up to about one unit for each item.
        chance = len(means) / rows.sum() / (1 / rows.sum() + _ON_ITEMS**2)
        if is_likelier and mirrored - chance <= _MOST_LEFT * as_it_is:
            others = places[~rows & (True if added is None else added)]
            if len(others) and others.mean() > _LEAST_SHARE + 3 * others.std() / len(others) ** 0.5:
                rows = (rows | (places > 0.5)) & (
                    True if added is None else added
                )  # There are more.
            return Miscoding(
                BACKWARDS if turned.all() else RECODED,
                rows,
                _places(turned),
                _is_known(rows, added),
            )
    return None


def _suspects(places: Array, added: Array | None) -> Iterator[tuple[Array, int]]:
    """Yield sets of rows that may run backwards, each with how many sets it was the worst of."""
    every = np.ones(len(places), bool)
    candidates = every if added is None else added
    sums = np.r_[0, np.where(candidates, places - 0.5, -1e6).cumsum()]
    end = int((sums - np.minimum.accumulate(sums)).argmax())
    run = (np.arange(len(places)) >= sums[: end + 1].argmin()) & (np.arange(len(places)) < end)
    if run.sum() >= 0.8 * candidates.sum() >= 0.8 * _LEAST_ROWS:
        yield candidates, 1
    if run.sum() >= _LEAST_ROWS:
        yield run, len(places)
    scattered, sound = candidates & (places > 0.5), places[places < 0]
    if scattered.sum() >= max(_LEAST_ROWS, _LEAST_SHARE * len(places)) and len(sound):
        # They must gather around the mirror image, and not merely be the others' tail.
        is_apart = np.sqrt(np.mean(sound**2)) < _MOST_SPREAD
        if is_apart and np.median(places[scattered]) > _LEAST_PLACE:
            yield scattered, len(places)


def _is_known(rows: Array, added: Array | None) -> bool:
    return bool(rows.all() or (added is not None and np.array_equal(rows, added)))


def _places(chosen: Array) -> list[int]:
    return [int(place) for place in np.flatnonzero(chosen)]
