"""The rules that each scale must be reliable, and each item load on its scale."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from ...core.errors import InputError, listing
from ...extraction.consistency import keyed_reliability, keying_of
from ...extraction.keying import first_factor
from ...pipeline.fitting import fit
from ..state.context import Context
from .declaration import (
    AT_LEAST,
    Finding,
    rule,
)


@rule("min_reliability", AT_LEAST)
def min_reliability(context: Context) -> Finding:
    """Cronbach's α of the least reliable scale."""
    instrument, limit = context.measurement.instrument, context.rules["min_reliability"]
    key = instrument.key
    if key is None:
        raise InputError("min_reliability needs a scoring key: a column 'scale' in the items.")
    pearson, recoded = context.measurement.pearson, context.scale.settings.recoded
    # Where the scale file does not say, a doubt about recoding fails no build.
    found = keying_of(
        pearson.raw_matrix,
        pearson.n_observations,
        key,
        instrument.reverse,
        recoded,
        on_weak_evidence=recoded is None,
    )
    table = keyed_reliability(pearson, key, found)
    alphas = table.loc[table["n_items"] > 1, "alpha"].astype(float).fillna(0).sort_values()
    if alphas.empty:
        raise InputError("min_reliability needs a scale of at least two items.")
    loadings = _on_own_scale(context, table["reversed"].sum()).dropna()
    weakest = {s: loadings[key[loadings.index] == s].idxmin() for s in alphas.index[alphas < limit]}
    details = [
        f"The scale {scale} has alpha = {alphas[scale]:.3f}, and its weakest item is {item}. "
        "Check that item's scoring direction, replace it, or add items."
        for scale, item in weakest.items()
    ]
    words = f"alpha = {alphas.iloc[0]:.3f} for {alphas.index[0]}, the least reliable scale"
    return Finding(alphas.iloc[0], words, weakest.values, details)


@rule("min_loading", AT_LEAST, on_rotation=True)
def min_loading(context: Context) -> Finding:
    """The smallest loading of an item on its own scale or, if it has none, on any factor."""
    measured, settings = context.measurement, context.scale.settings
    loadings, solution = _on_own_scale(context), measured.solution
    if loadings.isna().any() and settings.assisted:
        plain = replace(settings, assisted=False, n_factors=solution.pattern.shape[1])
        solution = fit(measured.pearson, plain, context.prior, measured.instrument.key).solution
    loadings = loadings.fillna(solution.to_frame().abs().max(axis=1)).sort_values(kind="stable")
    weak = loadings[loadings < context.rules["min_loading"]]
    values = listing(f"{name} ({value:.3f})" for name, value in weak.items())
    advice = f"These items load too weakly: {values}. Check their columns, or replace them."
    words = f"the least loading is {loadings.iloc[0]:.3f}, of {loadings.index[0]}"
    return Finding(loadings.iloc[0], words, weak.index.tolist, [advice])


def _on_own_scale(context: Context, reverse: list[str] | None = None) -> pd.Series:
    """Return the size of each item's loading when one factor is fitted to its scale alone.

    Given the items that are reversed in scoring, one that counts against its scale is negative.
    """
    matrix, key = context.measurement.pearson.matrix, context.measurement.instrument.key
    signs = pd.Series(np.where(matrix.index.isin(reverse or []), -1, 1), matrix.index)
    loadings = pd.Series(np.nan, matrix.index)
    for items in () if key is None else key.groupby(key).groups.values():
        if len(items) > 1:
            block = matrix.loc[items, items].to_numpy() * np.outer(signs[items], signs[items])
            loadings[items] = first_factor(block, np.array(items))
    return loadings.abs() if reverse is None else loadings
