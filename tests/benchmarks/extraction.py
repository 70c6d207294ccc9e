"""Extraction, polychoric correlations, the number of factors and large files."""

import tempfile
from pathlib import Path

import numpy as np
import pyreadstat

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.correlations import polychoric as ordinal

from ..reference import Scale
from ..test_dimensions import LIKERT, RARE, answers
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


def empty_cells():
    """how far the correction of empty cells moves five-point items: 20 samples of each size"""
    rows = {}
    for name in ("big5", "sd3", "hsq"):
        data = Scale(name).responses
        for n in (len(data), 200, 100, 50):
            samples = [data.sample(n, random_state=s) for s in range(1 if n == len(data) else 20)]
            coded = [ordinal.as_ordinal(x.to_numpy(float)) for x in samples]
            moves = np.abs([ordinal.polychoric(x)[0] - ordinal.polychoric(x, 0)[0] for x in coded])
            moves = moves[:, ~np.eye(data.shape[1], dtype=bool)]
            rows[f"{name}, {n} rows"] = {"share moved": (moves > 0).mean(), "most": moves.max()}
    show(rows, 2)


def number_of_factors():
    """share of 100 simulated samples of 18 items in which parallel analysis is right"""
    seldom = np.r_[0.96, np.zeros(17)]
    designs = {
        "five-point, 150 rows": (150, LIKERT, 0, "pearson"),
        "five-point, 1,000 rows, one item answered by 4%": (1000, LIKERT, seldom, "pearson"),
        "five-point, 500 rows, 30% missing, polychoric": (500, LIKERT, 0.3, "polychoric"),
        "binary, 12% say yes, 400 rows, polychoric": (400, RARE, 0, "polychoric"),
    }
    rows = {name: {} for name in designs}
    for name, (n, cuts, gaps, method) in designs.items():
        for k in (0, 3):
            samples = (answers(n, k, cuts, gaps, seed=seed) for seed in range(100))
            matrices = (fp.extraction.correlate(x, method, "pairwise") for x in samples)
            found = [fp.extraction.parallel_analysis(r, random_state=1000) for r in matrices]
            rows[name][f"{k} factors"] = np.mean(np.equal(found, k))
    show(rows, 2)


def growth():
    """seconds for correlations, and for parallel analysis with MAP, as rows and items grow"""
    rows = {}
    for n, size in ((20_000, 50), (200_000, 50), (2000, 500)):
        data = answers(n, 5, LIKERT, size=size)
        for method in ("pearson", "polychoric"):
            matrix = fp.extraction.correlate(data, method)
            rows[f"{n:,} × {size}, {method}"] = {
                "correlate": seconds(fp.extraction.correlate, data, method),
                "dimensions": seconds(fp.extraction.dimensions, matrix, repeats=3),
            }
    show(rows, 2)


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


PARTS = (minres, polychoric, empty_cells, number_of_factors, growth, a_million_rows)
