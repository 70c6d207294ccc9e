"""Loading tables as other programs write them.

`formats` turns a file into a `Document` of positioned tokens, and `panels` parts tables that stand
side by side. `table` parses a table at a line, and `wrapping` joins its blocks of columns. Each
module of `programs` says which tables are that program's loadings and which are their Φ, and
`plain` does so for tables that only their title or columns describe. `assembly` then makes a
`Solution` of each, or says why it cannot.
"""

from __future__ import annotations

from pathlib import Path

from ...core.errors import InputError, listing, warn
from ...core.solution import Solution
from ...core.spelling import respelled
from ...plugin import ReadOptions
from . import plain, programs, saved
from .assembly import assemble
from .blocks import with_header
from .candidate import Candidate
from .copies import without_copies
from .document import Document
from .formats import read_document
from .panels import stacked
from .terms import is_oblique

__all__ = ["read"]


def read(path: Path, options: ReadOptions) -> dict[str, Solution | ValueError]:
    """Return each solution in a file by name, or the error that keeps it from being one."""
    document = with_header(read_document(path, options.encoding))
    stamp = saved.stamp_of(document)
    if stamp and (stamp.version > 1 or saved.is_as_written(document)):
        return {"table": saved.read_saved(path, options)}
    document = stacked(document)
    candidates = _candidates(document)
    wanting = [c for c in candidates if c.phi is None and is_oblique(c.rotation) is not False]
    if options.phi is not None and len(candidates) > 1 and len(wanting) != 1:
        warn(f"{path.name} holds several solutions, so the phi that was given was not used.")
    solutions: dict[str, Solution | ValueError] = {}
    for candidate in candidates:
        name, copy = candidate.name, 1
        while name in solutions:
            copy += 1
            name = f"{candidate.name} ({copy})"
        try:
            sole = len(candidates) == 1 or wanting == [candidate]
            with respelled("{usual}, once the table has its own file", *([] if sole else ["phi"])):
                solutions[name] = assemble(candidate, document, options, sole)
        except ValueError as error:
            solutions[name] = InputError(f"{path.name}, {document.place(candidate.line)}: {error}")
    return solutions


def _candidates(document: Document) -> list[Candidate]:
    found, is_whole = programs.find(document)
    if not is_whole:
        found += plain.find(document, list(found))
    found.sort(key=lambda candidate: candidate.line)
    passed_over = [candidate for candidate in found if candidate.role == "look-alike"]
    found = without_copies(
        [c for c in found if c not in passed_over], document.kind in ("text", "page")
    )
    candidates = [c for c in found if c.role != "look-alike"]
    if not candidates:
        names = [f"{c.name[:40]!r} ({document.place(c.line)})" for c in passed_over]
        others = f" These tables are not marked as loadings: {listing(names, 3)}." if names else ""
        raise InputError(
            f"{document.path} holds no table of loadings.{others} Expected items in rows under a "
            "header of factor names, or a factor analysis from R, SPSS, SAS, Stata, Mplus, "
            "statsmodels, JASP or jamovi. Among other output, a table needs the title 'Loadings'."
        )
    plain.warn_of_untitled(passed_over, document)
    return candidates
