"""Qualtrics: three header rows, and rows that are previews, tests or spam.

The first row names the columns, the second holds the questions, and in CSV files a third holds
import IDs. The exports for SPSS keep the questions as variable labels.
"""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import groupby

import numpy as np

from ...core.errors import InputError
from ...tables.cells import number
from ...tables.columns import Column, Sheet
from .vocabulary import is_listed, plain

# The columns that tell what kind of response a row is.
ROW_KINDS = ("status", "response type", "distribution channel")

_IMPORT_ID = re.compile(r"""\{\s*["']+ImportId""")
# Status is a sum of flags: 1 a preview, 2 a test, 4 imported, 8 spam, 16 offline, 256 synthetic.
_NOT_RESPONDENTS = 1 | 2 | 8 | 256
_TEXT_OR_ORDER = re.compile(r".*_(TEXT|DO(_\w+)?)|DO-[A-Z]+-.*")


def recognises(sheet: Sheet) -> bool:
    """Whether a sheet has Qualtrics' import IDs, or several of its own columns."""
    own = sum(is_listed("qualtrics", column.label or column.name) for column in sheet.columns)
    has_status = any(_tells_kind(column) for column in sheet.columns)
    return (own >= 2 and has_status) or _import_row(sheet) is not None


def is_own(column: Column) -> bool:
    """Whether Qualtrics added a column: dates, coordinates, timers, scores and display orders."""
    lists = ("qualtrics", "qualtrics_extras")
    listed = any(is_listed(name, text) for name in lists for text in (column.name, column.label))
    is_score = re.fullmatch(r"SC\d+", column.name) and 0 < len(column.label.split()) < 3
    return listed or bool(is_score or _TEXT_OR_ORDER.fullmatch(column.name))


def tidy(sheet: Sheet, notes: list[str]) -> Sheet:
    """Take the questions from the header rows, and leave out the rows that nobody answered."""
    imports = _import_row(sheet)
    repeats_names = len(sheet) and any(
        is_listed("qualtrics", column.name) and is_listed("qualtrics", column.cell(0))
        for column in sheet.columns
    )
    if imports == 1 or (imports is None and repeats_names):
        columns = [replace(column, label=column.cell(0)) for column in sheet.columns]
        sheet = replace(sheet, columns=columns).below_first_row()
    if imports is not None:
        sheet = sheet.below_first_row()
    columns = [replace(column, label=_question(column)) for column in sheet.columns]
    sheet = replace(sheet, columns=_with_stems_marked(columns))

    unreal = np.zeros(len(sheet), bool)
    for column in _first_of_each_kind(sheet):
        unreal |= column.where(_is_not_a_respondent)
    if unreal.any() and unreal.all():
        raise InputError(
            f"Qualtrics marks every row of {sheet.source} as a preview, a test or spam. To analyse "
            "them all the same, delete the columns Status and DistributionChannel."
        )
    if unreal.any():
        notes.append(f"Rows left out as Qualtrics previews, tests or spam: {unreal.sum():,}.")
    return sheet.take(~unreal) if unreal.any() else sheet


def is_import_id(cell: str) -> bool:
    """Whether a cell belongs to the third header row."""
    return bool(_IMPORT_ID.match(cell))


def _question(column: Column) -> str:
    """A label may repeat the column's name, and a lone slider's ends with its number."""
    label = column.label.removeprefix(f"{column.name} - ").removesuffix(" - Selected Choice")
    return re.sub(r"(?<=[.?!]) - 1$", "", label)


def _with_stems_marked(columns: list[Column]) -> list[Column]:
    """The older exports, whose first column is V1, join a stem to its statements by a hyphen."""
    if columns[0].name != "V1":
        return columns
    marked: list[Column] = []
    for name, run in groupby(columns, lambda column: column.name.rpartition("_")[0]):
        grid = list(run)
        stem = grid[0].label
        while stem and not all(column.label.startswith(f"{stem}-") for column in grid):
            stem = stem.rpartition("-")[0]
        if name and stem and len(grid) > 2:
            grid = [replace(c, label=f"{stem} - {c.label[len(stem) + 1 :]}") for c in grid]
        marked += grid
    return marked


def _import_row(sheet: Sheet) -> int | None:
    return next(
        (k for k in range(min(2, len(sheet))) if any(map(is_import_id, sheet.row(k)))), None
    )


def _tells_kind(column: Column) -> bool:
    return plain(column.name) in ROW_KINDS or plain(column.label) in ROW_KINDS


def _first_of_each_kind(sheet: Sheet) -> list[Column]:
    """A question that its author named Status has a label of its own, and comes later."""
    found: dict[bool, Column] = {}
    for column in filter(_tells_kind, sheet.columns):
        if not column.label.endswith("?"):
            found.setdefault("channel" in plain(column.name + " " + column.label), column)
    return list(found.values())


def _is_not_a_respondent(cell: str) -> bool:
    if (flags := number(cell)) is not None:
        return bool(int(flags) & _NOT_RESPONDENTS)
    return is_listed("qualtrics_not_respondents", cell)
