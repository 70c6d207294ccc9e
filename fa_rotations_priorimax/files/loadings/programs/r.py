"""What R prints for a bare ``loadings`` object, and what all of R's packages have in common.

Such a print says nothing of its rotation, and a structure matrix prints just the same. The command
above it, where the file has one, tells which it is.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ....core.errors import InputError
from ..candidate import UNTITLED, Candidate, Remedies, attempt, loadings_under, phi_under
from ..commands import are_of_two_fits, command_above, rotation_above
from ..document import Document
from ..phi import computed
from ..table import Table
from ..terms import is_oblique, words
from ..wrapping import wrapped_table

NAME = UNTITLED
REMEDIES = Remedies(
    "print with cutoff = 0 (cut = 0 in psych), or use write.csv(unclass(loadings(fit)))",
    "print the whole fit, or write.csv(fit$Phi) as NAME_phi.csv beside NAME.csv",
)
_UNCHECKED = (
    "factanal can misprint the order and signs of the factor correlations. Keep the uniquenesses "
    "in the file, so that they can be checked."
)
# The lines at which another model's output begins.
NEXT_MODEL = (
    r"Loadings:$|Call:|Standardized loadings|Factor analysis with|Schmid Leiman|This is lavaan"
    r"|(oblique|orthogonal) rotation method"
)
NEXT_OUTPUT = rf"{NEXT_MODEL}|> \S|```"


def find(document: Document) -> Iterator[Candidate]:
    """Yield each printed ``loadings`` object."""
    for line, _ in document.search(r"(?-i:Loadings:)$"):
        table, command = loadings_under(document, line), command_above(document, line)
        if words("title.structure").search(command) or re.search(r"\$weights", command):
            yield Candidate(command, line, table, role="look-alike")
            continue
        rotation, phi = rotation_above(document, line), None
        if isinstance(table, Table) and table.frame.columns.str.fullmatch(r"Comp\.\d+").all():
            table = InputError(
                "princomp prints eigenvectors, not loadings. Use psych's principal(), or multiply "
                "each column by its component's standard deviation."
            )
        elif isinstance(table, Table) and is_oblique(rotation) is not False:
            phi = _from_rotation(document, table)
            phi = bare_phi(document, table, command) if phi is None else phi
        stop = document.until(NEXT_OUTPUT, line + 1)
        is_factanal = document.first(r"(?-i:Factor Correlations:)$", line, stop) is not None
        remark = _UNCHECKED if is_factanal and phi is not None else ""
        yield Candidate(NAME, line, table, phi, rotation, REMEDIES, remark=remark)


def numbered(candidates: list[Candidate]) -> list[Candidate]:
    """Call R's solutions, which have no titles, "solution 1", "solution 2", …."""
    numbers = iter(range(1, len(candidates) + 1))
    return [replace(c, name=f"{NAME} {next(numbers)}") if c.name == NAME else c for c in candidates]


def bare_phi(document: Document, table: Table, command: str = "") -> pd.DataFrame | None:
    """Return a matrix that follows a table as ``fit$Phi`` prints it: MR1 … over MR1 1.00 …."""
    stop = document.until(NEXT_MODEL, table.end)
    is_next = True
    for line, _ in document.search(r"\S+ 1(\.0+)?( |$)", table.end + 1, stop):
        found = attempt(wrapped_table, document, line - 1)
        if isinstance(found, ValueError) or len(set(found.frame.shape)) > 1:
            continue
        asked = command_above(document, line - 1)
        is_phi = re.search(r"\bphi\b", asked, re.IGNORECASE)
        is_named = set(found.frame.columns) <= set(table.frame.columns)
        if (is_phi or (is_named and is_next and not asked)) and not are_of_two_fits(command, asked):
            return found.frame
        is_next = False
    return None


def _from_rotation(document: Document, table: Table) -> pd.DataFrame | None:
    """Return Φ = (TᵀT)⁻¹ for the matrix that varimax() and promax() print with their loadings."""
    title = document.first(r"\$rotmat$", table.end, document.until(NEXT_OUTPUT, table.end))
    matrix = phi_under(document, title)
    if not isinstance(matrix, pd.DataFrame) or matrix.isna().any(axis=None):
        return None
    return computed(np.linalg.pinv(matrix.to_numpy().T @ matrix.to_numpy()))
