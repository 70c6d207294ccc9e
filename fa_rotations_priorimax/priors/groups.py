"""Priors from a scoring key, or from a theory of which items belong together."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..core.errors import InputError, listing
from ..core.inputs import KeyLike, PriorLike
from .matrix import as_frame
from .validation import by_item, labelled, one_spelling

Pairs = Mapping[tuple[Hashable, Hashable], float]


def from_groups(
    groups: KeyLike,
    *,
    items: Iterable[Hashable] | None = None,
    strengths: Mapping[Hashable, float] | None = None,
    related: Pairs | None = None,
) -> pd.DataFrame:
    """Return a prior that is 1 within a group and 0 between groups.

    Parameters
    ----------
    groups : mapping, Series or sequence
        Each item's group. An item whose group is None, NaN or "" is ungrouped: all of its pairs
        are unspecified.
    items : iterable, optional
        All the items, if ``groups`` names only some. The others are ungrouped.
    strengths : mapping, optional
        How much an item belongs to its group, 1 by default. A pair gets the lesser of its two.
    related : mapping, optional
        The similarity between two groups, 0 by default, as ``{("anxiety", "stress"): 0.5}``.

    See Also
    --------
    from_pairs : Set single pairs.

    Examples
    --------
    >>> from_groups({"a": "x", "b": "x", "c": "y", "d": None}, strengths={"b": 0.5})
            a    b    c    d
    item
    a     1.0  0.5  0.0  NaN
    b     0.5  1.0  0.0  NaN
    c     0.0  0.0  1.0  NaN
    d     NaN  NaN  NaN  1.0
    """
    series = by_item(groups, "groups")
    if any(isinstance(group, list | set | tuple) for group in series):
        raise InputError("groups must map each item to one group, as {'E1': 'extraversion'}.")
    if items is not None:
        index = pd.Index(list(items))
        _positions(series.index, index, "groups", "items")
        series = series.reindex(index)
    codes, names = pd.factorize(one_spelling(series.mask(series == "")))

    between = np.zeros((len(names) + 1,) * 2)
    _fill(between, related or {}, names, "related", "the groups")
    between[-1] = between[:, -1] = np.nan  # An ungrouped item's code is −1.
    strength = np.ones(len(series))
    strengths = {} if strengths is None else dict(strengths)
    chosen = _positions(strengths, series.index, "strengths", "the items")
    strength[chosen] = [_number(value, "strengths") for value in strengths.values()]
    same = (codes[:, None] == codes) & (codes >= 0)
    values = np.where(same, np.minimum.outer(strength, strength), between[np.ix_(codes, codes)])
    return labelled(values, series.index)


def from_pairs(
    pairs: Pairs, *, items: Iterable[Hashable] | None = None, base: PriorLike | None = None
) -> pd.DataFrame:
    """Return a prior in which single pairs of items are given their similarity.

    Parameters
    ----------
    pairs : mapping
        From a pair of items, in either order, to its similarity. NaN makes a pair unspecified.
    items : iterable, optional
        All the items. The default is those of ``base``, or else those in ``pairs``.
    base : prior, optional
        Where the other pairs' values come from. Without it they are unspecified.

    See Also
    --------
    from_groups : Set whole groups.

    Examples
    --------
    >>> prior = from_pairs({("a", "b"): 1, ("a", "c"): 0, ("c", "d"): 0.8})
    >>> float(prior.loc["d", "c"]), float(prior.loc["b", "d"])
    (0.8, nan)
    """
    if base is not None:
        if items is not None:
            raise InputError("Give items or base, not both: the base names its own items.")
        frame = as_frame(base)
        index, values = frame.index, frame.to_numpy(copy=True)
    else:
        named = dict.fromkeys(item for pair in pairs for item in _pair(pair, "pairs"))
        index = pd.Index(list(named if items is None else items))
        values = np.full((len(index), len(index)), np.nan)
    _fill(values, pairs, index, "pairs", "the items")
    return labelled(values, index)


def _fill(values: Any, pairs: Pairs, index: pd.Index, what: str, among: str) -> None:
    seen: dict[frozenset[int], float] = {}
    for pair, value in pairs.items():
        i, j = _positions(_pair(pair, what), index, what, among)
        number = _number(value, what)
        if not np.array_equal(seen.setdefault(frozenset((i, j)), number), number, equal_nan=True):
            raise InputError(f"{what} gives {pair!r} two different values. Keep one.")
        values[i, j] = values[j, i] = number


def _pair(pair: Any, what: str) -> tuple[Hashable, Hashable]:
    if not isinstance(pair, tuple) or len(pair) != 2 or pair[0] == pair[1]:
        raise InputError(f"The keys of {what} must be pairs of two different names; got {pair!r}.")
    return pair


def _positions(names: Iterable[Hashable], index: pd.Index, what: str, among: str) -> list[int]:
    position = {str(name): i for i, name in enumerate(index)}
    unknown = [name for name in names if str(name) not in position]
    if unknown:
        raise InputError(f"{what} names {listing(unknown)}, not among {among}: {listing(index)}.")
    return [position[str(name)] for name in names]


def _number(value: object, what: str) -> float:
    if not isinstance(value, Real):
        raise InputError(f"The values of {what} must be numbers; got {value!r}.")
    return float(value)
