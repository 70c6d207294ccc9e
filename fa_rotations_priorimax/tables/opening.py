"""A table in any supported format: finding its header, and yielding the rows below it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, islice, tee
from pathlib import Path

import pandas as pd

from ..core.errors import InputError, listing, warn
from . import excel, typed
from .cells import as_text, clean
from .delimited import Delimited, Row

# How well a row's clean cells would do as the header. The first best row is taken.
HeaderScore = Callable[[list[str]], float]
# From a sheet's first filled rows to its score, and the position of its header among them.
HeaderChoice = Callable[[list[list[str]]], tuple[float, int]]

_SEARCHED_ROWS = 30


@dataclass(frozen=True)
class Table:
    """A header, and an iterator over the rows below it, each as wide as the header."""

    header: list[str]
    rows: Iterator[Row]


def widest(cells: list[str]) -> float:
    """Score a header by its width, which passes over titles. A corner cell may be blank."""
    filled = [i for i, cell in enumerate(cells) if cell]
    return (filled[-1] + 1) * (len(filled) > 1)


def open_table(path: Path, score: HeaderScore, encoding: str | None = None) -> Table:
    """Open the table of a file, passing over titles, blank rows and closing notes."""

    def choose(head: list[list[str]]) -> tuple[float, int]:
        scores = [score(cells) for cells in head]
        return max(scores), scores.index(max(scores))

    _, header, rows = find_header(_sheets(path, encoding), choose, path)
    return Table(header, regular(filter(_is_filled, rows), len(header), path))


def find_header(
    sheets: Mapping[str, Iterable[Row]], choose: HeaderChoice, path: Path
) -> tuple[int, list[str], Iterator[Row]]:
    """Return the best header's line and cells, and all the rows below it as they stand."""
    scores, found = {}, {}
    for name, rows in sheets.items():
        ahead, rest = tee(rows)
        if head := list(islice(filter(_is_filled, ahead), _SEARCHED_ROWS)):
            scores[name], place = choose([[clean(cell) for cell in cells] for _, cells in head])
            found[name] = head[place:], rest
        del ahead  # Or every later row would be kept for it.
    if not scores:
        raise InputError(f"{path} is empty.")
    head, rest = found[best_of(scores, path)]

    line, header = head[0][0], [clean(cell) for cell in head[0][1]]
    below = [cells for _, cells in head[1:]]
    if below and all(len(cells) == len(header) + 1 and clean(cells[-1]) for cells in below):
        header.insert(0, "")  # R's write.table gives the row names no heading.
    usual = Counter(map(len, below)).most_common(1)[0][0] if below else len(header)
    while header and not header[-1] and len(header) > usual:
        header.pop()
    return line, header, (row for row in rest if row[0] > line)


def best_of(scores: Mapping[str, float], path: Path) -> str:
    """Return the name of the first sheet with the best score, and warn of its equals."""
    name, *rivals = [name for name, score in scores.items() if score == max(scores.values())]
    if rivals:
        kind = "table" if typed.is_typed(path) else "sheet"
        warn(f"{path.name}: the {kind} {name!r} was read, and not {listing(map(repr, rivals))}.")
    return name


def _is_filled(row: Row) -> bool:
    return any(map(clean, row[1]))


def _sheets(path: Path, encoding: str | None) -> Mapping[str, Iterable[Row]]:
    if excel.is_workbook(path):
        return excel.read_sheets(path)
    if typed.is_typed(path):
        return {name: rows_of(t.frame) for name, t in typed.read_tables(path, encoding).items()}
    return {"": Delimited.read(path, encoding).rows()}


def file_lines(path: Path) -> Callable[[int], int | None]:
    """Return a function from a row's number to its line as git counts, or None if there are none.

    A carriage return on its own ends a line for the reader, but not for git.
    """
    if excel.is_workbook(path) or typed.is_typed(path):
        return lambda _: None
    data = path.read_bytes()
    is_plain = b"\n" in data and b"\0" not in data  # Or it is UTF-16, or from an old Mac.
    ends = re.findall(rb"\r\n|\r|\n", data) if is_plain else []
    return lambda row: row - ends[: row - 1].count(b"\r")


def rows_of(frame: pd.DataFrame) -> Iterator[Row]:
    """Yield a frame's header and rows as text, with any index of its own as a first column."""
    if not isinstance(frame.index, pd.RangeIndex):
        frame = frame.reset_index(allow_duplicates=True)
    rows = chain([frame.columns], frame.astype(object).where(frame.notna(), None).to_numpy())
    return enumerate(([as_text(cell) for cell in row] for row in rows), 1)


def regular(rows: Iterable[Row], width: int, path: Path) -> Iterator[Row]:
    """Yield rows, refusing one whose cells may have slipped into the wrong columns."""
    notes: list[Row] = []
    for line, cells in rows:
        if is_footnote(cells, width):
            notes.append((line, cells))
            continue
        while notes:  # More rows follow, so these were rows too.
            yield _fitted(*notes.pop(0), width, path)
        yield _fitted(line, cells, width, path)
    if notes:
        warn(f"{path.name}, line {notes[0][0]}: {notes[0][1][0][:40]!r} was taken for a footnote.")


def _fitted(line: int, cells: list[str], width: int, path: Path) -> Row:
    if len(cells) == width:
        return line, cells
    if len(cells) < width or any(map(clean, cells[width:])):
        raise InputError(
            f"{path}, line {line}: there are {len(cells)} cells, but the header has {width}. Give "
            "each row all its cells, and quote text that holds the delimiter."
        )
    return line, cells[:width]


def is_footnote(cells: list[str], width: int) -> bool:
    """Whether a row of a table this wide holds only some words, in its first cell."""
    return width > 2 and not any(cells[1:]) and " " in clean(cells[0])
