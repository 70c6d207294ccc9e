"""The rule that a change to the scoring key must not go against the data."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtri

from ...core.arrays import Array
from ..state.baseline import UPDATE
from ..state.comparison import Comparison
from ..state.context import Context
from .broken_columns import sample_of
from .declaration import (
    Finding,
    counted,
    item_rule,
)


@item_rule("max_rekeyed_items")
def max_rekeyed_items(context: Context) -> Finding:
    """Items whose scale or scoring direction was changed against their data."""
    change = context.comparison
    # With new wording, the answers at hand may still be those to the old.
    reverse_changed = [
        name for name in change.reverse_changed if name not in context.rewordings.edits
    ]
    if context.scale.settings.recoded:  # Then no mark bears on the answers.
        reverse_changed = []
    # Only edited items are tested, so they alone share the chance of a false alarm.
    n_tests = max(len(reverse_changed) + len(change.moved), 1)
    limit = max(-ndtri(context.scale.key_false_alarm_rate / n_tests), 0)
    found = [(name, _wrong_direction(change, name, limit)) for name in reverse_changed]
    found += [(name, _wrong_scale(change, name, limit)) for name in change.moved]
    faults = {name: fault for name, fault in found if fault}
    return counted(
        faults, "item was rekeyed against its data", "items were rekeyed against their data"
    )


def _wrong_scale(change: Comparison, name: str, limit: float) -> str | None:
    """Say so if an item correlates more with its old scale, by ``limit`` standard errors."""
    old, new = change.then.items[name].scale, change.now.items[name].scale
    stayed = [other for other in change.shared if other not in change.moved]
    left = [other for other in stayed if change.then.items[other].scale == old]
    joined = [other for other in stayed if change.now.items[other].scale == new]
    if not (left and joined):  # The scale was dissolved.
        return None
    sample = sample_of(change.now, [name, *left, *joined])
    weights = np.zeros((len(sample.matrix), 3))
    weights[0, 0] = 1
    for column, rows in enumerate((slice(1, 1 + len(left)), slice(1 + len(left), None)), 1):
        weights[rows, column] = np.sign(np.linalg.eigh(sample.matrix[rows, rows])[1][:, -1])
    with_old, with_new, between = np.abs(_of_sums(sample.matrix, weights))[np.triu_indices(3, 1)]
    # The standard error of a difference between dependent correlations: Meng, Rosenthal and
    # Rubin (1992), without their small correction.
    error = np.sqrt(2 * (1 - between) / max(sample.size - 3, 1))
    if np.arctanh(with_old) - np.arctanh(with_new) <= limit * error:
        return None
    return (
        f"{name} was moved from the scale {old} to {new}, but its answers correlate "
        f"{with_old:.2f} with {old} and {with_new:.2f} with {new}. Move it back, or run {UPDATE}."
    )


def _wrong_direction(change: Comparison, name: str, limit: float) -> str | None:
    """Say so if an item counts against its scale, by ``limit`` standard errors."""
    items = change.now.items
    others = [n for n, item in items.items() if n != name and item.scale == items[name].scale]
    if not (others and items[name].scale):
        return None
    sample = sample_of(change.now, [name, *others])
    signs = np.array([-1 if items[other].reverse else 1 for other in (name, *others)])
    own = np.arange(len(signs)) == 0
    r = _of_sums(sample.matrix, np.column_stack([signs * own, signs * ~own]))[0, 1]
    if np.arctanh(r) >= -limit / np.sqrt(max(sample.size - 3, 1)):
        return None
    return (
        f"{name} is {'now' if items[name].reverse else 'no longer'} marked as reverse-keyed, and "
        f"scored so it correlates {r:.2f} with the rest of the scale {items[name].scale}. Restore "
        f"its mark or, if the answers were recoded beforehand, run {UPDATE}."
    )


def _of_sums(matrix: Array, weights: Array) -> Array:
    """Return the correlations between weighted sums of the items, one sum for each column."""
    covariances = weights.T @ matrix @ weights
    deviations = np.sqrt(np.maximum(np.diag(covariances), 1e-12))
    return np.clip(covariances / np.outer(deviations, deviations), -0.999, 0.999)
