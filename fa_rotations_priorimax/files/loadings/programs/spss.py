"""SPSS output of FACTOR, exported as text, CSV, Excel or HTML."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ..candidate import Candidate, Remedies, loadings_under, phi_under
from ..document import Document
from ..rows import next_content
from ..table import Table
from ..terms import is_oblique, words

_FOOTNOTE_MARKS = r" ?(?:\([a-z,]+\)|\[[a-z,]+\]|[a-z](?:,[a-z])*|[ᵃᵇᶜ,]+)?$"
_METHOD = r".*Rotation(?: Method|smethode): (.*?)(?: (?:with|mit) .*|\.)?$"
_REMEDIES = Remedies(
    "untick 'Suppress small coefficients', or drop BLANK from /FORMAT",
    "export the Factor (or Component) Correlation Matrix with it",
)
_KINDS = ("rotated", "pattern", "unrotated")
_NOTE_LINES = 6


def find(document: Document) -> Iterator[Candidate]:
    """Yield each unrotated, rotated and pattern matrix. Structure matrices are not solutions."""
    analyses = [line for line, _ in document.search(r"Factor Analysis$")]
    titles = "|".join(f"(?P<{kind}>{words(f'spss.{kind}').pattern})" for kind in _KINDS)
    titles = f"(?:{titles}){_FOOTNOTE_MARKS}"
    end = 0
    for line, title in document.search(titles):
        if line < end:  # A further block of a wrapped table.
            continue
        kind = next(kind for kind in _KINDS if title[kind])
        table, below = loadings_under(document, line), next_content(document, line + 1)
        end = table.end if isinstance(table, Table) else line + 1
        stop = document.until(titles, end)
        no_table = document.first(words("spss.no_table").pattern, below, below + 1) is not None
        if isinstance(table, ValueError) and (no_table or below == stop):
            continue  # SPSS prints the bare title where there is nothing to rotate.
        stop = min([stop, *(start for start in analyses if start > line)])
        method = next(document.search(_METHOD, line, min(stop, end + _NOTE_LINES)), None)
        rotation = method[1][1].lower() if method else title[kind].lower()
        groups = document.search(r"[a-d]\.? ([^.]+ = [^.]+)$", line, stop)
        parts = [f"analysis {sum(start < line for start in analyses)}"] * (len(analyses) > 1)
        parts += [found[1] for _, found in groups][:1]
        oblique = kind == "pattern" or bool(method and is_oblique(rotation))
        phi = document.first(words("spss.phi").pattern, line, stop) if oblique else None
        is_raw = document.first(r"Raw Rescaled$", line, below) is not None
        yield Candidate(
            ", ".join([*parts, "unrotated" if kind == "unrotated" and not oblique else rotation]),
            line,
            _rescaled(table) if isinstance(table, Table) and is_raw else table,
            phi_under(document, phi),
            "oblique" if oblique else "orthogonal",
            _REMEDIES,
        )


def _rescaled(table: Table) -> Table:
    """From covariances, SPSS prints the raw loadings and then the standardised ones."""
    half, headings = table.frame.shape[1] // 2, list(table.frame.columns)
    return (
        replace(table, frame=table.frame.iloc[:, half:])
        if headings == headings[:half] * 2
        else table
    )
