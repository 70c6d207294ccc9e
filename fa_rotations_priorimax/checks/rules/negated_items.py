"""The rule that an item must not become its opposite while it is scored as before."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ..detectors.negation import doubtful_negation
from ..detectors.polarity import seem_opposite
from ..detectors.spelling import ENGLISH
from ..state.baseline import UPDATE
from ..state.context import Context
from ..state.rewordings import Rewordings
from .declaration import Finding, counted, item_rule


@item_rule("max_negated_items", reads_wording=True)
def max_negated_items(context: Context) -> Finding:
    """Items that were turned into their opposite while their scoring direction stayed."""
    rewordings = context.rewordings
    reasons, remark = rewordings.opposites
    faults = {
        name: f"{rewordings.quoted(name)}, which {reasons[name]}. It is still scored in the same "
        "direction. Restore it, or change its mark in the items file's column 'reverse'. If the "
        f"meaning is the same, run {UPDATE}."
        for name in rewordings.undeclared
        if name in rewordings.negated
    }
    one, many = "item was turned into its opposite", "items were turned into their opposites"
    return replace(counted(faults, one, many, remark), warnings=list(_in_doubt(rewordings)))


def _in_doubt(rewordings: Rewordings) -> Iterator[str]:
    """Point out a negative word for which no opposite seems to make up."""
    for name, edit in rewordings.undeclared.items():
        if name in rewordings.opposites[0] or name in rewordings.readings:
            continue
        if rewordings.language != ENGLISH or not (found := doubtful_negation(*edit)):
            continue
        change, lost, gained = found
        with suppress(ValueError):
            if lost and gained and seem_opposite([(lost, gained)])[0]:
                continue
        yield (
            f"{rewordings.quoted(name)}, which {change} and may be the opposite. Restore it or, if "
            f"the meaning is the same, run {UPDATE}."
        )
