"""What a rule is made of: its declaration, and the finding that its test returns."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from typing import Any

import pandas as pd

from ..state.context import Context

AT_LEAST, AT_MOST = "at least", "at most"
MOST_NAMED = 5


class Default(Enum):
    """The situations in which a rule is in force without being asked for."""

    ALWAYS = auto()
    WITHOUT_BASELINE = auto()
    BY_ITEM = auto()  # There is a baseline of version 2 or later.
    VERSION_1 = auto()  # There is a version 1 baseline, and the scale has no rules of its own.
    NOT_BY_ITEM = auto()  # There is a baseline, but the rules by item are not on by default.
    ANY_BASELINE = auto()


@dataclass(frozen=True)
class Finding:
    """A measured value.

    Attributes
    ----------
    value : float
    words : str
        The value in words.
    worst_items : callable
        Gives the items most responsible. It is called only for a failure.
    details : sequence of str
        For a failure: what is wrong with each item, and what to do.
    judged : bool
        False if the value cannot decide anything, so that the rule passes.
    warnings : sequence of str
        What deserves a look, but fails nothing.
    qualified : bool
        Whether the words hold a reservation, so that even a pass is worth reading.
    """

    value: float
    words: str
    worst_items: Callable[[], Iterable[object]] = tuple
    details: Sequence[str] = ()
    judged: bool = True
    warnings: Sequence[str] = ()
    qualified: bool = False


@dataclass(frozen=True)
class Rule:
    """One rule.

    Attributes
    ----------
    name : str
        Its key in a scale file.
    direction : {"at least", "at most"}
    measure : callable
        From a scale's `Context` to a `Finding`.
    default : float, optional
        Its limit in the situation ``when``, if the scale has all the files in ``needs``.
    kind : type or None
        What its limit is: a ``float`` from 0 to 1 or an ``int``. None if it cannot be set.
    baseline : int
        The oldest version of a baseline that will do; 0 if it needs none.
    replaces_defaults : bool
        Whether a scale that sets it has rules of its own, in place of the defaults.
    reads_wording : bool
        Whether it uses an entailment model, so that naming one turns it on.
    on_rotation : bool
        Whether its value depends on which peak of ω the rotation took.
    fails_from : int
        With an older baseline than this, it only warns, unless the scale file sets its limit.
    """

    name: str
    direction: str
    measure: Callable[[Context], Finding]
    default: float | None = None
    when: Default | None = None
    needs: tuple[str, ...] = ()
    kind: type | None = float
    baseline: int = 0
    replaces_defaults: bool = False
    reads_wording: bool = False
    on_rotation: bool = False
    fails_from: int = 0


def rule(
    name: str, direction: str, **fields: Any
) -> Callable[[Callable[[Context], Finding]], Rule]:
    """Declare a function as a rule's test. The keywords are the other fields of `Rule`."""
    return partial(Rule, name, direction, **fields)


def item_rule(name: str, **fields: Any) -> Callable[[Callable[[Context], Finding]], Rule]:
    """Declare a rule by item: it counts faulty items, and allows none once there is a baseline."""
    fields = {"default": 0, "kind": int} | fields
    return rule(name, AT_MOST, when=Default.BY_ITEM, baseline=2, **fields)


def counted(faults: Mapping[str, str], one: str, several: str, remark: str = "") -> Finding:
    """Return the number of faulty items, from a sentence on each. Items may share a sentence."""
    words = f"{len(faults)} {one if len(faults) == 1 else several}{remark}"
    return Finding(
        len(faults),
        words,
        faults.keys,
        list(dict.fromkeys(faults.values())),
        qualified=bool(remark),
    )


def largest_changes(changes: pd.Series, share: float = 0.5) -> list[str]:
    """Return the few items whose change is at least a share of the largest."""
    top = changes.nlargest(MOST_NAMED)
    return list(top.index[top > share * top.max()])
