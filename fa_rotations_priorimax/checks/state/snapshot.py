"""Today's results, in the form of a baseline."""

from __future__ import annotations

import hashlib
import json
from dataclasses import replace

import numpy as np
import pandas as pd

from ...core.labels import fold
from ...pipeline.settings import OPTIONS, Settings
from ...scoring.diagnostics import diagnose
from .baseline import DECIMALS, OTHER_SETTINGS, Baseline, Item
from .distributions import Distribution
from .measure import Measurement, own_correlations
from .scale_spec import ScaleSpec


def snapshot(scale: ScaleSpec, measurement: Measurement, to_store: bool = False) -> Baseline:
    """Return today's results as a baseline. Only one to store has the items' agreement."""
    solution, instrument, chosen = measurement.solution, measurement.instrument, scale.settings
    agreement = agreements(measurement) if to_store else {}
    items = {
        name: Item(
            None if instrument.texts is None else instrument.texts[name],
            None if instrument.key is None or pd.isna(key := instrument.key[name]) else key,
            agreement.get(name),
            (row.round(3) + 0.0).tolist(),
            instrument.reverse is not None and bool(instrument.reverse[name]),
        )
        for name, row in solution.to_frame().iterrows()
    }
    settings = {
        "encoder": instrument.encoder,
        "rotation": chosen.rotation.lower(),
        "oblique": bool(chosen.oblique),
        "correlation": chosen.correlation,
        "factors": solution.pattern.shape[1],
    } | {
        OPTIONS[name].key: getattr(chosen, name)
        for name in OTHER_SETTINGS
        if getattr(chosen, name) != getattr(Settings(), name)
    }
    digest = None
    if scale.prior and instrument.prior is not None:
        names = sorted(instrument.prior.index, key=fold)
        values = json.dumps(instrument.prior.loc[names, names].round(4).to_numpy().tolist())
        digest = hashlib.sha256(values.encode()).hexdigest()[:12]
    data, order = measurement.pearson, measurement.column_order
    if measurement.responses is not None:
        data = own_correlations(measurement.responses, data, known=True) or data
    correlations = data.matrix.loc[order, order].round(3) + 0.0
    omega = round(solution.omega, DECIMALS)
    results = Baseline(settings, omega, digest, items, correlations, data.n_observations)
    if (table := measurement.responses) is None or (ends := measurement.ends) is None:
        return results
    return replace(results, answers={n: Distribution.of(table[n], ends.loc[n]) for n in items})


def agreements(measurement: Measurement) -> dict[str, float | None]:
    """Return each item's agreement with the prior, as a baseline stores it."""
    found = diagnose(measurement.solution, measurement.instrument.prior).items["agreement"]
    return {
        name: None if np.isnan(found[name]) else round(float(found[name]), 2) + 0.0
        for name in measurement.instrument.items.index
    }
