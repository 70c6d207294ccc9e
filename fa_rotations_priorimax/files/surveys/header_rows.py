"""From a table as it was exported to one with a single header and a row for each respondent."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ...core.labels import name_identity
from ...tables.cells import is_missing, number, unprotect
from ...tables.columns import Sheet
from ...tables.opening import HeaderChoice
from . import google_forms, limesurvey, microsoft_forms, qualtrics, sosci, surveymonkey
from .long_format import widened
from .vocabulary import is_listed, is_prose

# Each has recognises(sheet), tidy(sheet, notes) and is_own(column).
PLATFORMS = (surveymonkey, qualtrics, limesurvey, microsoft_forms, google_forms, sosci)

_MOST_HEADER_ROWS = 3
_SAMPLED_ROWS = 60
_LEAST_HEADINGS = 3


def header_choice(wanted: set[str]) -> HeaderChoice:
    """Return the rule that finds the top header row, given the identities of any listed items."""
    n_numbers = sum(name.isdigit() for name in wanted)

    def choose(head: list[list[str]]) -> tuple[float, int]:
        found = [{name_identity(unprotect(cell)) for cell in row} & wanted for row in head]
        # In long format, a row holds an item's name and text, and numbers that may be names too.
        listed = [len(own) * (len(own) > 2 + min(3, n_numbers // 2)) for own in found]
        widths = [len(set(filter(None, row))) for row in head]
        if max(listed):
            place = listed.index(max(listed))
        else:  # Titles are narrow.
            place = next(k for k, width in enumerate(widths) if width > max(widths) / 2)
        score = max(listed) or widths[place] / (widths[place] + 1)
        return score, place - (place > 0 and _belongs_above(head[place - 1], head[place]))

    return choose


def _belongs_above(upper: list[str], lower: list[str]) -> bool:
    """Whether the row over the best header is part of it, and not a title."""
    if len(upper) != len(lower) or len(set(filter(None, upper))) < 2:
        return False
    fills_gaps = any(above and not below for above, below in zip(upper, lower, strict=True))
    if fills_gaps and sum(map(bool, upper)) > 1 and lower.count("") < len(lower) - 1:
        return bool(upper[0] and not lower[0]) and (upper[2:] != [""] * len(upper[2:]))
    is_full = len(set(filter(None, upper))) > 0.8 * len(upper)
    return is_full and _is_wording(upper) != _is_wording(lower)


def _is_wording(cells: list[str]) -> bool:
    return sum(map(is_prose, cells)) > len(cells) / 2


def tidied(
    sheet: Sheet, wanted: Collection[str], notes: list[str], id_column: str | None = None
) -> tuple[Sheet, bool]:
    """Return the respondents' rows under one header, and whether a survey platform wrote them."""
    sheet = _without_repeated_headers(sheet, notes)
    platform = next((platform for platform in PLATFORMS if platform.recognises(sheet)), None)
    if platform is not None:
        sheet = platform.tidy(sheet, notes)
    for _ in range(_MOST_HEADER_ROWS):
        if not _starts_with_headings(sheet):
            break
        sheet = _with_first_row_as_labels(sheet, notes)
        if platform is None and qualtrics.recognises(sheet):  # Its older exports: V1, V2, …
            platform, sheet = qualtrics, qualtrics.tidy(sheet, notes)
    return widened(sheet, wanted, notes, id_column), platform is not None


def _starts_with_headings(sheet: Sheet) -> bool:
    """Whether the first row holds words that nobody else gives, over columns of few answers."""
    first = sheet.row(0) if len(sheet) > 1 else []
    worded = [not is_missing(cell) and number(cell) is None for cell in first]
    if sum(worded) < min(_LEAST_HEADINGS, len(sheet.columns)):
        return False
    closed, answers = [], set()
    for k, column in enumerate(sheet.columns):
        below = [column.cell(row) for row in range(1, min(len(sheet), _SAMPLED_ROWS))]
        below = [cell for cell in below if not is_missing(cell)]
        numeric = sum(number(cell) is not None for cell in below) > len(below) / 2
        if below and (numeric or len(set(below)) <= len(below) / 2):
            closed.append(k)
            answers.update(below)
    new = [
        k
        for k in closed
        if worded[k] and first[k] not in answers and not is_listed("non_answers", first[k])
    ]
    new = [k for k in new if sheet.columns[k].counts[sheet.columns[k].codes[0]] == 1]
    filled = sum(not is_missing(first[k]) for k in closed)
    return len(new) >= max(2, 0.7 * filled, 0.3 * len(closed))


def _with_first_row_as_labels(sheet: Sheet, notes: list[str]) -> Sheet:
    cells = ["" if is_missing(cell) else cell for cell in sheet.row(0)]
    pairs = list(zip(sheet.columns, cells, strict=True))
    if len(set(cells)) <= sum(map(bool, cells)) / 2 or any(c.label for c in sheet.columns):
        notes.append(f"A further header row was left out ({sheet.place(0)}).")
        return sheet.below_first_row()
    if _is_wording(sheet.names) and not _is_wording(cells):
        columns = [replace(c, name=cell, label=c.name) if cell else c for c, cell in pairs]
    else:
        columns = [replace(column, label=cell) for column, cell in pairs]
    notes.append(f"A second header row was read as the columns' labels ({sheet.place(0)}).")
    return replace(sheet, columns=columns).below_first_row()


def _without_repeated_headers(sheet: Sheet, notes: list[str]) -> Sheet:
    """Exports that were pasted one under another repeat the header, with all of its rows."""
    named = [c for c in sheet.columns if c.name and number(c.name) is None]
    hits = np.zeros(len(sheet), int)
    for column in named:
        if isinstance(column.levels, list) and column.name in column.levels:
            hits += column.codes == column.levels.index(column.name)
    repeats = hits > max(1, len(named) / 2)
    if not repeats.any():
        return sheet
    for start in (np.flatnonzero(repeats[1:]) + 1).tolist():
        for step in range(min(_MOST_HEADER_ROWS, len(sheet) - start - 1)):
            cells = sheet.row(start + 1 + step)
            if cells != sheet.row(step) or len(set(cells)) < 0.6 * sum(map(bool, cells)):
                break
            repeats[start + 1 + step] = not any(number(cell) is not None for cell in cells)
    notes.append(f"Rows left out because they repeat the header: {repeats.sum():,}.")
    return sheet.take(~repeats)
