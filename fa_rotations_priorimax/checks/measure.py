"""From a scale's files to the solution that its rules are about."""

from __future__ import annotations

from dataclasses import dataclass, replace

import pandas as pd

from ..files.study import Instrument, Reading, Sources, extract_for, read_instrument, read_study
from ..labels import match
from ..plugin import as_solution
from ..plugin.rotating import rotate
from ..scorer import score
from ..solution import Solution
from .config import Scale

NO_ROTATION = "none"


@dataclass(frozen=True, eq=False)
class Measurement:
    """A scale's items and prior, and its scored solution in the items' order."""

    instrument: Instrument
    solution: Solution
    data: str


def measure(scale: Scale) -> Measurement:
    """Read a scale's files, and extract and rotate as it says."""
    sources = Sources(scale.items, scale.prior, scale.encoder, scale.encoding)
    if data := scale.responses or scale.correlations:
        rows = "pairwise" if scale.pairwise else "complete"
        reading = Reading(scale.missing, scale.correlation, rows, scale.sample_size)
        instrument, correlations = read_study(data, sources, reading)
        if scale.correlations and correlations.n_rows is not None:
            raise ValueError(f"{data} is not a correlation matrix. Name it as responses.")
        solution, _ = extract_for(instrument, correlations, scale.factors)
        description = correlations.describe()
    else:
        instrument = read_instrument(sources)
        solution, description = _stored_loadings(scale, instrument), "Given loadings."

    if scale.rotation == NO_ROTATION:
        if scale.oblique:
            raise ValueError("oblique = true needs a rotation.")
        solution = replace(solution, score=score(solution, instrument.prior))
    else:
        options = {"oblique": True} if scale.oblique else {}
        solution = rotate(solution, scale.rotation, prior=instrument.prior, **options)
    return Measurement(instrument, solution, description)


def _stored_loadings(scale: Scale, instrument: Instrument) -> Solution:
    solution = as_solution(scale.loadings, phi=scale.phi, encoding=scale.encoding)
    n_items, n_factors = solution.pattern.shape
    if scale.factors not in (None, n_factors):
        raise ValueError(f"factors = {scale.factors}, but {scale.loadings} has {n_factors}.")
    items = list(instrument.items.index)
    order = match(items, solution.items, (len(items), n_items), ("the items", "the loadings"))
    loadings = pd.DataFrame(solution.pattern[order], items, solution.to_frame().columns)
    return replace(solution, loadings=loadings)
