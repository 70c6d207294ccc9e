"""What R's ``factanal`` prints."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from ..candidate import Candidate, loadings_under, phi_under
from ..commands import rotation_in
from ..document import Document
from ..numerals import decimals_of, has_decimal, value_of
from ..table import Table
from . import r
from .factanal_order import in_order

_TEST = r"Test of the hyp|The degrees of free"


def find(document: Document) -> Iterator[Candidate]:
    """Yield each fit."""
    for start, stop, _ in document.sections(r"(?-i:Uniquenesses:)$"):
        line = document.until(r.NEXT_OUTPUT, start, stop)
        if document.lines[line : line + 1] != ["Loadings:"]:
            continue
        table = loadings_under(document, line)
        if isinstance(table, Table):
            table = _with_uniquenesses(table, document, start + 1, line)
        end = document.until(rf"{r.NEXT_OUTPUT}|{_TEST}", line + 1, stop)
        phi = phi_under(document, document.first(r"Factor Correlations:", line, end))
        # factanal prints the correlations of every oblique rotation, just before its test.
        is_whole = document.first(_TEST, end, end + 1) is not None
        call = document.last(r".*rotation = .*", start - 8, start)
        rotation = "oblique" if phi is not None else rotation_in(call[0]) if call else ""
        rotation = rotation or ("orthogonal" if is_whole else "")
        sums = [found[1] for _, found in document.search(r"SS loadings ([\d. ]+)$", line, end)]
        check = partial(in_order, squares=[value_of(s) or 0.0 for s in " ".join(sums).split()])
        yield Candidate(r.NAME, line, table, phi, rotation, r.REMEDIES, check_phi=check)


def _with_uniquenesses(table: Table, document: Document, start: int, stop: int) -> Table:
    """Add the uniquenesses, which are printed as rows of names over rows of numbers."""
    lines, values = document.tokens[start:stop], {}
    items = set(table.frame.index)
    for above, figures in pairwise(lines):
        if has_decimal(figures) and len(above) == len(figures) and above[0].text in items:
            values.update({name.text: cell.text for name, cell in zip(above, figures, strict=True)})
    cells = [token.text for tokens in lines if has_decimal(tokens) for token in tokens]
    if not values and len(cells) == len(items):  # Names with spaces, or none: go by position.
        in_order = " ".join(t.text for tokens in lines if not has_decimal(tokens) for t in tokens)
        if in_order == " ".join(table.frame.index):
            values = dict(zip(table.frame.index, cells, strict=True))
    numbers = {name: value_of(cell) or 0.0 for name, cell in values.items()}
    decimals = max(map(decimals_of, values.values()), default=0)
    return table.with_uniqueness(numbers, decimals) if set(numbers) == items else table
