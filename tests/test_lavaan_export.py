"""The files for lavaan, and their script in real R."""

import os
import re
import shutil
import subprocess
import warnings

import numpy as np
import pandas as pd
import pytest

import fa_rotations_priorimax as fp

from .simulated import analysed, ratings

pytestmark = pytest.mark.slow
DATA, MODEL, SCRIPT = "lavaan_data.csv", "lavaan_model.txt", "confirm_in_lavaan.R"
OPTIMUM = "This is the report's optimum"


@pytest.fixture(scope="module")
def rscript():
    """Run the script in a folder, and return what R did."""
    check = ["Rscript", "-e", "library(lavaan)"]
    if not shutil.which("Rscript") or subprocess.run(check, capture_output=True).returncode:
        end = pytest.fail if os.environ.get("PRIORIMAX_TESTS_NEED_R") else pytest.skip
        end("needs Rscript on PATH, with lavaan")

    def run(folder, status=0, **environment):
        options = {"capture_output": True, "encoding": "utf-8", "errors": "replace"}
        done = subprocess.run(
            ["Rscript", SCRIPT], cwd=folder, env=os.environ | environment, **options
        )
        assert done.returncode == status, done.stderr
        return done.stdout + done.stderr

    return run


def exported(folder, answers, sizes=(4, 4), reverse=None, **options):
    scales = np.repeat(list("ABC")[: len(sizes)], sizes)
    items = pd.DataFrame({"scale": scales}, answers.columns[: sum(sizes)])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fp.PriorimaxWarning)
        marked = items if reverse is None else items.assign(reverse=reverse)
        result = fp.confirm(answers, marked, **options)
    fp.report.save(result, folder, overwrite=True)
    return result


def grouped(sizes):
    """Return answers with so many rows in each group."""
    groups = [name for name, size in sizes.items() for _ in range(size)]
    return ratings((4, 4), len(groups)).astype(float).assign(site=pd.Series(groups, dtype=object))


def first_chi2(output):
    return float(output.split("as in the report\n")[1].splitlines()[1].split()[0])


def n_groups(output):
    return int(re.search(r"^configural +(\d+)", output, re.MULTILINE)[1]) / 19


def edit(path, change):
    path.write_text(change(path.read_text("utf-8")), "utf-8")


@pytest.mark.parametrize("locale", ["C", "C.UTF-8", "de_DE.ISO-8859-1", "ja_JP.EUC-JP"])
def test_every_row_is_read_in_any_locale(rscript, tmp_path, locale):
    environment = {"LC_ALL": locale}
    if not locale.startswith("C"):
        language, charset = locale.split(".")
        make = ["localedef", "-i", language, "-f", charset, tmp_path / locale]
        if not shutil.which("localedef") or subprocess.run(make, capture_output=True).returncode:
            pytest.skip("needs localedef, with the sources of locales")
        environment["LOCPATH"] = str(tmp_path)
    answers = grouped({"Germany": 100, "Österreich": 100, "日本": 100, "中国": 100, "Ísland": 5})
    result = exported(tmp_path, answers.rename(columns={"q1": "größe", "q2": "質"}), group="site")
    output = rscript(tmp_path, **environment)
    assert first_chi2(output) == pytest.approx(result.fit["chi2"], abs=0.002)
    assert n_groups(output) == 4
    assert 'The group "Ísland" is left out' in output
    assert "Setting LC_" not in output


@pytest.mark.parametrize(
    "names",
    [
        ["1.1", "1.10", "1", "01", "1e0"],
        ["NA", "T", "TRUE", "=x", "-1"],
        [' a "b"', "a, 'b", "#c\\", "d\re", "d\nf", '"); stop("x'],
        [-1, 0, 1],
    ],
)
def test_groups_stay_apart(rscript, tmp_path, names):
    exported(tmp_path, grouped(dict.fromkeys(names, 100)), group="site")
    output = rscript(tmp_path)
    assert n_groups(output) == len(names)
    assert "left out" not in output.lower()


def test_changed_files_are_noticed(rscript, tmp_path):
    exported(tmp_path, grouped({"1.1": 100, "1.10": 100, "1.2": 100}), group="site")
    edit(tmp_path / DATA, lambda text: text.replace(",1.10\n", ",1.1\n"))
    edit(tmp_path / MODEL, lambda text: text + "q1 ~~ q5\n")
    output = rscript(tmp_path)
    assert "This is NOT the report's optimum" in output
    assert "invariance failed: the groups in lavaan_data.csv have been changed" in output
    edit(tmp_path / DATA, lambda text: "".join(text.splitlines(True)[:-1]))
    assert "written with 300 rows and 8 items, but 299 rows" in rscript(tmp_path, status=1)


@pytest.mark.parametrize(
    ("answers", "sizes"),
    [
        *((ratings((4,) * 4, 300, phi=0, seed=seed), (8, 8)) for seed in range(3)),
        (ratings((3,)), (3,)),
        (ratings((4, 4)) * np.logspace(-1, 2, 8) / 3, (4, 4)),
        (
            ratings((4, 4)).set_axis(["T", "F", "row", "NA", "x.", "items", "I", "c"], axis=1),
            (4, 4),
        ),
    ],
)
def test_the_script_reaches_the_optimum(rscript, tmp_path, answers, sizes):
    result = exported(tmp_path, answers, sizes)
    output = rscript(tmp_path)
    assert first_chi2(output) == pytest.approx(result.fit["chi2"], abs=0.002)
    assert OPTIMUM in output
    assert "failed" not in output
    assert "FIML" not in output
    assert "--group COLUMN" in output


def test_factors_point_as_in_the_report(rscript, tmp_path):
    answers = ratings((5, 4)).assign(q1=ratings((1,), seed=9)["q1"], q6=lambda own: 6 - own["q6"])
    answers = answers.mask(np.eye(*answers.shape, dtype=bool))
    result = exported(tmp_path, answers, (5, 4))
    for turn in (1, -1):
        result.loadings["loading"] *= turn
        fp.report.save(result, tmp_path, overwrite=True)
        found = re.findall(r"^\d+ +[AB] +(q\d) +(\S+)", rscript(tmp_path), re.MULTILINE)
        assert len(found) == 2 * 9  # The ordinal fit, and FIML.
        for item, loading in found:
            assert float(loading) == pytest.approx(result.loadings["loading"][item], abs=0.08)


def test_incomplete_rows_are_kept_under_their_own_numbers(tmp_path):
    answers = (ratings((4, 4), 200) / 3).set_axis(range(900, 700, -1))
    answers.iloc[:30, 0] = answers.iloc[40] = np.nan
    result = exported(tmp_path, answers)
    written = pd.read_csv(tmp_path / DATA, index_col=0).rename_axis(None)
    pd.testing.assert_frame_equal(written, answers.drop(860), rtol=1e-12, atol=0)
    assert result.n_observations == 169


def test_held_out_rows_keep_their_numbers(tmp_path):
    answers = ratings((4, 4))
    analysis = analysed(answers, holdout=0.5, factors=2)
    fp.report.save(analysis, tmp_path)
    written = pd.read_csv(tmp_path / DATA, index_col=0)
    assert list(written.index) == list(answers.index[analysis.held_out])


def test_fiml_uses_every_row(rscript, tmp_path):
    answers = ratings((4, 4)).astype(float)
    answers.loc[answers["q2"] > 3, "q1"] = np.nan
    result = exported(tmp_path, answers)
    complete, fiml = rscript(tmp_path).split("(FIML), in all 400 rows")
    assert first_chi2(complete) == pytest.approx(result.fit["chi2"], abs=0.002)
    # The gaps depend on q2, which lowers its loading in the complete rows alone.
    assert float(re.search(r"q2 +(\S+)", fiml)[1]) > result.loadings["loading"]["q2"] + 0.05


def test_groups_that_are_left_out_are_named(rscript, tmp_path):
    sizes = {"a": 100, "b": 100, "flat": 50, "twin": 50, "=few": 19, "unasked": 30, None: 12}
    answers = grouped(sizes)
    site = answers["site"]
    answers.loc[site == "b", "q1"] = answers["q1"].clip(2, 4)
    answers.loc[site == "flat", "q2"] = 3
    answers.loc[site == "twin", "q3"] = answers["q4"]
    answers.loc[site == "unasked", "q5"] = np.nan
    exported(tmp_path, answers, group="site")
    output = rscript(tmp_path)
    assert dict(re.findall(r'The group "(.+)" is left out, because (.+)\.', output)) == {
        "flat": "its complete rows all have one answer to q2",
        "twin": "some of its items are determined by others",
        "=few": "it has 19 of the 20 complete rows that are needed",
        "unasked": "it has 0 of the 20 complete rows that are needed",
    }
    assert "Rows with no group are left out: 12." in output
    assert n_groups(output) == 2


@pytest.mark.parametrize("sizes", [{"a": 200, "b": 10}, {"a": 5, None: 200}])
def test_too_few_groups_get_no_advice_to_give_groups(rscript, tmp_path, sizes):
    exported(tmp_path, grouped(sizes), group="site")
    output = rscript(tmp_path)
    assert "fewer than two groups" in output
    assert "--group" not in output


def test_a_failing_part_does_not_stop_the_others(rscript, tmp_path):
    answers = grouped({"a": 150, "b": 150})
    answers.iloc[:20, 0] = np.nan
    exported(tmp_path, answers, group="site")
    # Only ordered items have thresholds.
    edit(tmp_path / MODEL, lambda text: text + "q1 | t1 + t2 + t3 + t4 + t5 + t6\n")
    output = rscript(tmp_path)
    assert "The ordinal fit failed: " in output
    assert "Tested in 2 groups" in output
    assert "(FIML)" in output


def test_a_folder_of_an_earlier_release_is_replaced(tmp_path):
    earlier = {
        DATA: "row [priorimax lavaan-data v1],q1\n1,2.0\n",
        "lavaan_names.csv": "lavaan [priorimax lavaan-names v1],name,kind\nq1,q1,item\n",
        MODEL: "# Written by fa-rotations-priorimax\nA =~ q1\n",
        SCRIPT: "# Written by fa-rotations-priorimax\nlibrary(lavaan)\n",
    }
    for name, text in earlier.items():
        (tmp_path / name).write_text(text)
    exported(tmp_path, ratings((4, 4)))
    assert all((tmp_path / name).read_text("utf-8") != text for name, text in earlier.items())
