"""A questionnaire read as a whole: responses, items and a prior, on the same items."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from .. import priors
from ..core.arrays import Array
from ..core.encoder_names import encoder_of
from ..core.errors import InputError, listing, warn
from ..core.labels import names_of
from ..core.spelling import respelled
from ..pipeline.fitting import rotates_to_prior
from ..pipeline.settings import Settings
from ..priors.loading import load
from ..priors.recommended import from_recommended_encoder
from ..tables import excel, r_data
from ..tables.text import existing
from .surveys.doubts import DoubtfulColumn
from .surveys.dropping import named_items
from .surveys.ends import ends_table
from .surveys.identifiers import Respondents
from .surveys.items_file import as_items, read_items
from .surveys.listing import editable_items
from .surveys.pairing import answered, from_dictionary, is_unnamed, listed, paired, with_texts
from .surveys.questions import brief
from .surveys.responses import Export
from .surveys.vocabulary import is_code, is_prose


@dataclass(frozen=True, eq=False)
class Instrument:
    """A table of items, with ``text``, ``scale`` and ``reverse`` if known, and a prior.

    The prior is None if there is neither a prior nor wording to make one from.
    """

    items: pd.DataFrame
    prior: pd.DataFrame | None

    @property
    def texts(self) -> pd.Series | None:
        return self.items.get("text")

    @property
    def key(self) -> pd.Series | None:
        return self.items.get("scale")

    @property
    def reverse(self) -> pd.Series | None:
        """Whether each item is reverse-keyed; None if the items do not say."""
        return self.items.get("reverse")

    @property
    def encoder(self) -> str | None:
        """The encoder behind the prior; None for a prior file that records none."""
        return encoder_of(self.prior)


@dataclass(frozen=True, eq=False)
class Study:
    """A questionnaire with its data.

    Attributes
    ----------
    instrument : Instrument
        The items that have data, in the order of ``table``.
    table : DataFrame
        The answers as numbers, NaN where missing; or their correlation matrix. The index tells
        which row of the source each respondent is.
    is_correlation : bool
    notes : list of str
        What the reader decided, in sentences for the user.
    drafts : DataFrame
        The listed items that have no answers yet, as rows of the table of items.
    file_order : list
        The items of ``table``, in the order of their columns in the source.
    respondents : Respondents or None
        The rows' labels in pandas, and their IDs.
    doubts : tuple of DoubtfulColumn
        The columns that the reader may have wrongly taken or left out.
    items_used : DataFrame or None
        The table of items_used.csv.
    dropped : tuple
        The items that the user asked to leave out.
    ends : DataFrame or None
        By item: the ``lowest`` and the ``highest`` answer of its scale, and their ``source``.
    keying : DataFrame or None
        Each item's direction, once `analysis.reading.settled` has seen the study.
    """

    instrument: Instrument
    table: pd.DataFrame
    is_correlation: bool
    notes: list[str] = field(default_factory=list)
    drafts: pd.DataFrame = field(default_factory=pd.DataFrame)
    file_order: list[str] = field(default_factory=list)
    respondents: Respondents | None = None
    doubts: tuple[DoubtfulColumn, ...] = ()
    items_used: pd.DataFrame | None = None
    dropped: tuple[Any, ...] = ()
    ends: pd.DataFrame | None = None
    keying: pd.DataFrame | None = None

    def take(self, rows: Array) -> Study:
        """Return the study of the rows that a mask picks, which are read as the whole was."""
        who = self.respondents and self.respondents.take(rows)
        return replace(self, table=self.table[rows], respondents=who)


def read_instrument(items: Any, prior: Any, settings: Settings) -> Instrument:
    """Read items and a prior, with no responses. Both are as for `read_study`."""
    return _instrument(*_items_and_prior(items, prior, settings), settings)


def read_items_with_texts(items: Any, settings: Settings) -> pd.DataFrame:
    """Read a table of items that must have wording, and make no prior."""
    table, _ = _items_and_prior(items, None, settings)
    _warn_of_codes(table["text"])
    return table


def _items_and_prior(
    items: Any, prior: Any, settings: Settings
) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    table, matrix = _read_sources(items, prior, settings)
    if table is not None:
        with respelled("", "battery"):
            table = from_dictionary(table, settings, [])
        if is_unnamed(table) and matrix is not None and not is_unnamed(matrix):
            table = _named_by_prior(table, matrix)
        if "text" not in table and matrix is None and all(map(is_prose, map(str, table.index))):
            table = as_items(table.assign(text=table.index))
    if table is None or (matrix is None and "text" not in table):
        raise InputError(
            "There are no item texts to make a prior from. Give an items file with a column "
            "'text', or a prior file."
        )
    return table, matrix


def read_study(
    data: Any,
    items: Any,
    prior: Any,
    settings: Settings,
    allow_drafts: bool = False,
    rows: Array | None = None,
) -> Study:
    """Read responses, or their correlations, with their items and prior.

    Parameters
    ----------
    data : path, data frame or array
        Responses, or a correlation matrix. Frames may be from pandas, polars or Arrow.
    items : path, data frame, mapping, Series, list or None
        The items, which pick the columns. A mapping or Series holds texts by name. A list holds
        names of columns, or texts in the columns' order. Without items the prior's labels pick
        the columns that they name, or else the data's one battery of questions is taken.
    prior : path, matrix, texts or None
        Without one, it is made from the item texts if there are any.
    settings : Settings
    allow_drafts : bool
        Whether listed items without answers are set aside as `Study.drafts`, and not refused.
    rows : ndarray of bool, optional
        The only respondents to read.

    Examples
    --------
    >>> answers = pd.DataFrame({"a": ["Never", "Often"], "b": ["Often", "Sometimes"], "id": [7, 8]})
    >>> study = read_study(answers, ["a", "b"], None, Settings())
    >>> study.notes
    ['The answers were read as 1 = Never, 2 = Sometimes, 3 = Often.']
    """
    if _is_path(items) and _is_path(data) and existing(items).samefile(existing(data)):
        path = existing(data)  # Only a workbook or an R workspace has room for a table of items.
        has_room = excel.is_workbook(path) or path.suffix.lower() in r_data.SUFFIXES[1:]
        items = items if has_room else None
    table, matrix = _read_sources(items, prior, settings)
    export = Export(data, listed(table), settings, rows)
    if items is None and table is not None and not allow_drafts:
        table = answered(export, table)
    table, places, labels, drafts = paired(export, table, settings, allow_drafts)
    by_position = matrix is not None and is_unnamed(matrix) and not _is_path(prior)
    if by_position and list(places.values()) != sorted(places.values()):
        raise InputError(
            "The prior has no item names, and the items are listed in another order than the "
            "data's columns, so it could follow either. Give it as a labelled DataFrame."
        )
    if items is None and matrix is not None and is_unnamed(matrix) and len(matrix) == len(table):
        matrix = matrix.set_axis(table.index).set_axis(table.index, axis=1)  # They are its own.
    dropped = named_items(settings.drop, table, export.texts(places)) if settings.drop else []
    if dropped:
        kept = ~table.index.isin(dropped)
        matrix = None if matrix is None else _in_order(matrix, table).loc[kept, kept]
        table, places = table[kept], dict(compress(places.items(), kept))
        # Numbers no longer count the items, so they become names.
        table, places = table.rename(str), {str(item): k for item, k in places.items()}
        matrix = None if matrix is None else matrix.rename(index=str, columns=str)
        labels = {item: known for item, known in labels.items() if item in places}
        export.notes.append(
            f"Dropped, as you asked: {listing(dropped, len(dropped))}.".replace("..", ".")
        )
    responses = export.read(places, labels)
    table = with_texts(table, responses.texts, export, places)
    answers = responses.table.set_axis(table.index.rename(None), axis=1)
    if responses.is_correlation:
        answers.index = answers.columns
    if not settings.needs_prior:
        instrument = Instrument(table, None)
    elif (
        matrix is None and "text" in table and not all(table["text"]) and not _needs_prior(settings)
    ):
        blank = brief(list(map(str, table.index[table["text"] == ""])))
        warn(f"There is no text for {blank}, so no prior was made and ω is not reported.")
        instrument = Instrument(table.drop(columns="text"), None)
    else:
        instrument = _instrument(table, matrix, settings)
    file_order = list(table.index[np.argsort(list(places.values()))])
    return Study(
        instrument,
        answers,
        responses.is_correlation,
        export.notes,
        drafts,
        file_order,
        responses.respondents,
        tuple(export.doubts.values()),
        editable_items(instrument.items, places, export.doubts, export.questions),
        tuple(dropped),
        None
        if responses.is_correlation
        else ends_table(responses.ends, places).set_axis(answers.columns),
    )


def read_columns(
    data: Any, settings: Settings
) -> tuple[pd.DataFrame, list[DoubtfulColumn], list[str]]:
    """Choose the items alone. Return the table of items_used.csv, the doubts and the notes."""
    export = Export(data, {}, settings)
    table, places, *_ = paired(export, None, settings, allow_drafts=False)
    table = with_texts(table, export.texts(places), export, places)
    table = editable_items(table, places, export.doubts, export.questions)
    return table, list(export.doubts.values()), export.notes


def _is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


def _needs_prior(settings: Settings) -> bool:
    return settings.assisted or rotates_to_prior(settings)


def _read_sources(
    items: Any, prior: Any, settings: Settings
) -> tuple[pd.DataFrame | None, pd.DataFrame | None]:
    table = matrix = None
    if items is not None:
        table = read_items(items, settings.encoding) if _is_path(items) else as_items(items)
    if _holds_texts(prior):
        matrix = _text_prior(prior, settings)
        _warn_of_codes(as_items(prior)["text"])
        table = as_items(prior) if table is None else table
    elif prior is not None:
        if settings.encoder or settings.centre:
            kind = "file" if _is_path(prior) else "matrix"
            raise InputError(
                f"An encoder is for item texts, and a prior {kind} needs none. Give one."
            )

        matrix = load(prior, settings.encoding) if _is_path(prior) else priors.as_frame(prior)
        if table is None:
            index = matrix.index if is_unnamed(matrix) else matrix.index.map(str).rename("item")
            table = pd.DataFrame(index=index)
    return table, matrix


def _text_prior(texts: Any, settings: Settings) -> pd.DataFrame:
    if settings.recommends_encoder:
        return from_recommended_encoder(texts, settings.encoder, settings.centre)
    return priors.from_texts(texts, settings.encoder, centre=settings.centre)


def _holds_texts(prior: Any) -> bool:
    if isinstance(prior, Mapping | pd.Series):
        return True
    is_list = isinstance(
        prior, list | tuple | np.ndarray | pd.Index | pd.api.extensions.ExtensionArray
    )
    return is_list and any(isinstance(cell, str) for cell in prior)


def _named_by_prior(items: pd.DataFrame, prior: pd.DataFrame) -> pd.DataFrame:
    """A list beside a labelled prior holds the prior's names, or texts in the prior's order."""
    names = pd.Index(prior.index.map(str), name="item")
    if "text" in items and set(items["text"]) <= set(names):
        return items.rename(columns={"text": "item"}).set_index("item")
    return items.set_axis(names) if len(items) == len(names) else items


def _instrument(items: pd.DataFrame, prior: pd.DataFrame | None, settings: Settings) -> Instrument:
    if prior is None and "text" not in items:
        return Instrument(items, None)
    if prior is None:
        texts = items["text"]
        _warn_of_codes(texts)
        return Instrument(items, _text_prior(texts, settings))
    return Instrument(items, _in_order(prior, items))


def _in_order(prior: pd.DataFrame, items: pd.DataFrame) -> pd.DataFrame:
    values = priors.aligned(prior, names_of(items.index, "the items"), len(items), "the items file")
    ordered = pd.DataFrame(values, items.index, items.index.rename(None))
    ordered.attrs.update(prior.attrs)
    return ordered


def _warn_of_codes(texts: pd.Series) -> None:
    if codes := [text for text in texts if is_code(text)]:
        warn(
            f"{len(codes)} of the {len(texts)} item texts are only codes, not wording: "
            f"{brief(codes, 4)}. A prior made from codes says nothing of what the items mean, and "
            "neither does ω. Give the wording in the column 'text' of an items file."
        )
