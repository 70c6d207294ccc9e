"""The files with which R's lavaan goes on from a confirmation."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from importlib.resources import files
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from ..analysis.confirmation import Confirmation
from ..confirmation.invariance import left_out_groups
from ..confirmation.lavaan import lavaan_names
from ..core.arrays import Array
from ..tables.stamp import Stamp
from ..tables.writing import csv_text

SCRIPT, MODEL, DATA, NAMES = (
    "confirm_in_lavaan.R",
    "lavaan_model.txt",
    "lavaan_data.csv",
    "lavaan_names.csv",
)
_MARK = "# Written by fa-rotations-priorimax"


def lavaan_files(result: Confirmation) -> dict[str, str]:
    """Return the model and its names and, if there are responses, those and the script.

    The script is always the same, so no name or text of the user's is ever read as R.
    """
    study, model = result.study, result.loadings["scale"]
    names, lines, contents = lavaan_names(model), [_MARK, result.lavaan], {}
    if not study.is_correlation:
        answers = study.table[model.index].set_axis(list(names["lavaan"][: len(model)]), axis=1)
        given = answers.notna().to_numpy()
        kept = given.any(axis=1)
        lines += _notes(result, list(names["lavaan"]), kept.sum())
        if study.respondents and (groups := study.respondents.groups) is not None:
            answers = answers.assign(group=groups.array)
            names = pd.concat([names, _groups(groups, study.respondents.group_names, given)])
        contents = {
            SCRIPT: files(__package__).joinpath(SCRIPT).read_text("utf-8"),
            DATA: _csv(answers[kept], "lavaan-data", "row"),
        }
    return contents | {
        MODEL: "\n".join(lines) + "\n",
        NAMES: _csv(names.set_index("lavaan"), "lavaan-names", "lavaan"),
    }


def _csv(table: pd.DataFrame, kind: str, heading: str) -> str:
    """R would take a carriage return within a name for the end of a line."""
    return csv_text(table, Stamp(kind).corner(heading)).replace("\r", "\\r")


def _notes(result: Confirmation, names: list[str], n_rows: int) -> Iterator[str]:
    """Yield the comments below the model, from which the script knows the report."""
    loadings, phi = result.loadings, result.phi
    items, factors = names[: len(loadings)], dict(zip(phi, names[len(loadings) :], strict=True))
    yield "# The script starts from these estimates, and checks its rows and its fit against these."
    yield f"# rows {n_rows}"
    yield f"# chi2 {result.fit['chi2']:.4f}"
    for item, scale, loading in zip(items, loadings["scale"], loadings["loading"], strict=True):
        yield f"# loading {factors[scale]} {item} {loading:.3f}"
    for first, second in combinations(phi, 2):
        yield f"# correlation {factors[first]} {factors[second]} {phi.loc[first, second]:.3f}"


def _groups(groups: pd.Series, names: list[object], given: Array) -> pd.DataFrame:
    """Return each group's line of the names: its rows in the data, and why it is left out."""
    reasons = left_out_groups(groups, names, np.all(given, axis=1), given.shape[1])
    sizes = Counter(groups[given.any(axis=1)])
    rows = [
        (name, "group", f"group{place}", sizes[name], reasons.get(str(name)))
        for place, name in enumerate(names, 1)
    ]
    return pd.DataFrame(rows, columns=["name", "kind", "lavaan", "rows", "left_out"], dtype=object)


def is_ours(path: Path) -> bool:
    """Whether a script or a model is one that this module wrote."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(_MARK)) == _MARK.encode()
