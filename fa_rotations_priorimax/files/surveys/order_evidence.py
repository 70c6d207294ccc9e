"""What the items' correlations say about the order of their answers.

Related items correlate most closely when their answers are numbered in the true order. That cannot
show which end is the high one, but it does show a step that is out of place.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from itertools import permutations

import numpy as np

from ...core.arrays import Array
from ...tables.cells import number
from .ends import MOST_STEPS
from .orders import are_poles, identity, usual_order
from .worded import Item

# The numbers of a scale from 0 to 10. Other runs from 1 may be whole scales with stray words.
_INSIDE_ELEVEN = (1, 9)
# In standard errors: what bears out the usual direction, and what contradicts a given order.
_SUPPORT, _CONTRADICTION = 1.5, 3.0
# The better order must also raise the items' closest squared correlations by this factor.
_LEAST_GAIN = 1.1
_MOST_ROWS, _MOST_ITEMS = 1000, 40


def anchored_order(group: list[Item], answers: Collection[str]) -> dict[str, int] | None:
    """Return the steps of a scale such as ``Strongly disagree, 2, 3, 4, Strongly agree``, or None.

    Some surveys give 1 to "Strongly agree", so the answers must bear out the usual direction.
    """
    numbers = {a: value for a in answers if (value := number(a)) is not None}
    words = list(usual_order([a for a in answers if a not in numbers]) or ())
    if not numbers or len(words) < 2 or not are_poles(words[0], words[-1]):
        return None
    low, high = min(numbers.values()), max(numbers.values())
    if high > _INSIDE_ELEVEN[1] or not (low == 2 or (low, high) == _INSIDE_ELEVEN):
        return None
    free = [step for step in range(int(low) - 1, int(high) + 2) if step not in numbers.values()]
    if len(free) != len(words):
        return None
    steps = {**numbers, **dict(zip(words, free, strict=True))}
    order = sorted(steps, key=steps.__getitem__)
    places, usual = _places(group, order), np.arange(len(order))
    turned = np.array([usual[-1], *usual[1:-1], 0])
    if _advantage(places, usual, turned) < _SUPPORT:
        return None
    return {answer: int(steps[answer]) for answer in order}


def better_order(group: list[Item], order: Sequence[str]) -> list[str] | None:
    """Return the order that the correlations favour, if they clearly contradict this one."""
    if len(group) < 2 or not 2 < len(order) <= MOST_STEPS:
        return None
    places, given = _places(group, order), np.arange(len(order))
    best, fit = given, _fit(places, given)[0]
    while True:  # Move one answer to another place, for as long as that helps.
        moved = [
            np.insert(np.delete(best, old), new, best[old])
            for old, new in permutations(range(len(order)), 2)
        ]
        fits = [_fit(places, sequence)[0] for sequence in moved]
        if max(fits) <= fit * (1 + 1e-9):
            break
        best, fit = moved[int(np.argmax(fits))], max(fits)
    is_clear = fit > _LEAST_GAIN * _fit(places, given)[0]
    if not is_clear or _advantage(places, best, given) < _CONTRADICTION:
        return None
    return [order[k] for k in best.tolist()]


def _places(group: list[Item], order: Sequence[str]) -> Array:
    """Return a sample of the answers as their places in an order, with -1 for no answer."""
    known: Mapping[str, int] = {identity(answer): k for k, answer in enumerate(order)}
    columns = []
    for item in group[:_MOST_ITEMS]:
        levels = range(len(item.column.levels))
        codes = item.column.codes[:: 1 + len(item.column.codes) // _MOST_ROWS]
        columns.append(
            np.array([known.get(identity(item.column.level(k)), -1) for k in levels])[codes]
        )
    return np.column_stack(columns)


def _fit(places: Array, sequence: Array) -> tuple[float, Array]:
    """Return the sum of each item's closest squared correlation, and each row's influence on it."""
    answered = places >= 0
    values = np.argsort(sequence)[places] * answered
    centred = (values - values.sum(axis=0) / answered.sum(axis=0).clip(1)) * answered
    z = centred / centred.std(axis=0).clip(1e-12)
    matrix = z.T @ z / len(z)
    np.fill_diagonal(matrix, 0)
    closest = np.abs(matrix).argmax(axis=0)
    r, other = matrix[closest, np.arange(len(matrix))], z[:, closest]
    return float(r @ r), (2 * z * other - r * (z * z + other * other)) @ r


def _advantage(places: Array, first: Array, second: Array) -> float:
    """Return by how many standard errors one sequence of the answers fits better than another."""
    (fit, influence), (rival, its_influence) = _fit(places, first), _fit(places, second)
    error = np.std(influence - its_influence) / len(places) ** 0.5
    return float((fit - rival) / error) if error else 0.0
