"""From the cells of the items' columns to numbers. An order is read or given, never guessed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Array
from ...core.errors import InputError, is_quiet, listing, warn
from ...core.spelling import spelled
from ...tables.columns import Column, Sheet
from .ends import GIVEN, LABELLED, Ends, inferred, of_labels, offered, tally, with_given
from .missing import MissingCodes, is_non_answer
from .numbered import read_numbers
from .off_scale import warn_of_values_off_scale
from .order_evidence import anchored_order, better_order
from .orders import even_steps, given_orders, identity, usual_scale
from .questions import brief
from .worded import MOST_ANSWERS, STRAY_SHARE, Item, by_shared_answers, skipped_steps, unknown_order

# The notes give this many orders in full.
_MOST_ORDERS = 6


class Coder:
    """Reads the items of one sheet, and remembers what it did for the notes."""

    def __init__(self, sheet: Sheet, missing: MissingCodes, given: Sequence[Any]) -> None:
        self._sheet, self._missing, self._given = sheet, missing, given
        self._orders: dict[str, list[str]] = {}
        self._declined: Counter[str] = Counter()
        self._ranked: dict[Item, tuple[str, ...]] = {}
        self._items: list[Item] = []
        self._ends: dict[str, Ends] = {}
        self._ranges: dict[Ends, list[str]] = {}

    def code(self, columns: Mapping[str, Column], notes: list[str]) -> Array:
        """Return the answers as numbers, a column for each item, with NaN where missing."""
        items = self._items = [self._item(name, column) for name, column in columns.items()]
        rest = self._by_the_user(items) if self._given else items
        rest = [item for item in rest if not self._by_the_source(item)]
        self._warn_of_contradicted_orders()
        for group in by_shared_answers([item for item in rest if item.unread]):
            self._by_usual_order(group)

        for order, names in list(self._orders.items())[:_MOST_ORDERS]:
            which = "" if len(names) == len(items) else f" to {brief(names, 3)}"
            notes.append(f"The answers{which} were read as {order}.")
        if len(self._orders) > _MOST_ORDERS:
            notes.append(
                f"{len(self._orders) - _MOST_ORDERS} more sets of answers were read likewise."
            )
        if self._declined:
            counts = (f"{answer!r} ({n:,})" for answer, n in self._declined.items())
            notes.append(f"Counted as no answer: {listing(counts, 6)}.")
        values = np.empty((len(self._sheet), len(items)), order="F")
        for k, item in enumerate(items):
            values[:, k] = item.values[item.column.codes]
        return values

    def ends(self, table: pd.DataFrame) -> dict[str, Ends]:
        """After `code`, return the scales' ends: the user's, the file's, or else the answers'."""
        items = self._items
        tallies = {i.name: own for i in items if len(own := tally(i.values, i.column.counts))}
        numbered = {i.name for i in items if i not in self._ranked}
        own = {name: counts for name, counts in tallies.items() if name in numbered}
        ends = inferred(table, own) | self._ends
        ends |= with_given({name: ends[name] for name in own}, tallies, list(self._ranges))
        for given, order in self._ranges.items():
            if given not in ends.values():
                self._warn_of_unused(order)
        warn_of_values_off_scale(table, tallies, ends, self._sheet.place)
        return ends

    def _warn_of_unused(self, order: list[str]) -> None:
        warn(f"{spelled('answers', order)} was not used: no item has just these answers.")

    def _item(self, name: str, column: Column) -> Item:
        words = {k: w for k, w in column.words.items() if not self._missing.has_word(w)}
        return Item(name, column, self._missing.applied(column.numbers), words)

    def _by_the_user(self, items: list[Item]) -> list[Item]:
        """Apply ``--answers`` to each item that it covers, and return the others."""
        found = {
            i: i.answers() for i in items if np.count_nonzero(i.column.counts) < 5 * MOST_ANSWERS
        }
        orders = given_orders(self._given, {key for own in found.values() for key in own.values()})
        for order in orders:
            numbers = even_steps(order)
            steps = dict(zip(map(identity, order), numbers or count(1), strict=False))
            ends = Ends(min(steps.values()), max(steps.values()), GIVEN)
            covered = [i for i, own in found.items() if self._covers(steps, i, own, bool(numbers))]
            for item in covered:
                own = found.pop(item)
                self._decline(
                    item, [k for k, a in own.items() if a not in steps and item.declines(k)]
                )
                values = {k: steps[key] for k, key in own.items() if key in steps}
                self._settle(item, values, {} if numbers else dict(enumerate(order, 1)))
                if not numbers:
                    self._ends[item.name] = ends
            items = [item for item in items if item not in covered]
            if numbers:
                self._ranges[ends] = order
            elif not covered:
                self._warn_of_unused(order)
        return items

    def _covers(
        self, steps: Mapping[str, float], item: Item, answers: Mapping[int, str], wholly: bool
    ) -> bool:
        """Whether a given scale holds an item's answers. A stray number must not hide that."""
        others = [k for k, key in answers.items() if key not in steps and not item.declines(k)]
        counts, strays = item.column.counts, item.values[others]
        if not others or wholly or np.isnan(strays).any():
            return not others and bool(set(answers.values()) & steps.keys())
        if counts[others].sum() > STRAY_SHARE * counts[list(answers)].sum():
            return False
        if len(inside := np.flatnonzero((strays >= 1) & (strays <= len(steps)))):
            place = self._sheet.place(int(np.argmax(item.column.codes == others[inside[0]])))
            raise InputError(
                f"{self._sheet.source}, {place}: column {brief([item.name])} holds "
                f"{strays[inside[0]]:g}, which is not among those of {spelled('answers')}. Correct "
                "it, or add it to them.",
                "answers",
            )
        return True

    def _by_the_source(self, item: Item) -> bool:
        """Read what the file itself puts in order: categories, value labels, numbered answers."""
        column = item.column
        if column.ordered and (
            item.unread or (np.diff(item.values[~np.isnan(item.values)]) < 0).any()
        ):
            levels = [
                k for k in range(len(column.levels)) if self._missing.is_answer(column.level(k))
            ]
            answered = [k for k in levels if not is_non_answer(column.level(k))] or [-1]
            kept = [k for k in levels if answered[0] <= k <= answered[-1]]
            self._decline(item, [k for k in levels if k not in kept])
            steps = {k: step for step, k in enumerate(kept, 1)}
            self._settle(item, steps, {step: column.level(k) for k, step in steps.items()})
            chosen = [step for k, step in steps.items() if column.counts[k]]
            on_offer = offered({step: column.level(k) for k, step in steps.items()}, chosen) or [1]
            self._ends[item.name] = Ends(min(on_offer), max(on_offer), LABELLED)
            return True

        labels = dict(column.value_labels)
        codes = {identity(label): code for code, label in labels.items()}
        worded = {k: w for k, w in item.unread.items() if not is_non_answer(w)}
        if worded and all(identity(word) in codes for word in worded.values()):
            worded = {k: word for k, word in item.unread.items() if identity(word) in codes}
            values = {k: codes[identity(word)] for k, word in worded.items()}
        elif (numbered := read_numbers(worded.values())) is not None:
            values = {k: numbered[word][0] for k, word in worded.items()}
            labels |= dict(numbered.values())
        else:
            return False
        self._decline(item, [k for k in item.unread if k not in values])
        self._settle(item, values, {})
        item.values = self._missing.applied(item.values)
        self._decline_labelled(item, labels)
        listed = column.value_labels or dict.fromkeys(column.numbers if column.ordered else (), "")
        on_scale = {code: label for code, label in listed.items() if self._is_step(code, label)}
        if on_scale and (ends := of_labels(on_scale, tally(item.values, column.counts))):
            self._ends[item.name] = ends
        if values:
            how = (
                "the codes of their labels"
                if column.value_labels
                else "the numbers beside their labels"
            )
            self._orders.setdefault(how, []).append(item.name)
        return True

    def _is_step(self, code: float, label: str) -> bool:
        declines = bool(label) and (is_non_answer(label) or self._missing.has_word(label))
        return not declines and not np.isnan(self._missing.applied(np.array(code, float)))

    def _warn_of_contradicted_orders(self) -> None:
        """Test the orders that the user or the file gave."""
        for order in () if is_quiet() else dict.fromkeys(self._ranked.values()):
            group = [item for item, own in self._ranked.items() if own == order]
            if better := better_order(group, order):
                warn(
                    f"The correlations of {brief([item.name for item in group], 3)} contradict the "
                    f"order of the answers, which was used as given: {' < '.join(order)}. They "
                    f"favour {' < '.join(better)}, or its reverse. Check the order against the "
                    f"questionnaire, and give it with {spelled('answers')}."
                )

    def _decline_labelled(self, item: Item, labels: Mapping[float, str]) -> None:
        """A code labelled "Don't know" is no answer, unless it stands inside the scale."""
        declining = {
            code: label
            for code, label in labels.items()
            if is_non_answer(label) or self._missing.has_word(label)
        }
        if not declining:
            return
        used = item.values[(item.column.counts > 0) & ~np.isnan(item.values)]
        scale = {*labels, *used.tolist()} - declining.keys()
        for code, label in declining.items():
            inside = code - 1 in scale and code + 1 in scale
            if self._missing.has_word(label) or not inside:
                if n := int(item.column.counts[item.values == code].sum()):
                    self._declined[label] += n
                item.values[item.values == code] = np.nan

    def _by_usual_order(self, group: list[Item]) -> None:
        spelling: dict[str, str] = {}
        for item in group:
            for k, key in item.answers().items():
                spelling.setdefault(key, item.column.level(k))
        given = [answer for answer in spelling.values() if not is_non_answer(answer)]
        order, n_steps = usual_scale(given)
        order = order or anchored_order(group, given)
        if order is None:
            raise unknown_order(self._sheet, group, list(spelling.values()), bool(self._given))
        steps = {identity(answer): step for answer, step in order.items()}
        lacking = {item: skipped_steps(item, steps) for item in group}
        for item in group:
            skipped = lacking[item] if list(lacking.values()).count(lacking[item]) > 1 else ()
            own = {
                key: s - sum(gap < s for gap in skipped)
                for key, s in steps.items()
                if s not in skipped
            }
            answers = item.answers()
            self._decline(item, [k for k, key in answers.items() if key not in own])
            values = {k: own[key] for k, key in answers.items() if key in own}
            self._settle(item, values, {step: spelling[key] for key, step in own.items()})
            first, last = (1, n_steps) if n_steps else (min(own.values()), max(own.values()))
            self._ends[item.name] = Ends(first, last - len(skipped), LABELLED)

    def _decline(self, item: Item, levels: list[int]) -> None:
        item.values[levels] = np.nan
        for k in levels:
            if item.column.counts[k]:
                self._declined[item.column.level(k)] += int(item.column.counts[k])

    def _settle(self, item: Item, values: Mapping[int, float], legend: Mapping[int, str]) -> None:
        item.values[list(values)] = list(values.values())
        item.unread = {}
        if legend:
            self._ranked[item] = tuple(legend.values())
            order = ", ".join(f"{step} = {answer}" for step, answer in legend.items())
            self._orders.setdefault(order, []).append(item.name)
