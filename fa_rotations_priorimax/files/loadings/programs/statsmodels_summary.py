"""The summary of statsmodels' ``Factor``, as text or as HTML."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..candidate import Candidate, Remedies, loadings_under
from ..document import Document
from ..phi import computed
from ..rows import next_content
from ..table import Table

_REMEDIES = Remedies(phi="keep the table 'Pre-rotated loadings' in the file")
# Four decimals leave this much of a true rotation unexplained, at most.
_RESIDUAL = 1e-3


def find(document: Document) -> Iterator[Candidate]:
    """Yield the unrotated loadings and the rotated ones."""
    unrotated: Table | ValueError | None = None
    for line, title in document.search(r"(?-i:Pre-rotated loadings|(\w+) rotated loadings)$"):
        header = next_content(document, line + 1)
        if document.first(r"factor 0\b", header, header + 1) is None:
            continue
        table = loadings_under(document, line)
        if title[1] is None:
            unrotated = table
            yield Candidate("unrotated", line, table, rotation="unrotated")
        else:
            phi = _phi(unrotated, table)
            rotation = title[1] if phi is None else "oblique"
            yield Candidate(title[1], line, table, phi, rotation, _REMEDIES)


def _phi(unrotated: Table | ValueError | None, rotated: Table | ValueError) -> pd.DataFrame | None:
    """The summary has no Φ, but with rotated = unrotated · T it is (TᵀT)⁻¹."""
    if not (isinstance(unrotated, Table) and isinstance(rotated, Table)):
        return None
    before, after = unrotated.frame.to_numpy(), rotated.frame.to_numpy()
    if before.shape != after.shape or not np.isfinite(before + after).all():
        return None
    matrix = np.linalg.lstsq(before, after, rcond=None)[0]
    if np.abs(before @ matrix - after).max() > _RESIDUAL:
        return None
    return computed(np.linalg.pinv(matrix.T @ matrix))
