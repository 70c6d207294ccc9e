"""Responses: one row a respondent, one column an item. Or their correlations in place of them."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Array, check_size
from ...core.errors import InputError
from ...core.labels import name_identity, names_of
from ...core.spelling import spelled
from ...pipeline.settings import Settings
from ...tables.cells import number
from ...tables.columns import Column, check_answers
from ...tables.in_memory import Labelled, as_frame, sheet_of
from ...tables.sheets import read_sheet
from ...tables.text import existing
from . import given_matrix, header_rows, qualtrics
from .answers import Coder
from .choice import choose
from .doubts import DoubtfulColumn, doubts_message
from .eligibility import could_be_item
from .ends import Ends
from .identifiers import Respondents, group_column, named_column, respondents_of
from .missing import MissingCodes
from .off_scale import warn_of_disordered_codes
from .questions import brief, find_columns, questions_of, wording
from .totals import without_totals
from .vocabulary import is_listed, plain


@dataclass(frozen=True, eq=False)
class Responses:
    """The items' columns of a table.

    Attributes
    ----------
    table : DataFrame
        Answers as floats, NaN where missing; or the correlation matrix.
    is_correlation : bool
    texts : list of str
        The wording that the table itself holds for each item, or "".
    respondents : Respondents or None
        None for a correlation matrix.
    ends : mapping
        The ends of each item's answer scale.
    """

    table: pd.DataFrame
    is_correlation: bool
    texts: list[str]
    respondents: Respondents | None = None
    ends: Mapping[str, Ends] = field(default_factory=dict)


class Export:
    """A file or a frame of responses, opened so that its items can be found and read.

    Parameters
    ----------
    data : path, data frame or array
    listed : mapping
        The names of any listed items, each with its text or "". They help to find the header.
    settings : Settings
    rows : ndarray of bool, optional
        The only respondents to look at, from an earlier reading that took off any totals.

    Attributes
    ----------
    has_names : bool
        False for an array, whose columns can be matched only by position.
    notes : list of str
        What has been decided so far, in sentences for the user.
    doubts : dict
        After `choose`, the doubtful columns by their positions.
    """

    def __init__(
        self, data: Any, listed: Mapping[str, str], settings: Settings, rows: Array | None = None
    ) -> None:
        self.notes: list[str] = []
        self.doubts: dict[int, DoubtfulColumn] = {}
        self._settings, self._missing = settings, MissingCodes(settings.missing)
        self._matrix, self.has_names = None, True
        names = set(map(name_identity, listed))
        wanted = (names | set(map(name_identity, listed.values()))) - {""}
        if isinstance(data, str | os.PathLike):
            header, needed = (
                header_rows.header_choice(wanted),
                partial(_needed, names, (settings.id, settings.group)),
            )
            sheet = read_sheet(existing(data), header, settings.encoding, needed)
        else:
            frame = as_frame(data, "the data")
            self.has_names = not frame.columns.is_unique or names_of(frame.columns, "") is not None
            self._matrix = given_matrix.as_matrix(frame)
            sheet = sheet_of(Labelled(frame), "The data", in_file=False)
        if len(sheet) and sheet.columns:
            sheet, self._from_platform = header_rows.tidied(sheet, wanted, self.notes, settings.id)
        if not (len(sheet) and sheet.columns):
            raise InputError(f"{sheet.source} has a header but no responses.")
        self._has_foot = rows is None
        sheet = sheet if rows is None else sheet.take(np.flatnonzero(rows))
        self.sheet, self.questions = sheet, questions_of(sheet)
        self._id_place = None if settings.id is None else named_column(sheet, settings.id)
        self._group_place = None if settings.group is None else group_column(sheet, settings.group)

    @property
    def candidates(self) -> list[int]:
        """The positions of all columns, but for any that the user has named as IDs or groups."""
        return [
            k for k in range(len(self.questions)) if k not in (self._id_place, self._group_place)
        ]

    def find(self, wanted: Mapping[str, str]) -> dict[str, int]:
        """Return the positions of those items that have a column, by name or by wording."""
        places = {question: k for k, question in enumerate(self.questions)}
        found = find_columns(self.questions, wanted, self.sheet.source)
        return {item: places[question] for item, question in found.items()}

    def is_empty(self, place: int) -> bool:
        """Whether a column holds no answer at all."""
        column = self.sheet.columns[place]
        numbers = self._missing.applied(column.numbers)[column.counts > 0]
        return bool(np.isnan(numbers).all()) and all(
            map(self._missing.has_word, column.words.values())
        )

    def choose(self) -> dict[str, int]:
        """Return the names and positions of the items, where the user has listed none."""
        headings = np.array([number(name) for name in self.sheet.names], float)
        if self.sheet.in_file and np.isfinite(headings).all() and (np.diff(headings) <= 0).any():
            raise InputError(f"{self.sheet.source} has no header. Add a row that names the items.")
        if self._matrix is None:
            self._matrix = given_matrix.find_correlations(self.sheet, None)
        if self._matrix is not None:
            return self.named(list(self._matrix.columns))
        eligible = [q for k in self.candidates if could_be_item(q := self.questions[k])]
        self._drop_totals([q.column for q in eligible if len(q.column.words) < len(self.sheet) / 2])
        if self._settings.battery is None and not self.has_names:
            return self.named(self.candidates)
        choice = choose(self.sheet, self.questions, self.candidates, self._settings, self.notes)
        self.doubts, taken = choice.doubts, set(choice.places)
        if others := [name for k, name in enumerate(self.sheet.names) if name and k not in taken]:
            self.notes.append(f"Columns left out: {brief(others)}.")
        if self.doubts and self._settings.strict:
            raise InputError(doubts_message(self.doubts.values()))
        return self.named(choice.places)

    def named(self, places: list[int]) -> dict[str, int]:
        """Name columns as items. A heading is cut down to its statement, if no two are alike."""
        chosen = [self.questions[k] for k in places]
        for names in (
            [q.column.name if q.column.label or not q.stem else q.text for q in chosen],
            [q.heading for q in chosen],
        ):
            if len(set(names)) == len(names):
                return dict(zip(names, places, strict=True))
        if self.sheet.in_file and all(wording(chosen, self._from_platform)):
            # Forms let a question be asked twice, and Qualtrics lets two questions share a name.
            nths = [names[: k + 1].count(name) for k, name in enumerate(names)]
            names = [
                f"{name} ({n})" if n > 1 else name for name, n in zip(names, nths, strict=True)
            ]
            return dict(zip(names, places, strict=True))
        repeated = sorted({name for name in names if names.count(name) > 1})
        raise InputError(
            f"{self.sheet.source} has several columns called {brief(repeated)}. Give each its own "
            "name."
        )

    def read(self, places: Mapping[str, int], labels: Mapping[str, Any] | None = None) -> Responses:
        """Return the items' answers. ``labels`` may give items the labels of their codes."""
        check_size(len(places))
        check_answers(len(self.sheet), len(places), self.sheet.source)
        items, chosen = list(places), list(places.values())
        texts = self.texts(places)
        matrix = self._matrix
        matrix = given_matrix.find_correlations(self.sheet, chosen) if matrix is None else matrix
        if matrix is not None:
            if self._settings.id is not None:
                raise InputError(
                    f"A correlation matrix has no respondents. Leave out {spelled('id')}.", "id"
                )
            return Responses(
                pd.DataFrame(matrix.loc[chosen, chosen].to_numpy(), items, items), True, texts
            )

        self._drop_totals([self.sheet.columns[k] for k in chosen])
        respondents = respondents_of(self.sheet, chosen, self._settings.id)
        if self._group_place in chosen:
            raise InputError(
                f"{self._settings.group} is an item, so it cannot be the group.", "group"
            )
        if self._group_place is not None:
            column = self.sheet.columns[self._group_place]
            groups = column.as_labels().set_axis(respondents.index)
            if known := column.value_labels:
                groups = groups.astype(object).map(lambda v: str(known.get(v, v)), "ignore")
            respondents = replace(respondents, groups=groups)
        columns = {item: self.sheet.columns[k] for item, k in places.items()}
        for item, known in (labels or {}).items():
            columns[item] = replace(columns[item], value_labels=known)
        coder = Coder(self.sheet, self._missing, self._settings.answers)
        table = pd.DataFrame(coder.code(columns, self.notes), self.sheet.index, items, copy=False)
        if not self._settings.answers:
            warn_of_disordered_codes(columns)
        return Responses(table, False, texts, respondents, coder.ends(table))

    def texts(self, places: Mapping[str, int]) -> list[str]:
        """Return the wording that the table holds for these items, or ""."""
        return wording([self.questions[k] for k in places.values()], self._from_platform)

    def stems(self, places: Mapping[str, int]) -> list[str]:
        """Return the different stems over these items."""
        return list(dict.fromkeys(filter(None, (self.questions[k].stem for k in places.values()))))

    def _drop_totals(self, items: list[Column]) -> None:
        sheet = without_totals(self.sheet, items if self._has_foot else [], self.notes)
        if sheet is not self.sheet:
            pairs = zip(self.questions, sheet.columns, strict=True)
            self.sheet, self.questions = sheet, [replace(q, column=c) for q, c in pairs]


def _needed(items: set[str], named: tuple[str | None, ...], columns: list[str]) -> list[str]:
    """Where every item is a column, only those, IDs, groups and Qualtrics' own are loaded."""
    if not items or not items <= set(map(name_identity, columns)):
        return columns
    wanted = {*items, *(name_identity(name) for name in named if name is not None)}
    return [
        name
        for name in columns
        if name_identity(name) in wanted
        or is_listed("identifiers", name)
        or plain(name) in qualtrics.ROW_KINDS
        or is_listed("qualtrics", name)
    ]
