"""The rule that a reworded item must still mean what it did."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...core.arrays import Array
from ...core.labels import name_identity
from ...priors.texts import embed
from ..detectors.drift import drift, exchanged, is_typo
from ..state.baseline import UPDATE, Baseline
from ..state.comparison import Comparison
from ..state.context import Context
from .declaration import (
    Finding,
    counted,
    item_rule,
)


@item_rule("max_drifted_items")
def max_drifted_items(context: Context) -> Finding:
    """Reworded items that now mean something else."""
    change, remark = context.comparison, ""
    old, new = change.then.items, change.now.items
    edited = [n for n in change.reworded if not is_typo(str(old[n].text), str(new[n].text))]
    owners = {name_identity(item.text): name for name, item in old.items()}
    try:
        reasons = _drifts(change, edited) if edited else {}
    except ValueError as error:
        if not context.scale.prior:
            raise
        reasons, remark = {}, f" (rewordings could not be judged: {error})"
    for name in edited:
        if owner := owners.get(name_identity(new[name].text)):
            reasons[name] = f"is the wording that {owner} had"
    faults = {
        name: f'{name} once read "{old[name].text}" and now reads "{new[name].text}", which '
        f"{reason}. Restore its meaning, or collect new answers and run {UPDATE}."
        for name, reason in reasons.items()
    }
    return counted(faults, "item means something else", "items mean something else", remark)


def _drifts(change: Comparison, edited: list[str]) -> dict[str, str]:
    """Say where each of the edited items has drifted to, if it has."""
    old = pd.Series({name: item.text for name, item in change.then.items.items() if item.text})
    texts = {name: str(change.now.items[name].text) for name in edited}
    parts = [part for name, text in texts.items() for part in (text, *exchanged(old[name], text))]
    new = pd.Series(parts, np.repeat(edited, 3))
    before, after = np.split(embed(pd.concat([old, new]), change.encoder), [len(old)])
    scales, reasons = _scales(change.then, list(old.index)), {}
    for name, edit in zip(edited, np.split(after, len(edited)), strict=True):
        found = drift(edit, before, old.index.get_loc(name), scales)
        if found and found.towards is None:
            reasons[name] = "has little to do with its old wording"
        elif found:
            nearest = old.index[found.towards]
            scale = change.then.items[nearest].scale
            where = f"the scale {scale}" if scale else "another factor"
            reasons[name] = f'has drifted towards {where}, as in {nearest} ("{old[nearest]}")'
    return reasons


def _scales(baseline: Baseline, names: list[str]) -> Array:
    """Return each item's scale or, if it has none, the factor of its largest loading."""
    items = [baseline.items[name] for name in names]
    return np.array([item.scale or f" {np.abs(item.loadings).argmax()}" for item in items])
