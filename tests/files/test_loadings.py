"""Loading tables as other programs write them."""

import csv
import io
import random
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.plugin import as_solution

from ..reference import Scale, shared
from . import programs
from .programs import ITEMS, LOADINGS, OBLIQUE, PHI, rows

BIG5 = {
    "psych_varimax.csv": (0.655234, 1e-6),
    "psych_varimax_semicolon.csv": (0.655234, 1e-6),
    "psych_varimax_table.txt": (0.655234, 1e-6),
    "psych_oblimin.csv": (0.659021, 1e-6),
    "psych_oblimin_print_sorted.txt": (0.659021, 1e-3),
    "gparotation_geominq_print.txt": (0.658324, 1e-3),
    "lavaan_efa_summary.txt": (0.654044, 1e-3),
}


def assert_is_the_example(solution, phi=PHI):
    np.testing.assert_allclose(solution.loadings.loc[ITEMS], LOADINGS)
    assert len(solution.loadings) == 6
    if phi is None:
        assert solution.phi is None
    else:
        np.testing.assert_allclose(solution.phi, phi, atol=2e-4)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", BIG5)
def test_r_exports(name):
    expected, tolerance = BIG5[name]
    omega = fp.score(shared("exports", name), Scale("big5").prior()).omega
    assert omega == pytest.approx(expected, abs=tolerance)


def test_suppressed_loadings_need_consent():
    path = shared("exports", "psych_varimax_print_suppressed.txt")
    with pytest.raises(ValueError, match=r"blank is not a zero.*cutoff = 0"):
        as_solution(path)
    with pytest.warns(fp.PriorimaxWarning):
        filled = as_solution(path, blanks_as_zero=True).loadings
    whole = as_solution(shared("exports", "psych_varimax.csv")).loadings
    np.testing.assert_allclose(filled, whole.where(whole.abs() >= 0.1, 0), atol=6e-4)


def test_mplus_gives_four_solutions_and_no_standard_errors():
    path = shared("exports", "mplus_efa_1_to_4_factors.out")
    solutions = list(fp.read_solutions(path).values())
    assert [solution.pattern.shape for solution in solutions] == [(12, k) for k in (1, 2, 3, 4)]
    np.testing.assert_allclose(solutions[1].structure[9], [-0.027, 0.690], atol=1e-3)
    with pytest.raises(ValueError, match="holds 4 solutions"):
        as_solution(path)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::fa_rotations_priorimax.PriorimaxWarning")
@pytest.mark.parametrize(
    ("name", "count"), [("spss_efa_output.txt", 29), ("spss_efa_ml_promax_output.txt", 29)]
)
def test_spss_gives_every_solution_by_name(name, count):
    solutions = fp.read_solutions(shared("exports", name), blanks_as_zero=True)
    assert len(solutions) == count
    for title, solution in solutions.items():
        assert (solution.phi is not None) == title.endswith(("promax", "oblimin"))
        assert len(solution.items) == 6


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::fa_rotations_priorimax.PriorimaxWarning")
def test_spss_blanks_keep_their_columns():
    path = shared("exports", "spss_efa_output.txt")
    loadings = fp.read_solutions(path, blanks_as_zero=True)["analysis 3, unrotated"].loadings
    assert list(loadings.loc["Trust in media (1=none, 5=complete)"]) == [0, 0.524, 0.448]


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("name", OBLIQUE)
def test_each_programs_layout(name, encoding, write):
    assert_is_the_example(as_solution(write(name, OBLIQUE[name], encoding)))


@pytest.mark.parametrize("name", ["spss.csv", "jamovi.csv"])
def test_the_same_tables_in_excel(name, tmp_path):
    book = openpyxl.Workbook()
    for row in csv.reader(io.StringIO(OBLIQUE[name])):
        book.active.append([float(c) if re.fullmatch(r"-?[\d.]+", c) else c or None for c in row])
    book.save(tmp_path / "table.xlsx")
    assert_is_the_example(as_solution(tmp_path / "table.xlsx"))


def test_a_log_with_two_rotations(write):
    solutions = fp.read_solutions(
        write("a.log", programs.STATA_VARIMAX + OBLIQUE["stata-common.log"])
    )
    assert_is_the_example(solutions["orthogonal varimax (Kaiser off)"], None)
    assert_is_the_example(solutions["oblique promax (Kaiser off)"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.log", programs.STATA_WITHOUT_PHI),
        ("a.csv", OBLIQUE["spss.csv"].partition("Factor Correlation")[0]),
        ("a.csv", OBLIQUE["jamovi.csv"].partition("Summary")[0]),
        ("a.txt", OBLIQUE["psych.txt"].partition(" With")[0]),
        ("a.csv", "item,F1,F2,Uniqueness\n" + rows("{},{},{},{:.3f}")),
        ("a.csv", "Non-orthogonal solution\nitem,F1,F2\n" + rows("{},{},{}")),
        ("a.csv", "item,F1,F2\n" + rows("{},{},{}") + "\nNote. Oblimin as not orthogonal."),
        ("a.csv", "item,F1,F2\n" + rows("{},{},{}") + "\nExtraction: ML. Rotation: promax."),
        ("my_oblimin.csv", "item,F1,F2\n" + rows("{},{},{}")),
    ],
)
def test_a_pattern_without_its_phi_is_refused(name, text, write):
    path = write(name, text)
    with pytest.raises(ValueError, match=r"factor correlations \(phi\) are missing"):
        as_solution(path)
    assert_is_the_example(as_solution(path, phi=PHI))
    assert_is_the_example(as_solution(path, orthogonal=True), None)


def test_a_table_that_does_not_say_is_not_silently_orthogonal(write):
    path = write("a.csv", "item,text,F1,F2\n" + rows("{},Some words,{},{}"))
    with pytest.warns(fp.PriorimaxWarning, match="scored as orthogonal"):
        assert_is_the_example(as_solution(path), None)
    write("a_phi.csv", ",F2,F1\nF2,1,-0.312\nF1,-0.312,1\n")
    assert_is_the_example(as_solution(path))


@pytest.mark.parametrize(
    "text",
    [
        "F1,F2,item\n" + rows("{1},{2},{0}"),
        "Factor loadings and communalities\nitem,F1,F2,MSA\n" + rows("{},{},{},0.8"),
        "Scale,Item,F1,F2\n" + rows("all,{},{},{}"),
        "item,F1,F2\nMood,,\n" + rows("{},{},{}").replace("social", "Company,,\nsocial"),
        "F1,F2,\n" + rows("{1},{2},{0}"),
        "F1\tF2\n" + rows("{}\t{}\t{}"),
        ",,F1,F2\n\n" + rows(",{},{},{}\n") + "\n,Total,1.2,0.8\nSource: wave 2",
        "| item | F1 | F2 |\n|---|---|---|\n" + rows("| {} | {} | {} |"),
    ],
)
def test_other_arrangements_of_a_plain_table(text, write):
    assert_is_the_example(as_solution(write("varimax.txt", text)), None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no table"),
        ("item,F1,F2\n" + rows("{},{},{}").replace("0.654", "0.6x4"), "line 4"),
        ("item,F1,F2\n" + rows("{},{},{}").replace("0.654", "0,654"), "line 4"),
        ("item,F1,F2\n" + rows("{},{},{}").replace("-0.712", "#DIV/0!"), "line 2"),
        ("item,F1,F2\n" + rows("{},{},{}").replace("0.654,-0.233", "(0.654),(0.233)"), "line 4"),
        ("item,F1,F2\n" + rows("{},{},{}").replace("shy", "calm"), "repeated.*calm"),
        ("item,F1,F1\n" + rows("{},{},{}"), "two columns"),
        (",a,b,c\na,1,.2,.3\nb,.2,1,.1\nc,.3,.1,1\n", "correlation matrix"),
        (pd.DataFrame(np.linalg.qr(LOADINGS)[0], ITEMS).to_csv(), "eigenvectors"),
        (OBLIQUE["psych.txt"].replace("-0.312", " 0.612"), "communalities"),
    ],
)
def test_damage_is_named(text, message, write):
    with pytest.raises(ValueError, match=message):
        as_solution(write("varimax.csv", text))


def test_a_column_of_other_statistics_is_not_a_factor(write):
    with pytest.warns(fp.PriorimaxWarning, match="not taken for factors: r_it"):
        solution = as_solution(write("varimax.csv", "item,F1,F2,r_it\n" + rows("{},{},{},0.3")))
    assert_is_the_example(solution, None)


def test_each_sheet_is_a_solution_with_its_own_phi(tmp_path):
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        for sheet in ("oblimin", "Varimax loadings", "Unrotated summary"):
            pd.DataFrame(LOADINGS, ITEMS, ["A", "B"]).to_excel(book, sheet_name=sheet)
        pd.DataFrame(PHI, ["A", "B"], ["A", "B"]).to_excel(book, sheet_name="oblimin phi")
    solutions = fp.read_solutions(tmp_path / "book.xlsx")
    for solution, phi in zip(solutions.values(), (PHI, None, None), strict=True):
        assert_is_the_example(solution, phi)


def test_an_orthogonal_table_takes_no_phi(write):
    path = write("a.csv", "Varimax\nitem,F1,F2\n" + rows("{},{},{}"))
    write("a_phi.csv", ",F1,F2\nF1,1,-0.312\nF2,-0.312,1\n")
    assert_is_the_example(as_solution(path), None)
    with pytest.raises(ValueError, match="says that it is orthogonal"):
        as_solution(path, phi=PHI)


def test_a_bare_phi_after_printed_loadings(write):
    text = "Loadings:\n          MR1    MR2\n" + rows("{:<7}{:7.3f}{:7.3f}")
    text += "\n\n> fit$Phi\n       MR1    MR2\nMR1  1.000 -0.312\nMR2 -0.312  1.000\n"
    assert_is_the_example(as_solution(write("a.txt", text)))


def mutated(text, rng):
    lines = text.split("\n")
    for _ in range(rng.randint(1, 3)):
        k = rng.randrange(len(lines))
        at = rng.randint(0, len(lines[k]))
        junk = rng.choice([*',;\t "*.-|\0é', "1e999", "NaN", "   ", "0.5", "Factor"])
        lines[k : k + 1] = rng.choice(
            [
                [""],
                [lines[k]] * 2,
                [lines[k][:at] + junk + lines[k][at:]],
                [lines[k][:at] + lines[k][at + rng.randint(1, 8) :]],
                [rng.choice(lines)],
            ]
        )
    return "\n".join(lines[: rng.choice([None, None, rng.randint(1, len(lines))])])


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::fa_rotations_priorimax.PriorimaxWarning")
@pytest.mark.parametrize("name", [*OBLIQUE, *BIG5])
def test_fuzzed_files_give_a_result_or_an_error_that_names_the_file(name, write):
    text = OBLIQUE.get(name) or shared("exports", name).read_text()
    rng = random.Random(name)
    for trial in range(25):
        try:
            path = write(name, mutated(text, rng))
            outcome = fp.read_solutions(path, blanks_as_zero=bool(trial % 2))
        except ValueError as error:
            outcome = str(error)
        if isinstance(outcome, str):
            assert name in outcome
        else:
            assert all(np.isfinite(solution.structure).all() for solution in outcome.values())
