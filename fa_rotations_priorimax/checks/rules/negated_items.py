"""The rule that an item must not become its opposite while it is scored as before."""

from __future__ import annotations

from ..detectors.drift import is_typo
from ..detectors.negation import find_negation, unlisted_exchange
from ..detectors.polarity import seem_opposite
from ..state.baseline import UPDATE
from ..state.context import Context
from .declaration import (
    Finding,
    counted,
    item_rule,
)


@item_rule("max_negated_items")
def max_negated_items(context: Context) -> Finding:
    """Items that were turned into their opposite while their scoring direction stayed."""
    change, remark = context.comparison, ""
    edits = {
        name: (str(change.then.items[name].text), str(change.now.items[name].text))
        for name in change.reworded
        if name not in change.reverse_changed
    }
    reasons = {
        n: f"is the opposite, as {how}" for n, e in edits.items() if (how := find_negation(*e))
    }
    try:
        reasons |= _seeming_opposites({n: e for n, e in edits.items() if n not in reasons})
    except ValueError as error:
        remark = f" (only listed opposites were looked for: {error})"
    faults = {
        name: f'{name} once read "{old}" and now reads "{new}", which {reasons[name]}. It is still '
        "scored in the same direction. Restore it, or change its mark in the items file's column "
        f"'reverse'. If the meaning is the same, run {UPDATE}."
        for name, (old, new) in edits.items()
        if name in reasons
    }
    one, many = "item was turned into its opposite", "items were turned into their opposites"
    return counted(faults, one, many, remark)


def _seeming_opposites(edits: dict[str, tuple[str, str]]) -> dict[str, str]:
    """Say which of the edits exchange words that the encoder takes for opposites."""
    pairs = {
        n: pair for n, e in edits.items() if not is_typo(*e) and (pair := unlisted_exchange(*e))
    }
    verdicts = seem_opposite(list(pairs.values()))
    return {
        name: f'seems to be the opposite, as "{lost}" became "{gained}"'
        for (name, (lost, gained)), verdict in zip(pairs.items(), verdicts, strict=True)
        if verdict
    }
