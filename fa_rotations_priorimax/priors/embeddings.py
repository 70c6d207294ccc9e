"""Priors from vectors that stand for the items."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import as_matrix, check_size
from ..errors import listing
from .validation import labelled


def from_embeddings(embeddings: Any) -> pd.DataFrame:
    """Return the paper's angular similarity, 1 − arccos(cosine) / π, between item vectors.

    Parameters
    ----------
    embeddings : array or DataFrame with a row for each item, or mapping from item to vector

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
    lengths = np.linalg.norm(vectors, axis=1)
    usable = np.isfinite(lengths) & (lengths > 0)
    if not usable.all():
        raise ValueError(
            f"The embeddings of {listing(index[~usable])} are zero, NaN or infinite, so they have "
            "no direction. Check those items' texts and the encoder."
        )
    vectors /= lengths[:, None]
    return labelled(1 - np.arccos(np.clip(vectors @ vectors.T, -1, 1)) / np.pi, index)
