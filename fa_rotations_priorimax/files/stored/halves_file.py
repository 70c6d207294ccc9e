"""halves.csv: which rows of a study explore, and which confirm."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core.arrays import Array
from ...core.errors import InputError, listing
from ...core.spelling import respelled
from ...tables.cells import as_text, clean, is_missing
from ...tables.sheets import read_sheet
from ...tables.stamp import Stamp
from ...tables.text import PathLike, existing
from ...tables.writing import csv_text
from ..study import Study

_KIND, _EXPLORE, _CONFIRM = "halves", "explore", "confirm"
_MOST_PRINTS, _DIGITS = 20, 6
_REMEDY = "Give the responses that were analysed, or analyse these again."
_OTHER_ROWS = (
    "The responses are not those that were divided into these halves, or their rows are in another "
    f"order. {_REMEDY}"
)


@dataclass(frozen=True, eq=False)
class Halves:
    """A division of a study's rows.

    Attributes
    ----------
    held : ndarray of bool
        The rows that confirm.
    rows : list of str
        Their numbers in the user's file, or their labels in the user's frame.
    ids : list of str or None
        Their IDs, if every row has one.
    prints : frozenset of str
        Checksums of some items' exploring answers, which show whether the rows have moved.
    """

    held: Array
    rows: list[str]
    ids: list[str] | None
    prints: frozenset[str]

    @classmethod
    def of(cls, study: Study, held: Array) -> Halves:
        """Return the halves of a whole study."""
        rows = _texts(study.table.index)
        prints = sorted(_prints(study, _exploring(rows, held)))[:_MOST_PRINTS]
        return cls(held, rows, _ids(study), frozenset(prints))

    def held_in(self, study: Study) -> Array:
        """Return which of a study's rows confirm: by their IDs, their labels or their places."""
        ids = None if self.ids is None else _ids(study)
        if ids and self.ids and ids != self.ids and not set(ids).isdisjoint(self.ids):
            return self._by_id(study, ids, dict(zip(self.ids, self.held, strict=True)))
        if len(study.table) != len(self.held):
            raise InputError(
                f"The halves are of {len(self.held):,} rows, but the responses have "
                f"{len(study.table):,}. {_REMEDY}",
                "halves",
            )
        labels = {label: place for place, label in enumerate(_texts(study.table.index))}
        in_order = np.arange(len(self.rows))
        are_labelled = len(labels) == len(self.rows) and labels.keys() == set(self.rows)
        by_label = np.array([labels[row] for row in self.rows]) if are_labelled else in_order
        for places in (by_label, in_order):
            if self._fits(study, places):
                return np.isin(in_order, places[self.held])
        raise InputError(_OTHER_ROWS, "halves")

    def _by_id(self, study: Study, ids: list[str], sides: dict[str, bool]) -> Array:
        places = {own: place for place, own in enumerate(ids)}
        if unknown := [own for own in places if own not in sides]:
            raise InputError(
                f"The halves do not list the IDs {listing(unknown, 4)}. {_REMEDY}", "halves"
            )
        # With rows taken out there are no checksums to go by.
        if len(places) < len(sides) and ids == [str(k + (ids[0] == "1")) for k in range(len(ids))]:
            raise InputError(
                "These responses have fewer rows than the halves, and IDs that only count them, so "
                f"they may have been numbered afresh. {_REMEDY}",
                "halves",
            )
        are_the_same = len(places) == len(sides) == len(ids) == len(self.held)
        if are_the_same and not self._fits(study, np.array([places[own] for own in sides])):
            raise InputError(_OTHER_ROWS, "halves")
        return np.array([sides[own] for own in ids])

    def _fits(self, study: Study, places: Array) -> bool:
        """Whether the exploring answers are as they were, given each row's place in a study."""
        exploring = places[_exploring(self.rows, self.held)]
        return not self.prints or bool(self.prints & _prints(study, exploring))


def halves_csv(halves: Halves) -> str:
    """Return the text of halves.csv."""
    table = pd.DataFrame({"half": np.where(halves.held, _CONFIRM, _EXPLORE)}, halves.rows)
    stamp = Stamp(_KIND, " ".join(sorted(halves.prints)))
    return csv_text(
        table if halves.ids is None else table.assign(id=halves.ids), stamp.corner("row")
    )


def read_halves(path: PathLike) -> Halves:
    """Read halves.csv."""
    path = existing(path)
    with respelled("", "encoding"):
        sheet = read_sheet(path, lambda _: (1, 0))
    stamps = [Stamp.parse(name, path) for name in sheet.names]
    columns = {
        "row" if stamp else column.name.casefold(): column
        for stamp, column in zip(stamps, sheet.columns, strict=True)
    }
    stamp = next(filter(None, stamps), None)
    if stamp is None or stamp.kind != _KIND or "half" not in columns:
        raise InputError(f"{path} is not the halves.csv of an analysis with a holdout.", "halves")
    rows, sides, *ids = (
        _texts(columns[name].as_labels()) for name in ("row", "half", "id") if name in columns
    )
    if wrong := [k for k, side in enumerate(sides) if side not in (_EXPLORE, _CONFIRM)]:
        raise InputError(
            f"{path}, {sheet.place(wrong[0])}: the half is {sides[wrong[0]]!r}, but must be "
            f"{_EXPLORE} or {_CONFIRM}.",
            "halves",
        )
    held = np.array(sides) == _CONFIRM
    return Halves(held, rows, ids[0] if ids else None, frozenset(stamp.remark.lower().split()))


def _texts(labels: pd.Index | pd.Series) -> list[str]:
    return [clean(as_text(label)) for label in labels]


def _ids(study: Study) -> list[str] | None:
    ids = None if study.respondents is None else study.respondents.ids
    texts = None if ids is None or ids.isna().any() else _texts(ids)
    return None if texts is None or any(map(is_missing, texts)) else texts


def _exploring(rows: list[str], held: Array) -> list[int]:
    """Return the places of the exploring rows, in an order that no sorting of a file changes."""
    return sorted(np.flatnonzero(~held).tolist(), key=lambda k: (len(rows[k]), rows[k]))


def _prints(study: Study, places: Array | list[int]) -> set[str]:
    """Sum up which rows answer alike, which neither an item's name nor its recoding changes."""
    patterns = (pd.factorize(answers.to_numpy()[places])[0] for _, answers in study.table.items())
    return {hashlib.sha256(own.astype("<i4").tobytes()).hexdigest()[:_DIGITS] for own in patterns}
