"""Extraction, polychoric correlations and large files."""

import tempfile
from pathlib import Path

import numpy as np
import pyreadstat

import fa_rotations_priorimax as fp

from ..reference import Scale
from .measure import peak_megabytes, seconds, show
from .questionnaires import rscript


def minres():
    """MinRes on ambi beside factor_analyzer's"""
    data, host = Scale("ambi").responses, fp.FactorAnalyzer(10, rotation=None)
    ratio = seconds(host.fit, data) / seconds(fp.extraction.extract, data, 10, repeats=5)
    gap = np.abs(fp.extraction.extract(data, 10).communalities - host.get_communalities()).max()
    show({"ambi": {"times sooner": ratio, "largest difference in communality": gap}}, 3)


def polychoric():
    """polychoric correlations of hsq beside psych's"""
    data = Scale("hsq").responses
    ours = seconds(fp.extraction.correlate, data, "polychoric", repeats=5)
    found = fp.extraction.correlate(data, "polychoric").matrix
    with tempfile.TemporaryDirectory() as folder:
        data.to_csv(Path(folder, "x.csv"), index=False)
        code = "library(psych); x <- read.csv(commandArgs(TRUE)[1]); "
        code += "cat('', system.time(polychoric(x, correct = 0))[['elapsed']])"
        theirs = float(rscript("-e", code, Path(folder, "x.csv")).split()[-1])
    gap = np.abs(found.to_numpy() - Scale("hsq").table("polychoric_psych.csv").to_numpy()).max()
    show({"hsq": {"times sooner": theirs / ours, "largest difference": gap}}, 3)


def a_million_rows():
    """peak memory of the whole command on 1,000,000 rows × 50 items, some answers missing"""
    big5, rows = Scale("big5"), {}
    data = big5.responses.sample(1_000_000, replace=True, random_state=0).reset_index(drop=True)
    data.iloc[::100, 3] = 0
    code = "import sys; from fa_rotations_priorimax.cli import main; assert main(sys.argv[1:]) == 0"
    with tempfile.TemporaryDirectory() as folder:
        data.to_csv(Path(folder, "r.csv"), index=False)
        data.to_parquet(Path(folder, "r.parquet"))
        data.astype("int8").to_stata(Path(folder, "r.dta"), write_index=False)
        pyreadstat.write_sav(data, str(Path(folder, "r.sav")))
        for run in ("r.csv", "r.csv --correlation polychoric", "r.parquet", "r.dta", "r.sav"):
            file, *options = run.split()
            options += ["--items", big5.path("items.csv"), "--missing", "0"]
            rows[run] = {"MB": peak_megabytes(code, "rotate", Path(folder, file), *options)}
    show(rows)


PARTS = (minres, polychoric, a_million_rows)
