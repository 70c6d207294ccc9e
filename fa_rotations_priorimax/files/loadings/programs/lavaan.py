"""What lavaan prints for ``efa``, and the standardised matrices and parameters of other models."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ....core.errors import InputError
from ..candidate import Candidate, Remedies, loadings_under, phi_under
from ..document import Document, Token
from ..numerals import has_decimal
from ..rows import next_content
from ..table import Table
from . import lavaan_summary, r
from .parameters import Model

_EFA = Remedies(
    "use summary(fit, cutoff = 0, dot.cutoff = 0)",
    "keep the table 'Factor correlations' in the file",
)
_FRAME = Remedies(phi="keep the rows with ~~ in the table")
_OPERATORS = ("=~", "~~", "~", "~1", "|", ":=", "~*~", "==")


def find(document: Document) -> Iterator[Candidate]:
    """Yield each exploratory solution, and each group of each standardised model."""
    yield from _exploratory(document)
    yield from lavaan_summary.find(document)
    yield from _matrices(document)
    for line, _ in document.search(r".*\blhs op rhs\b"):
        columns = _columns(document, line)
        if columns.keys() & {"est.std", "std.all"}:
            yield from _parameter_table(document, line, columns)
        elif "est" in document.lines[line].split():
            error = InputError(
                "these estimates are not standardised. Use standardizedSolution(fit)."
            )
            yield Candidate("estimates", line, error)


def _exploratory(document: Document) -> Iterator[Candidate]:
    for line, _ in document.search(r"(?-i:Standardized loadings:)"):
        said = document.last(r"Rotation method .*(OBLIQUE|ORTHOGONAL|NONE)|This is lavaan", 0, line)
        phi = document.first(r"Factor correlations:", line, document.until(r.NEXT_OUTPUT, line + 1))
        rotation = (said[1] or "").replace("NONE", "unrotated") if said else ""
        table = loadings_under(document, line)
        yield Candidate(r.NAME, line, table, phi_under(document, phi), rotation, _EFA)


def _matrices(document: Document) -> Iterator[Candidate]:
    """Read ``lavInspect(fit, "std")``, whose residual variances show that it is standardised."""
    for line, stop, title in document.sections(r"(\$\S+?)?\$lambda$"):
        stop = document.until(r.NEXT_OUTPUT, line + 1, stop)
        theta, psi, beta = (
            phi_under(document, document.first(rf"\S*\${name}$", line, stop))
            for name in ("theta", "psi", "beta")
        )
        table = loadings_under(document, line)
        if isinstance(table, Table) and isinstance(theta, pd.DataFrame) and beta is None:
            table = table.with_uniqueness(dict(zip(theta.index, np.diag(theta), strict=False)), 3)
        elif isinstance(table, Table):
            table = InputError(
                "these matrices do not show a standardised factor model. Print the whole of "
                "lavInspect(fit, 'std') for a first-order model, or its standardised summary."
            )
        yield Candidate(title[1][1:] if title[1] else r.NAME, line, table, psi, "oblique")


def _columns(document: Document, header: int) -> dict[str, tuple[int, Token]]:
    """Return each heading, and how far below the first block R has wrapped its own."""
    stop = document.until(r"$|> |.*\blhs op rhs\b", header + 1)
    further = [] if document.gridded[header] else document.search(r"[^\W\d]", header + 1, stop)
    lines = [line for line, _ in further if not set(_OPERATORS) & set(document.lines[line].split())]
    return {t.text: (k - header, t) for k in [*lines[::-1], header] for t in document.tokens[k]}


def _parameter_table(
    document: Document, header: int, columns: dict[str, tuple[int, Token]]
) -> Iterator[Candidate]:
    """Read ``standardizedSolution(fit)``, printed or saved as CSV."""
    estimates = columns.get("est.std") or columns["std.all"]
    groupings = [columns[name] for name in ("group", "level") if name in columns]
    models: dict[str, Model] = {}
    for line in range(next_content(document, header + 1), len(document.lines)):
        texts = [token.text for token in document.tokens[line]]
        at = next((k for k, text in enumerate(texts[1:], 1) if text in _OPERATORS), None)
        if at is None and not has_decimal(document.tokens[line]):
            break
        if at is not None:
            group = " ".join(_under(document, line, *column) for column in groupings).strip()
            model = models.setdefault(group, Model(header + len(models)))
            left, operator, right = [*texts, ""][at - 1 : at + 2]  # An intercept has no right side.
            model.add(left, operator, right, _under(document, line, *estimates))
            model.end = line + estimates[0] + 1
    for group, model in models.items():
        if model.loadings:
            yield model.candidate(f"group {group}" if len(models) > 1 else r.NAME, _FRAME)


def _under(document: Document, line: int, below: int, heading: Token) -> str:
    rows = document.tokens[line + below : line + below + 1]
    return next((token.text for row in rows for token in row if heading.overlaps(token)), "")
