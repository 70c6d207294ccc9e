"""Which groups are too small for lavaan's test of measurement invariance."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

import pandas as pd

from ..core.arrays import Array
from ..inference.groups import LEAST_ROWS


def left_out_groups(
    groups: pd.Series, names: Iterable[object], complete: Array, n_items: int
) -> dict[str, str]:
    """Return why each group that cannot be tested is left out. A blank is no group."""
    least = max(LEAST_ROWS, n_items + 1)
    sizes = Counter(groups[complete].dropna())
    return {
        str(name): f"it has {sizes[name]} of the {least} complete rows that are needed"
        for name in names
        if sizes[name] < least
    }
