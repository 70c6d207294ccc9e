"""The hub's encoders in NumPy, beside sentence-transformers."""

import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import pytest

import fa_rotations_priorimax as fp

from ..reference import Scale
from .jobs import MAIN, arguments_for, priorimax, timed
from .measure import peak_megabytes, show

TEXTS = "import csv; texts = [row['text'] for row in csv.DictReader(open({!r}))]\n"
OURS = "import fa_rotations_priorimax as fp; fp.priors.from_texts(texts, {!r})"
THEIRS = """from sentence_transformers import SentenceTransformer
SentenceTransformer({!r}, local_files_only=True).encode(texts)"""
MODELS = ("all-mpnet-base-v2", "paraphrase-multilingual-MiniLM-L12-v2")
NO_CACHE = {"PRIORIMAX_NO_CACHE": "1"}


def beside_sentence_transformers():
    """seconds for big5's 50 texts, from a cold process with the model on disk and no cache"""
    if not find_spec("sentence_transformers"):
        pytest.skip("needs sentence-transformers")
    from sentence_transformers import SentenceTransformer

    read, rows = TEXTS.format(str(Scale("big5").path("items.csv"))), {}
    for model in MODELS:
        SentenceTransformer(model)
        jobs = {
            name: ([sys.executable, "-c", read + code.format(model)], NO_CACHE)
            for name, code in {"ours": OURS, "theirs": THEIRS}.items()
        }
        with tempfile.TemporaryDirectory() as folder:
            times = timed(jobs, Path(folder))
        rows[model] = times | {"ratio": times["ours"] / times["theirs"]}
    show(rows, 3)


def whole_analysis():
    """`priorimax analyse` of big5, in imports of factor_analyzer, and its peak memory"""
    fp.priors.from_texts(["One text.", "Another.", "A third."], "mpnet")
    job = ["analyse", *arguments_for("big5")]
    jobs = {
        "unit": ([sys.executable, "-c", "import factor_analyzer"], {}),
        "new texts": (priorimax(*job), NO_CACHE),
        "cached": (priorimax(*job), {}),
        "cached, with use": (priorimax(*job, "--encoder=use"), {}),
    }
    with tempfile.TemporaryDirectory() as folder:
        times = timed(jobs, Path(folder))
    unit = times.pop("unit")
    show({name: {"units": time / unit} for name, time in times.items()}, 3)
    code = f"import os; os.environ.update({NO_CACHE})\n{MAIN}"
    print(f"\nThe unit is {unit:.2f} s. New texts take {peak_megabytes(code, *job):.0f} MB.")


PARTS = (beside_sentence_transformers, whole_analysis)
