"""The rule that each column of answers must correlate as it did."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..detectors.column_faults import (
    CHANGED,
    LEAST_ITEMS,
    NOISE,
    REVERSED,
    SHIFTED,
    SWAPPED,
    Sample,
    find_faults,
)
from ..state.baseline import UPDATE, Baseline
from ..state.context import Context
from .declaration import (
    Finding,
    counted,
    item_rule,
)

ASSUMED_SIZE = 200


_MESSAGES = {
    NOISE: "{0} no longer correlates with the other items: its column looks like noise. "
    "See that it holds the right answers, in the same order of rows.",
    REVERSED: "{0} now correlates the other way round: its column looks reverse-coded. "
    "Undo that, or change its mark in the items file's column 'reverse'.",
    SWAPPED: "{0} and {1} each correlate as the other did: their columns look swapped. "
    "See that each heading stands over its own answers.",
    SHIFTED: "The columns from {0} to {last} correlate as their neighbours did: they look "
    "shifted. Look for a heading or a column too many or too few.",
    CHANGED: "{0} correlates differently with the other items, by more than sampling error "
    f"explains. See that its column holds the right answers; if it does, run {UPDATE}.",
}


@item_rule("max_broken_columns")
def max_broken_columns(context: Context) -> Finding:
    """Items whose answers no longer correlate as they did in the baseline."""
    change = context.comparison
    names = [name for name in change.now.correlations if name in change.then.items]
    then, now = (sample_of(side, names) for side in (change.then, change.now))
    # An item that is scored in the other direction may come with its old answers or with new ones.
    signs = np.ones(len(names))
    for place in map(names.index, change.reverse_changed):
        agreement = np.delete(then.matrix[place] * now.matrix[place] * signs, place).sum()
        signs[place] = -1 if agreement < 0 else 1
    now = replace(now, matrix=now.matrix * np.outer(signs, signs))

    faults: dict[str, str] = {}
    factors = change.then.settings["factors"]
    for fault in find_faults(then, now, factors, change.false_alarm_rate):
        items = [names[place] for place in fault.items]
        faults |= dict.fromkeys(items, _MESSAGES[fault.kind].format(*items, last=items[-1]))
    remark = ""
    if len(names) < LEAST_ITEMS:
        remark = f" (only {len(names)} items are also in the baseline, too few to tell)"
    elif not (change.then.sample_size and change.now.sample_size):
        remark = f" (assuming {ASSUMED_SIZE} respondents, for want of a sample_size)"
    return counted(faults, "column has changed", "columns have changed", remark)


def sample_of(results: Baseline, names: list[str]) -> Sample:
    """Return the correlations among some items, with the sample size or an assumed one."""
    matrix = results.correlations.loc[names, names].to_numpy()
    return Sample(matrix, results.sample_size or ASSUMED_SIZE)
