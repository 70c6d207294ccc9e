"""Items with worded answers: which share a scale, and what to tell the user of an unknown one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

from ...core.arrays import Array
from ...core.errors import InputError, listing
from ...core.spelling import spelled
from ...tables.columns import Column, Sheet
from .missing import is_non_answer
from .orders import ANSWERS_TEMPLATE, identity, usual_order
from .questions import brief

# A column with more different answers than this holds measurements or free text, not a scale.
MOST_ANSWERS = 30
# An item lacks a step of its neighbours' scale if nobody chose it, but this many chose each side.
_CLEAR_COUNT = 10
# Words that fewer than this share of an item's respondents gave, among numbers, are slips.
STRAY_SHARE = 0.1
# Answers this alike may be spellings of one.
_ALIKE = 0.7


@dataclass(eq=False)
class Item:
    """An item's column, the values of its levels so far, and the levels still to be read."""

    name: str
    column: Column
    values: Array
    unread: dict[int, str]

    def declines(self, level: int) -> bool:
        """Whether a level, or its value label, says "Don't know" or the like."""
        column = self.column
        return is_non_answer(column.value_labels.get(column.numbers[level], column.level(level)))

    def answers(self) -> dict[int, str]:
        """The identities of all the levels that are answers."""
        numeric = np.flatnonzero(~np.isnan(self.values) & (self.column.counts > 0)).tolist()
        return {k: identity(self.column.level(k)) for k in (*numeric, *self.unread)}


def by_shared_answers(items: list[Item]) -> list[list[Item]]:
    """Group the items that are on one scale, though not every item got every answer."""
    own = {i: {key for key in i.answers().values() if not is_non_answer(key)} for i in items}
    groups: list[tuple[set[str], list[Item]]] = []
    for item in sorted(items, key=lambda item: -len(own[item])):
        for answers, members in groups:
            shared = len(own[item] & answers)
            if own[item] <= answers or (shared and _go_together(answers, own[item], shared)):
                answers |= own[item]
                members.append(item)
                break
        else:
            groups.append((set(own[item]), [item]))
    return [[item for item in items if item in members] for _, members in groups]


def _go_together(first: set[str], second: set[str], shared: int) -> bool:
    if len(first | second) > MOST_ANSWERS:
        return False
    if usual_order(first) and usual_order(second):
        return usual_order(first | second) is not None
    return 2 * shared > len(second)


def skipped_steps(item: Item, steps: Mapping[str, int]) -> tuple[int, ...]:
    """Return the steps that an item was evidently not offered, as five points among seven."""
    counts: Counter[int] = Counter()
    for k, key in item.answers().items():
        counts[steps.get(key, 0)] += item.column.counts[k]
    return tuple(
        step
        for step in sorted(steps.values())
        if step > 1 and not counts[step] and min(counts[step - 1], counts[step + 1]) >= _CLEAR_COUNT
    )


def unknown_order(
    sheet: Sheet, group: list[Item], answers: list[str], has_order: bool
) -> ValueError:
    """Point to the rarest unknown answer, and show the option that would settle the order."""
    answers = [answer for answer in answers if not is_non_answer(answer)]
    cells = [
        (usual_order([word]) is not None, item.column.counts[level], k, level)
        for k, item in enumerate(group)
        for level, word in list(item.unread.items())[:MOST_ANSWERS]
        if not is_non_answer(word)
    ]
    *_, k, level = min(cells)
    item = group[k]
    place = sheet.place(int(np.argmax(item.column.codes == level)))
    word = item.unread[level][:60]
    cell = f"{sheet.source}, {place}: column {brief([item.name])} holds {word!r}"
    n_words = sum(i.column.counts[list(i.unread)].sum() for i in group)
    n_numbers = sum(i.column.counts[~np.isnan(i.values)].sum() for i in group)
    if len(answers) > MOST_ANSWERS or n_words <= STRAY_SHARE * n_numbers:
        return InputError(
            f"{cell}, which is not a number or a step of a scale. Correct it, name it with "
            f"{spelled('missing')} if it means no answer, or leave the column out of the items."
        )
    found = sorted((repr(" ".join(answer.split())) for answer in answers), key=str.casefold)
    others = [key for answer in answers if (key := identity(answer)) != identity(word)]
    is_rare = item.column.counts[level] <= STRAY_SHARE * len(sheet)
    remedy = "Leave out any that means no answer."
    if get_close_matches(identity(word), others, cutoff=_ALIKE):
        remedy = "If two of them are spellings of one answer, correct the file first."
    elif is_rare or has_order:
        remedy = f"Correct any slip. Name any that means no answer with {spelled('missing')}."
    return InputError(
        f"{cell}. The order of the answers to {brief([i.name for i in group], 3)} is not known, "
        f"and is never guessed. They are, by the alphabet, {listing(found, MOST_ANSWERS)}. "
        f"List them from the lowest to the highest:\n  {spelled('answers', ANSWERS_TEMPLATE)}\n"
        f"{remedy}",
        "answers",
    )
