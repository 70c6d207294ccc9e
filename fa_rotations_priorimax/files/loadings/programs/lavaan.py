"""What lavaan prints for ``efa``, and the standardised matrices and parameters of other models."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..candidate import Candidate, Remedies, loadings_under, phi_under
from ..cells import has_decimal
from ..document import Document, Token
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
        # R wraps a wide frame, so the standardised estimates may be in a later block.
        stop = document.until(r"$|> |.*\blhs op rhs\b", line + 1)
        block = document.first(r".*\b(est\.std|std\.all)\b", line, stop)
        if block is not None:
            yield from _parameter_table(document, line, block)
        elif "est" in document.lines[line].split():
            error = ValueError(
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
            table = ValueError(
                "these matrices do not show a standardised factor model. Print the whole of "
                "lavInspect(fit, 'std') for a first-order model, or its standardised summary."
            )
        yield Candidate(title[1][1:] if title[1] else r.NAME, line, table, psi, "oblique")


def _parameter_table(document: Document, header: int, block: int) -> Iterator[Candidate]:
    """Read ``standardizedSolution(fit)``, printed or saved as CSV."""
    headings = {token.text: token for token in document.tokens[header]}
    estimates = next((t for t in document.tokens[block] if t.text in ("est.std", "std.all")), None)
    models: dict[str, Model] = {}
    for line in range(next_content(document, header + 1), len(document.lines) - block + header):
        tokens = document.tokens[line]
        at = next((k for k, token in enumerate(tokens[1:-1], 1) if token.text in _OPERATORS), None)
        if at is None and not has_decimal(tokens):
            break
        if at is not None:
            group = " ".join(
                _under(headings.get(name), tokens) for name in ("group", "level")
            ).strip()
            model = models.setdefault(group, Model(header + len(models)))
            left, operator, right = (token.text for token in tokens[at - 1 : at + 2])
            model.add(
                left, operator, right, _under(estimates, document.tokens[line + block - header])
            )
            model.end = line + block - header + 1
    for group, model in models.items():
        if model.loadings:
            yield model.candidate(f"group {group}" if len(models) > 1 else r.NAME, _FRAME)


def _under(heading: Token | None, tokens: list[Token]) -> str:
    return next((token.text for token in tokens if heading and heading.overlaps(token)), "")
