"""Batteries, the sets of questions on one answer scale, and the choice among them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ...core.errors import InputError
from ...core.labels import name_identity
from ...core.spelling import spelled
from .questions import brief, in_whole

LEAST_ITEMS = 3

_MOST_LISTED = 7


@dataclass(frozen=True)
class Battery:
    """Questions that belong together.

    Attributes
    ----------
    members : dict
        Their names, by their positions in the table.
    scale : str
        Their answers in a few words, such as "1 to 5".
    title : str
        A grid's stem or a form's name, if there is one.
    n_steps : int
        The number of different answers; 0 for measurements.
    """

    members: dict[int, str]
    scale: str
    title: str
    n_steps: int

    def describe(self, in_full: bool = False) -> str:
        first, *_, last = names = list(self.members.values())
        title = f", under {brief([self.title])}" if self.title else ""
        if in_full:
            return f"{len(names)} items{title}, with the answers {self.scale}: {in_whole(names)}"
        return (
            f"{len(names)} items, {brief([first])} to {brief([last])}{title}; answers {self.scale}"
        )


def choose_battery(
    batteries: Sequence[Battery], option: object, source: str, notes: list[str]
) -> list[Battery]:
    """Return the batteries that ``option`` names, or the one clear choice."""
    batteries = [battery for battery in batteries if len(battery.members) >= LEAST_ITEMS]
    batteries.sort(key=lambda battery: min(battery.members))
    if not batteries:
        raise InputError(
            f"{source} has no {LEAST_ITEMS} questions with the same answers, so the items cannot "
            f"be told from the other columns. List them in an items file, for {spelled('items')}.",
            "items",
        )
    if option is None:
        chosen = contenders(batteries)
        problem = f"{source} holds several batteries of questions." if chosen[1:] else ""
    else:
        chosen = _named(batteries, option)
        problem = "" if chosen else f"No single battery of {source} is called {option!r}."
    if problem:
        lines = [f"  {k}: {battery.describe()}" for k, battery in enumerate(batteries, 1)]
        if len(lines) > _MOST_LISTED + 1:
            rest = (
                f"{k}: {brief([b.title or b.members[min(b.members)]])}"
                for k, b in enumerate(batteries, 1)
            )
            lines[_MOST_LISTED:] = ["  " + "; ".join(list(rest)[_MOST_LISTED:])]
        flag = spelled("battery", "1")
        lead = f"Choose with {flag} (or 1,2, or all), or list" if flag else "List"
        remedy = f"{lead} the items in an items file."
        raise InputError("\n".join([problem, *lines, remedy]), "battery")
    for battery in chosen:
        which = f" (battery {batteries.index(battery) + 1} of {len(batteries)})" * (
            len(batteries) > 1
        )
        notes.append(f"Taken as the items{which}: {battery.describe(in_full=True)}.")
    return chosen


def contenders(batteries: Sequence[Battery]) -> list[Battery]:
    """Return the largest battery, and any that could as well be meant."""
    largest = max(batteries, key=lambda b: (len(b.members), b.n_steps), default=None)
    return [b for b in batteries if largest and (b is largest or _is_rival(b, largest))]


def _is_rival(other: Battery, largest: Battery) -> bool:
    """A few consent boxes, screening questions or computed scores leave the choice clear."""
    share = len(other.members) / len(largest.members)
    if not other.title and (other.n_steps <= 2 < largest.n_steps):
        return share > 1 / 2 or len(other.members) >= 10
    return bool(other.title) or len(other.members) > LEAST_ITEMS or share > 1 / 3


def _named(batteries: list[Battery], option: object) -> list[Battery]:
    """Find batteries by number, by words of their titles, or by how their items' names begin."""
    text = ",".join(map(str, option)) if isinstance(option, list | tuple) else str(option)
    if name_identity(text) == "all":
        return batteries
    if whole := _one_named(batteries, name_identity(text)):
        return whole
    found = [_one_named(batteries, name_identity(part)) for part in re.split("[,+]", text)]
    return [b for b in batteries if [b] in found] if all(found) else []


def _one_named(batteries: list[Battery], name: str) -> list[Battery]:
    if name.isdecimal():
        return batteries[int(name) - 1 : int(name)] if int(name) else []
    start = re.compile(re.escape(name) + (r"(?!\d)" if name[-1:].isdigit() else ""))
    for found in (
        [b for b in batteries if name == name_identity(b.title)],
        [b for b in batteries if any(start.match(name_identity(n)) for n in b.members.values())],
        [b for b in batteries if name in name_identity(b.title)],
    ):
        if name and len(found) == 1:
            return found
    return []
