"""Which items of a scale are turned round before they are summed, and which seem miskeyed."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..core.arrays import Array
from ..core.errors import listing, quiet, warn
from .estimators import minres

_CLEAR = 0.15  # A loading nearer to zero says little about an item's direction.


def first_factor(block: Array, names: Array) -> Array:
    """Return the loadings of a scale's one factor, pointing the way that most of the items do."""
    if len(block) > 2:
        with quiet():
            loadings = minres(block, 1)[:, 0]
        return -loadings if (np.sign(loadings).sum() or loadings.sum()) < 0 else loadings
    r = block[0, -1]  # Neither of two items is the majority, so the first name points up.
    return np.sqrt(abs(r)) * np.where(names == min(names), 1, np.sign(r))


def to_reverse(
    scales: Sequence[Array], loadings: Array, marks: Array | None, names: Array
) -> Array:
    """Return whether to reverse each item, and warn where the marks and the answers disagree.

    Parameters
    ----------
    scales : sequence of ndarray
        The positions of each scale's items.
    loadings : ndarray
        Each item's loading on the `first_factor` of its scale.
    marks : ndarray of bool or None
        Without marks, the items that load against most of their scale are reversed. With them,
        no unmarked item ever is.
    names : ndarray
    """
    if marks is None:
        return loadings < 0
    reverse, keyed = marks.copy(), np.where(marks, -loadings, loadings)
    doubted: list[str] = []
    for items in _recoded([items for items in scales if marks[items].any()], loadings, marks):
        doubted += list(names[items[_sides(keyed[items])[0]]])
        reverse[items] = False
    contrary: list[str] = []
    for items in scales:
        fewer, more = _sides(np.where(reverse[items], -loadings[items], loadings[items]))
        if fewer.any() and fewer.sum() == more.sum():
            warn(
                f"The reverse marks contradict the data: as scored, {listing(names[items[fewer]])} "
                f"would count against {listing(names[items[more]])} in one scale, which lowers its "
                "reliability. The data cannot tell which half is miskeyed, so check their wording."
            )
        else:
            contrary += list(names[items[fewer]])
    _warn_of_marks([n for n in names[marks & ~reverse] if n not in contrary], doubted, contrary)
    return reverse


def _recoded(scales: list[Array], loadings: Array, marks: Array) -> list[Array]:
    """Return those of the marked scales whose answers seem to have been reversed already.

    A file is recoded as a whole, and a wrong mark is a lone slip. So the whole questionnaire
    decides, and one scale departs from it only on the evidence of several items. The evidence of
    one item sets no mark aside but its own.
    """
    as_marked, as_they_are = (
        np.array([_sides(values[items])[0].sum() for items in scales])
        for values in (np.where(marks, -loadings, loadings), loadings)
    )
    if 2 * as_they_are.sum() >= as_marked.sum():
        chosen = (as_they_are == 0) & (as_marked > 1)
    elif as_marked.sum() > 1:
        chosen = as_they_are <= as_marked
    else:
        chosen = (as_marked == 1) & np.array([marks[items].sum() == 1 for items in scales])
    return [items for items, is_recoded in zip(scales, chosen, strict=True) if is_recoded]


def _sides(loadings: Array) -> list[Array]:
    """Return masks of the items that clearly load each way, the smaller group first."""
    return sorted([loadings < -_CLEAR, loadings > _CLEAR], key=np.sum)


def _warn_of_marks(recoded: list[str], doubted: list[str], contrary: list[str]) -> None:
    if recoded:
        whose = (
            "their marks" if set(doubted) <= set(recoded) else f"the marks of {listing(doubted)}"
        )
        warn(
            f"Marked as reverse-keyed, but already in line with their scales: {listing(recoded)}. "
            "Their answers seem to have been recoded, so they were not reversed again. If they "
            f"were not recoded, check {whose}."
        )
    if contrary:
        warn(
            f"The reverse marks contradict the data: as scored, {listing(contrary)} would count "
            "against the rest of their scale, which lowers its reliability. Check their marks "
            "and their coding."
        )
