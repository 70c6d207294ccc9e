"""Long format: one row for each answer, with columns for the respondent and the item."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from ...core.arrays import MAX_ITEMS, Array
from ...core.errors import InputError, listing
from ...core.labels import name_identity
from ...tables.columns import Column, Sheet, check_answers, compact
from .vocabulary import is_listed, is_prose

# Without a list of items, a wider table is not taken for long format.
_MOST_COLUMNS = 20


def widened(
    sheet: Sheet, wanted: Collection[str], notes: list[str], id_column: str | None = None
) -> Sheet:
    """Return a long table with a row for each respondent, and any other table as it is.

    ``wanted`` holds the identities of the items' names and texts, if there is a list of items.
    """
    item = _item_column(sheet, wanted)
    if item is None:
        return sheet
    person, answer = _person_and_answer(sheet, item, id_column)
    sheet_rows = np.flatnonzero(person.where(bool) & item.where(bool))
    people, person_names = _in_order_of_appearance(person, sheet_rows)
    items, item_names = _in_order_of_appearance(item, sheet_rows)
    check_answers(len(person_names), len(item_names), sheet.source)

    repeated = pd.Series(people * len(item_names) + items).duplicated().to_numpy()
    if repeated.any():
        row = sheet_rows[repeated.argmax()]
        raise InputError(
            f"{sheet.source}, {sheet.place(row)}: {person.name} {person.cell(row)} has a second "
            f"answer to {item.cell(row)}. Keep one occasion, so that each item is answered once."
        )
    levels = answer.levels
    levels = [*levels, ""] if isinstance(levels, list) else np.append(levels, np.nan)
    codes = compact(np.full((len(item_names), len(person_names)), len(levels) - 1), len(levels))
    codes[items, people] = answer.codes[sheet_rows]
    others = [column for column in sheet.columns if column not in (person, item, answer)]
    texts = [column for column in others if is_listed("long_text", column.name)]
    first_rows = sheet_rows[np.unique(items, return_index=True)[1]]
    columns = [
        replace(
            answer, name=name, codes=own, levels=levels, label=texts[0].cell(row) if texts else ""
        )
        for name, own, row in zip(item_names, codes, first_rows, strict=True)
    ]
    notes.append(
        f"The table is in long format, with the respondent in {person.name!r}, the item in "
        f"{item.name!r} and the answer in {answer.name!r}."
    )
    if all(name.isdecimal() and str(int(name)) == name for name in person_names):
        index = pd.Index([int(name) for name in person_names], name=person.name)
    else:
        index = pd.Index(person_names, name=person.name)
    return Sheet(sheet.source, columns, index, sheet.in_file)


def _item_column(sheet: Sheet, wanted: Collection[str]) -> Column | None:
    if sum(name_identity(name) in wanted for name in sheet.names) > 2:
        return None
    repeating = [
        column
        for column in sheet.columns
        if 2 < np.count_nonzero(column.counts) <= min(len(sheet) / 3, 5 * MAX_ITEMS)
    ]
    headed = [column for column in repeating if is_listed("long_item", column.name)]

    def listed(column: Column) -> int:
        """Answers such as 1 to 5 must not pass for the items 1 to 5."""
        used = np.flatnonzero(column.counts).tolist() if column in headed else list(column.words)
        return sum(name_identity(column.level(k)) in wanted for k in used)

    best = max(repeating, key=listed, default=None) if wanted else None
    if best is not None and listed(best) > 2:
        return best
    has_answers = any(is_listed("long_answer", name) for name in sheet.names)
    has_people = any(
        is_listed("long_respondent", column.name)
        and np.count_nonzero(column.counts) <= len(sheet) / 3
        for column in sheet.columns
    )
    if not (headed and has_answers and has_people and len(sheet.columns) <= _MOST_COLUMNS):
        return None
    return min(headed, key=lambda column: is_prose(column.cell(0)))


def _person_and_answer(sheet: Sheet, item: Column, id_column: str | None) -> tuple[Column, Column]:
    """Tell them by their headings, or as the one column that is left."""
    others = [column for column in sheet.columns if column is not item and column.name]
    answers = [column for column in others if is_listed("long_answer", column.name)]
    if len(answers) > 1:  # The same answer as a number and as words.
        coded = [column for column in answers if not column.words]
        answers = coded if len(coded) == 1 else answers
    people = [c for c in others if is_listed("long_respondent", c.name) and c not in answers]
    people = [c for c in people if np.count_nonzero(c.counts) < len(sheet)]  # Not a row number.
    people = [column for column in others if column.name == id_column] or people
    rest = [column for column in others if column not in (*people, *answers)]
    people, answers = people or rest, answers or rest
    if not people or len(answers) != 1 or answers[0] in people or (people is rest and rest[1:]):
        raise InputError(
            f"{sheet.source} seems to be in long format, with the items in {item.name!r}, but it "
            f"is unclear which of {listing(c.name for c in others)} hold the respondent and the "
            "answer. Call those two columns id and response."
        )
    return max(people, key=lambda column: np.count_nonzero(column.counts)), answers[0]


def _in_order_of_appearance(column: Column, rows: Array) -> tuple[Array, list[str]]:
    """Return the rows' codes and their names. Cells that differ by stray spaces are one."""
    codes, levels = pd.factorize(column.codes[rows])
    merged, names = pd.factorize(np.array([column.level(k) for k in levels], object))
    return merged[codes], list(names)
