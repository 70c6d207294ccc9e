"""A solution as two CSV tables, NAME.csv and NAME_phi.csv, with the record of how it was made.

Version 1 of the loadings' stamp gives the rotation and its kind, as in ``oblimin oblique``, and
the factors are F1, F2, …. Version 2 goes on ``; factors=3; oblique=true; wording_weight=0.4``, with
the rotation's options as JSON values, and its factors may have any names. A solution is stored in
the lowest version that holds all of it.
"""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...core.errors import InputError
from ...core.solution import Solution, factor_names
from ...tables.stamp import Stamp
from ...tables.writing import csv_text

_DETAIL = re.compile(r'; (\w+)=("(?:[^"\\]|\\.)*"|[^;"]*)')
_PRIORIMAX = ("priorimax", "priorimax_simple")


@dataclass(frozen=True)
class Record:
    """What a stamp says of a solution. ``n_factors`` is None in version 1."""

    method: str
    oblique: bool
    n_factors: int | None = None
    options: dict[str, Any] = field(default_factory=dict)
    wording_weight: float | None = None

    @classmethod
    def of(cls, stamp: Stamp, path: Path) -> Record:
        """Read the remark of a stamp of loadings."""
        rotation = stamp.remark.partition(";")[0]
        method, _, kind = rotation.rpartition(" ")
        oblique = kind.lower() == "oblique"
        if stamp.version == 1:
            options = {"oblique": True} if oblique and method in _PRIORIMAX else {}
            return cls(method, oblique, None, options)
        try:
            if _DETAIL.sub("", stamp.remark) != rotation:
                raise InputError(stamp.remark)
            details = {name: json.loads(value) for name, value in _DETAIL.findall(stamp.remark)}
            n_factors, weight = int(details.pop("factors")), details.pop("wording_weight", None)
            weight = None if weight is None else float(weight)
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(
                f"{path}: the note in the first cell was edited, or is of another release. Upgrade "
                "fa-rotations-priorimax, or save the solution again."
            ) from error
        return cls(method, oblique, n_factors, details, weight)


def loadings_csv(solution: Solution) -> tuple[str, str]:
    """Return the texts of a solution's files NAME.csv and NAME_phi.csv."""
    loadings = solution.to_frame()
    phi = np.eye(loadings.shape[1]) if solution.phi is None else np.asarray(solution.phi)
    phi_table = pd.DataFrame(phi, loadings.columns, loadings.columns)
    return (
        csv_text(loadings, _stamp(solution, list(loadings.columns)).corner("item")),
        csv_text(phi_table, Stamp("phi").corner("factor")),
    )


def phi_path(path: Path) -> Path:
    """Return where the factor correlations of a table of loadings are kept."""
    return path.with_name(f"{path.stem}_phi{path.suffix}")


def _stamp(solution: Solution, factors: list[Any]) -> Stamp:
    remark = f"{solution.method or 'unrotated'} "
    remark += "orthogonal" if solution.phi is None else "oblique"
    details = dict(solution.options)
    if solution.wording_weight is not None:
        details["wording_weight"] = solution.wording_weight
    details = {name: v.item() if isinstance(v, np.generic) else v for name, v in details.items()}
    scalars = {n: v for n, v in details.items() if v is None or isinstance(v, int | float | str)}
    if not scalars and factors == factor_names(len(factors)):
        return Stamp("loadings", remark)
    for name, value in {"factors": len(factors), **scalars}.items():
        remark += f"; {name}={json.dumps(value)}"
    return Stamp("loadings", remark, version=2)
