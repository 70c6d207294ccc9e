"""Finding the items that the user asked to drop."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import pandas as pd

from ...core.errors import InputError, listing, suggestion
from ...core.labels import name_identity


def named_items(asked: Sequence[object], items: pd.DataFrame, headings: Sequence[str]) -> list[Any]:
    """Return the items that some names or texts stand for. One string may list several, by commas.

    ``headings`` holds the wording that the data have for each item, or "".

    Examples
    --------
    >>> items = pd.DataFrame({"text": ["Yes, often.", *"abcd"]}, ["q1", "q2", "q3", "q4", "q5"])
    >>> named_items(["yes, often", "Q2,q1"], items, [""] * 5)
    ['q1', 'q2']
    """
    owners: dict[str, set[Any]] = {}
    for texts in (headings, items.get("text", headings)):
        for item, text in zip(items.index, texts, strict=True):
            owners.setdefault(_identity(text), set()).add(item)
    owners |= {_identity(item): {item} for item in items.index}
    owners.pop("", None)
    found: set[Any] = set()
    for given in map(str, asked):
        for name in [given] if _identity(given) in owners else filter(str.strip, given.split(",")):
            if len(own := owners.get(_identity(name), ())) != 1:
                hint = (
                    suggestion(name, map(str, items.index))
                    or f" The items are {listing(items.index, 6)}."
                )
                raise InputError(
                    f"Cannot drop {name.strip()!r}, which is not one item.{hint}", "drop"
                )
            found.update(own)
    if found and len(items) - len(found) < 3:
        raise InputError("Dropping these would leave fewer than three items.", "drop")
    return [item for item in items.index if item in found]


def _identity(text: object) -> str:
    return name_identity(text).rstrip(".")
