"""This package's own tables, which their stamp describes."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...core.errors import InputError, warn
from ...core.solution import Solution, factor_names
from ...core.spelling import spelled
from ...plugin import ReadOptions, rotations
from ...tables.square import read_matrix
from ...tables.stamp import Stamp
from ...tables.text import existing
from ..stored.loadings_file import Record, phi_path
from ..stored.stamped_table import read_stored
from .document import Document

_STAMPED_WITHIN = 30  # lines
_REMEDIES = {
    "phi": "Give the table of loadings that it lies beside, and it is read with that.",
    "prior": "Give it as the prior.",
}


def stamp_of(document: Document) -> Stamp | None:
    """Return a file's stamp of loadings, and refuse any other table that the package stored."""
    for line, _ in document.search(r".*\[priorimax ", 0, _STAMPED_WITHIN):
        # A short table's text need not show its delimiter, so the cell is cut from the line.
        text = document.lines[line]
        cells = [token.text for token in document.tokens[line]] + [text[: text.find("]") + 1]]
        stamp = next(filter(None, (Stamp.parse(cell, document.path) for cell in cells)), None)
        if stamp and stamp.kind != "loadings":
            remedy = _REMEDIES.get(stamp.kind, "A report's solution is in its loadings.csv.")
            raise InputError(
                f"{document.path} is priorimax's {stamp.kind} table, not a table of loadings. "
                f"{remedy}"
            )
        if stamp:
            return stamp
    return None


def is_as_written(document: Document) -> bool:
    """Whether a table of version 1 has its factors F1, F2, …, and no blank, note or new column."""
    header, *rows = (tokens for tokens in document.tokens if tokens)
    named = [token.text for token in header[1:]] == factor_names(len(header) - 1)
    return named and len(header) > 1 and all(len(row) == len(header) for row in rows)


def read_saved(path: Path, options: ReadOptions) -> Solution:
    """Read a table in which every column is a factor, whatever its name."""
    table = read_stored(path, options.encoding)
    if table is None:
        raise InputError(f"{path}: the header is damaged. Save the solution again.")
    record, loadings = Record.of(table.stamp, path), table.numbers(path)
    if record.n_factors not in (None, loadings.shape[1]):
        raise InputError(
            f"{path} was saved with {record.n_factors} factors, but has {loadings.shape[1]} "
            "columns of numbers. Undo the change, or save the solution again."
        )
    if list(loadings.index) == [str(i) for i in range(len(loadings))]:
        loadings = loadings.reset_index(drop=True)
    return Solution(loadings, _phi(path, record, loadings.columns, options), **provenance(record))


def provenance(record: Record) -> dict[str, Any]:
    """Return a record as arguments of `Solution`."""
    if record.method in rotations():
        made = {"method": record.method, "options": record.options}
        return {**made, "wording_weight": record.wording_weight}
    if record.options:
        warn(f"The rotation {record.method!r} is not installed, so it cannot be repeated.")
    return {"wording_weight": record.wording_weight}


def read_phi(source: Any, encoding: str | None) -> Any:
    """Return the factor correlations in a file, or those that were given as they are."""
    if not isinstance(source, str | os.PathLike):
        return source
    path = existing(source)
    with path.open("rb") as file:
        table = read_stored(path, encoding) if b"[priorimax phi " in file.read(200) else None
    if table and all(all(cells) for _, cells in table.rows):
        return table.numbers(path)
    return read_matrix(path, "phi", encoding)


def _phi(path: Path, record: Record, factors: pd.Index, options: ReadOptions) -> Any:
    source = options.phi
    if source is None and record.oblique and not options.orthogonal:
        source = phi_path(path)
        if not source.is_file():
            raise InputError(
                f"{path} is the pattern matrix of an oblique rotation, and its factor correlations "
                f"(phi) are missing. Put {source.name} beside it, or give them with "
                f"{spelled('phi')}."
            )
    phi = read_phi(source, options.encoding)
    if phi is None or np.array_equal(phi, np.eye(len(factors))):
        if record.oblique and options.phi is None and not options.orthogonal:
            raise InputError(
                f"{path} is oblique, but {phi_path(path).name} is of another solution."
            )
        return None
    if not record.oblique:
        raise InputError(
            f"{path} says that it is orthogonal, yet it comes with factor correlations. Drop those."
        )
    return phi
