"""What R prints for psych, GPArotation, lavaan and ``loadings`` objects."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from .assembly import Candidate
from .document import Document
from .rows import has_decimal, value_of
from .table import Table, frame_under, table_under

_LOADINGS = r"Loadings:$|Standardized loadings(:| \(pattern matrix\))"
_PHI = r"Phi:$|With (factor|component) correlations of|Factor correlations:"
_ROTATION = (
    r".*?((?:oblique|orthogonal) rotation method \w+|rotation method .*|rotat(?:e|ion) = .\w+)"
)


def find(document: Document) -> Iterator[Candidate]:
    """Yield each printed solution."""
    previous = 0
    for count, (line, stop, _) in enumerate(document.sections(_LOADINGS), 1):
        said = [found[1] for _, found in document.search(_ROTATION, previous, line)]
        if not said and document.first(r"Call: fa\(", previous, line) is not None:
            said = ["oblimin"]  # psych's default
        phi = document.first(_PHI, line, stop) or _untitled_phi(document, line, stop)
        uniquenesses = document.first(r"Uniquenesses:$", previous, line)
        previous = line
        yield Candidate(
            f"solution {count}",
            line,
            partial(_loadings, document, line, uniquenesses),
            None if phi is None else partial(frame_under, document, phi),
            said[-1] if said else "",
            export_whole="print with cutoff = 0 (cut = 0 in psych; in lavaan's summary also "
            "dot.cutoff = 0), or use write.csv(unclass(loadings(fit)))",
            export_phi="print the whole fit, or write.csv(fit$Phi) as NAME_phi.csv beside NAME.csv",
        )


def _untitled_phi(document: Document, start: int, stop: int) -> int | None:
    """Return the line above a bare matrix, as ``fit$Phi`` prints it: MR1 … over MR1 1.00 …."""
    for line, row in document.search(r"(\S+) 1\.0+ ", start, stop):
        if document.lines[line - 1].split()[:1] == [row[1]]:
            return line - 2
    return None


def _loadings(document: Document, line: int, uniquenesses: int | None) -> Table:
    """Return the loadings, with the uniquenesses that factanal prints above them.

    They serve as a check, which matters: factanal can print Φ in another order than its loadings.
    """
    table = table_under(document, line)
    if uniquenesses is not None:
        rows = [tokens for tokens in document.tokens[uniquenesses:line] if has_decimal(tokens)]
        values = [value_of(token.text) for tokens in rows for token in tokens]
        names = [t for t in document.tokens[uniquenesses + 1 : line] if not has_decimal(t)]
        by_item = dict(zip((token.text for t in names for token in t), values, strict=False))
        table.frame["uniqueness"] = table.frame.index.map(by_item).astype(float)
    return table
