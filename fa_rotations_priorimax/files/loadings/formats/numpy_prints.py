"""A matrix as NumPy prints it, such as factor_analyzer's ``loadings_``, as a table."""

from __future__ import annotations

import re

from ....core.solution import factor_names
from ..document import Line

_OPENING = re.compile(r"(?P<title>[^\[]{0,200}?)(?:array\(|matrix\()?\[\[(?= *-?\d)")
_NUMBERS = re.compile(r"(?:[-+\d.,e \[\]]|nan)*(?:shape=\([\d, ]+\),? *)?(?:dtype=\w+)?\)?\s*")
_ROW = re.compile(r"\[([^\[\]]*)\]|\.\.\.")


def has_matrix(text: str) -> bool:
    """Whether a text has such a matrix, whose commas make no CSV file of it."""
    return bool(re.search(r"\[\[ *-?\d\.\d*[, ]", text))


def as_tables(lines: list[Line]) -> None:
    """Rewrite each printed matrix as rows of cells, under a header of factor names."""
    done = len(lines)
    for start in reversed(range(len(lines))):
        line = lines[start]
        if not isinstance(line, str) or "[[" not in line or not (found := _OPENING.match(line)):
            continue
        parts = [line[found.end() - 1 :]]
        while "]]" not in parts[-1] and start + len(parts) < done:
            parts.append(str(lines[start + len(parts)]))
        text, done = " ".join(parts), start
        rows = [(row[1] or "...").replace(",", " ").split() for row in _ROW.finditer(text)]
        if "]]" not in text or not _NUMBERS.fullmatch(text):
            continue
        header = ["", *factor_names(len(rows[0]))]
        table: list[Line] = [[f"[{k},]", *row] for k, row in enumerate(rows, 1)]
        if "..." in text:
            table = [table[0][:2], ["..."]]  # To be refused as cut short.
        title = [found["title"]] if found["title"].strip() else []
        lines[start : start + len(parts)] = [*title, header, *table, ""]
