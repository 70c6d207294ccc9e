"""What the rules on data measure. They need only the correlations and the sample size."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ..core.arrays import Array
from ..core.errors import listing
from ..extraction import reliability
from ..extraction.keying import first_factor
from ..pipeline.fitting import fit
from . import columns
from .baseline import UPDATE, Baseline
from .comparison import Comparison
from .drift import is_typo
from .findings import Finding, counted
from .negation import turned

if TYPE_CHECKING:
    from .evidence import Evidence

ASSUMED_SIZE = 200

_ACCIDENTS = {
    columns.NOISE: "{0} no longer correlates with the other items: its column looks like noise. "
    "See that it holds the right answers, in the same order of rows.",
    columns.REVERSED: "{0} now correlates the other way round: its column looks reverse-coded. "
    "Undo that, or change its mark in the items file's column 'reverse'.",
    columns.SWAPPED: "{0} and {1} each correlate as the other did: their columns look swapped. "
    "See that each heading stands over its own answers.",
    columns.SHIFTED: "The columns from {0} to {last} correlate as their neighbours did: they look "
    "shifted. Look for a heading or a column too many or too few.",
    columns.CHANGED: "{0} correlates differently with the other items, by more than sampling error "
    f"explains. See that its column holds the right answers; if it does, run {UPDATE}.",
}


def broken_columns(evidence: Evidence) -> Finding:
    """Items whose answers no longer correlate as they did in the baseline."""
    change = evidence.comparison
    names = [name for name in change.now.correlations if name in change.then.items]
    then, now = (_sample(side, names) for side in (change.then, change.now))
    # An item that is scored in the other direction may come with its old answers or with new ones.
    signs = np.ones(len(names))
    for place in map(names.index, change.redirected):
        agreement = np.delete(then.matrix[place] * now.matrix[place] * signs, place).sum()
        signs[place] = -1 if agreement < 0 else 1
    now = replace(now, matrix=now.matrix * np.outer(signs, signs))

    faults: dict[str, str] = {}
    factors = change.then.settings["factors"]
    for accident in columns.broken_columns(then, now, factors, change.false_alarm_rate):
        items = [names[place] for place in accident.items]
        faults |= dict.fromkeys(items, _ACCIDENTS[accident.kind].format(*items, last=items[-1]))
    remark = ""
    if len(names) < columns.LEAST_ITEMS:
        remark = f" (only {len(names)} items are also in the baseline, too few to tell)"
    elif not (change.then.sample_size and change.now.sample_size):
        remark = f" (assuming {ASSUMED_SIZE} respondents, for want of a sample_size)"
    return counted(faults, "column has changed", "columns have changed", remark)


def _sample(results: Baseline, names: list[str]) -> columns.Sample:
    matrix = results.correlations.loc[names, names].to_numpy()
    return columns.Sample(matrix, results.sample_size or ASSUMED_SIZE)


def rekeyed_items(evidence: Evidence) -> Finding:
    """Items whose scale or scoring direction was changed against their data."""
    change = evidence.comparison
    # With new wording, the answers at hand may still be those to the old.
    redirected = [name for name in change.redirected if not _was_rewritten(change, name)]
    # Only edited items are tested, so they alone share the chance of a false alarm.
    n_tests = max(len(redirected) + len(change.moved), 1)
    limit = max(-ndtri(evidence.scale.key_false_alarm_rate / n_tests), 0)
    found = [(name, _wrong_direction(change, name, limit)) for name in redirected]
    found += [(name, _wrong_scale(change, name, limit)) for name in change.moved]
    faults = {name: fault for name, fault in found if fault}
    return counted(
        faults, "item was rekeyed against its data", "items were rekeyed against their data"
    )


def _was_rewritten(change: Comparison, name: str) -> bool:
    old, new = (str(side.items[name].text) for side in (change.then, change.now))
    return name in change.reworded and bool(turned(old, new) or not is_typo(old, new))


def _wrong_scale(change: Comparison, name: str, limit: float) -> str | None:
    """Say so if an item correlates more with its old scale, by ``limit`` standard errors."""
    old, new = change.then.items[name].scale, change.now.items[name].scale
    stayed = [other for other in change.shared if other not in change.moved]
    left = [other for other in stayed if change.then.items[other].scale == old]
    joined = [other for other in stayed if change.now.items[other].scale == new]
    if not (left and joined):  # The scale was dissolved.
        return None
    sample = _sample(change.now, [name, *left, *joined])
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
    mates = [n for n, item in items.items() if n != name and item.scale == items[name].scale]
    if not (mates and items[name].scale):
        return None
    sample = _sample(change.now, [name, *mates])
    signs = np.array([-1 if items[other].reverse else 1 for other in (name, *mates)])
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


def least_reliability(evidence: Evidence) -> Finding:
    """Cronbach's α of the least reliable scale."""
    instrument, limit = evidence.measurement.instrument, evidence.rules["min_reliability"]
    key = instrument.key
    if key is None:
        raise ValueError("min_reliability needs a scoring key: a column 'scale' in the items.")
    table = reliability(evidence.measurement.pearson, key, instrument.reverse)
    alphas = table.loc[table["n_items"] > 1, "alpha"].astype(float).fillna(0).sort_values()
    if alphas.empty:
        raise ValueError("min_reliability needs a scale of at least two items.")
    loadings = _on_own_scale(evidence, table["reversed"].sum()).dropna()
    weakest = {s: loadings[key[loadings.index] == s].idxmin() for s in alphas.index[alphas < limit]}
    details = [
        f"The scale {scale} has alpha = {alphas[scale]:.3f}, and its weakest item is {item}. "
        "Check that item's scoring direction, replace it, or add items."
        for scale, item in weakest.items()
    ]
    words = f"alpha = {alphas.iloc[0]:.3f} for {alphas.index[0]}, the least reliable scale"
    return Finding(alphas.iloc[0], words, weakest.values, details)


def least_loading(evidence: Evidence) -> Finding:
    """The smallest loading of an item on its own scale or, if it has none, on any factor."""
    measured, settings = evidence.measurement, evidence.scale.settings
    loadings, solution = _on_own_scale(evidence), measured.solution
    if loadings.isna().any() and settings.assisted:
        plain = replace(settings, assisted=False, n_factors=solution.pattern.shape[1])
        solution = fit(measured.pearson, plain, evidence.prior, measured.instrument.key).solution
    loadings = loadings.fillna(solution.to_frame().abs().max(axis=1)).sort_values(kind="stable")
    weak = loadings[loadings < evidence.rules["min_loading"]]
    values = listing(f"{name} ({value:.3f})" for name, value in weak.items())
    advice = f"These items load too weakly: {values}. Check their columns, or replace them."
    words = f"the least loading is {loadings.iloc[0]:.3f}, of {loadings.index[0]}"
    return Finding(loadings.iloc[0], words, weak.index.tolist, [advice])


def _on_own_scale(evidence: Evidence, reverse: list[str] | None = None) -> pd.Series:
    """Return the size of each item's loading when one factor is fitted to its scale alone.

    Given the items that are reversed in scoring, one that counts against its scale is negative.
    """
    matrix, key = evidence.measurement.pearson.matrix, evidence.measurement.instrument.key
    signs = pd.Series(np.where(matrix.index.isin(reverse or []), -1, 1), matrix.index)
    loadings = pd.Series(np.nan, matrix.index)
    for items in () if key is None else key.groupby(key).groups.values():
        if len(items) > 1:
            block = matrix.loc[items, items].to_numpy() * np.outer(signs[items], signs[items])
            loadings[items] = first_factor(block, np.array(items))
    return loadings.abs() if reverse is None else loadings
