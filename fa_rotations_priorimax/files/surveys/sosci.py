"""SoSci Survey: fixed columns such as CASE and QUESTNNR, and -9 for a question left unanswered."""

from __future__ import annotations

from dataclasses import replace

from ...tables.columns import Column, Sheet
from .missing import MissingCodes
from .vocabulary import is_listed

_TELLING = {"case", "questnnr", "started", "lastdata", "time_sum"}
_NOT_ANSWERED = -9


def recognises(sheet: Sheet) -> bool:
    """Whether a sheet has the columns that only SoSci Survey writes."""
    return len(_TELLING & {name.lower() for name in sheet.names}) > 2


def is_own(column: Column) -> bool:
    """Whether SoSci Survey added a column."""
    return is_listed("sosci", column.name)


def tidy(sheet: Sheet, notes: list[str]) -> Sheet:
    """Blank the code for "not answered"."""
    total = sum(c.counts[c.numbers == _NOT_ANSWERED].sum() for c in sheet.columns)
    columns = list(map(MissingCodes([_NOT_ANSWERED]).blanked, sheet.columns))
    if total:
        notes.append(f"Counted as no answer: SoSci Survey's code {_NOT_ANSWERED} ({total:,}).")
    return replace(sheet, columns=columns)
