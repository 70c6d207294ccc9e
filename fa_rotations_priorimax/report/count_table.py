"""The criteria for the number of factors, as the cells of a table and in words."""

from __future__ import annotations

import pandas as pd

from ..pipeline.counting import FactorCounts
from .numbers import number

_COLUMNS = {
    "eigenvalue": ("Eigenvalue", ".3f"),
    "chance": ("Chance", ".3f"),
    "map": ("MAP", ".4f"),
    "bic": ("BIC", ",.1f"),
    "coherence": ("Coherence", ".3f"),
}


def count_cells(counts: FactorCounts) -> pd.DataFrame:
    """Return each criterion that has any value, by number of factors."""
    cells = {
        heading: [number(value, spec) for value in counts.table[name]]
        for name, (heading, spec) in _COLUMNS.items()
        if counts.table[name].count()
    }
    return pd.DataFrame(cells, counts.table.index)


def count_remarks(counts: FactorCounts) -> list[str]:
    """Name, for each number of factors, the criteria that choose it."""
    remarks = []
    for n_factors, is_close in counts.table["close"].items():
        names = [name for name, choice in counts.choices.items() if choice == n_factors]
        also = is_close and counts.n_factors not in (0, 1, n_factors)
        remarks.append(", ".join(names + ["(nearly as coherent)"] * also))
    return remarks


def count_legend(counts: FactorCounts) -> str:
    """Say how to read the table."""
    table = counts.table
    lowest = [_COLUMNS[name][0] for name in ("map", "bic") if table[name].count()]
    divided = table["coherence"].count() > 0
    sentences = {
        "Parallel analysis keeps the eigenvalues above chance.": table["chance"].count(),
        f"{' and '.join(lowest)} {'are' if len(lowest) > 1 else 'is'} best where lowest.": lowest,
        "BIC may fall further with more.": "BIC" in lowest and "BIC" not in counts.choices,
        f"Coherence, here from {'the prior and ' * counts.uses_prior}the correlations, is best "
        "where highest. It estimates how the items divide into scales, and is no test of "
        "dimensionality.": divided,
        "Here no division stands out from one general factor.": divided and counts.n_factors == 1,
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)
