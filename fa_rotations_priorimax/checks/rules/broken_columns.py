"""The rule that each column of answers must correlate as it did."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ...core.arrays import Array
from ...core.errors import listing
from ..detectors.column_faults import (
    CHANGED,
    LEAST_ITEMS,
    NOISE,
    REVERSED,
    SHIFTED,
    SWAPPED,
    WEAKENED,
    Sample,
    find_faults,
)
from ..detectors.recoded_scales import recoded_scales
from ..state.baseline import ASSUMED_SIZE, UPDATE, Baseline
from ..state.comparison import Comparison
from ..state.context import Context
from ..state.measure import widely_answered
from .declaration import (
    Finding,
    counted,
    item_rule,
)

_NEARLY_ALL = 0.9
_MESSAGES = {
    NOISE: "{0} no longer correlates with the other items: its column looks like noise. "
    "See that it holds the right answers, in the same order of rows.",
    REVERSED: "{0} now correlates the other way round: its column looks reverse-coded. "
    "Undo that, or change its mark in the items file's column 'reverse'.",
    SWAPPED: "{0} and {1} each correlate as the other did: their columns look swapped. "
    "See that each heading stands over its own answers.",
    SHIFTED: "The columns from {0} to {last} correlate as their neighbours did: they look "
    "shifted. Look for a heading or a column too many or too few.",
    WEAKENED: "{0} correlates much less with the other items than it did: some of its rows may be "
    "miscoded. Look for a batch of answers that was reversed, shifted or coded otherwise; if there "
    f"is none, run {UPDATE}.",
    CHANGED: "{0} correlates differently with the other items, by more than sampling error "
    f"explains. See that its column holds the right answers; if it does, run {UPDATE}.",
}


@item_rule("max_broken_columns")
def max_broken_columns(context: Context) -> Finding:
    """Items whose answers no longer correlate as they did in the baseline."""
    change = context.comparison
    if (wave := change.miscoding) and wave.rows.mean() < _NEARLY_ALL:
        change = change.without_rows(wave.rows)  # They would throw the blame on sound columns.
    names = [name for name in change.now.correlations if name in change.then.items]
    in_both = _widely(change.then, names) & _widely(change.now, names)
    wide = [name for name in names if name in in_both]
    faults = _faults(change, wide) if wide else {}
    if len(wide) < len(names):  # The others are judged in the fewer rows that answer them.
        sound = [name for name in names if name not in faults]
        faults |= {n: fault for n, fault in _faults(change, sound).items() if n not in wide}
    remark = ""
    if len(names) < LEAST_ITEMS:
        remark = f" (only {len(names)} items are also in the baseline, too few to tell)"
    elif not (change.then.sample_size and change.now.sample_size):
        remark = f" (assuming {ASSUMED_SIZE} respondents, for want of a sample_size)"
    return counted(faults, "column has changed", "columns have changed", remark)


def _widely(results: Baseline, names: list[str]) -> set[str]:
    counts = pd.Series({name: own.n for name, own in results.answers.items()}, dtype=float)
    return set(widely_answered(counts) if len(counts) else names)


def _faults(change: Comparison, names: list[str]) -> dict[str, str]:
    then, now = (sample_of(side, names) for side in (change.then, change.now))
    now, faults = _with_scales_turned_back(change, names, then, now)
    # An item that is scored in the other direction may come with its old answers or with new ones.
    signs = np.ones(len(names))
    for place in (k for k, name in enumerate(names) if name in change.reverse_changed):
        agreement = np.delete(then.matrix[place] * now.matrix[place] * signs, place).sum()
        signs[place] = -1 if agreement < 0 else 1
    now = replace(now, matrix=now.matrix * np.outer(signs, signs))

    factors = change.then.settings["factors"]
    for fault in find_faults(then, now, factors, change.false_alarm_rate):
        items = [names[place] for place in fault.items]
        faults |= dict.fromkeys(items, _MESSAGES[fault.kind].format(*items, last=items[-1]))
    return faults


def _with_scales_turned_back(
    change: Comparison, names: list[str], then: Sample, now: Sample
) -> tuple[Sample, dict[str, str]]:
    """Undo the recoding of whole scales. It is a fault unless their marks were changed with it."""
    labels = change.then.groups(names)
    titles = list(dict.fromkeys(labels))
    scales = [labels == title for title in titles]
    turned = np.zeros(len(names), bool)
    for place in recoded_scales(then, now, scales, change.false_alarm_rate):
        turned |= scales[place]
    signs = np.where(turned, -1, 1)
    now = replace(now, matrix=now.matrix * np.outer(signs, signs))

    declared = np.isin(names, change.reverse_changed)
    # Correlations cannot tell recoded scales from all the others.
    sides = sorted((turned & ~declared, ~turned & ~declared), key=np.sum)
    if not sides[0].any():
        return now, {}
    items = [name for name, is_own in zip(names, sides[0], strict=True) if is_own]
    first, second = (_named(labels, names, side) for side in sides)
    sentence = (
        f"The answers to {first} now correlate the other way round with the rest, so all of those "
        f"columns look reverse-coded, or else all those of {second}. The scores would mean the "
        "opposite. Undo that, or change the marks in the items file's column 'reverse'."
    )
    return now, dict.fromkeys(items, sentence)


def _named(labels: Array, names: list[str], chosen: Array) -> str:
    scales = list(dict.fromkeys(labels[chosen]))
    is_whole = np.array_equal(np.isin(labels, scales), chosen)
    if not is_whole or any(scale.startswith(" ") for scale in scales):  # Or a factor's number.
        return listing(np.array(names)[chosen])
    return f"the scale{'s' * (len(scales) > 1)} {listing(scales)}"


def sample_of(results: Baseline, names: list[str]) -> Sample:
    """Return the correlations among some items, with the sample size or an assumed one."""
    matrix = results.correlations.loc[names, names].to_numpy()
    counts = [results.answers[name].n for name in names if name in results.answers]
    size = results.sample_size or ASSUMED_SIZE
    return Sample(matrix, min([size, *counts]), min(counts, default=size) < size)
