"""The rule that an item must not become its opposite while it is scored as before."""

from __future__ import annotations

from ..state.baseline import UPDATE
from ..state.context import Context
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
    return counted(faults, one, many, remark)
