"""Pointing out values off the answer scale: missing codes, slips and gaps in the coding."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from ...core.errors import caution, warn
from ...core.spelling import spelled
from ...tables.columns import Column
from .ends import COMMON, INFERRED, MOST_STEPS, OBSERVED, USUAL_CODES, Ends, inferred, pooled
from .orders import ANSWERS_TEMPLATE, usual_order
from .questions import brief

_MOST_WARNINGS = 5


def warn_of_undeclared_codes(table: pd.DataFrame) -> None:
    """`warn_of_values_off_scale`, for a table of numbers that no reader has seen."""
    tallies = {name: own.value_counts().sort_index() for name, own in table.items()}
    warn_of_values_off_scale(table, tallies, inferred(table, tallies))


def warn_of_values_off_scale(
    table: pd.DataFrame,
    tallies: Mapping[str, pd.Series],
    ends: Mapping[str, Ends],
    place: Callable[[int], str] | None = None,
) -> None:
    """Warn of values that lie off the answer scale, and say what they may be.

    ``place`` names a row by its position.
    """
    rated = [ends[item] for item in tallies if ends[item].source != OBSERVED]
    others = [item for item in tallies if ends[item].source == OBSERVED]
    if 0 < len(others) <= len(tallies) / 4:
        low, high = min(own.lowest for own in rated), max(own.highest for own in rated)
        warn(
            f"Most items are answered from {low:g} to {high:g}, but {brief(others, 4)} "
            "mostly outside that range. Check that these are items."
        )
    _warn_of_gaps({i: own for i, own in tallies.items() if ends[i].source == INFERRED}, ends)
    found: dict[float, list[str]] = {}
    for item, own in tallies.items():
        for value in own.index[(own.index < ends[item].lowest) | (own.index > ends[item].highest)]:
            found.setdefault(value, []).append(item)
    worst = sorted(found, key=lambda value: -sum(tallies[item][value] for item in found[value]))
    for value in sorted(worst[:_MOST_WARNINGS]):
        items = found[value]
        counts = pooled([tallies[item] for item in items])
        where = f"{counts[value]:,} times in {brief(items, 4)}"
        if counts[value] == 1:
            row = int(np.argmax(table[items[0]].to_numpy() == value))
            where = f"once in {brief(items)}{f' ({place(row)})' if place else ''}"
        is_answer = any(value in own.index for item, own in tallies.items() if item not in items)
        share = float((table[items] == value).any(axis=1).mean())
        _warn_of(value, where, ends[items[0]], is_answer, share)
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


def _warn_of_gaps(tallies: Mapping[str, pd.Series], ends: Mapping[str, Ends]) -> None:
    for own in dict.fromkeys(ends[item] for item in tallies):
        items = [item for item in tallies if ends[item] == own]
        counts = pooled([tallies[item] for item in items]).loc[own.lowest : own.highest]
        top, codes = own.highest, ", ".join(f"{code:g}" for code in counts.index[:MOST_STEPS])
        if counts.get(top, 0) >= COMMON * counts.sum() and top - 1 not in counts.index:
            warn(
                f"The code {top:g} is a common answer ({counts[top]:,} times in "
                f"{brief(items, 4)}), but there is a gap between it and the other codes, so it may "
                "be out of order. Survey tools leave such gaps when choices are edited. The codes "
                f"were used as they stand. They are {codes}. Check them against the questionnaire, "
                "and list them from the lowest answer to the highest: "
                f"{spelled('answers', ANSWERS_TEMPLATE)}"
            )


def _warn_of(
    value: float, where: str, ends: Ends, is_answer_elsewhere: bool, share_of_rows: float
) -> None:
    is_code = value <= 0 or value in (8, 9, *USUAL_CODES)
    span = "" if ends.source == OBSERVED else f" of {ends.lowest:g} to {ends.highest:g}"
    kind = f"is off the answer scale{span}{' and looks like a missing code' if is_code else ''}"
    remedy = f"Correct it or, if it means no answer, pass {spelled('missing', [_typed(value)])}."
    if share_of_rows >= COMMON:
        remedy += f" That would leave {share_of_rows:.0%} of the rows incomplete."
    if is_answer_elsewhere:
        remedy = "It is an ordinary answer to other items. If it is none here, correct the cells."
    is_next = value in (ends.lowest - 1, ends.highest + 1)
    if is_next and ends.source == INFERRED:
        steps = np.arange(min(value, ends.lowest), max(value, ends.highest) + 1)
        remedy += f" If it is a real answer, pass {spelled('answers', list(map(_typed, steps)))}."
    elif share_of_rows >= COMMON and ends.source == INFERRED and not is_code:
        remedy += (
            " If it is an answer whose code is out of order, list the codes from the lowest answer "
            f"to the highest: {spelled('answers', ANSWERS_TEMPLATE)}"
        )
    # Next to the scale it may be a rare answer, and that must fail no build.
    (caution if is_next else warn)(
        f"The value {value:g} {kind}, but was used as an answer, {where}. {remedy}"
    )


def _typed(value: float) -> float:
    return int(value) if value % 1 == 0 else float(value)
