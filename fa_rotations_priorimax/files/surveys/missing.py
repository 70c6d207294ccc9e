"""Codes for a missing answer: those that the user names, and the words that decline to answer."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...core.arrays import Array
from ...tables.cells import as_text, clean, is_missing, number
from ...tables.columns import Column
from .orders import identity
from .vocabulary import is_listed

# Qualtrics writes -99 for a question that was seen but skipped, even among worded answers.
_MARKS = ("-", "--", "---", "–", "—", "?", "-99")


class MissingCodes:
    """The numbers and the words that the user says stand for no answer."""

    def __init__(self, codes: Iterable[object]) -> None:
        texts = [clean(as_text(code)) for code in codes]
        self._numbers = [value for text in texts if (value := number(text)) is not None]
        # The command parts a list at its commas, so "No, thanks" may arrive in two pieces.
        runs = (", ".join(texts[k : k + n]) for k in range(len(texts)) for n in (1, 2, 3))
        self._words = set(map(identity, runs))

    def has_word(self, word: str) -> bool:
        """Whether a cell's text is one of the codes."""
        return bool(self._words) and identity(word) in self._words

    def is_answer(self, cell: str) -> bool:
        """Whether a clean cell is neither blank nor one of the codes."""
        return not is_missing(cell) and not self.has_word(cell)

    def applied(self, values: Array) -> Array:
        """Return a copy of some values, with the codes made NaN."""
        return np.where(np.isin(values, self._numbers), np.nan, values)

    def blanked(self, column: Column) -> Column:
        """Return a column whose cells are blank where they held one of the numbers."""
        if not (is_code := np.isin(column.numbers, self._numbers)).any():
            return column
        if not isinstance(column.levels, list):
            return replace(column, levels=self.applied(column.levels))
        return replace(column, levels=np.where(is_code, "", column.levels).tolist())


def is_non_answer(word: str) -> bool:
    """Whether a cell declines to answer, as "Don't know", "Prefer not to say" and a dash do."""
    return word in _MARKS or is_missing(word) or is_listed("non_answers", word)
