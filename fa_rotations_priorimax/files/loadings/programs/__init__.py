"""One module for each program: which of its tables are loadings, and which are their Φ."""

from __future__ import annotations

from ..candidate import Candidate
from ..document import Document
from . import (
    efatools,
    factanal,
    gparotation,
    lavaan,
    mplus,
    psych,
    r,
    sas,
    spss,
    stata,
    statsmodels_summary,
)

# These print loadings under their own titles and no others, so nothing else in a file is tried.
_EXHAUSTIVE = (mplus, sas, stata)
# Where two claim one table, the earlier has it.
_OTHERS = (spss, statsmodels_summary, psych, lavaan, efatools, factanal, gparotation, r)


def find(document: Document) -> tuple[list[Candidate], bool]:
    """Return every program's tables, and whether the file can hold no other loadings."""
    found = {c.line: c for program in _EXHAUSTIVE for c in program.find(document)}
    is_whole = bool(found)
    for program in _OTHERS:
        for candidate in program.find(document):
            found.setdefault(candidate.line, candidate)
    return r.numbered([found[line] for line in sorted(found)]), is_whole
