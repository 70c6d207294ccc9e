"""The files with which R's lavaan goes on from a confirmation."""

from __future__ import annotations

from importlib.resources import files
from pathlib import Path

import pandas as pd

from ..analysis.confirmation import Confirmation
from ..confirmation.lavaan import lavaan_names
from ..files.stored.statistics import scores_csv
from ..inference.groups import LEAST_ROWS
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
    names = lavaan_names(model)
    contents = {
        MODEL: f"{_MARK}\n{result.lavaan}\n",
        NAMES: csv_text(names.set_index("lavaan"), Stamp("lavaan-names").corner("lavaan")),
    }
    if study.is_correlation:
        return contents
    answers = study.table[model.index].set_axis(names["lavaan"][: len(model)], axis=1)
    complete = answers.notna().all(axis=1).to_numpy()
    answers = answers.set_axis(range(1, len(answers) + 1))[complete]
    if study.respondents and study.respondents.groups is not None:
        groups = pd.Series(study.respondents.groups.array[complete], answers.index, object)
        # lavaan stops at a group with fewer rows than items.
        is_large = groups.map(groups.value_counts()) >= max(LEAST_ROWS, len(model) + 1)
        if groups[is_large].nunique() > 1:
            answers["group"] = groups.where(is_large)
    script = files(__package__).joinpath(SCRIPT).read_text("utf-8")
    return contents | {SCRIPT: script, DATA: scores_csv(answers, "lavaan-data")}


def is_ours(path: Path) -> bool:
    """Whether a script or a model is one that this module wrote."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(_MARK)) == _MARK.encode()
