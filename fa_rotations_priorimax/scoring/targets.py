"""A scoring key as the target of a rotation."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.solution import Solution
from .compare import scales_of


def key_target(solution: Solution, key: Any) -> Array:
    """Return a target that leaves each item free on its own scale's factor, and 0 on the others.

    An item with no scale is free on every factor. No sign is asked for, so reverse-keyed items
    need no marking (Browne, 1972).
    """
    codes, scales = pd.factorize(scales_of(key, solution.to_frame()))
    n_factors = solution.pattern.shape[1]
    if len(scales) != n_factors:
        raise InputError(
            f"Target rotation to the key needs one factor for each scale, but the key has "
            f"{len(scales)} scales and the solution {n_factors} factors."
        )
    return np.where((codes[:, None] == np.arange(n_factors)) | (codes[:, None] < 0), np.nan, 0.0)
