"""Stata logs of ``factor``, ``rotate``, ``estat common`` and ``sortl``."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from ....core.errors import InputError
from ..candidate import Candidate, Remedies, loadings_under, phi_under
from ..document import Document
from ..phi import computed

_LOADINGS = r"(rotated )?factor loadings \(pattern matrix\)(.* sorted$)?"
_EIGENVECTORS = r"Principal components \(eigenvectors\)"
_REMEDIES = Remedies("leave out the option blanks()", "run `estat common` after `rotate`")


def find(document: Document) -> Iterator[Candidate]:
    """Yield the unrotated solution and each rotated one."""
    previous = 0
    for line, title in document.search(_LOADINGS):
        table = loadings_under(document, line)
        if title[2]:  # sortl shows the last rotation again.
            yield Candidate("sorted", line, table, remedies=_REMEDIES)
            continue
        said = document.last(r"Rotation: (.*?)( Number of.*)?$", previous, line)
        rotation = (said[1] if said else "rotated") if title[1] else "unrotated"
        previous = line
        stop = document.until(rf"(?!.* sorted$){_LOADINGS}|{_EIGENVECTORS}", line + 1)
        phi = _phi(document, line, stop) if title[1] and "orthogonal" not in rotation else None
        kind = "orthogonal" if rotation.startswith("orthogonal") else rotation
        yield Candidate(rotation, line, table, phi, kind, _REMEDIES)
    for line, _ in document.search(_EIGENVECTORS):
        error = InputError("Stata's pca prints eigenvectors, not loadings. Use `factor …, pcf`.")
        yield Candidate("principal components", line, error)


def _phi(document: Document, start: int, stop: int) -> pd.DataFrame | ValueError | None:
    """Return the printed Φ, or else TᵀT for the rotation matrix, whose columns have unit length."""
    common = document.first(r"Correlation matrix of the .*rotated common factors", start, stop)
    if common is not None:
        return phi_under(document, common)
    matrix = phi_under(document, document.first(r"Factor rotation matrix", start, stop))
    if not isinstance(matrix, pd.DataFrame):
        return matrix
    return computed(matrix.to_numpy().T @ matrix.to_numpy())
