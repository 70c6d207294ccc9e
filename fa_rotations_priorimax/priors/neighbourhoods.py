"""Reducing a prior to which items are each other's nearest neighbours."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..core.arrays import Array
from ..core.errors import InputError, check_count
from ..core.inputs import PriorLike
from .matrix import as_frame
from .validation import labelled


def neighbours(prior: PriorLike, n_neighbours: int = 5) -> pd.DataFrame:
    """Keep only each item's nearest neighbours.

    Each item's mean similarity is taken out first, so that an item that resembles every other
    is not everybody's neighbour.

    Parameters
    ----------
    prior : array, DataFrame, item texts or path
    n_neighbours : int
        Items tied with the last neighbour are kept too. Half the size of a scale works well.

    Returns
    -------
    DataFrame
        1 where both items choose each other, 0.5 where one does, and 0 elsewhere. NaN stays NaN.

    See Also
    --------
    from_clusters : Another way to simplify a prior.

    Examples
    --------
    >>> prior = [[1, .9, .2, .1], [.9, 1, .3, .2], [.2, .3, 1, .8], [.1, .2, .8, 1]]
    >>> neighbours(prior, 1).to_numpy()[0]
    array([1., 1., 0., 0.])
    """
    frame = as_frame(prior)
    if check_count("n_neighbours", n_neighbours) > len(frame) - 2:
        raise InputError(
            f"n_neighbours must be at most {len(frame) - 2} for {len(frame)} items, or every item "
            f"is every other's neighbour; got {n_neighbours}."
        )
    return labelled(neighbour_graph(frame.to_numpy(), n_neighbours), frame.index)


def double_centred(matrix: Array) -> Array:
    """Take the row and column means out of the specified pairs. The diagonal becomes NaN."""
    matrix = matrix.copy()
    np.fill_diagonal(matrix, np.nan)
    matrix -= np.nanmean(matrix)
    means = np.nansum(matrix, axis=1) / np.maximum((~np.isnan(matrix)).sum(axis=1), 1)
    return matrix - (means[:, None] + means)


def neighbour_graph(prior: Array, n_neighbours: int) -> Array:
    """Return `neighbours` of a valid array."""
    centred = double_centred(prior)
    ranked = np.where(np.isnan(centred), -np.inf, centred)
    last = np.sort(ranked, axis=1)[:, [-min(n_neighbours, len(prior))]]
    chosen = (ranked >= last - 1e-9 * np.nanmax(np.abs(centred))).astype(float)
    return np.where(np.isnan(prior), np.nan, (chosen + chosen.T) / 2)
