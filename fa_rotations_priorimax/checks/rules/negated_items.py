"""The rule that an item must not become its opposite while it is scored as before."""

from __future__ import annotations

from ..detectors.negation import find_negation, unlisted_exchange
from ..detectors.polarity import seem_opposite
from ..state.baseline import UPDATE
from ..state.context import Context
from ..state.rewordings import Rewordings
from .declaration import Finding, counted, item_rule


@item_rule("max_negated_items", reads_wording=True)
def max_negated_items(context: Context) -> Finding:
    """Items that were turned into their opposite while their scoring direction stayed."""
    rewordings = context.rewordings
    reasons, remark = opposites(rewordings)
    faults = {
        name: f"{rewordings.quoted(name)}, which {reasons[name]}. It is still scored in the same "
        "direction. Restore it, or change its mark in the items file's column 'reverse'. If the "
        f"meaning is the same, run {UPDATE}."
        for name in rewordings.undeclared
        if name in reasons and not rewordings.is_excused(name)
    }
    one, many = "item was turned into its opposite", "items were turned into their opposites"
    return counted(faults, one, many, remark)


def opposites(rewordings: Rewordings) -> tuple[dict[str, str], str]:
    """Say how each item became its opposite, if it did, and what could not be looked for."""
    edits = rewordings.undeclared
    reasons = {
        n: f"is the opposite, as {how}" for n, e in edits.items() if (how := find_negation(*e))
    }
    pairs = {
        n: pair for n, e in edits.items() if n not in reasons and (pair := unlisted_exchange(*e))
    }
    try:
        verdicts = seem_opposite(list(pairs.values()))
    except ValueError as error:
        return reasons, f" (only listed opposites were looked for: {error})"
    for (name, (lost, gained)), verdict in zip(pairs.items(), verdicts, strict=True):
        if verdict:
            reasons[name] = f'seems to be the opposite, as "{lost}" became "{gained}"'
    return reasons, ""
