"""Priors from a scoring key or a theory of which items belong together."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from .validation import labelled


def from_groups(groups: Any) -> pd.DataFrame:
    """Return 1 within groups, 0 between them, and NaN for ungrouped items."""
    series = pd.Series(groups, dtype=object)
    codes, _ = pd.factorize(series)
    values = (codes[:, None] == codes).astype(float)
    values[codes < 0] = values[:, codes < 0] = np.nan
    return labelled(values, series.index)
