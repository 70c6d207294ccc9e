"""What ties a row of answers to its respondent, so that scores can be merged with other data."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...core.arrays import Array
from ...core.errors import InputError, suggestion
from ...core.labels import name_identity
from ...core.spelling import spelled
from ...tables.cells import is_missing
from ...tables.columns import Column, Sheet
from .questions import brief
from .vocabulary import is_listed

# A column with fewer different IDs than this names collectors or sites, and not people.
_LEAST_PEOPLE = 20


@dataclass(frozen=True, eq=False)
class Respondents:
    """Who the rows of a table of answers are.

    Attributes
    ----------
    index : Index
        The rows' labels in the user's frame, or in the frame that pandas reads from the file.
    ids : Series or None
        The column of IDs, under its own name.
    other_ids : list of str
        Further columns that could have served, where the user named none.
    in_file : bool
    groups : Series or None
        The column of groups that the user named.
    repeating : tuple of str
        Columns that are headed as IDs, but repeat too much to be taken for them unasked.
    every_group : tuple
        The groups of the whole file, of which some rows may hold only a few.
    """

    index: pd.Index
    ids: pd.Series | None
    other_ids: list[str]
    in_file: bool
    groups: pd.Series | None = None
    repeating: tuple[str, ...] = ()
    every_group: tuple[object, ...] = ()

    @property
    def group_names(self) -> list[object]:
        """The groups of the whole file, as they appear."""
        return list(
            self.every_group or (() if self.groups is None else self.groups.dropna().unique())
        )

    @property
    def people(self) -> Array:
        """Each row's person, numbered from 0 as they appear. A row with no ID is a new one."""
        if self.ids is None:
            return np.arange(len(self.index))
        codes, names = pd.factorize(self.ids)
        is_blank = np.array([*(isinstance(n, str) and is_missing(n) for n in names), True])[codes]
        return pd.factorize(np.where(is_blank, -1 - np.arange(len(codes)), codes))[0]

    def take(self, rows: Array) -> Respondents:
        """Return the respondents of the rows that a mask picks."""
        ids, groups = (None if own is None else own[rows] for own in (self.ids, self.groups))
        every = tuple(self.group_names)
        return replace(self, index=self.index[rows], ids=ids, groups=groups, every_group=every)


def named_column(sheet: Sheet, name: object) -> int | None:
    """Return the position of the ID column that the user named, or None if it is the index."""
    places = [k for k, own in enumerate(sheet.names) if own == str(name)] or [
        k for k, own in enumerate(sheet.names) if name_identity(own) == name_identity(str(name))
    ]
    if len(places) > 1:
        raise InputError(f"{sheet.source} has several columns called {name!r}. Keep one of them.")
    labels = {name_identity(str(own)) for own in sheet.pandas_index.names if own is not None}
    if not places and name_identity(str(name)) not in labels:
        raise InputError(
            f"{sheet.source} has no column {name!r} to take the IDs from. Its columns are "
            f"{brief(sheet.names)}. Name one of those with {spelled('id')}.",
            "id",
        )
    return places[0] if places else None


def group_column(sheet: Sheet, name: object) -> int:
    """Return the position of the column of groups that the user named, by its name or label."""
    wanted = name_identity(name)
    places = [k for k, c in enumerate(sheet.columns) if name_identity(c.name) == wanted] or [
        k for k, c in enumerate(sheet.columns) if name_identity(c.label) == wanted
    ]
    if len(places) != 1:
        raise InputError(
            f"{sheet.source} has {'several columns' if places else 'no column'} {name!r} to take "
            f"the groups from.{suggestion(name, sheet.names)}",
            "group",
        )
    return places[0]


def respondents_of(sheet: Sheet, items: Collection[int], name: object) -> Respondents:
    """Return the rows' labels, with the IDs in the named column or in one that is headed as IDs."""
    headed = [c for k, c in enumerate(sheet.columns) if k not in items and _is_headed_as_ids(c)]
    if name is None:  # A collector's or a school's ID is headed alike, but few rows differ in it.
        found = [column for column in headed if _different(column) >= len(sheet) / 2]
        found.sort(key=_different, reverse=True)
    elif (place := named_column(sheet, name)) in items:
        raise InputError(
            f"{name!r} is one of the items, so it cannot hold the IDs for {spelled('id')}.", "id"
        )
    else:
        found = [] if place is None else [sheet.columns[place]]
    index = sheet.pandas_index
    ids = found[0].as_labels().set_axis(index) if found else None
    if ids is None and name is not None:
        level = [name_identity(str(own)) for own in index.names].index(name_identity(str(name)))
        ids = index.get_level_values(level).to_series(index)
    elif ids is None and sheet.in_file and index.name is not None:
        ids = index.to_series()
    repeating = tuple(c.name for c in headed if ids is None and _different(c) >= _LEAST_PEOPLE)
    others = [column.name for column in found[1:]]
    return Respondents(index, ids, others, sheet.in_file, repeating=repeating)


def _is_headed_as_ids(column: Column) -> bool:
    return is_listed("identifiers", column.name) or is_listed("identifiers", column.label)


def _different(column: Column) -> int:
    return int(np.count_nonzero(column.counts))
