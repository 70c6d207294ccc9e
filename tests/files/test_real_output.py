"""Output that the programs themselves made: R's and statsmodels' here, and others' beforehand."""

import json
import shutil
import subprocess
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from statsmodels.multivariate.factor import Factor

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.plugin import as_solution

from ..reference import shared

pytestmark = pytest.mark.filterwarnings("error::fa_rotations_priorimax.PriorimaxWarning")


@pytest.fixture(scope="module")
def printed_by_r(tmp_path_factory):
    folder, script = tmp_path_factory.mktemp("r"), Path(__file__).with_name("real_output.R")
    if not shutil.which("Rscript"):
        pytest.skip("needs R")
    run = subprocess.run(["Rscript", script], cwd=folder, capture_output=True, text=True)
    if "there is no package called" in run.stderr:
        pytest.skip("needs the R packages psych, GPArotation and lavaan")
    assert run.returncode == 0, run.stderr
    return folder


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    "fa wrapped covariances omega factanal gparotation cfa parameters matrices second twice".split()  # noqa: SIM905
    + [f"narrow_{name}" for name in ("gparotation", "fa", "matrix", "efa", "cfa", "parameters")],
)
def test_what_r_prints(name, printed_by_r):
    expected = pd.read_csv(printed_by_r / f"{name}.csv", index_col=0)
    solution = as_solution(printed_by_r / f"{name}.txt")
    assert sorted(solution.items) == sorted(" ".join(name.split()) for name in expected.index)
    order = [solution.items.index(" ".join(name.split())) for name in expected.index]
    np.testing.assert_allclose(solution.structure[order], expected, atol=0.015)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("unstandardised", "standardized = TRUE"),
        ("regression", "regresses A"),
        ("alpha", "no table"),
    ],
)
def test_what_r_prints_that_is_no_solution(name, message, printed_by_r):
    with pytest.raises(ValueError, match=message):
        fp.read_solutions(printed_by_r / f"{name}.txt", blanks_as_zero=True)


@pytest.mark.slow
@pytest.mark.parametrize("form", ["as_text", "as_html"])
@pytest.mark.parametrize("rotation", ["varimax", "oblimin"])
def test_statsmodels_summary(rotation, form, write):
    fit = Factor(fp.datasets.load_demo().responses, 3).fit()
    fit.rotate(rotation)
    solutions = fp.read_solutions(write("a.txt", getattr(fit.summary(), form)()))
    assert list(solutions) == ["unrotated", rotation]
    assert (solutions[rotation].phi is None) == (rotation == "varimax")
    np.testing.assert_allclose(solutions[rotation].pattern, fit.loadings, atol=1e-4)
    common = fit.loadings_no_rot @ fit.loadings_no_rot.T
    np.testing.assert_allclose(solutions[rotation].common, common, atol=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("cases", ["loadings", "printouts"])
def test_the_shared_cases(cases):
    warnings.filterwarnings("ignore", ".*(read as zero|does not say how|rearranged)")
    folder = shared("cases", cases)
    for name, case in json.loads((folder / "expected.json").read_text("utf-8")).items():
        if not case["n_solutions"]:
            with pytest.raises(ValueError, match=r"another order|structure matrix"):
                fp.read_solutions(folder / name, **case["options"])
            continue
        solutions = list(fp.read_solutions(folder / name, **case["options"]).values())
        assert (len(solutions), solutions[-1].items) == (case["n_solutions"], case["items"])
        structure = case["loadings"] @ np.array(case.get("phi", np.eye(case["n_factors"])))
        np.testing.assert_allclose(solutions[-1].structure, structure, atol=1e-4, err_msg=name)


def test_the_shared_exports():
    sas = fp.read_solutions(shared("exports", "sas_factor.lst"))
    assert [solution.pattern.shape for solution in sas.values()] == [(45, 12), (45, 5), (45, 5)]
    assert sas["varimax"].loadings.loc["GENTLE", "Factor2"] == 0.43911
    two, three = fp.read_solutions(shared("exports", "mplus_bigeomin.out")).values()
    assert (two.phi, three.phi.shape) == (None, (3, 3))
    factor, component = fp.read_solutions(shared("exports", "jasp_g_factor.jasp")).values()
    assert (factor.pattern[0, 0], component.pattern.shape) == (0.965, (7, 1))
    with pytest.raises(ValueError, match=r"are blank.*\(phi\) are missing"):
        fp.read_solutions(shared("exports", "jamovi_efa.omv"))
    with pytest.raises(ValueError, match=r"unstandardised.*STDYX"):
        fp.read_solutions(shared("exports", "mplus_esem_two_groups.out"))
