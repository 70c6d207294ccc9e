"""How closely the options in the manual reproduce SPSS and psych."""

import json
import tempfile
from pathlib import Path

import numpy as np

import fa_rotations_priorimax as fp

from ..reference import Scale, shared
from .measure import show
from .questionnaires import rscript

# Our options, and the arguments of psych's call.
PSYCH = [
    ({"extraction": ours, "rotation": rotation}, f"{call}, rotate = '{rotation}')")
    for ours, call in (
        *((name, f"fa(r, k, fm = '{name}'") for name in ("minres", "ml", "pa")),
        ("pca", "principal(r, k"),
    )
    for rotation in ("oblimin", "varimax", "promax")
]
_SCRIPT = """suppressMessages(library(psych)); k <- {k}
r <- as.matrix(read.csv('{path}', row.names = 1))
cat(jsonlite::toJSON(lapply(list({calls}), function(f) unclass(f$loadings)), digits = 8))"""


def _gap(matrix, expected, **options):
    expected = np.array(expected)
    found = fp.analyse(matrix, n_factors=expected.shape[1], **options).solution.pattern
    return np.abs(fp.compare.align(found, expected) - expected).max()


def spss():
    """largest difference in a loading from SPSS 27, over eight solutions"""
    stored = json.loads(shared("exports", "spss27_solutions.json").read_text()).values()
    rows = {
        table: {
            str(preset): max(
                _gap(
                    np.array(s["correlations"]),
                    s[table],
                    extraction="pa",
                    rotation=rotation,
                    preset=preset,
                )
                for s in stored
                if preset or len(s["correlations"]) > 6  # psych's rule finds an empty factor there.
            )
            for preset in ("spss", None)
        }
        for rotation, table in (("none", "principal_axes"), ("varimax",) * 2, ("promax",) * 2)
    }
    show(rows, 2)


def psych():
    """largest difference in a loading from psych"""
    rows = {call: {} for _, call in PSYCH}
    for name in ("big5", "hsq", "sd3"):
        scale = Scale(name)
        matrix = scale.responses.corr()
        with tempfile.TemporaryDirectory() as folder:
            matrix.to_csv(path := Path(folder, "r.csv"))
            k, calls = scale.items["scale"].nunique(), ", ".join(rows)
            Path(folder, "r.R").write_text(_SCRIPT.format(k=k, path=path.as_posix(), calls=calls))
            theirs = json.loads(rscript(Path(folder, "r.R")))
        for (options, call), expected in zip(PSYCH, theirs, strict=True):
            rows[call][name] = _gap(matrix, expected, **options)
    show(rows, 2)


PARTS = (spss, psych)
