"""Factor correlations in the last rows of a table of loadings, as journals print them."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from ...core.labels import fold
from .layout import Row
from .numerals import DASHES, value_of
from .terms import factor_number, is_companion, words


def split_phi(rows: dict[int, Row], headings: list[str]) -> tuple[int, pd.DataFrame] | None:
    """Return the line where rows of factor correlations begin, and Φ; None if there are none.

    The rows must be labelled as the factors are, in their order. A triangle may lack its empty row.
    """
    places = [k for k, heading in enumerate(headings) if not is_companion(heading)]
    factors, lines = [headings[k] for k in places], list(rows)
    size = len(factors)
    filled = [line for line in lines if any(rows[line].cells) or _which(rows[line], factors) >= 0]
    for wanted in (range(size), range(1, size), range(size - 1)):
        tail = filled[-len(wanted) :]
        if size < 2 or len(filled) < len(wanted) + 3:
            continue
        if [_which(rows[line], factors) for line in tail] != list(wanted):
            continue
        cells = np.full((size, size), "", dtype=object)
        cells[wanted] = [[rows[line].cells[k] for k in places] for line in tail]
        above = rows[lines[lines.index(tail[0]) - 1]]
        announced = not any(above.cells) and bool(words("title.phi").search(above.label))
        marked = all(cells[k, k] in DASHES or value_of(cells[k, k]) == 1 for k in wanted)
        named = all(rows[line].label in factors and not rows[line].label.isdigit() for line in tail)
        values = np.array([[value_of(cell) for cell in row] for row in cells], dtype=float)
        if (announced or marked or named) and _is_correlations(values):
            start = lines[lines.index(tail[0]) - 1] if announced else tail[0]
            return start, pd.DataFrame(values, factors, factors)
    return None


def _which(row: Row, factors: list[str]) -> int:
    """Return the position of the factor that a row's label names, or -1."""
    label, names = fold(row.label), [fold(name) for name in factors]
    if label in names:
        return names.index(label)
    lead = re.match(r"((?:[a-z]+ ?)?\d+)(?:[.:)]? .*|\.)?$", label)
    number = factor_number(lead[1]) if lead else None
    numbers = [factor_number(name) or k for k, name in enumerate(factors, 1)]
    return numbers.index(number) if number in numbers else -1


def _is_correlations(values: np.ndarray) -> bool:
    diagonal = np.diag(values)
    whole = np.where(np.isnan(values), values.T, values)
    np.fill_diagonal(whole, 1)
    return bool(np.all(np.isnan(diagonal) | (diagonal == 1)) and np.allclose(whole, whole.T))
