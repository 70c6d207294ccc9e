"""The order of worded answers: from the user, or from the lists of usual scales."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from functools import cache
from itertools import pairwise
from typing import Any

from ...core.errors import InputError
from ...core.labels import scale_identity
from ...core.spelling import spelled
from ...tables.cells import as_text, number
from .vocabulary import bare, plain, word_file

# The first and the last of the steps of a scale at which an answer is listed.
Span = tuple[int, int]

# What a message shows in place of an order. Pasted as it is, it stops the run.
ANSWERS_TEMPLATE = ["LOWEST", "...", "HIGHEST"]

_ASIDE = re.compile(r"\(.*?\)|\[.*?\]|^[A-Ga-g][.)、](?: (?=\w)|(?=[^ -~]))")


def identity(answer: object) -> str:
    """Return what the spellings of one answer share. That of a number is its shortest form."""
    text = as_text(answer).strip()
    value = number(text)
    return scale_identity(text) if value is None else as_text(value)


def given_orders(given: Sequence[Any], found: Collection[str]) -> list[list[str]]:
    """Return the scales that the user gave, each as a list of answers from the lowest.

    Each element is one answer, or a whole scale as a list or as text. In text, ``|`` or ``;``
    parts the answers, or else commas do, except inside one of the answers ``found``.

    Examples
    --------
    >>> given_orders(["no, never,at times,yes"], {"no, never", "yes"})
    [['no, never', 'at times', 'yes']]
    """
    parts = [_split(element, found) for element in given]
    if any(len(part) == 1 for part in parts):  # One answer each: the rest may hold commas too.
        parts = [
            [
                a
                for element, part in zip(given, parts, strict=True)
                for a in _whole(element, part, found)
            ]
        ]
    for answers in parts:
        keys = list(map(identity, answers))
        if "..." in answers:
            raise InputError(
                f"In {spelled('answers')}, write out every answer, from the lowest to the highest.",
                "answers",
            )
        if len(set(keys)) < max(2, len(keys)):
            raise InputError(
                f"{spelled('answers')} needs two or more answers, each named once; "
                f"got {', '.join(answers)!r}.",
                "answers",
            )
    return parts


def _whole(element: Any, part: list[str], found: Collection[str]) -> list[str]:
    is_list = not isinstance(element, str) or sum(identity(piece) in found for piece in part) > 1
    return part if is_list else [element.strip()]


def _split(element: Any, found: Collection[str]) -> list[str]:
    if isinstance(element, list | tuple):
        return [as_text(answer).strip() for answer in element]
    text = as_text(element)
    separator = next((mark for mark in "|;" if mark in text), ",")
    if separator == ";" and any(";" in answer for answer in found):
        separator = ","
    pieces, answers = text.split(separator), []
    if len(values := set(map(number, pieces))) == len(pieces) > 2 and None not in values:
        found = ()  # In -1,0,1 no comma is a decimal one.
    while pieces:
        lengths = range(len(pieces), 1, -1)
        size = next((n for n in lengths if identity(separator.join(pieces[:n])) in found), 1)
        answers.append(separator.join(pieces[:size]).strip())
        del pieces[:size]
    return list(filter(None, answers))


def usual_order(answers: Collection[str]) -> dict[str, int] | None:
    """Return each answer's step from 1, or None unless a usual scale puts them all in one order.

    Examples
    --------
    >>> usual_order(["Oft", "Nie", "Manchmal"])
    {'Nie': 1, 'Manchmal': 2, 'Oft': 3}
    """
    return usual_scale(answers)[0]


def usual_scale(answers: Collection[str]) -> tuple[dict[str, int] | None, int]:
    """Return `usual_order`, and its number of steps, with any last ones that nobody chose."""
    orders = []
    for name, (steps, is_bipolar) in _scales().items():
        spans = {}
        for answer in answers:
            if (span := _span(name, answer)) is None:
                break
            spans[answer] = span
        else:
            if all(low[1] < high[0] for low, high in pairwise(sorted(spans.values()))):
                ladder = _completed(set(spans.values()), len(steps) if is_bipolar else 0)
                ranked = sorted(spans, key=spans.__getitem__)
                orders.append(({a: ladder.index(spans[a]) + 1 for a in ranked}, len(ladder)))
    agreed = orders and all(list(order) == list(orders[0][0]) for order, _ in orders)
    return orders[0] if agreed else (None, 0)


def even_steps(order: Sequence[str]) -> list[float] | None:
    """Return the numbers of a scale that rises in even steps, which need no renumbering."""
    values = [value for answer in order if (value := number(answer)) is not None]
    rises = {round(high - low, 9) for low, high in pairwise(values)}
    return values if len(values) == len(order) and len(rises) == 1 and min(rises) > 0 else None


def are_poles(low: str, high: str) -> bool:
    """Whether two answers stand in the lower and the upper half of a usual scale."""
    for name, (steps, _) in _scales().items():
        below, above = _span(name, low), _span(name, high)
        if below and above and 2 * below[1] < len(steps) - 1 < 2 * above[1]:
            return True
    return False


def _completed(spans: set[Span], n_steps: int) -> list[Span]:
    """On a symmetric scale, keep a step for an answer that nobody chose, if its opposite was."""
    mirrored = {(n_steps - 1 - last, n_steps - 1 - first) for first, last in spans}
    unpaired = {2 * first < n_steps - 1 for first, _ in mirrored - spans}
    both = sorted(spans | mirrored)
    fits = all(low[1] < high[0] for low, high in pairwise(both))
    return both if n_steps and len(unpaired) == 1 and fits else sorted(spans)


def _span(scale: str, answer: str) -> Span | None:
    """A letter such as ``a)``, a remark in brackets and a translation do not count."""
    text = plain(_ASIDE.sub("", answer).lower())
    places = [k for k, step in enumerate(_scales()[scale][0]) if step.fullmatch(text)]
    if not places and "/" in answer:
        return _span(scale, answer.partition(" / " if " / " in answer else "/")[0])
    return (places[0], places[-1]) if places else None


@cache
def _scales() -> dict[str, tuple[list[re.Pattern[str]], bool]]:
    return {
        name: ([re.compile(bare(step)) for step in steps], kind == "bipolar")
        for kind, scales in word_file("answers").items()
        for name, steps in scales.items()
    }
