"""From a table that a program's module found to a `Solution`, or to the reason against one."""

from __future__ import annotations

import re
from typing import Any

import pandas as pd

from ...core.arrays import Array
from ...core.errors import InputError, listing, warn
from ...core.solution import Solution
from ...core.spelling import spelled
from ...plugin import ReadOptions
from ...tables.stamp import Stamp
from ..stored.loadings_file import Record, phi_path
from .candidate import Candidate
from .document import Document
from .factor_columns import Columns, split_columns
from .phi import completed, is_identity
from .plausibility import contradicted, refuse_look_alikes
from .saved import provenance, read_phi
from .terms import is_oblique

__all__ = ["assemble", "phi_path"]


def assemble(
    candidate: Candidate, document: Document, options: ReadOptions, sole: bool
) -> Solution:
    """Return a candidate's solution.

    ``sole`` says that no other table could be meant by the file's name, or by a Φ from outside it.
    """
    if isinstance(candidate.table, ValueError):
        raise candidate.table
    path, columns = document.path, split_columns(candidate.table)
    refuse_look_alikes(columns)
    stamp = Stamp.parse(candidate.table.corner, path)
    oblique = is_oblique(stamp.remark if stamp else candidate.rotation)
    phi = _phi(candidate, columns, document, options, oblique, sole)
    if oblique is None and (sole or is_oblique(path.stem)):
        oblique = is_oblique(path.stem)
    # An identity Φ, the user's word or a single factor each settle that there are no correlations.
    settled = phi is not None or options.orthogonal or columns.loadings.shape[1] == 1
    phi = None if phi is None or is_identity(phi) else phi
    if candidate.role == "structure?" and columns.communalities is None:
        # "Factor structure" is also what people call any solution.
        is_loose = oblique is None and re.search(r"(?i)factor.?struct", path.stem + candidate.name)
        _refuse_structure(phi, is_orthogonal=bool(settled or is_loose or oblique is False))

    whole = not columns.loadings.isna().any(axis=None)
    faults = [] if whole or options.blanks_as_zero else [_blanks(columns.loadings, candidate)]
    if oblique and not settled:
        faults.append(_needs_phi("this is the pattern matrix of an oblique rotation", candidate))
    if faults:
        raise InputError(" Besides, ".join(faults))
    checked = columns.communalities is not None and (phi is not None or not options.orthogonal)
    if checked:
        _check_communalities(columns, phi, candidate)

    loadings = _with_item_names(columns.loadings.fillna(0.0))
    solution = Solution(loadings, phi, **(provenance(Record.of(stamp, path)) if stamp else {}))
    for remark in filter(None, [*columns.remarks, candidate.remark]):
        warn(f"{path.name}: {remark}")
    if not whole:
        warn(f"{path.name}: blank loadings were read as zero, so ω is approximate.")
    if oblique is None and not (settled or (whole and checked)):
        warn(
            f"{path.name} does not say how it was rotated, and was scored as orthogonal. "
            f"If it is oblique, give its factor correlations with {spelled('phi')}; if it is not, "
            f"say so with {spelled('orthogonal', True)}."
        )
    return solution


def _phi(
    candidate: Candidate,
    columns: Columns,
    document: Document,
    options: ReadOptions,
    oblique: bool | None,
    sole: bool,
) -> Array | None:
    """Return the Φ that the user gave, or the file's own, or the one in NAME_phi beside it."""
    factors, given = columns.loadings.columns, options.phi if sole else None
    own: Any = getattr(candidate.table, "phi", None) if candidate.phi is None else candidate.phi
    beside = phi_path(document.path)
    if given is None and own is None and sole and oblique is not False and not options.orthogonal:
        given = beside if beside.is_file() else None
    if given is None and (own is None or len(factors) == 1):
        return None
    if given is None and isinstance(own, ValueError):
        raise InputError(f"in its factor correlations, {own}")
    phi = completed(own if given is None else read_phi(given, options.encoding), factors)
    if oblique is False and not is_identity(phi):
        # Some programs list the correlations of the factor scores under an orthogonal solution.
        if (
            given is None
            and columns.communalities is not None
            and contradicted(columns, None).empty
        ):
            return None
        raise InputError(
            "the table says that it is orthogonal, yet it comes with factor correlations. Remove "
            "those, or correct its title."
        )
    is_used = options.blanks_as_zero or not columns.loadings.isna().any(axis=None)
    if given is None and candidate.check_phi and is_used:
        phi, remark = candidate.check_phi(columns, phi)
        columns.remarks.append(remark)
    return phi


def _refuse_structure(phi: Array | None, is_orthogonal: bool) -> None:
    """Refuse what is called a structure matrix, unless that is the same as its pattern."""
    other = f"; if the factors are uncorrelated, pass {spelled('orthogonal', True)}"
    if phi is not None or not is_orthogonal:
        raise InputError(
            "by its title or its file's name this is a structure matrix, which holds correlations "
            "and not loadings. Export the pattern matrix. If this is the pattern matrix, put "
            f"'pattern' in its title or its file's name{other if phi is None else ''}."
        )


def _blanks(loadings: pd.DataFrame, candidate: Candidate) -> str:
    blanks = loadings.isna()
    return (
        f"{blanks.sum().sum()} of {blanks.size} loadings are blank (suppressed), for "
        f"{_some(loadings.index[blanks.any(axis=1)])}, and a blank is not a zero. Export the whole "
        f"table: {candidate.remedies.whole}. Or accept an approximate ω with "
        f"{spelled('blanks_as_zero', True)}."
    )


def _needs_phi(reason: str, candidate: Candidate) -> str:
    return (
        f"{reason}, and its factor correlations (phi) are missing. To score it, "
        f"{candidate.remedies.phi}, or give them with {spelled('phi')}. If the factors are in "
        f"fact uncorrelated, say so with {spelled('orthogonal', True)}."
    )


def _check_communalities(columns: Columns, phi: Array | None, candidate: Candidate) -> None:
    """Check the reading against the communalities that the program printed."""
    wrong = contradicted(columns, phi)
    if wrong.empty:
        return
    reason = f"the loadings do not give the communalities of {_some(wrong)}"
    if phi is not None:
        raise InputError(
            f"{reason} under these factor correlations, whose order may differ. Export both as CSV."
        )
    if columns.loadings.shape[1] == 1:
        raise InputError(f"{reason}, so they are not standardised or other factors are missing.")
    raise InputError(_needs_phi(f"{reason}, so the table is oblique or damaged", candidate))


def _some(items: pd.Index) -> str:
    return listing((name if len(name) <= 24 else f"{name[:23]}…" for name in items), most=3)


def _with_item_names(loadings: pd.DataFrame) -> pd.DataFrame:
    """Drop labels that only count the rows, as R and pandas write them for unnamed items."""
    count, labels = len(loadings), list(loadings.index)
    counters = ([""] * count, [f"[{i + 1},]" for i in range(count)], list(map(str, range(count))))
    return loadings.reset_index(drop=True) if labels in counters else loadings
