"""How far a solution can differ between processors."""

import pickle
import sys
import warnings
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import fa_rotations_priorimax as fp

from .. import kernels
from ..reference import SCALES, Scale
from .measure import show
from .questionnaires import others

ROTATIONS = {
    "priorimax": ("priorimax", {}),
    "oblique priorimax": ("priorimax", {"oblique": True}),
    "priorimax_simple": ("priorimax_simple", {}),
    "oblique priorimax_simple": ("priorimax_simple", {"oblique": True}),
    **{name: (name, {}) for name in ("promax_equamax", "varimax", "oblimin", "geomin_obl")},
}


def _solutions():
    demo = fp.datasets.load_demo()
    cases = {("reference", s.name): (s.loadings, s.prior()) for s in map(Scale, SCALES)}
    cases["reference", "demo"] = fp.extraction.extract(demo.responses, 3), demo.items["text"]
    for name, case in others().items():
        group = "up to 5 factors" if case.key.nunique() <= 5 else "6 to 25 factors"
        cases[group, name] = case.loadings, case.priors["use"]
    return {
        (label, *case): fp.rotate(loadings, method, prior=prior, **options)
        for case, (loadings, prior) in cases.items()
        for label, (method, options) in ROTATIONS.items()
    }


def between_kernels():
    """largest difference between two of OpenBLAS's kernels: median and worst questionnaire"""
    others()  # Skips where the questionnaires are absent.
    if len(names := kernels.supported()) < 2:
        pytest.skip("needs a processor that supports two kernels")
    runs = [pickle.loads(kernels.under(name, "-m", __name__)) for name in names]
    gaps = {
        case: np.max(
            [
                (
                    np.abs(fp.compare.align(a[case], b[case]).pattern - b[case].pattern).max(),
                    abs(a[case].omega - b[case].omega),
                )
                for a, b in combinations(runs, 2)
            ],
            axis=0,
        )
        for case in runs[0]
    }
    print(f"Kernels: {', '.join(names)}\n")
    table = pd.DataFrame(gaps, ["a loading", "ω"]).T.groupby(level=[0, 1], sort=False)
    show(
        table.agg(["median", "max"])
        .rename(columns=str)
        .pipe(lambda t: t.set_axis(map(", ".join, t.columns), axis=1)),
        2,
    )


PARTS = (between_kernels,)

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    sys.stdout.buffer.write(pickle.dumps(_solutions()))
