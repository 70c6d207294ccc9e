"""From a scale's files to the solution and the correlations that its rules are about."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from ... import priors
from ...core.errors import InputError, as_notes, caution, listing, quiet
from ...core.labels import match, name_identity, normal_text
from ...core.shortened import lengthened
from ...core.solution import Solution
from ...extraction import Correlations, correlate
from ...files.study import Instrument, Study, read_instrument, read_study
from ...files.surveys.doubts import warn_of_doubts
from ...files.surveys.items_file import read_items
from ...pipeline.fitting import correlations_of, fit, rotated
from ...plugin import as_solution
from .baseline import Baseline
from .scale_spec import ScaleSpec

_WIDELY = 0.8


@dataclass(frozen=True, eq=False)
class Measurement:
    """A scale as it is today.

    Attributes
    ----------
    instrument : Instrument
        The items that have data, and their prior.
    solution : Solution
        Scored, and in the items' order.
    data : str
        What the solution was fitted to.
    pearson : Correlations
        For the rules on data, whose standard errors are those of Pearson's r. Given loadings
        stand in with the correlations that they imply.
    column_order : list of str
    drafts : DataFrame
        The listed items that have no data.
    notes, cautions : list of str
        On the files, and on the rotation.
    responses, ends : DataFrame or None
        The answers, and the ends of their scales.
    dropped : tuple
        The items that the scale file leaves out.
    """

    instrument: Instrument
    solution: Solution
    data: str
    pearson: Correlations
    column_order: list[str]
    drafts: pd.DataFrame
    notes: list[str]
    cautions: Sequence[str] = ()
    responses: pd.DataFrame | None = None
    ends: pd.DataFrame | None = None
    dropped: tuple[str, ...] = ()


def measure(scale: ScaleSpec, baseline: Baseline | None = None) -> Measurement:
    """Read a scale's files, and extract and rotate as it says."""
    data = scale.responses or scale.correlations
    with as_notes() as cautions:
        found = (
            _from_loadings(scale, baseline) if data is None else _from_data(data, scale, baseline)
        )
    return replace(found, cautions=cautions)


def _from_data(data: Path, scale: ScaleSpec, baseline: Baseline | None) -> Measurement:
    settings = scale.settings
    study = read_study(data, scale.items, scale.prior, settings, allow_drafts=True)
    warn_of_doubts(study.doubts)
    if scale.correlations and not study.is_correlation:
        raise InputError(f"{data} is not a correlation matrix. Name it as responses.")
    if study.is_correlation and settings.correlation != "pearson":
        raise InputError(
            f"{data} is a correlation matrix, but for polychoric correlations the check needs the "
            "responses."
        )
    _refuse_lost_columns(study.drafts, baseline)
    study = _without_pilots(study, baseline)
    instrument = _with_prior(study.instrument, scale, baseline)
    pearson = correlations = correlations_of(study.table, settings, study.is_correlation)
    if settings.correlation != "pearson":
        with quiet():
            pearson = correlations_of(study.table, replace(settings, correlation="pearson"))
    solution = fit(correlations, settings, instrument.prior, instrument.key).solution
    data_used, order = correlations.describe(), study.file_order
    return Measurement(
        instrument,
        solution,
        data_used,
        pearson,
        order,
        study.drafts,
        study.notes,
        responses=None if study.is_correlation else study.table,
        ends=study.ends,
        dropped=study.dropped,
    )


def widely_answered(counts: pd.Series) -> pd.Index:
    """Return the items that about as many answered as is usual, from each one's count."""
    return counts.index[counts >= _WIDELY * counts.median()]


def own_correlations(
    responses: pd.DataFrame, like: Correlations, known: bool = False
) -> Correlations | None:
    """Correlate answers as the whole were, or take ``like`` if ``known``. None for too few rows.

    An item that few answered does not cost the others their rows, and the size is theirs.
    """
    wide = widely_answered(responses.count())
    try:
        with quiet():
            found = like if known else correlate(responses, "pearson", like.rows or "complete")
            if not 1 < len(wide) < responses.shape[1]:
                return found
            own = correlate(responses[wide], "pearson", like.rows or "complete")
    except InputError:
        return None
    matrix = found.matrix.copy()
    matrix.loc[wide, wide] = own.matrix
    return replace(own, matrix=matrix)


def _without_pilots(study: Study, baseline: Baseline | None) -> Study:
    """Leave out the new items that few have answered yet, lest their blanks blind every rule."""
    if baseline is None or study.is_correlation:
        return study
    counts, known = study.table.count(), set(map(name_identity, baseline.items))
    is_new = ~counts.index.map(name_identity).isin(known)
    usual = counts.median() if is_new.all() else counts[~is_new].median()
    kept = ~is_new | (counts >= usual / 2).to_numpy()
    if kept.all():
        return study
    pilots = listing(f"{name} ({n:,})" for name, n in counts[~kept].items())
    caution(
        f"Piloted, and left out until half as many have answered as for the other items "
        f"({usual:,.0f}): {pilots}."
    )
    items, prior = study.instrument.items, study.instrument.prior
    return replace(
        study,
        instrument=Instrument(items[kept], None if prior is None else prior.loc[kept, kept]),
        table=study.table.loc[:, kept],
        file_order=[name for name in study.file_order if name in counts.index[kept]],
    )


def _from_loadings(scale: ScaleSpec, baseline: Baseline | None) -> Measurement:
    settings = scale.settings
    given = as_solution(
        scale.loadings,
        phi=scale.phi,
        encoding=settings.encoding,
        orthogonal=scale.orthogonal,
        blanks_as_zero=scale.blanks_as_zero,
    )
    n_items, n_factors = given.pattern.shape
    if settings.n_factors not in (None, n_factors):
        raise InputError(
            f"factors = {settings.n_factors}, but {scale.loadings} has {n_factors}. Given loadings "
            "settle the number, so remove factors."
        )
    table, drafts = (
        read_items(scale.items, settings.encoding) if scale.items else None,
        pd.DataFrame(),
    )
    if table is not None and given.items and len(table) > n_items:
        known = set(map(name_identity, lengthened(given.items, list(table.index))))
        has_data = np.array([name_identity(name) in known for name in table.index])
        if has_data.sum() == n_items:
            table, drafts = table[has_data], table[~has_data]
    _refuse_lost_columns(drafts, baseline)
    instrument = _with_prior(read_instrument(table, scale.prior, settings), scale, baseline)

    items = list(instrument.items.index)
    order = match(items, given.items, (len(items), n_items), ("the items", "the loadings"))
    given = replace(
        given, loadings=pd.DataFrame(given.pattern[order], items, given.to_frame().columns)
    )
    implied = np.clip(given.pattern @ given.structure.T, -1, 1)
    np.fill_diagonal(implied, 1)
    pearson = Correlations(pd.DataFrame(implied, items, items), settings.n_observations)
    solution = rotated(given, settings, instrument.prior, instrument.key)
    return Measurement(instrument, solution, "Given loadings.", pearson, items, drafts, [])


def _refuse_lost_columns(drafts: pd.DataFrame, baseline: Baseline | None) -> None:
    answered = set(map(name_identity, baseline.items if baseline else ()))
    if lost := [name for name in drafts.index if name_identity(name) in answered]:
        raise InputError(
            f"The data have no answers to {listing(lost)}, though the baseline has, so this is no "
            "draft. Restore the column or its name, or take the item out of the items file."
        )


def _with_prior(instrument: Instrument, scale: ScaleSpec, baseline: Baseline | None) -> Instrument:
    """Make sure of a prior. A version 1 baseline's was made from the texts as they were typed."""
    if instrument.prior is None:
        raise InputError(
            "There are no item texts to make a prior from. Give the items file a column 'text', "
            "or name a prior file."
        )
    if baseline is None or baseline.version > 1 or scale.prior or instrument.texts is None:
        return instrument
    typed = baseline.as_typed()
    texts = instrument.texts.map(lambda text: typed.get(normal_text(text), text))
    if list(texts) == list(map(normal_text, instrument.texts)):
        return instrument
    with quiet():
        prior = priors.from_texts(texts, scale.settings.encoder, normalise=False)
    return replace(instrument, prior=prior)
