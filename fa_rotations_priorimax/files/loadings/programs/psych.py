"""What psych prints for ``fa``, ``principal``, ``omega`` and ``schmid``."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ....core.errors import listing
from ..candidate import Candidate, loadings_under, phi_under
from ..commands import call_at, rotation_in
from ..document import Document
from ..table import Table
from ..terms import is_oblique
from . import r

_PHI = r"With (factor|component) correlations of"
_GOES_ON = r"Mean item complexity|Test of the hypothesis"
# With covariances, the call stands above a whole unstandardised table.
_CALL_WITHIN = 5000


def find(document: Document) -> Iterator[Candidate]:
    """Yield each pattern matrix, and each Schmid–Leiman solution."""
    previous = 0
    for line, _ in document.search(r"Standardized loadings (\(pattern matrix\)|based upon)"):
        table = loadings_under(document, line)
        calls = list(document.search(r"Call: ", max(previous, line - _CALL_WITHIN), line))
        call = call_at(document, calls[-1][0]) if calls else ""
        stop = document.until(r.NEXT_OUTPUT, line + 1)
        end = document.until(_GOES_ON, line, stop)
        phi = phi_under(document, document.first(_PHI, line, end))
        rotation = rotation_in(call)
        if phi is None and isinstance(table, Table) and is_oblique(rotation) is not False:
            phi = r.bare_phi(document, table) if end == stop else None
        if phi is not None:
            rotation = "oblique"
        elif end < stop and not is_oblique(call):
            rotation = "orthogonal"  # The print is whole, and has no correlations.
        previous = line
        yield Candidate(r.NAME, line, table, phi, rotation, r.REMEDIES)
    for line, _ in document.search(r"Schmid Leiman Factor loadings greater|With loadings of$"):
        table = loadings_under(document, line)
        yield _unflipped(Candidate(r.NAME, line, table, None, "orthogonal", r.REMEDIES))
    for line, _ in document.search(r"The orthogonal loadings were"):
        # schmid calls them unstandardised. They are not, if H2, the standardised h2, is the same.
        table = loadings_under(document, line + 1)
        frame = table.frame if isinstance(table, Table) else {}
        if "h2" in frame and "H2" in frame and frame["h2"].equals(frame["H2"]):
            yield Candidate(r.NAME, line + 1, table, None, "orthogonal", r.REMEDIES)


def _unflipped(candidate: Candidate) -> Candidate:
    """Take off the minus sign that ``omega`` adds to the name of an item that it has reversed."""
    table = candidate.table
    if isinstance(table, ValueError) or not table.frame.index.str.endswith("-").any():
        return candidate
    flipped = [name[:-1] for name in table.frame.index if name.endswith("-")]
    frame = table.frame.rename(index=lambda name: name.removesuffix("-"))
    remark = f"omega() reversed {listing(flipped, 5)}, and the loadings are of the reversed items."
    return replace(candidate, table=replace(table, frame=frame), remark=remark)
