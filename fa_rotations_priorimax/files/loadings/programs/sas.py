"""SAS output of PROC FACTOR, as a listing or as HTML."""

from __future__ import annotations

import re
from collections.abc import Iterator

import pandas as pd

from ....core.errors import InputError
from ..candidate import Candidate, Remedies, attempt
from ..document import Document
from ..numerals import decimals_of, value_of
from ..rows import is_filler, next_content
from ..table import Table
from ..terms import is_oblique

_SIGNATURE = (
    r"The FACTOR Procedure$|Initial Factor Method:|(Pre)?rotation Method: \w+( \(.*\))?$"
    r"|Orthogonal Transformation Matrix$|Variance Explained by Each Factor|Final Communality Est"
)
# Over a narrow table, the title of an oblique pattern takes two lines.
_PATTERN = r"(Rotated )?Factor Pattern( \(St(?:d|andardized)\b.*)?$"
_PHI = r"Inter-Factor Correlations$"
_REMEDIES = Remedies("leave out the option FUZZ=", "keep the table 'Inter-Factor Correlations'")
_NEXT_TABLE = (
    r"Variance Explained|Eigenvalues|Final Communality|.* (Matrix|Structure|Coefficients)$"
)
# The end of a page, and the next one's titles, may stand between two parts of one table.
_PAGE_HEAD = 150
_HEADER = r"([a-z_]+\d+\b ?)+$"
_HEADER_WITHIN = 8
_FIGURE = re.compile(r"-?\d\.\d{5}")


def find(document: Document) -> Iterator[Candidate]:
    """Yield the initial pattern and each rotated one. Structures and scoring weights are not."""
    if document.first(_SIGNATURE) is None:
        return
    previous = 0
    for line, title in document.search(_PATTERN):
        if line < previous:
            continue
        table = attempt(_table, document, line)
        end = line + 1 if isinstance(table, ValueError) else table.end
        said = document.last(r"(?:Pre)?rotation Method: (.*)", previous, line)
        name = "unrotated" if not title[1] else said[1].lower() if said else "rotated"
        oblique = bool(title[2] or (title[1] and is_oblique(name)))
        at = document.first(_PHI, previous, line)
        at = document.first(_PHI, end, document.until(_PATTERN, end)) if at is None else at
        phi = attempt(_table, document, at) if oblique and at is not None else None
        previous = end
        yield Candidate(
            name,
            line,
            table,
            phi.frame if isinstance(phi, Table) else phi,
            "oblique" if oblique else "orthogonal",
            _REMEDIES,
        )


def _table(document: Document, title: int) -> Table:
    """Join the parts of a table, which SAS breaks across pages by rows and by columns."""
    cells: dict[tuple[str, str], str] = {}
    line: int | None = title
    end = title + 1
    while line is not None:
        part, stop = _part(document, line)
        if not part or part.keys() & cells.keys():
            break
        cells, end = cells | part, stop
        stop = document.until(_NEXT_TABLE, end, end + _PAGE_HEAD)
        below = next_content(document, end)
        is_untitled = document.first(_HEADER, below, below + 1) is not None
        again = document.first(f"{re.escape(document.lines[title])}$", end, stop)
        line = below - 1 if is_untitled else again
    rows, columns = (list(dict.fromkeys(key[k] for key in cells)) for k in (0, 1))
    if not cells or len(cells) != len(rows) * len(columns):
        raise InputError("the table, or a part of it, is missing. Save the whole output.")
    values = [[value_of(cells[row, column]) for column in columns] for row in rows]
    decimals = max(map(decimals_of, cells.values()))
    # The option ROUND prints 100 times each value.
    frame = pd.DataFrame(values, rows, columns, dtype=float) / (1 if decimals else 100)
    return Table(frame, end, dict.fromkeys(columns, decimals or 2))


def _part(document: Document, title: int) -> tuple[dict[tuple[str, str], str], int]:
    """Return one part's cells by row and column, less the variables' labels and the flags."""
    header = document.first(_HEADER, title + 1, title + _HEADER_WITHIN)
    if header is None:
        return {}, title
    columns, end = document.lines[header].split(), header
    cells: dict[tuple[str, str], str] = {}
    for line in range(header + 1, len(document.lines)):
        text = document.lines[line]
        words = [word for word in text.split() if word != "*"]
        values = _numbers(words[1:], len(columns), next(iter(cells.values()), ""))
        if is_filler(text):
            if cells and not any(document.lines[line : line + 2]):
                break
            continue
        if values and not re.match(r"The SAS System|.*\d\d:\d\d", text):
            if (words[0], columns[0]) in cells:
                break
            cells.update({(words[0], c): v for c, v in zip(columns, values, strict=True)})
            end = line + 1
        elif not document.lines[line - 1] or document.gridded[line] or not cells:
            break
        elif len(re.findall(r"\.\d{5}", text)) not in (0, len(words)):
            raise InputError(f"{document.place(line)} does not fit the columns: {text[:80]!r}.")
    return cells, end


def _numbers(words: list[str], count: int, earlier: str) -> list[str]:
    """Return a row's numbers, which follow the variable's label or, in SAS 6, precede it."""
    values = words[-count:]
    if None in map(value_of, values) and all(map(_FIGURE.fullmatch, words[:count])):
        values = words[:count]
    # The rest of a wrapped label may end in whole numbers.
    is_alike = not decimals_of(earlier) or all("." in value for value in values)
    return values if len(values) == count and is_alike and None not in map(value_of, values) else []
