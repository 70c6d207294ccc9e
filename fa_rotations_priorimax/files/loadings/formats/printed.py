"""Text files: delimited tables, and logs or Markdown that mix prose, output and tables."""

from __future__ import annotations

import html
import re
from collections.abc import Callable, Iterator
from itertools import groupby
from pathlib import Path
from typing import TypeVar

from ....tables import delimited
from ....tables.cells import number
from ..document import Line
from . import numpy_prints

T = TypeVar("T")

_SAMPLED_LINES = 5000
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
# R Markdown, a reprex and a comment in a script each put a mark before every line of output.
_COMMENT = re.compile(r"[ >]*(#+[>']?(?: #+(?= ))?|//)")
_QUOTE = re.compile(r" *>( #+(?= ))?")
_COLUMN_OF_FIGURES = re.compile(r"[\s|]-?\d?\.\d+\*?[\s|]+-?\d?\.\d+|\s\s-?\d?\.\d+\*?\s*$")
_ROW = re.compile(r"[\s,;]-?\d?[.,]\d+\s*$")
_PIPE = re.compile(r"(?<!\\)\|")
_PIPE_RULE = re.compile(r"(?=.*-)[-|: ]+")
_EMPHASIS = re.compile(r"(\*\*|__|\*|`)(\S.*?)\1")


def delimited_rows(text: str, path: Path) -> list[Line] | None:
    """Return the rows of a file that is delimited throughout; None for any other."""
    plain = _unmarked(text)
    delimiter = _delimiter(plain[:_SAMPLED_LINES])
    if delimiter is None or numpy_prints.has_matrix(text):
        return None
    rows: list[Line] = []
    for line, cells in delimited.split((f"{line}\n" for line in plain), delimiter, path):
        rows += [[]] * (line - 1 - len(rows)) + [cells]
    return rows


def lines(text: str) -> list[Line]:
    """Return a text's lines, with the rows of Markdown tables and pasted tables as cells."""
    plain = _unmarked(text)
    found: list[Line] = list(plain)
    for run in _runs(plain, lambda line: "\t" in line):
        rows = [plain[k].split("\t") for k in run]
        cells = [cell for row in rows for cell in row]
        if any(map(_is_figure, cells)) and not any(map(_COLUMN_OF_FIGURES.search, _set(cells))):
            found[run.start : run.stop] = rows
    for run in _runs(plain, lambda line: "|" in line or bool(_PIPE_RULE.fullmatch(line))):
        if _is_pipe_table([plain[k] for k in run]):
            found[run.start : run.stop] = _unwrapped([_pipe_cells(plain[k]) for k in run])
    numpy_prints.as_tables(found)
    return found


def _unwrapped(rows: list[list[str]]) -> list[list[str]]:
    """Join a label that goes on below its numbers, where a rule closes each row as in SPSS."""
    numeric = [any(map(_is_figure, row[1:])) for row in rows]
    ruled = [bool(_PIPE_RULE.fullmatch("".join(row))) for row in rows]
    boxes = list(_runs(rows, lambda row: not _PIPE_RULE.fullmatch("".join(row))))
    counts = [sum(numeric[box.start : box.stop]) for box in boxes]
    if not any(ruled) or max(counts, default=0) > 1:
        return rows
    for box, count in zip(boxes, counts, strict=True):
        if count:
            label = " ".join(rows[k][0] for k in box)
            for k in box:
                rows[k] = [label, *rows[k][1:]] if numeric[k] else ["-"]
    return rows


def _set(cells: list[str]) -> set[str]:
    return {f" {cell.strip()}" for cell in cells}


def _runs(lines: list[T], belongs: Callable[[T], object]) -> Iterator[range]:
    for inside, group in groupby(range(len(lines)), lambda k: bool(belongs(lines[k]))):
        if inside:
            run = list(group)
            yield range(run[0], run[-1] + 1)


def _unmarked(text: str) -> list[str]:
    """Put spaces in place of the marks before lines of output, so that columns stay aligned."""
    plain = _COLOUR.sub("", text).replace("\f", "").replace("\xa0", " ").split("\n")

    def blank(mark: re.Pattern[str], run: range) -> None:
        plain[run.start : run.stop] = [
            mark.sub(lambda m: " " * len(m[0]), plain[k], 1) for k in run
        ]

    for run in list(_runs(plain, _COMMENT.match)):
        # "#1" and "# of drinks" are items.
        around = [*plain[max(run.start - 1, 0) : run.start], *plain[run.stop : run.stop + 1]]
        if all(_ROW.search(plain[k]) for k in run) and any(map(_ROW.search, around)):
            continue
        if any(re.match(r"[ >]*(#+[>']?|//)( |$)", plain[k]) for k in run):
            blank(_COMMENT, run)
    for run in list(_runs(plain, _QUOTE.match)):
        if sum(bool(_COLUMN_OF_FIGURES.search(plain[k])) for k in run) > 1:  # Not R's prompt.
            blank(_QUOTE, run)
    return plain


def _is_figure(cell: str) -> bool:
    return bool(re.search(r"[.,]\d", cell)) and number(cell.strip(' "*')) is not None


def _delimiter(lines: list[str]) -> str | None:
    """Return the delimiter that frees decimal numbers on most of the lines that have them."""

    def having_figures(pattern: str) -> set[int]:
        split = re.compile(pattern).split
        return {k for k, line in enumerate(lines) if any(map(_is_figure, split(line)[1:]))}

    found = {delimiter: having_figures(delimiter) for delimiter in "\t;,"}
    best = max(found, key=lambda delimiter: len(found[delimiter]))
    spaced = having_figures(r"\s+")
    also_printed = [k for k in spaced - found[best] if _COLUMN_OF_FIGURES.search(lines[k])]
    return best if len(found[best]) > len(spaced) / 2 and len(also_printed) < 3 else None


def _is_pipe_table(run: list[str]) -> bool:
    """Whether bars part every cell, as in Markdown, and not groups of columns, as in Stata."""
    rows = [line for line in run if not _PIPE_RULE.fullmatch(line)]
    cells = [cell for line in rows for cell in _pipe_cells(line)]
    crowded = any(map(_COLUMN_OF_FIGURES.search, _set(cells)))
    ruled = any(_PIPE_RULE.fullmatch(line) for line in run[1:-1])
    return len(rows) > 1 and not crowded and (ruled or all(r.lstrip()[0] == "|" for r in rows[:3]))


def _pipe_cells(line: str) -> list[str]:
    cells = []
    for cell in _PIPE.split(line.strip().removeprefix("|")):
        cell = html.unescape(re.sub(r"</?(b|i|em|strong|span|sup)\b[^<>]*>", "", cell)).strip()
        while emphasised := _EMPHASIS.fullmatch(cell):
            cell = emphasised[2]
        cells.append(re.sub(r"\\([^\w\s]|_)", r"\1", cell))
    return cells
