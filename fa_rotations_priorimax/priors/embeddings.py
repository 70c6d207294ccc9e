"""Priors from vectors that stand for the items."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Array, as_matrix, check_size
from ..core.errors import InputError, check_flag, listing
from ..core.threads import single_threaded
from .validation import labelled


def from_embeddings(embeddings: Any, *, centre: bool = False) -> pd.DataFrame:
    """Return the paper's angular similarity, 1 − arccos(cosine) / π, between item vectors.

    Parameters
    ----------
    embeddings : array or DataFrame with a row for each item, or mapping from item to vector
    centre : bool
        Subtract the items' mean direction first. That takes out what all the items share, such
        as a common topic or opening phrase, and leaves what sets them apart.

    See Also
    --------
    from_texts : Make the embeddings too.

    Examples
    --------
    >>> float(from_embeddings({"a": [1, 0], "b": [1, 1], "c": [0, 1]}).loc["a", "c"])
    0.5
    """
    if isinstance(embeddings, Mapping):
        index, embeddings = pd.Index(list(embeddings)), list(embeddings.values())
    else:
        index = embeddings.index if isinstance(embeddings, pd.DataFrame) else None
    vectors = as_matrix(embeddings, "the embeddings")
    check_size(len(vectors))
    index = pd.RangeIndex(len(vectors)) if index is None else index
    vectors = _directions(vectors, index)
    if check_flag("centre", centre):
        vectors = _directions(vectors - vectors.mean(axis=0), index, least=1e-9)
    with single_threaded():
        cosines = vectors @ vectors.T
    return labelled(1 - np.arccos(np.clip(cosines, -1, 1)) / np.pi, index)


def _directions(vectors: Array, index: pd.Index, least: float = 0.0) -> Array:
    lengths = np.linalg.norm(vectors, axis=1)
    usable = np.isfinite(lengths) & (lengths > least)
    if not usable.all():
        raise InputError(
            f"The embeddings of {listing(index[~usable])} are zero, NaN or infinite, so they have "
            "no direction. Check those items' texts and the encoder."
        )
    return vectors / lengths[:, None]
