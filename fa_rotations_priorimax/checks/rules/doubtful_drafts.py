"""The rule on items that have wording but no answers yet."""

from __future__ import annotations

import pandas as pd

from ..state.context import Context
from .declaration import (
    AT_MOST,
    Finding,
    counted,
    rule,
)


@rule("max_doubtful_drafts", AT_MOST, kind=int)
def max_doubtful_drafts(context: Context) -> Finding:
    """Drafted items whose wording gives cause for a second look."""
    concerns = context.drafts.get("concern", pd.Series(dtype=object)).dropna()
    faults = {str(n): f"{n} {concern}. Reword it, or drop it." for n, concern in concerns.items()}
    return counted(faults, "drafted item is in doubt", "drafted items are in doubt")
