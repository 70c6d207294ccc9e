"""Whole jobs as a user waits for them, in units of ``python -c "import factor_analyzer"``."""

import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.simulation import draw_data, draw_loadings

from ..reference import Scale
from .measure import peak_megabytes, seconds, show

RELEASE = "f729b5f"
ROUNDS = 5
MAIN = "import sys; from fa_rotations_priorimax.cli import main; assert main(sys.argv[1:]) == 0"
PSYCH = """
suppressMessages(library(psych)); a <- commandArgs(TRUE); pdf(NULL)
x <- read.csv(a[1], sep = if (a[3] == "big5") "\\t" else ",")[read.csv(a[2])$item]
x[x == 0] <- NA; x <- na.omit(x)
fa.parallel(x); print(fa(x, as.integer(a[4])))
"""


def priorimax(*arguments):
    return [sys.executable, "-m", "fa_rotations_priorimax", *map(str, arguments)]


def arguments_for(name):
    scale = Scale(name)
    return [scale.path("responses.csv"), "--items", scale.path("items.csv"), "--missing=0"]


def _scale_file(folder, responses, items, extra=""):
    folder.mkdir()
    text = f"[scales.s]\nresponses = '{responses}'\nitems = '{items}'\n{extra}"
    (folder / "scale.toml").write_text(text)
    return folder


def timed(jobs, folder):
    """Return each job's median seconds. The jobs take turns, after one round that is not timed."""
    times = {name: [] for name in jobs}
    for _ in range(1 + ROUNDS):
        for name, (command, environment) in jobs.items():
            shutil.rmtree(folder / "empty", ignore_errors=True)
            scope = {**os.environ, "PRIORIMAX_CACHE_DIR": str(folder / "cache"), **environment}
            start = time.perf_counter()
            subprocess.run(command, cwd=folder, env=scope, capture_output=True, check=True)
            times[name].append(time.perf_counter() - start)
    return {name: float(np.median(runs[1:])) for name, runs in times.items()}


def _released(folder):
    """Unpack release 0.1.0 from the repository's history."""
    archive = subprocess.run(["git", "archive", RELEASE], capture_output=True)
    if archive.returncode:
        pytest.skip("needs the repository's history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder / "release")
    return {"PYTHONPATH": str(folder / "release")}


def commands():
    """commands in units, run again, with an empty cache, and in release 0.1.0"""
    hsq = Scale("hsq")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        files = (hsq.path("responses.csv"), hsq.path("items.csv"), "missing = [-1]\n")
        bare, based = (_scale_file(folder / part, *files) for part in ("bare", "based"))
        subprocess.run(priorimax("check", based, "--update-baseline"), capture_output=True)
        released = {
            "rotate big5": priorimax("rotate", *arguments_for("big5")),
            "rotate big5 --out": priorimax(
                "rotate", *arguments_for("big5"), "--out=o", "--overwrite"
            ),
            "check hsq": priorimax("check", bare),
        }
        new = {
            "check hsq, baseline": priorimax("check", based),
            "analyse big5": priorimax("analyse", *arguments_for("big5")),
            "--help": priorimax("--help"),
        }
        ways = {"again": {}, "first run": {"PRIORIMAX_CACHE_DIR": str(folder / "empty")}}
        jobs = {(j, w): (c, e) for j, c in (released | new).items() for w, e in ways.items()}
        old = _released(folder)
        jobs |= {(job, "0.1.0"): (command, old) for job, command in released.items()}
        times = timed(
            {"unit": ([sys.executable, "-c", "import factor_analyzer"], {}), **jobs}, folder
        )
    unit = times.pop("unit")
    show((pd.Series(times) / unit).unstack(sort=False), 3)
    print(f"\nThe unit is {unit:.2f} s.")


def drop_in():
    """FactorAnalyzer(10, "priorimax").fit on ambi, in rotations alone"""
    ambi = Scale("ambi")
    data, loadings, prior = ambi.responses, ambi.loadings, ambi.prior()
    whole = seconds(fp.FactorAnalyzer(10, "priorimax", prior=prior).fit, data, repeats=9)
    print(f"{whole / seconds(fp.rotate, loadings, prior=prior, repeats=9):.2f}")


def beside_psych():
    """seconds from a cold start: `priorimax analyse`, and R's fa.parallel followed by fa"""
    rscript = shutil.which("Rscript") or pytest.skip("needs R with psych")
    rows = {}
    for name, n_factors in (("big5", 5), ("ambi", 10)):
        data = arguments_for(name)
        ours = priorimax("analyse", *data, "--factors", n_factors)
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "fa.R").write_text(PSYCH)
            jobs = {
                "psych": ([rscript, "fa.R", data[0], data[2], name, str(n_factors)], {}),
                "first run": (ours, {"PRIORIMAX_NO_CACHE": "1"}),
                "again": (ours, {}),
            }
            rows[name] = timed(jobs, Path(folder))
    show(rows, 3)


def _long_questionnaire(folder, n_items):
    """Write 2,000 simulated rows on ten scales, with texts that name each item's topic."""
    rng = np.random.default_rng(0)
    topics = [
        "sleep",
        "money",
        "sport",
        "music",
        "food",
        "work",
        "family",
        "travel",
        "books",
        "weather",
    ]
    scales = [topics[k * 10 // n_items] for k in range(n_items)]
    texts = [f"I think about {topic} on day {k}." for k, topic in enumerate(scales)]
    items = pd.DataFrame({"text": texts, "scale": scales}, [f"q{k}" for k in range(n_items)])
    data = draw_data(rng, *draw_loadings(rng, "simple", "medium", n_items, 10), 2000)
    answers = pd.DataFrame(1 + np.digitize(data, (-1.2, -0.4, 0.4, 1.2)), columns=items.index)
    answers.to_csv(folder / f"{n_items}.csv", index=False)
    items.rename_axis("item").to_csv(folder / f"{n_items}.items.csv")
    return folder / f"{n_items}.csv", folder / f"{n_items}.items.csv"


def growth():
    """seconds and peak megabytes of analyse, and of check with a baseline, on a second run"""
    big5, rows = Scale("big5"), {}
    with tempfile.TemporaryDirectory() as name:
        folder, studies = Path(name), {}
        for times in (1, 10):
            pd.concat([big5.responses] * times).to_csv(folder / f"x{times}.csv", index=False)
            studies[f"big5's rows × {times}"] = (folder / f"x{times}.csv", big5.path("items.csv"))
        studies |= {f"{n} items": _long_questionnaire(folder, n) for n in (50, 250, 500)}
        for k, (study, (responses, items)) in enumerate(studies.items()):
            scale = _scale_file(folder / str(k), responses, items)
            peak_megabytes(MAIN, "check", scale, "--update-baseline")
            rows[study] = {}
            for job in (("analyse", responses, "--items", items), ("check", scale)):
                peak_megabytes(MAIN, *job)  # The two have different encoders to cache.
                start = time.perf_counter()
                megabytes = peak_megabytes(MAIN, *job)
                rows[study] |= {
                    f"{job[0]} s": time.perf_counter() - start,
                    f"{job[0]} MB": megabytes,
                }
    show(rows, 3)


PARTS = (commands, drop_in, beside_psych, growth)
