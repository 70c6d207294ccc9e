"""Plain tables of loadings: R's write.csv, pandas, jamovi, JASP, and this package's own."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from ...solution import Solution, factor_names
from ..stamp import Stamp
from ..writing import csv_text
from .assembly import Candidate
from .document import Document, Token
from .rows import has_decimal, has_figures, value_of
from .table import NOTE, Table, next_content, table_at

_PHI = re.compile(r"correlation|\bphi\b", re.IGNORECASE)
_LOADINGS = re.compile(r"loading|pattern", re.IGNORECASE)
_NEITHER = re.compile(
    r"structure|transformation|score coeff|characteristics|summary|eigenvalue|communalit"
    r"|variance explained|standard error|bartlett|model fit|chi-squared|\bkmo\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class _Block:
    title: str
    line: int
    table: Table | ValueError

    def parsed(self) -> Table:
        if isinstance(self.table, ValueError):
            raise self.table
        return self.table


def find(document: Document) -> Iterator[Candidate]:
    """Yield the tables titled as loadings or, if there are none, those with no telling title."""
    blocks = list(_blocks(_with_header(document)))
    roles = [_role(block, first=k == 0) for k, block in enumerate(blocks)]
    wanted = "loadings" if "loadings" in roles else "untitled"
    places = [k for k, role in enumerate(roles) if role == wanted]
    for k, following in zip(places, [*places[1:], len(blocks)], strict=False):
        block = blocks[k]
        phi = next((blocks[j] for j in range(k + 1, following) if roles[j] == "phi"), None)
        stop = blocks[k + 1].line if k + 1 < len(blocks) else None
        notes = [
            found[0] for _, found in document.search(r"(note|rotation|a\.? ).*", block.line, stop)
        ]
        yield Candidate(
            block.title or "table",
            block.line,
            block.parsed,
            None if phi is None else partial(_frame, phi),
            " ".join([block.title, *notes]),
            export_whole="in jamovi and JASP, hide loadings below 0; in SPSS, suppress none",
            export_phi="put the table of factor correlations in the file, or beside NAME.csv as "
            "NAME_phi.csv",
        )


def loadings_csv(solution: Solution) -> tuple[str, str]:
    """Return the texts of a solution's files NAME.csv and NAME_phi.csv."""
    loadings = solution.to_frame()
    kind = "orthogonal" if solution.phi is None else "oblique"
    stamp = Stamp("loadings", f"{solution.method or 'unrotated'} {kind}")
    phi = np.eye(loadings.shape[1]) if solution.phi is None else np.asarray(solution.phi)
    phi_table = pd.DataFrame(phi, loadings.columns, loadings.columns)
    return csv_text(loadings, stamp.corner("item")), csv_text(
        phi_table, Stamp("phi").corner("factor")
    )


def _frame(block: _Block) -> pd.DataFrame:
    return block.parsed().frame


def _role(block: _Block, first: bool) -> str:
    if _NEITHER.search(block.title):
        return "neither"
    if _LOADINGS.search(block.title):
        return "loadings"
    square = isinstance(block.table, Table) and len(set(block.table.frame.shape)) == 1
    return "phi" if not first and (square or _PHI.search(block.title)) else "untitled"


def _blocks(document: Document) -> Iterator[_Block]:
    """Yield every table: a run of rows with numbers, under a header, under any title lines."""
    start = 0
    while (first := _next_row(document, start)) is not None:
        above = [line for line in range(start, first) if next_content(document, line) == line]
        # Rows whose loadings are all blank have one token, and may lie under the header.
        headers = [line for line in above if len(document.tokens[line]) > 1] or above
        header = headers[-1] if headers else first
        titles = [document.lines[line] for line in above if line < header]
        title = " ".join(t for t in titles[-3:] if not re.match(r"note\b", t, re.IGNORECASE))
        table: Table | ValueError
        try:
            table = table_at(document, header)
            start = max(table.end, first + 1)
        except ValueError as error:
            table, start = error, first
            while start < len(document.tokens) and _is_damaged_or_row(document.tokens[start]):
                start += 1
        yield _Block(title, header, table)


def _is_damaged_or_row(tokens: list[Token]) -> bool:
    return not tokens or has_figures(tokens) or has_decimal(tokens)


def _next_row(document: Document, start: int) -> int | None:
    """Return the next line that ends as a row does, so passing over a title such as "Table 2.1"."""
    for line in range(start, len(document.tokens)):
        tokens = document.tokens[line]
        later = next_content(document, line + 1)
        continued = later < len(document.tokens) and has_decimal(document.tokens[later])
        if (
            has_decimal(tokens)
            and (document.is_grid or continued)
            and not NOTE.match(document.lines[line])
        ):
            return line
    return None


def _with_header(document: Document) -> Document:
    """Give a header to a bare matrix of numbers, as ``numpy.savetxt`` writes it."""
    rows = [tokens for tokens in document.tokens if tokens]
    numeric = all(value_of(token.text) is not None for tokens in rows for token in tokens)
    if not rows or not numeric or not has_decimal(rows[0]) or len(set(map(len, rows))) > 1:
        return document
    cells = [factor_names(len(rows[0])), *([token.text for token in tokens] for tokens in rows)]
    tokens = [[Token(text, k, k + 1) for k, text in enumerate(row)] for row in cells]
    return replace(document, tokens=tokens, lines=[" ".join(row) for row in cells], is_grid=True)
