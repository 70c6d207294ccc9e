"""The numbers in a table of loadings, with the marks that programs put on them."""

from __future__ import annotations

import re

import numpy as np

from ...tables.cells import is_missing, number
from .document import Token

DASHES = ("—", "-", "–", "--", "---")

_FIGURE = re.compile(r"(?<![\[A-Za-z])[.,]\d")  # R heads columns [,1] and Comp.1.
# JASP writes a small number as 7.4×10⁻⁴, or as 7.4e -4.
_POWER = re.compile(r"(?<=\d)(\s?×\s?10\^?|e\s)(?=[-−])")
_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_BELOW = re.compile(r"< ?\|?0?[.,][1-5]\d?\|?")  # A suppressed loading, such as <.30.
_STANDARD_ERROR = re.compile(r"(?<=[\d*]) ?\(0?[.,][01]\d+\)$")
_MARKS = "*†ᵃᵇᶜᵈ "


def value_of(cell: str) -> float | None:
    """Return a cell's number, less its significance stars; NaN for a blank; None for text."""
    if is_missing(cell) or cell in DASHES or cell in (".*", "*") or _BELOW.fullmatch(cell):
        return np.nan
    cell = (_STANDARD_ERROR.sub("", cell) if cell.endswith(")") else cell).rstrip(_MARKS)
    value = number(_POWER.sub("e", cell.translate(_RAISED) if "⁻" in cell else cell))
    return value if value is None or np.isfinite(value) else None


def decimals_of(cell: str) -> int:
    """Return how many decimals a cell shows."""
    found = re.search(r"[.,](\d+)", cell)
    return len(found[1]) if found else 0


def has_decimal(tokens: list[Token]) -> bool:
    """Whether a line holds a decimal number, as a row does and a header does not."""
    return any(_FIGURE.search(t.text) and value_of(t.text) is not None for t in tokens)


def has_figures(tokens: list[Token]) -> bool:
    """Whether a line has anything like a decimal number after its label, as a damaged row has."""
    return any(_FIGURE.search(token.text) for token in tokens[1:])
