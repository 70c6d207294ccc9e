"""What the answers themselves say against a column's being an item."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...core.arrays import Array
from ...correlations.pearson import pearson

# A column is unrelated if its closest correlation is below this share of the usual item's. It must
# lie this many standard deviations of the items' below that, and within chance, which
# counts as no less and no more than the ends of _SMALL.
_UNRELATED, _OUTLYING, _SMALL, _CHANCE = 0.55, 3.5, (0.15, 0.3), 3.0
# Nearly everyone answers alike if this share does, and this much more than for the usual item. A
# rare symptom is answered alike too, but it correlates at least this share as much as the others.
_ALIKE, _MORE_ALIKE, _RELATED = 0.8, 0.3, 0.7
# Rounding a mean to whole numbers adds a variance of about 1/12 to it.
_ROUNDING = 0.12
# A mean's parts leave less than this share of what its closest neighbour alone leaves unexplained.
_SHARE_LEFT = 0.5
_ROWS_PER_ITEM = 3
# In fewer rows, two items can correlate this highly by chance.
_COPY, _FEWEST_ROWS = 0.9999, 50


def misfits(answers: Array) -> Iterator[tuple[int, str]]:
    """Yield the positions of the columns that do not behave like the rest, each with a reason."""
    sizes_of_r = _correlations(answers)
    closest, sizes = sizes_of_r.max(axis=1), np.isfinite(answers).sum(axis=0).clip(1)
    usual, error = np.median(closest), sizes**-0.5
    spread = np.maximum(1.48 * np.median(np.abs(closest - usual)), error / 2)
    limit = np.minimum(_UNRELATED * usual, usual - _OUTLYING * spread)
    for k in np.flatnonzero(closest < limit.clip(max=(_CHANCE * error).clip(*_SMALL))).tolist():
        yield (
            k,
            f"It correlates with no item: {closest[k]:.2f} at most, where {usual:.2f} is usual.",
        )

    tallies = (np.unique(own[np.isfinite(own)], return_counts=True)[1] for own in answers.T)
    shares = np.array([tally.max(initial=0) for tally in tallies]) / sizes
    is_alike = shares >= max(_ALIKE, np.median(shares) + _MORE_ALIKE)
    # The same few people fail every attention check, so those correlate with each other.
    elsewhere = sizes_of_r[:, ~is_alike].max(axis=1, initial=0)
    for k in np.flatnonzero(is_alike & (elsewhere < _RELATED * usual)).tolist():
        yield k, f"{shares[k]:.0%} of its answers are the same, as in an attention check."

    is_copy = (np.tril(sizes_of_r) > _COPY).any(axis=1) & (sizes >= _FEWEST_ROWS)
    for k in np.flatnonzero(is_copy).tolist():
        yield k, "It is a copy of an earlier column, perhaps reversed."
    for k in _means_of_others(answers):
        yield k, "Its values are nearly a sum or a mean of other columns."


def goes_with(column: Array, answers: Array) -> bool:
    """Whether a column correlates with some item about as much as the items do with each other."""
    if not answers.shape[1]:
        return False
    closest = _correlations(np.column_stack([column, answers])).max(axis=1)
    return bool(
        closest[0] >= max(_UNRELATED * np.median(closest[1:]), _CHANCE / len(column) ** 0.5)
    )


@np.errstate(all="ignore")
def _correlations(answers: Array) -> Array:
    """Return the sizes of the columns' correlations, with zeros on the diagonal."""
    sizes = np.abs(np.nan_to_num(pearson(answers).correlations))
    np.fill_diagonal(sizes, 0)
    return sizes


def _means_of_others(answers: Array) -> Iterator[int]:
    """A mean's parts are predictable too, so only the most predictable column goes each time."""
    complete = answers[np.isfinite(answers).all(axis=1)]
    if len(complete) < _ROWS_PER_ITEM * answers.shape[1]:
        return
    matrix, kept = np.nan_to_num(pearson(complete).correlations), list(range(answers.shape[1]))
    np.fill_diagonal(matrix, 1 + 1e-9)
    while len(kept) > 3:
        block = matrix[np.ix_(kept, kept)]
        left = len(complete) / (len(complete) - len(kept)) / np.abs(np.linalg.inv(block).diagonal())
        k = int(left.argmin())
        by_one = 1 - np.square(np.delete(block[k], k)).max()
        own = complete[:, kept[k]]
        most = _ROUNDING / own.var() if (own % 1 == 0).all() and np.ptp(own) > 1 else 0
        if left[k] > min(max(most, 0.01), _SHARE_LEFT * by_one):
            return
        yield kept.pop(k)
