"""A ranking of solutions as CSV."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ...core.errors import InputError
from ...core.spelling import respelled
from ...tables.cells import number
from ...tables.stamp import Stamp
from ...tables.text import PathLike, existing
from ...tables.writing import csv_text
from .stamped_table import read_stored

_FLAGS = {"true": True, "false": False, "": np.nan}
_NOT_FIGURES = {"inf": np.inf, "-inf": -np.inf, "": np.nan}


def ranking_csv(ranking: pd.DataFrame) -> str:
    """Return the text of a table that `rank` made."""
    return csv_text(ranking, Stamp("ranking").corner("name"))


def read_ranking(path: PathLike) -> pd.DataFrame:
    """Read a ``ranking.csv`` back into the table that `rank` made."""
    path = existing(path)
    with respelled("", "encoding"):
        table = read_stored(path)
    if table is None or table.stamp.kind != "ranking":
        raise InputError(f"{path} is not a ranking that `priorimax rotate --out` wrote.")
    rows = [cells for _, cells in table.rows]
    columns = {name: _typed([row[k] for row in rows]) for k, name in enumerate(table.columns, 1)}
    return pd.DataFrame(columns, pd.Index([row[0] for row in rows], name="name"))


def _typed(cells: list[str]) -> Any:
    """Return a column as counts, numbers, flags or text: whichever all of its cells are."""
    values = [_NOT_FIGURES.get(cell, number(cell)) for cell in cells]
    if None not in values:
        return pd.array(values, dtype="Int64") if "".join(cells).isdigit() else values
    if all(cell.lower() in _FLAGS for cell in cells):
        return [_FLAGS[cell.lower()] for cell in cells]
    return [cell or np.nan for cell in cells]
