"""A questionnaire's files read together: responses, items and a prior, on the same items."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .. import extraction, priors
from ..errors import listing, warn
from ..labels import names_of
from ..solution import Solution
from . import excel
from .items import read_items
from .missing import warn_of_undeclared_codes
from .prior import load
from .responses import Responses, read_responses
from .text import PathLike, existing

# The columns that Qualtrics adds, of those that can pass for answers.
_NOT_ITEMS = {"status", "progress", "finished"}


@dataclass(frozen=True)
class Sources:
    """Where a questionnaire's items and prior come from.

    The items file picks the items, or else the prior's labels do. The prior is the prior file's,
    or else is made from the item texts with the encoder.
    """

    items: PathLike | None = None
    prior: PathLike | None = None
    encoder: str | None = None
    encoding: str | None = None


@dataclass(frozen=True)
class Reading:
    """How responses become correlations."""

    missing: Iterable[object] = ()
    correlation: str = "pearson"
    rows: str = "complete"
    n_observations: int | None = None


@dataclass(frozen=True, eq=False)
class Instrument:
    """A table of items, with the columns ``text`` and ``scale`` if known, and their prior."""

    items: pd.DataFrame
    prior: pd.DataFrame

    @property
    def texts(self) -> pd.Series | None:
        return self.items.get("text")

    @property
    def key(self) -> pd.Series | None:
        return self.items.get("scale")

    @property
    def encoder(self) -> str | None:
        """The encoder behind the prior; None for a prior file that records none."""
        return self.prior.attrs.get("encoder")


def read_instrument(sources: Sources) -> Instrument:
    """Read items and a prior, with no responses."""
    return _instrument(*_read_sources(sources), sources)


def read_study(
    path: PathLike, sources: Sources, reading: Reading
) -> tuple[Instrument, extraction.Correlations]:
    """Read responses, or their correlations, with their items and prior."""
    own_labels = sources.items and existing(sources.items).samefile(existing(path))
    if own_labels and not excel.is_workbook(existing(path)):  # A workbook has a sheet for them.
        sources = Sources(None, sources.prior, sources.encoder, sources.encoding)
    items, prior = _read_sources(sources)
    names = None if items is None else list(items.index)
    responses = read_responses(path, names, reading.missing, sources.encoding)
    table = responses.table
    if items is None:
        table = table[_likely_items(table)]
        items = pd.DataFrame(index=pd.Index(table.columns, name="item"))
    if "text" not in items and responses.texts:
        items = items.assign(text=[responses.texts.get(item, "") for item in items.index])
    instrument = _instrument(items, prior, sources)
    return instrument, _correlations(Responses(table, responses.is_correlation), reading)


def extract_for(
    instrument: Instrument, correlations: extraction.Correlations, n_factors: int | None
) -> tuple[Solution, str]:
    """Return the unrotated solution, and where its number of factors came from."""
    source = "as given"
    if n_factors is None and instrument.key is not None:
        n_factors, source = instrument.key.nunique(), "the number of scales in the items file"
    elif n_factors is None:
        source = "by parallel analysis"
    return extraction.extract(correlations, n_factors), source


def _read_sources(sources: Sources) -> tuple[pd.DataFrame | None, pd.DataFrame | None]:
    if sources.prior and sources.encoder:
        raise ValueError("An encoder is for item texts, and a prior file needs none. Give one.")
    items = read_items(sources.items, sources.encoding) if sources.items else None
    prior = load(sources.prior, sources.encoding) if sources.prior else None
    if items is None and prior is not None:
        items = pd.DataFrame(index=prior.index.map(str))
    return items, prior


def _instrument(
    items: pd.DataFrame | None, prior: pd.DataFrame | None, sources: Sources
) -> Instrument:
    if items is None or (prior is None and "text" not in items):
        raise ValueError(
            "There are no item texts to make a prior from. Give an items file with a column "
            "'text', or a prior file."
        )
    if prior is None:
        return Instrument(items, priors.from_texts(items["text"], sources.encoder))
    if not sources.items:
        return Instrument(items, prior)
    values = priors.aligned(prior, names_of(items.index, "the items"), len(items), "the items file")
    ordered = pd.DataFrame(values, items.index, list(items.index))
    ordered.attrs.update(prior.attrs)
    return Instrument(items, ordered)


def _correlations(responses: Responses, reading: Reading) -> extraction.Correlations:
    if not responses.is_correlation:
        if reading.n_observations is not None:
            raise ValueError(
                "A sample size goes with a correlation matrix, but these are responses."
            )
        warn_of_undeclared_codes(responses.table)
        return extraction.correlate(responses.table, reading.correlation, reading.rows)
    if reading.correlation != "pearson":
        raise ValueError(
            "Polychoric correlations need responses, but this is a correlation matrix."
        )
    return extraction.correlations.given_correlations(responses.table, reading.n_observations)


def _likely_items(table: pd.DataFrame) -> list[str]:
    """With no list of items, keep the labelled columns that share the commonest answer scale."""
    low, high = table.min(), table.max()
    varying = (high > low) & np.array([str(name).lower() not in _NOT_ITEMS for name in table])
    if not varying.any():
        raise ValueError("No labelled column holds numeric answers. Export numeric values.")
    centre = table.quantile([0.02, 0.98]).loc[:, varying].median(axis=1)
    first, last = centre.iloc[0], centre.iloc[1]
    slack = max(1, (last - first) / 4)
    inside = ((table >= first - slack) & (table <= last + slack)).sum() > 0.8 * table.count()
    kept = varying & inside & (high - low >= (last - first) / 2)
    others = f" Left out: {listing(table.columns[~kept])}." if not kept.all() else ""
    warn(
        f"With no items file, the {kept.sum()} labelled columns on a scale of about {first:g} to "
        f"{last:g} were taken as the items: {listing(table.columns[kept])}.{others} Give --items "
        "to choose them yourself."
    )
    return list(table.columns[kept])
