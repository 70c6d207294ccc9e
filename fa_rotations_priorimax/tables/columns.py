"""A table held column by column, with each different cell stored, and so parsed, only once."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Array
from ..core.errors import InputError
from .cells import as_text, clean, is_missing, number, unprotect

MAX_ANSWERS = 200_000_000

_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,17}|[1-8][0-9]{18}")  # Those that fit 64 bits.
_PLAIN_NUMBERS = re.compile(r"[0-9.eE+\-]*")


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a table.

    Attributes
    ----------
    name : str
    codes : array of int
        For each row, the position of its cell among the levels.
    levels : list of str, or array of float
        The different cells. Some may no longer be in any row.
    label : str
        A longer description of the column, such as SPSS's variable label.
    group : str
        A heading that the column shares with its neighbours.
    ordered : bool
        Whether the source declares the levels to be in order.
    value_labels : mapping
        The words that the source attaches to numbers.
    """

    name: str
    codes: Array
    levels: list[str] | Array
    label: str = ""
    group: str = ""
    ordered: bool = False
    value_labels: Mapping[float, str] = field(default_factory=dict)

    @cached_property
    def counts(self) -> Array:
        """How many rows hold each level."""
        return np.bincount(self.codes, minlength=len(self.levels))

    @cached_property
    def numbers(self) -> Array:
        """Each level's value, or NaN if it is blank or words."""
        if not isinstance(self.levels, list):
            return self.levels
        if _PLAIN_NUMBERS.fullmatch("".join(self.levels)):
            try:
                return np.array([level or "nan" for level in self.levels], dtype=float)
            except ValueError:
                pass  # Dates and dashes are made of the same characters.
        return np.array([number(clean(level)) for level in self.levels], dtype=float)

    @cached_property
    def words(self) -> dict[int, str]:
        """The levels in use that are neither numbers nor missing, by position."""
        places = np.flatnonzero(np.isnan(self.numbers) & (self.counts > 0)).tolist()
        return {k: text for k in places if not is_missing(text := self.level(k))}

    def level(self, position: int) -> str:
        """Return a level as clean text."""
        return clean(as_text(self.levels[position]))

    def cell(self, row: int) -> str:
        """Return a row's cell as clean text."""
        return self.level(self.codes[row])

    def where(self, test: Callable[[str], object]) -> Array:
        """Return whether each row's cell passes a test."""
        return np.array([bool(test(self.level(k))) for k in range(len(self.levels))])[self.codes]

    def as_labels(self) -> pd.Series:
        """Return the cells as whole numbers or, if that would change one such as 007, as text."""
        used, codes = np.unique(self.codes, return_inverse=True)
        cells = [unprotect(self.level(k)) for k in used.tolist()]
        whole = [cell.removesuffix(".0") for cell in cells]  # As pandas writes those with a gap.
        if not all(_WHOLE.fullmatch(cell) or is_missing(cell) for cell in whole):
            return pd.Series(np.array([c or None for c in cells], object)[codes], name=self.name)
        numbers = pd.array([None if is_missing(c) else int(c) for c in whole], dtype="Int64")[codes]
        return pd.Series(
            numbers, name=self.name, dtype="Int64" if numbers.isna().any() else "int64"
        )


@dataclass(frozen=True, eq=False)
class Sheet:
    """Columns of one length, and what is needed to point to a row.

    Attributes
    ----------
    source : str
        What a message calls the table.
    columns : list of Column
    index : Index
        Each row's label: a frame's own, or its number from 1 below a file's header.
    in_file : bool
    line_of : callable, optional
        From a row's label to its line in the file.
    labels_in_pandas : Index, optional
        Each row's label in the frame that pandas reads from the file, where that is not ``index``.
    """

    source: str
    columns: list[Column]
    index: pd.Index
    in_file: bool
    line_of: Callable[[Any], int] | None = None
    labels_in_pandas: pd.Index | None = None

    def __len__(self) -> int:
        return len(self.index)

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    @property
    def pandas_index(self) -> pd.Index:
        """The labels by which results join to the user's own frame of this table."""
        return self.index if self.labels_in_pandas is None else self.labels_in_pandas

    def row(self, row: int) -> list[str]:
        """Return a row's cells as clean text."""
        return [column.cell(row) for column in self.columns]

    def place(self, row: int) -> str:
        """Name a row for a message, as in ``line 12``."""
        label = self.index[row]
        return (
            f"line {self.line_of(label)}" if self.line_of else f"{self.index.name or 'row'} {label}"
        )

    def take(self, rows: Array | slice) -> Sheet:
        """Return some of the rows."""
        columns = [replace(column, codes=column.codes[rows]) for column in self.columns]
        labels = self.pandas_index[rows]
        return replace(self, columns=columns, index=self.index[rows], labels_in_pandas=labels)

    def below_first_row(self) -> Sheet:
        """Return the sheet without a first row that turned out to be part of the header."""
        rest = self.take(slice(1, None))
        if not self.in_file:
            return rest
        shift, line_of = self.index[0], self.line_of
        shifted = (lambda label: line_of(label + shift)) if line_of else None
        return replace(rest, index=rest.index - shift, line_of=shifted)


def compact(codes: Array, n_levels: int) -> Array:
    """Return a column's codes in the smallest type that holds them."""
    return codes.astype(np.min_scalar_type(n_levels))


def check_answers(n_rows: int, n_columns: int, source: object) -> None:
    """Refuse a table that is too large."""
    if n_rows * n_columns > MAX_ANSWERS:
        raise InputError(
            f"{source} holds more than the limit of {MAX_ANSWERS:,} answers (rows × items). Give "
            "a sample of its rows, or its correlation matrix."
        )
