"""Saved solutions and rankings come back whole."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.core.shortened import lengthened
from fa_rotations_priorimax.files.stored.loadings_file import loadings_csv
from fa_rotations_priorimax.files.stored.ranking_file import ranking_csv, read_ranking
from fa_rotations_priorimax.plugin import as_solution
from fa_rotations_priorimax.tables.stamp import Stamp
from fa_rotations_priorimax.tables.writing import csv_text

from .programs import ITEMS, LOADINGS, PHI

STORED = Path(__file__).parents[1] / "stored"
OBLIQUE = fp.Solution(pd.DataFrame(LOADINGS, ITEMS, ["F1", "F2"]), PHI, method="priorimax")

pytestmark = pytest.mark.filterwarnings("error")


def saved(solution, folder):
    for name, text in zip(("a.csv", "a_phi.csv"), loadings_csv(solution), strict=True):
        (folder / name).write_text(text, "utf-8")
    return folder / "a.csv"


def test_options_and_wording_weight_come_back(tmp_path):
    options = {"oblique": True, "h": 0.3, "n_starts": np.int64(7), "random_state": None}
    options["solver"] = 'a; "b"]'
    solution = replace(OBLIQUE, options={**options, "target": LOADINGS}, wording_weight=0.0)
    back = as_solution(saved(solution, tmp_path))
    assert (back.method, back.options, back.wording_weight) == ("priorimax", options, 0.0)


def test_version_1_is_written_where_it_says_everything(tmp_path):
    path = saved(OBLIQUE, tmp_path)
    assert path.read_text().startswith("item [priorimax loadings v1; priorimax oblique],F1")
    assert as_solution(path).options == {"oblique": True}
    assert as_solution(STORED / "v1" / "loadings.csv").options == {}


def test_the_stored_version_2():
    solution = as_solution(STORED / "v2" / "loadings.csv")
    assert (solution.method, solution.wording_weight) == ("priorimax_simple", 0.4)
    assert solution.options == {"oblique": True, "weight": 0.25}
    assert solution.loadings.loc["shy", "h2"] == -0.575
    assert solution.phi.loc["sleep", "h2"] == -0.312


@pytest.mark.parametrize("phi", [PHI, None])
@pytest.mark.parametrize(
    "factors",
    [
        ["sleep", "h2"],
        ["item", "=cmd"],
        ["2", "1"],
        ["0.5", "NA"],
        ["Total", "total"],
        ['a;b "c"', "d,e|f\tg"],
        ["Größe", "-x"],
    ],
)
def test_factors_and_items_may_have_any_names(factors, phi, tmp_path):
    items = ["Total; all", "Note; 1", "=1;2", "0.5;", "Factor;", "<table>;"]
    solution = fp.Solution(pd.DataFrame(LOADINGS, items, factors), phi)
    back = as_solution(saved(solution, tmp_path))
    pd.testing.assert_frame_equal(back.loadings, solution.loadings)
    np.testing.assert_array_equal(back.structure, solution.structure)


def test_a_changed_solution_is_refused(tmp_path):
    path = saved(replace(OBLIQUE, wording_weight=0.5), tmp_path)
    text = path.read_text()
    for old, new, message in [
        ("\n", ",0.5\n", "saved with 2 factors"),
        ("0.654", "", "line 4, column F1"),
        ("weight=0.5", "weight", "was edited"),
        (" v2", " v3", "Upgrade"),
    ]:
        path.write_text(text.replace(old, new))
        with pytest.raises(ValueError, match=message):
            as_solution(path)
    path.write_text(text)
    (tmp_path / "a_phi.csv").unlink()
    with pytest.raises(ValueError, match=r"Put a_phi\.csv beside it"):
        as_solution(path)


@pytest.mark.parametrize("kind", ["prior", "ranking", "items", "scores", "phi"])
@pytest.mark.parametrize("values", [LOADINGS, [["some words", "x"]] * 6])
def test_other_stored_tables_are_no_solutions(kind, values, tmp_path):
    (tmp_path / "a.csv").write_text(csv_text(pd.DataFrame(values, ITEMS), Stamp(kind).corner("x")))
    with pytest.raises(ValueError, match=f"priorimax's {kind} table, not a table of loadings"):
        as_solution(tmp_path / "a.csv")


def test_a_ranking_keeps_its_types(tmp_path):
    columns = {
        "omega": [0.5, -1e-9, np.nan],
        "n_items": pd.array([6, 6, None], dtype="Int64"),
        "circular": [True, False, True],
        "note": ["1", "=true, or; not", np.nan],
    }
    ranking = pd.DataFrame(columns, pd.Index(["1", "=a", "true"], name="name"))
    (tmp_path / "ranking.csv").write_text(ranking_csv(ranking))
    pd.testing.assert_frame_equal(read_ranking(tmp_path / "ranking.csv"), ranking)


def test_a_shortened_name_must_fit_one_item():
    full = ["worry_long_a1", "worry_long_b1", "worry_long_b2", "anxiety12"]
    short = ["worry~1", "worry~2", "ANXIETY1"]
    assert lengthened(short, full) == ["worry~1", "worry_long_b2", "ANXIETY1"]
    assert lengthened(["worry~1", "worry_long_a1"], full)[0] == "worry_long_b1"
    assert lengthened(["worry~2", "wo~b2"], full) == ["worry~2", "wo~b2"]
