"""The column of an items file that marks the reverse-keyed items."""

from __future__ import annotations

import re
from collections.abc import Mapping

from ...core.errors import InputError, listing, warn
from ...core.labels import name_identity
from ...tables.cells import as_text, is_missing, number
from .vocabulary import plain

# Under these headings, "yes" means reversed.
_ASKS_IF_REVERSED = re.compile(
    r"(is |item )?(reversed?|reversal|rev|inverted|negative(ly)?|invertiert|umgepolt|inverse)"
    r"( ?(keyed|key|keying|scored?|scoring|coded?|coding|worded|items?))?"
)
# Under these, only a sign or a word for the direction says which way an item runs.
_ASKS_DIRECTION = re.compile(
    r"(item |scoring )?(keyed|keying|direction|polarity|(key )?sign|key direction|polung)"
)
# These may head something else altogether, such as scale names.
_MAY_ASK_DIRECTION = ("key", "scoring")

_REVERSED = re.compile(
    r"-1?|\(?r\)?|rev|reversed?([ -](keyed|scored|coded))?|neg(ative(ly)?)?|minus"
)
_FORWARD = re.compile(r"\+|forward|normal|regular|direct|straight|pos(itive(ly)?)?|plus")
_YES = frozenset(
    {"1", "yes", "y", "true", "t", "x", "*", "✓", "✔", "ja", "oui", "sí", "si", "wahr", "vrai"}
)
_NO = frozenset({"0", "no", "n", "false", "f", "nein", "non", "nee", "falsch", "faux"})

_REMEDY = "Call the column reverse, and write yes for each reverse-keyed item and no for the rest."


def find_column(header: list[str]) -> int | None:
    """Return the position of the column that best says which items are reversed."""
    headings = list(map(plain, header))
    tests = (
        _ASKS_IF_REVERSED.fullmatch,
        _ASKS_DIRECTION.fullmatch,
        _MAY_ASK_DIRECTION.__contains__,
    )
    return next((k for test in tests for k, heading in enumerate(headings) if test(heading)), None)


def read_reversed(heading: str, cells: Mapping[str, str], source: str) -> list[bool] | None:
    """Return whether each item is reversed, or None if the column is empty or about something else.

    Examples
    --------
    >>> read_reversed("keyed", {"a": "+1", "b": "-1"}, "items.csv")
    [False, True]
    """
    marks = {item: _mark(cell) for item, cell in cells.items()}
    used = set(marks.values()) - {""}
    signs = {mark for mark in used if _REVERSED.fullmatch(mark) or _FORWARD.fullmatch(mark)}
    unknown = used - signs - _YES - _NO
    asks_if_reversed = bool(_ASKS_IF_REVERSED.fullmatch(plain(heading)))
    if not used or (plain(heading) in _MAY_ASK_DIRECTION and (unknown or not signs)):
        return None
    if unknown == used and not asks_if_reversed:
        warn(f"The column {heading!r} of {source} holds no signs, so it was not used.")
        return None
    if unknown:
        item = next(item for item, mark in marks.items() if mark in unknown)
        raise InputError(f"{source}: {heading} is {cells[item]!r} for the item {item}. {_REMEDY}")
    meant = _marks_for_reversed(set(marks.values()), asks_if_reversed)
    if meant is None:
        raise InputError(
            f"{source}: the column {heading!r} holds {listing(sorted(used))}, which does not tell "
            f"the reversed items from the others. {_REMEDY}"
        )
    return [mark in meant for mark in marks.values()]


def _marks_for_reversed(marks: set[str], asks_if_reversed: bool) -> set[str] | None:
    """Return which of a column's marks mean reversed, or None if that is in doubt."""
    used = marks - {""}
    backward = set(filter(_REVERSED.fullmatch, used))
    forward = set(filter(_FORWARD.fullmatch, used))
    if used <= {"1", "-1"} and ("-1" in used or not asks_if_reversed):
        return {"-1"} if "-1" in used or "" not in marks else None
    if not asks_if_reversed:
        others = used - backward - forward
        return backward if not others or (backward and others <= {"1", "f", "n"}) else None
    meant = backward | (used & _YES)
    if "-" in used and not forward:  # Beside "R" or "yes", a dash stands for nothing.
        return meant - {"-"} or None
    if "+" in used and not backward:  # A plus alone may be a tick.
        return None if "" in marks or used & _NO else meant
    return None if "-1" in used and used & _YES else meant


def _mark(cell: str) -> str:
    value = number(cell)
    return "" if is_missing(cell) else name_identity(cell) if value is None else as_text(value)
