"""What makes a matrix a usable prior."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial.distance import squareform

from ..arrays import Array, as_symmetric

MIN_PAIRS = 3


def checked(prior: Any) -> tuple[Array, list[str] | None]:
    """Return a prior's values, with ones on the diagonal, and its item names."""
    values, names = as_symmetric(prior, "the prior")
    np.fill_diagonal(values, 1.0)
    pairs = squareform(values, checks=False)
    pairs = pairs[~np.isnan(pairs)]
    if len(pairs) < MIN_PAIRS:
        raise ValueError(
            f"The prior specifies too few pairs of items: {len(pairs)}, where ω needs at least "
            f"{MIN_PAIRS}. Give similarities for more pairs."
        )
    if np.ptp(pairs) <= 1e-12 * np.abs(pairs).max():
        raise ValueError(
            f"The prior is constant: every specified pair has the similarity {pairs[0]:g}. "
            "ω needs some pairs to be more similar than others, as two or more groups give."
        )
    return values, names


def labelled(values: Array, index: pd.Index) -> pd.DataFrame:
    """Validate a newly built prior, and return it with its items' labels."""
    values, _ = checked(pd.DataFrame(values, index, index))
    return pd.DataFrame(values, index.rename("item"), index.rename(None))
