"""SPSS output of FACTOR, exported as text, CSV or Excel."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from .assembly import Candidate
from .document import Document
from .table import frame_under, table_under

_FOOTNOTE_MARKS = r" ?(?:\([a-z,]+\)|[a-z](?:,[a-z])*|[ᵃᵇᶜ,]+)?$"
_LOADINGS = r"((?:Rotated )?(?:Factor|Component) Matrix|Pattern Matrix)" + _FOOTNOTE_MARKS
_PHI = r"(Factor|Component) Correlation Matrix"


def find(document: Document) -> Iterator[Candidate]:
    """Yield each unrotated, rotated and pattern matrix. Structure matrices are not solutions."""
    analyses = [line for line, _ in document.search(r"Factor Analysis$")]
    for line, stop, title in document.sections(_LOADINGS):
        kind = title[1].lower()
        stop = min([stop, *(start for start in analyses if start > line)])
        rotation = "unrotated"
        if kind.startswith(("rotated", "pattern")):
            methods = document.search(r".*Rotation Method: (.*?)(?: with.*|\.)?$", line, stop)
            rotation = next((found[1].lower() for _, found in methods), kind)
        groups = document.search(r"[a-d]\.? ([^.]+ = [^.]+)$", line, stop)
        number = sum(start < line for start in analyses)
        parts = [f"analysis {number}"] if len(analyses) > 1 else []
        parts += [found[1] for _, found in groups][:1]
        oblique = kind.startswith("pattern")
        phi = document.first(_PHI, line, stop) if oblique else None
        yield Candidate(
            ", ".join([*parts, rotation]),
            line,
            partial(table_under, document, line),
            None if phi is None else partial(frame_under, document, phi),
            rotation="oblique" if oblique else "orthogonal",
            export_whole="untick 'Suppress small coefficients', or drop BLANK from /FORMAT",
            export_phi="export the Factor (or Component) Correlation Matrix with it",
        )
