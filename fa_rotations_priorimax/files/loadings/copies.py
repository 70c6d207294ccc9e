"""Tables that only show another solution of the file again: sorted, cut, or as its structure."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ...core.arrays import Array
from .candidate import UNTITLED, Candidate, attempt
from .factor_columns import Columns, split_columns
from .phi import completed
from .table import Table
from .terms import is_oblique

# The mean gap that blanks leave between a structure matrix and the one computed from its pattern.
_NEAR_STRUCTURE = 0.04
_TWO_DECIMALS = 0.011
_NO_TITLE = re.compile(rf"^{UNTITLED}|\w\(|\$")


def without_copies(candidates: list[Candidate], is_log: bool) -> list[Candidate]:
    """Fold each table into the solution that it repeats.

    Only a log repeats itself: equal tables that a user put in one file are each a solution.
    """
    kept = dict(enumerate(candidates))
    split = {
        k: attempt(split_columns, c.table) for k, c in kept.items() if isinstance(c.table, Table)
    }
    columns = {k: found for k, found in split.items() if isinstance(found, Columns)}
    is_said = {k: is_oblique(c.rotation) is not None for k, c in kept.items()}
    for k in sorted(columns, key=lambda k: (is_said[k], -k)):
        for j in [j for j in columns if j != k and j in kept]:
            copy = _aligned(columns[k].loadings, columns[j].loadings)
            if copy is None:
                continue
            rounding = columns[k].rounding + columns[j].rounding + 1e-9
            gaps = (copy - columns[j].loadings).abs()
            is_equal = gaps.count().sum() >= len(copy) / 2 and gaps.max(axis=None) <= rounding
            if is_log and is_equal and not _are_told_apart(kept[k], kept[j], copy.columns):
                kept[j] = _merged(kept[j], kept.pop(k), copy)
                break
            if not is_said[k] and _is_structure(copy, kept[j], columns[j], rounding):
                kept[k] = replace(kept[k], role="look-alike")
                break
    return list(kept.values())


def _are_told_apart(copy: Candidate, original: Candidate, factors: pd.Index) -> bool:
    """Whether equal loadings differ in their Φ, or are of two rotations, groups or analyses."""
    ours, theirs = _phi(copy, factors), _phi(original, factors)
    if ours is not None and theirs is not None and np.abs(ours - theirs).max() > _TWO_DECIMALS:
        return True
    oblique = is_oblique(copy.rotation)
    first, second = (re.findall(r"\w+", c.name.lower()) for c in (copy, original))
    changed = sum(a != b for a, b in zip(first, second, strict=False))  # "…, sorted" only adds.
    if oblique is None:  # Its name may be any command or prose, so it takes "…, men", "…, women".
        return changed == 1 < len(first) == len(second) and not _NO_TITLE.search(copy.name)
    is_titled = not any(c.name.startswith(UNTITLED) for c in (copy, original))
    return (is_titled and changed > 0) or oblique != is_oblique(original.rotation)


def _phi(candidate: Candidate, factors: pd.Index) -> Array | None:
    is_read = isinstance(candidate.phi, pd.DataFrame)
    phi = attempt(completed, candidate.phi, factors) if is_read else None
    return phi if isinstance(phi, np.ndarray) else None


def _aligned(copy: pd.DataFrame, original: pd.DataFrame) -> pd.DataFrame | None:
    if copy.shape != original.shape or not (copy.index.is_unique and original.index.is_unique):
        return None
    if set(copy.index) != set(original.index):
        return None
    if set(copy.columns) != set(original.columns):
        copy = copy.set_axis(original.columns, axis=1)
    return copy.loc[original.index, original.columns]


def _merged(original: Candidate, copy: Candidate, loadings: pd.DataFrame) -> Candidate:
    """Fill a solution's blanks, and its missing Φ, from a copy of it."""
    assert isinstance(original.table, Table)
    table = replace(original.table, frame=original.table.frame.fillna(loadings))
    if isinstance(copy.table, Table) and original.table.frame.isna().any(axis=None):
        fewest = min(filter(None, copy.table.decimals.values()), default=2)
        table = replace(table, decimals={n: min(d, fewest) for n, d in table.decimals.items()})
    source = original if copy.phi is None or isinstance(original.phi, pd.DataFrame) else copy
    return replace(original, table=table, phi=source.phi, check_phi=source.check_phi)


def _is_structure(table: pd.DataFrame, other: Candidate, columns: Columns, rounding: float) -> bool:
    pattern = columns.loadings.fillna(0)
    if (phi := _phi(other, pattern.columns)) is None:
        return False
    gap = (table - pattern.to_numpy() @ phi).abs().mean(axis=None)
    limit = _NEAR_STRUCTURE if columns.loadings.isna().any(axis=None) else rounding
    return bool(gap <= limit and gap < (table - pattern).abs().mean(axis=None) / 3)
