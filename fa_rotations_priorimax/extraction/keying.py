"""Which items of a scale are turned round before they are summed, and which seem miskeyed."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..core.arrays import Array
from ..core.errors import caution, listing, quiet, warn
from ..core.spelling import spelled
from .estimators import minres

_CLEAR = 0.15  # A loading nearer to zero says little about an item's direction.
# A habit of agreeing can make raw reversed items correlate positively with the others, but less
# than this share of what items of one direction do. Recoded ones reach 0.6 to 1.
_STRONG_SHARE = 0.45
_STRONG_Z = 3.0


def first_factor(block: Array, names: Array) -> Array:
    """Return the loadings of a scale's one factor, pointing the way that most clear ones do."""
    if len(block) > 2:
        with quiet():
            loadings = minres(block, 1)[:, 0]
        clear = loadings[np.abs(loadings) >= np.abs(loadings).max() / 3]
        return -loadings if (np.sign(clear).sum() or clear.sum()) < 0 else loadings
    r = block[0, -1]  # Neither of two items is the majority, so the first name points up.
    return np.sqrt(abs(r)) * np.where(names == min(names), 1, np.sign(r))


def keying(
    matrix: Array,
    n: int | None,
    scales: Sequence[Array],
    marks: Array | None,
    names: Array,
    recoded: bool | None = None,
    *,
    on_weak_evidence: bool = False,
) -> pd.DataFrame:
    """Settle each item's direction, and warn where the marks and the answers disagree.

    Parameters
    ----------
    matrix : ndarray
        The items' correlations, from ``n`` respondents.
    scales : sequence of ndarray
        The positions of each scale's items.
    marks : ndarray of bool or None
        Without marks, the items that load against most of their scale are reversed. With them,
        no unmarked item ever is.
    names : ndarray
    recoded : bool, optional
        Whether the reverse-keyed answers were turned round beforehand. By default they were only
        if the evidence is strong, or ``on_weak_evidence`` too.

    Returns
    -------
    DataFrame
        By item: whether it is ``reversed`` before it is summed; whether it is reverse-keyed but
        was ``recoded`` before we read it; and whether that is only ``assumed`` either way, as its
        own scale cannot show it.
    """
    loadings, nothing = _loadings(matrix, scales, names), np.zeros(len(matrix), bool)
    if marks is None and not recoded:
        return directions_table(loadings < 0)
    claim = (
        "The reverse marks contradict" if marks is not None else "That all was recoded contradicts"
    )
    assumed, marks = (~nothing, nothing) if marks is None else (nothing, marks)
    marked = [items for items in scales if marks[items].any()]
    already, doubtful = nothing.copy(), nothing.copy()
    for together in () if recoded else _in_line(marked, loadings, marks):
        places = np.concatenate(together)
        if not (on_weak_evidence or _is_strong(matrix, n, together, marks)):
            doubtful[places] = marks[places]
        elif recoded is None:
            already[places] = marks[places]
    if recoded is None:
        in_key = np.isin(np.arange(len(matrix)), np.concatenate([[], *scales]))
        assumed = marks & ~in_key
        for items in marked:
            assumed[items] = marks[items].all()
        # An item outside the key goes with most of those inside.
        already |= marks & ~in_key & (2 * already.sum() > (marks & in_key).sum())
    already = marks if recoded else already
    turned = marks & ~already
    contrary = _contrary(scales, np.where(turned, -loadings, loadings) * ~doubtful, names, claim)
    if recoded is None:
        _warn_of_recoding(names[already & ~contrary], names[doubtful])
    if contrary.any():
        warn(
            f"{claim} the data: as scored, {listing(names[contrary])} would count against the rest "
            "of their scale, which lowers its reliability. Check their direction and their coding."
        )
    return directions_table(turned, already, assumed)


def directions_table(
    turned: Array, recoded: Array | bool = False, assumed: Array | bool = False
) -> pd.DataFrame:
    """Return the table of `keying`."""
    return pd.DataFrame({"reversed": np.asarray(turned), "recoded": recoded, "assumed": assumed})


def _loadings(matrix: Array, scales: Sequence[Array], names: Array) -> Array:
    """Return each item's loading on its own scale's one factor, or 0 if it has no scale."""
    loadings = np.zeros(len(matrix))
    for items in scales:
        loadings[items] = first_factor(matrix[np.ix_(items, items)], names[items])
        if len(items) == 2 and loadings[items].prod() < 0:  # The other items break the tie.
            lead = np.delete(matrix[items], items, axis=1).sum(axis=1) @ loadings[items]
            loadings[items] *= -1 if lead < -1e-9 else 1
    return loadings


def _in_line(scales: list[Array], loadings: Array, marks: Array) -> list[list[Array]]:
    """Return the marked scales that agree better as they are, in sets that stand or fall together.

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
        return [[scales[k] for k in np.flatnonzero(as_they_are <= as_marked)]]
    else:
        chosen = (as_marked == 1) & np.array([marks[items].sum() == 1 for items in scales])
    return [[scales[k]] for k in np.flatnonzero(chosen)]


def _is_strong(matrix: Array, n: int | None, scales: list[Array], marks: Array) -> bool:
    """Whether marked items go with the others nearly as items of one direction do, past chance."""
    across, alike, variance = 0.0, 0.0, 0.0
    for items in scales:
        block, own = matrix[np.ix_(items, items)], marks[items]
        between = block[np.ix_(own, ~own)]
        within = block[(own[:, None] == own) & ~np.eye(len(own), dtype=bool)]
        across += between.sum()
        alike += between.size * (np.abs(within).mean() if within.size else 0.5)
        variance += block[np.ix_(own, own)].sum() * block[np.ix_(~own, ~own)].sum()
    is_sure = n is None or across >= _STRONG_Z * np.sqrt(max(variance, 0) / n)
    return bool(across >= _STRONG_SHARE * alike and is_sure)


def _sides(loadings: Array) -> list[Array]:
    """Return masks of the items that clearly load each way, the smaller group first."""
    return sorted([loadings < -_CLEAR, loadings > _CLEAR], key=np.sum)


def _contrary(scales: Sequence[Array], keyed: Array, names: Array, claim: str) -> Array:
    """Mark the items that count against most of their scale. Warn of a scale in equal halves."""
    contrary = np.zeros(len(keyed), bool)
    for items in scales:
        fewer, more = _sides(keyed[items])
        if fewer.any() and fewer.sum() == more.sum():
            warn(
                f"{claim} the data: as scored, {listing(names[items[fewer]])} "
                f"would count against {listing(names[items[more]])} in one scale, which lowers its "
                "reliability. The data cannot tell which half is miskeyed, so check their wording."
            )
        else:
            contrary[items[fewer]] = True
    return contrary


def _warn_of_recoding(recoded: Array, doubtful: Array) -> None:
    if len(recoded):
        warn(
            "Marked as reverse-keyed, but already in line with their scales: "
            f"{listing(recoded)}. Their answers seem to have been recoded, so they were not "
            f"reversed again. If so, say it with {spelled('recoded', True)}. If they were not, "
            f"check their marks, or insist on them with {spelled('recoded', False)}."
        )
    if len(doubtful):
        caution(
            f"Marked as reverse-keyed, but slightly in line with their scales: "
            f"{listing(doubtful)}. Chance or a habit of agreeing can cause that, so they "
            f"were reversed as marked. Say whether the answers were recoded beforehand, with "
            f"{spelled('recoded', True)} or {spelled('recoded', False)}."
        )
