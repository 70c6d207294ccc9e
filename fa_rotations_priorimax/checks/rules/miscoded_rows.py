"""The rule that every wave of answers must be coded as the baseline's were."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...core.errors import listing
from ...core.spelling import spelled
from ..detectors.waves import BACKWARDS, RECODED, SHIFTED, Miscoding
from ..state.baseline import KNOWS_ANSWERS, UPDATE
from ..state.comparison import Comparison
from ..state.context import Context
from .declaration import MOST_NAMED, Finding, item_rule


@item_rule("max_miscoded_rows", fails_from=KNOWS_ANSWERS)
def max_miscoded_rows(context: Context) -> Finding:
    """Rows whose answer scale runs backwards, starts elsewhere, or has new values."""
    change = context.comparison
    table, found = change.responses, change.miscoding
    if table is not None and not change.then.answers:
        blind = (
            "The baseline does not record how the items were answered, so a wave that is coded "
            f"backwards or from another number would pass. To mend that, run {UPDATE}."
        )
        return Finding(0, "the coding of the rows was not compared", warnings=[blind])
    if table is None or found is None:
        return Finding(0, "0 rows are coded otherwise")
    count = int(found.rows.sum())
    names = [change.comparable[place] for place in found.items]
    sentence = (
        f"{_accident(change, found, names, _rows(found, table.index))} If the answers are right, "
        f"run {UPDATE}."
    )
    # A wave's accident is no fault of any one item.
    blamed = names[:MOST_NAMED] if found.kind not in (BACKWARDS, SHIFTED) else []
    return Finding(count, f"about {count:,} rows are coded otherwise", blamed.copy, [sentence])


def _accident(change: Comparison, found: Miscoding, names: list[str], rows: str) -> str:
    low, high = change.then.answers[names[0]].ends
    if found.kind == BACKWARDS:
        return (
            f"In {rows}, the answer scale seems to run backwards, with {low:g} for {high:g}: the "
            "items' means mirror the baseline's. Export that wave again, or turn it round."
        )
    if found.kind == RECODED:
        return (
            f"In {rows}, the reverse-keyed items seem to be coded the other way round than in the "
            f"baseline: {listing(names)}. Code them alike in every wave."
        )
    if found.kind == SHIFTED:
        return (
            f"In {rows}, the answers seem to be coded {low + found.shift:g} to "
            f"{high + found.shift:g}, where the baseline has {low:g} to {high:g}. Export that "
            f"wave again, or {'add' if found.shift < 0 else 'subtract'} {abs(found.shift):g}."
        )
    values = listing((f"{value:g}" for value in found.values), 6)
    return (
        f"In {rows}, {listing(names, MOST_NAMED)} {'has' if len(names) == 1 else 'have'} answers "
        f"outside the baseline's {low:g} to {high:g}: {values}. See whether the answer scale has "
        f"changed. Name any code for no answer with {spelled('missing')}."
    )


def _rows(found: Miscoding, labels: pd.Index) -> str:
    places = np.flatnonzero(found.rows)
    if len(places) == len(labels):
        return "every row"
    span = f"{labels.name or 'row'}s {labels[places[0]]} to {labels[places[-1]]}"
    if places[-1] - places[0] + 1 == len(places):
        return f"{span}{'' if found.is_exact else ' or thereabouts'}"
    return f"{'' if found.is_exact else 'about '}{len(places):,} of the {span}"
