"""Noticing values that lie off the answer scale: missing codes, slips and gaps in the coding."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ...core.arrays import Array
from ...core.errors import warn
from ...core.spelling import spelled
from ...tables.columns import Column
from .orders import ANSWERS_TEMPLATE, usual_order
from .questions import brief

# A scale has at most this many steps; more are measurements, as from a slider.
MOST_STEPS = 12
# A value that makes up this share of the answers to the items where it occurs is a real answer.
_COMMON = 0.1
# These stand for no answer however many people have them.
USUAL_CODES = (77, 88, 97, 98, 99, 777, 888, 997, 998, 999, 9999, -9, -77, -88, -99, -999, -9999)
_MOST_WARNINGS = 5


def tally(values: Array, counts: Array) -> pd.Series:
    """Return the number of answers at each value, in order, from the number at each level."""
    used = np.isfinite(values) & (counts > 0)
    different, places = np.unique(values[used], return_inverse=True)
    return pd.Series(np.bincount(places, counts[used]).astype(int), different)


def _main_run(counts: pd.Series) -> tuple[float, float] | None:
    """Return the ends of the run of whole numbers that holds most answers, if they form a scale.

    ``counts`` is a `tally`.
    """
    whole = counts[counts.index == np.round(counts.index)]
    if whole.sum() <= 0.9 * counts.sum():
        return None
    values, sizes = whole.index.to_numpy(), whole.to_numpy()
    starts = np.flatnonzero(np.diff(values, prepend=-np.inf) > 1)
    lengths, totals = np.diff(starts, append=len(values)), np.add.reduceat(sizes, starts)
    best = np.lexsort((totals, lengths > 1))[-1]
    is_scale = 1 < lengths[best] <= MOST_STEPS and totals[best] > counts.sum() / 2
    return (values[starts[best]], values[starts[best] + lengths[best] - 1]) if is_scale else None


def warn_of_undeclared_codes(tallies: Mapping[str, pd.Series]) -> None:
    """Warn of values that lie off the answer scale, and say what they may be."""
    counts = {item: own for item, own in tallies.items() if len(own)}
    few = {item: own for item, own in counts.items() if len(own) <= 3 * MOST_STEPS}
    run = _main_run(_pooled(few)) if few else None
    on_scale = {
        i: own for i, own in few.items() if run and own.loc[run[0] : run[1]].sum() > own.sum() / 4
    }
    found: dict[float, list[str]] = {}
    if run and on_scale:
        pooled = _pooled(on_scale)
        low, high = _without_codes_at_the_foot(run, pooled)
        for item, own in on_scale.items():
            off = (own.index < low) | (own.index > high)
            for value in {*own.index[off], *_beyond_a_shorter_scale(own)}:
                found.setdefault(value, []).append(item)
    others = [item for item in counts if item not in on_scale]
    for item in others:
        for value in _far_outside(counts[item]):
            found.setdefault(value, []).append(item)
    if run and 0 < len(others) <= len(counts) / 4:
        warn(
            f"Most items are answered from {run[0]:g} to {run[1]:g}, but {brief(others, 4)} "
            "mostly outside that range. Check that these are items."
        )
    worst = sorted(found, key=lambda value: -sum(counts[item][value] for item in found[value]))
    for value in sorted(worst[:_MOST_WARNINGS]):
        _warn_of(value, {item: counts[item] for item in found[value]})
    if rest := sorted(worst[_MOST_WARNINGS:]):
        warn(f"{len(rest)} more values lie off the answer scale, from {rest[0]:g} to {rest[-1]:g}.")


def warn_of_disordered_codes(columns: Mapping[str, Column]) -> None:
    """Warn where value labels show that the codes do not follow the order of the answers."""
    by_labels: dict[tuple[tuple[float, str], ...], list[str]] = {}
    for item, column in columns.items():
        if len(column.value_labels) > 2:
            by_labels.setdefault(tuple(sorted(column.value_labels.items())), []).append(item)
    for labels, items in by_labels.items():
        codes = {label: code for code, label in labels if usual_order([label])}
        ranked = [codes[label] for label in usual_order(codes) or ()]
        if ranked not in (sorted(ranked), sorted(ranked, reverse=True)):
            option = spelled("answers", list(map(_typed, ranked)))
            warn(
                f"By their labels, the codes of {brief(items, 4)} are out of order, but they were "
                f"used as they stand. To mend that, pass {option}."
            )


def _warn_of(value: float, counts: Mapping[str, pd.Series]) -> None:
    pooled = _pooled(counts)
    where = f"{pooled[value]:,} times in {brief(list(counts), 4)}"
    if pooled[value] >= _COMMON * pooled.sum() and value > 0 and value not in USUAL_CODES:
        codes = ", ".join(f"{code:g}" for code in pooled.index[:MOST_STEPS])
        warn(
            f"The code {value:g} is a common answer ({where}), but there is a gap between it and "
            "the other codes, so it may be out of order. Survey tools leave such gaps when choices "
            "are edited. The codes were used as they stand. They are "
            f"{codes}. Check them against the questionnaire, and list them from the lowest answer "
            f"to the highest: {spelled('answers', ANSWERS_TEMPLATE)}"
        )
    else:
        kind = (
            "looks like a missing code"
            if value <= 0 or value in (8, 9, *USUAL_CODES)
            else "is off the answer scale"
        )
        warn(
            f"The value {value:g} {kind}, but was used as an answer, {where}. If it means no "
            f"answer, pass {spelled('missing', [_typed(value)])}."
        )


def _typed(value: float) -> float:
    return int(value) if value % 1 == 0 else float(value)


def _pooled(counts: Mapping[str, pd.Series]) -> pd.Series:
    total: Counter[float] = Counter()
    for own in counts.values():
        total.update(dict(zip(own.index.tolist(), own.tolist(), strict=True)))
    return pd.Series(total).sort_index()


def _without_codes_at_the_foot(run: tuple[float, float], pooled: pd.Series) -> tuple[float, float]:
    low, high = run
    if low == -1 and high > 1:
        low = 0
    # A scale can start at 0, but then 0 is a common answer, and the top is seldom 5 or 7.
    rare = _COMMON if high in (5, 7) else 0.02
    if low == 0 and 3 < high < 10 and pooled.get(0.0, 0) < rare * pooled.sum():
        low = 1
    return low, high


def _beyond_a_shorter_scale(counts: pd.Series) -> list[float]:
    """Return a 9 in an item from 1 to 5, which other items from 0 to 10 would hide."""
    values = counts.index.to_numpy()
    if np.diff(values).max(initial=0) < 3 or (run := _main_run(counts)) is None:
        return []
    ends_sharply = run[1] - run[0] >= 3 and counts[run[1]] >= max(10, counts.sum() / 20)
    return list(values[values >= run[1] + 3]) if ends_sharply else []


def _far_outside(counts: pd.Series) -> list[float]:
    """Among measurements, return the values that a wide gap parts from all the rest."""
    values, sizes = counts.index.to_numpy(), counts.to_numpy()
    usual = np.isin(values, (-1, *USUAL_CODES))
    rest, shares = values[~usual], np.cumsum(sizes[~usual]) / max(1, sizes[~usual].sum())
    if len(rest) < 3:
        return []
    first, last = np.searchsorted(shares, [0.05, 0.95])
    reach = rest[last] - rest[first] or np.inf
    gaps = np.flatnonzero(np.diff(rest) > 2 * reach)
    low = rest[max(gaps[gaps < first], default=-1) + 1]
    high = rest[min(gaps[gaps >= last], default=-1)]
    margin = (high - low) / 2
    floor = 0 if low >= 0 else low - margin
    is_code = usual & ((values < floor) | (values > high + margin))
    return list(values[is_code | (~usual & ((values < low) | (values > high)))])
