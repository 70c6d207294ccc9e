"""Mplus output of an exploratory factor analysis."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from .assembly import Candidate
from .document import Document
from .table import frame_under, table_under

# The look-alike tables begin with "S.E." or "Est./S.E.", which this does not match.
_LOADINGS = r"(?-i:([A-Z][A-Z-]*(?: [A-Z-]+)?) ROTATED LOADINGS)"


def find(document: Document) -> Iterator[Candidate]:
    """Yield a solution for each number of factors and each rotation."""
    sections = document.sections(r"(?-i:EXPLORATORY FACTOR ANALYSIS WITH (.*?):?$)")
    models = [(start, stop, f"{size[1].lower()}, ") for start, stop, size in sections]
    for start, stop, prefix in models or [(0, len(document.lines), "")]:
        seen = set()
        for line, title in document.search(_LOADINGS, start, stop):
            rotation = title[1].lower()
            if rotation in seen:  # A further part of a wrapped table.
                continue
            seen.add(rotation)
            phi = document.first(rf"{title[1]} FACTOR CORRELATIONS", line, stop)
            yield Candidate(
                prefix + rotation,
                line,
                partial(table_under, document, line),
                None if phi is None else partial(frame_under, document, phi),
                rotation="orthogonal" if rotation == "varimax" else "oblique",
                export_phi="keep the table FACTOR CORRELATIONS in the file",
            )
