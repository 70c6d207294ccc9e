"""Mplus output: exploratory factor analyses, and the standardised results of ESEM and CFA."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ....core.errors import InputError
from ..candidate import Candidate, Remedies, loadings_under, phi_under
from ..document import Document
from ..numerals import has_decimal
from .parameters import Model

# The look-alike tables begin with "S.E." or "Est./S.E.", which this does not match.
_LOADINGS = r"(?-i:([A-Z][A-Z-]*(?: [A-Z-]+)?) ROTATED LOADINGS|ESTIMATED FACTOR LOADINGS)"
_MODEL = r"(?-i:EXPLORATORY (?:FACTOR )?ANALYSIS WITH (.*?) ?:?$)"
_PART = r"(?-i:(WITHIN|BETWEEN) LEVEL RESULTS|(?:RESULTS FOR )?(LATENT CLASS \d+))"
_GROUP = r"(?-i:(Group \S+|Within Level|Between.* Level|Latent Class .*)$)"
_HEADING = r"(?-i:STDY?X? Standardization|(?!\S+ (BY|WITH|ON)$)[A-Z][A-Z-]{2,}( [A-Z\d,/-]+)*$)"
# One column among other estimates. The modification indices have a "StdYX E.P.C." too.
_STDYX_COLUMN = r"(?-i:(\S+ )*StdYX( Std\w*)*$)"
_OPERATORS = {"BY": "=~", "WITH": "~~", "ON": "~"}
_REMEDIES = Remedies(phi="keep the factor correlations in the file")


def find(document: Document) -> Iterator[Candidate]:
    """Yield a solution for each number of factors, rotation, level and group."""
    models = [(start, stop, size[1].lower()) for start, stop, size in document.sections(_MODEL)]
    for start, stop, size in models or [(0, len(document.lines), "")]:
        found = list(_exploratory(document, start, stop, size))
        yield from found
        if size and not found:
            yield Candidate(size, start, InputError("Mplus printed no loadings for this model."))
    results = [(start, stop) for start, stop, _ in document.sections(r"(?-i:MODEL RESULTS$)")]
    for start, stop in results or [(0, len(document.lines))]:
        yield from _standardised(document, start, stop, titled=bool(results))


def _exploratory(document: Document, start: int, stop: int, size: str) -> Iterator[Candidate]:
    end = start
    for line, title in document.search(_LOADINGS, start, stop):
        if line < end:  # A further part of a wrapped table.
            continue
        table = loadings_under(document, line)
        end = line + 1 if isinstance(table, ValueError) else table.end
        rotation = (title[1] or "unrotated").lower()
        phi = document.first(rf"{title[1]} FACTOR CORR", end, document.until(_LOADINGS, end, stop))
        part = document.last(_PART, start, line)
        group = document.lines[line].partition(" FOR ")[2]
        parts = [size, part and (part[1] or part[2]).lower(), group, rotation]
        name = ", ".join(filter(None, parts))
        kind = "orthogonal" if rotation in ("varimax", "unrotated") and phi is None else "oblique"
        yield Candidate(name, line, table, phi_under(document, phi), kind, _REMEDIES)


def _standardised(document: Document, start: int, stop: int, titled: bool) -> Iterator[Candidate]:
    """Read the estimates in which both factors and items have unit variance."""
    stop = document.until(r"(?-i:CONFIDENCE INTERVALS OF)", start, stop)
    header = document.first(_STDYX_COLUMN, start, stop)
    column = 0 if header is None else document.lines[header].split().index("StdYX")
    for kind in ("STDYX", "STDY"):
        title = document.first(rf"(STANDARDIZED.*\()?{kind} Standardization", start, stop)
        if header is None and title is not None:
            header = document.first(r"Estimate\b", title, title + 6)
    if header is None:
        if titled and document.first(r"(?-i:\S+ BY$)", start, stop) is not None:
            error = InputError(
                "Mplus printed only unstandardised loadings. Add `OUTPUT: STDYX;` to the input, "
                "and run it again."
            )
            yield Candidate("model results", start, error)
        return
    stop = document.until(_HEADING, header + 1, stop)
    groups = [(line, end, name[1]) for line, end, name in document.sections(_GROUP, header, stop)]
    for line, end, name in groups or [(header, stop, "standardised")]:
        model = _model(document, line, end, column)
        if model.loadings:
            yield model.candidate(name, _REMEDIES)


def _model(document: Document, start: int, stop: int, column: int) -> Model:
    model, left, operator = Model(start, stop), "", ""
    for line in range(start + 1, stop):
        text = document.lines[line]
        if statement := re.fullmatch(r"(\S+) (BY|WITH|ON)", text):
            left, operator = statement[1], _OPERATORS[statement[2]]
        elif has_decimal(document.tokens[line]) or "***" in text:
            name, *cells = text.split()
            if operator:
                model.add(left or name, operator, name, cells[column] if cells[column:] else "")
        elif text:
            left, operator = "", "~~" if text in ("Variances", "Residual Variances") else ""
    return model
