"""Stata logs of ``factor``, ``rotate`` and ``estat common``."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from .assembly import Candidate
from .document import Document
from .table import frame_under, table_under

_LOADINGS = r"(rotated )?factor loadings \(pattern matrix\)"


def find(document: Document) -> Iterator[Candidate]:
    """Yield the unrotated solution and each rotated one."""
    previous = 0
    for line, stop, title in document.sections(_LOADINGS):
        said = [
            found[1]
            for _, found in document.search(r"Rotation: (.*?)( Number of.*)?$", previous, line)
        ]
        rotation = (said[-1] if said else "rotated") if title[1] else "unrotated"
        previous = line
        common = document.first(r"Correlation matrix of the .*common factors", line, stop)
        matrix = document.first(r"Factor rotation matrix", line, stop)
        phi = None
        if title[1] and "orthogonal" not in rotation:
            if common is not None:
                phi = partial(frame_under, document, common)
            elif matrix is not None:
                phi = partial(_phi_from_rotation, document, matrix)
        yield Candidate(
            rotation,
            line,
            partial(table_under, document, line),
            phi,
            "orthogonal" if rotation.startswith("orthogonal") else rotation,
            export_whole="leave out the option blanks()",
            export_phi="run `estat common` after `rotate`",
        )


def _phi_from_rotation(document: Document, line: int) -> pd.DataFrame:
    """Return Φ = TᵀT for Stata's rotation matrix, whose columns have unit length."""
    matrix = frame_under(document, line)
    phi = matrix.T @ matrix
    return phi.round(3) if np.allclose(phi, np.eye(len(phi)), atol=4e-4) else phi
