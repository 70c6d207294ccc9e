"""Priors from vectors that stand for the items."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..arrays import as_matrix, check_size
from .validation import labelled


def from_embeddings(embeddings: Any) -> pd.DataFrame:
    """Return the paper's angular similarity, 1 − arccos(cosine) / π, between item vectors."""
    vectors = as_matrix(embeddings, "the embeddings")
    check_size(len(vectors))
    index = embeddings.index if isinstance(embeddings, pd.DataFrame) else pd.RangeIndex(len(vectors))
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    return labelled(1 - np.arccos(np.clip(vectors @ vectors.T, -1, 1)) / np.pi, index)
