"""`priorimax confirm` beside lavaan."""

import json
import tempfile
import time
from pathlib import Path

import pandas as pd

import fa_rotations_priorimax as fp

from ..reference import Scale
from .jobs import MAIN, arguments_for, priorimax, timed
from .measure import peak_megabytes, show
from .questionnaires import rscript

LAVAAN = """
suppressMessages(library(lavaan)); a <- commandArgs(TRUE); items <- read.csv(a[2])
x <- read.delim(a[1])[items$item]; x[x == 0] <- NA
scales <- split(items$item, make.names(items$scale))
fit <- cfa(paste(names(scales), "=~", sapply(scales, paste, collapse = "+")), x, estimator = "MLM")
cat(jsonlite::toJSON(as.numeric(fitMeasures(fit, c("chisq", "chisq.scaled"))), digits = 4))
"""


def beside_lavaan():
    """seconds to confirm big5 from a cold process, and both χ²"""
    big5 = Scale("big5")
    files = str(big5.path("responses.csv")), str(big5.path("items.csv"))
    with tempfile.TemporaryDirectory() as name:
        script = Path(name) / "fit.R"
        script.write_text(LAVAAN)
        theirs = json.loads(rscript(str(script), *files))
        jobs = {
            "priorimax": (priorimax("confirm", *arguments_for("big5")), {}),
            "lavaan": (["Rscript", str(script), *files], {}),
        }
        times = timed(jobs, Path(name))
    ours = fp.confirm(*files, missing=[0])
    values = {"priorimax": (ours.fit["chi2"], ours.scaled_fit["chi2"]), "lavaan": theirs}
    show({n: {"seconds": times[n], "χ²": a, "scaled": b} for n, (a, b) in values.items()}, 7)


def memory():
    """peak megabytes of `priorimax confirm`, as big5's rows are repeated"""
    big5, rows = Scale("big5"), {}
    with tempfile.TemporaryDirectory() as name:
        for times in (1, 10):
            path = Path(name) / f"{times}.csv"
            pd.concat([big5.responses] * times).to_csv(path, index=False)
            start = time.perf_counter()
            megabytes = peak_megabytes(MAIN, "confirm", path, "--items", big5.path("items.csv"))
            rows[f"× {times}"] = {"MB": megabytes, "seconds": time.perf_counter() - start}
    show(rows, 3)


PARTS = (beside_lavaan, memory)
