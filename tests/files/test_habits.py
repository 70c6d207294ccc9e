"""The habits of programs, editors and authors that make one solution look different."""

import json
import warnings

import numpy as np
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.plugin import as_solution

from .programs import ITEMS, LOADINGS, PHI, rows

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*read as zero")

CSV = "Varimax\nitem,F1,F2\n" + rows("{},{},{}") + "\n"
SQUARES = (LOADINGS**2).sum(axis=0)
PAIRS = list(zip(ITEMS, LOADINGS, strict=True))
SAS = "The FACTOR Procedure\nRotation Method: Varimax\n\nRotated Factor Pattern\nFactor1 Factor2\n"
STATA = (
    "Rotation: orthogonal varimax\nRotated factor loadings (pattern matrix) and unique variances\n"
    "    Variable |  Factor1   Fact\n> or2\n"
) + "".join(f"{i:>12} | {a:8.4f}  {f'{b:8.4f}'[:5]}\n> {f'{b:8.4f}'[5:]}\n" for i, (a, b) in PAIRS)
PIPES = "| Item | A | B |\n|--|--|--|\n"
SAME = {
    "errors.md": "Varimax loadings\n" + PIPES + rows("| {} | {} (.03) | {} (.04) |"),
    "continued.md": (
        f"Table 1. Varimax loadings\n\n{PIPES}"
        + "".join(f"| {i} | {a} | {b} |\n" for i, (a, b) in PAIRS[:3])
        + f"\nTable 1 (continued)\n\n{PIPES}"
        + "".join(f"| {i} | {a} | {b} |\n" for i, (a, b) in PAIRS[3:])
    ),
    "paper.md": (
        "Prose.\n" * 30
        + f"\nTable 3. Exploratory factor analysis\n\n{PIPES}"
        + rows("| {} | {} | {} |")
        + "\nNote. Varimax rotation.\n"
    ),
    "scales.csv": "Varimax\nScale,Code,F1,F2\n" + rows("Mood,{},{},{}"),
    "names.txt": "Varimax\n           F1      F2\n        (Calm)   (Shy)\n"
    + rows("{:<7}{:7.3f} {:7.3f}"),
    "polars.txt": "Varimax\n│ item    ┆ F1     ┆ F2     │\n│ str     ┆ f64    ┆ f64    │\n"
    + rows("│ {:<7} ┆ {:<6} ┆ {:<6} │"),
    "totals.csv": "item,F1,F2,Communality\n"
    + "".join(f"{i},{a},{b},{a * a + b * b:.3f}\n" for i, (a, b) in PAIRS)
    + "Total Communalities,,,3.1\n",
    "labels_last.lst": SAS + rows("{} {:.5f} {:.5f} Its label"),
    "labels_wrapped.lst": SAS + rows("{} Asked in {:.5f} {:.5f}\n     waves 1 2"),
    "wrapped.log": STATA,
}


@pytest.mark.parametrize("name", SAME)
def test_one_solution_in_many_dresses(name, write):
    solution = as_solution(write(name, SAME[name]))
    assert solution.items == list(ITEMS)
    np.testing.assert_allclose(solution.pattern, LOADINGS, atol=1e-3)


@pytest.mark.parametrize("row", [SQUARES, SQUARES / len(ITEMS), 100 * SQUARES / len(ITEMS)])
def test_a_summary_row_is_known_by_its_numbers(row, write):
    path = write("a.csv", f"{CSV}Aufgeklärt,{row[0]:.2f},{row[1]:.2f}\nGüte,0.8,0.7\n")
    with pytest.warns(fp.PriorimaxWarning, match="left out: Aufgeklärt"):
        assert as_solution(path).items == list(ITEMS)


@pytest.mark.parametrize("label", ["Note taking", "% unemployed", "Percent of time"])
def test_an_item_may_begin_like_a_note(label, write):
    assert as_solution(write("a.csv", f"{CSV}{label},0.5,0.1\n")).items == [*ITEMS, label]


def test_means_and_largest_loadings_are_not_factors(write):
    body = "".join(f"{i},3.2,{a},{b},{max(abs(a), abs(b))}\n" for i, (a, b) in PAIRS)
    with pytest.warns(fp.PriorimaxWarning, match="not taken for factors: M.*Top"):
        solution = as_solution(write("varimax.csv", f"item,M,Calm,Shy,Top\n{body}"))
    assert list(solution.loadings) == ["Calm", "Shy"]
    assert list(as_solution(write("b.csv", CSV.replace("F1,F2", "M,N"))).loadings) == ["M", "N"]


BOXED = "|--|--|--|\n".join(
    [
        "Rotated Factor Matrix(a)\n| |1 |2 |\n",
        "|I like big |.8 | |\n|parties | | |\n",
        "|b1 | | |\n",
        "|c1 | |.7 |\n",
        "|d1 | |.6 |\n",
        "",
    ]
)
WRAPPED = """Rotated Factor Matrix(a)
             1    2
I like big  .8
  parties
b1
c1               .7
d1               .6
"""
DEDENTED = """# Schmid Leiman Factor loadings greater than  0.2
# g   F1*   h2   u2
# a1  0.80       0.64 0.36
# b1             0.01 0.99
# c1        0.70 0.49 0.51
# d1        0.60 0.36 0.64
"""
SORTED = """# Call: fa(r = d, nfactors = 2, rotate = "varimax")
# Standardized loadings (pattern matrix) based upon correlation matrix
# item   ML1   ML2   h2   u2
# a1    2  0.80       0.64 0.36
# b1    1             0.01 0.99
# c1    4        0.70 0.49 0.51
# d1    3        0.60 0.36 0.64
"""
BELOW = "Varimax\nitem,F1,F2\na1,.8,<.30\nb1,<.30,<.30\nc1,<.30,.7\nd1,<.30,.6\n"


@pytest.mark.parametrize("text", [BOXED, WRAPPED, DEDENTED, SORTED, BELOW])
def test_blanks_keep_their_places(text, write):
    solution = as_solution(write("a.txt", text), blanks_as_zero=True)
    assert solution.items == ["I like big parties" if "big" in text else "a1", "b1", "c1", "d1"]
    np.testing.assert_allclose(solution.pattern, [[0.8, 0], [0, 0], [0, 0.7], [0, 0.6]])


@pytest.mark.parametrize("scales", [("Calm", "Shy"), ("Factor 1: Calm", "Factor 2")])
def test_subheadings_among_blanks_are_not_items(scales, write):
    text = "item,F1,F2\n{},,\nq1,.8,\nq2,.7,\n{},,\nq3,,.6\nq4,,.7\n".format(*scales)
    solution = as_solution(write("varimax.csv", text), blanks_as_zero=True)
    assert solution.items == ["q1", "q2", "q3", "q4"]


def test_r_gives_each_column_of_phi_its_own_digits(write):
    table = "           MR1    MR2\n" + rows("{:<7}{:7.3f}{:7.3f}")
    text = f"Oblique rotation method Oblimin\nLoadings:\n{table}\n\nPhi:\n       [,1]  [,2]\n"
    solution = as_solution(write("a.txt", text + "[1,]  1.000 -0.31\n[2,] -0.312  1.00\n"))
    np.testing.assert_allclose(solution.phi, PHI)
    with pytest.raises(ValueError, match="symmetric"):
        as_solution(write("b.txt", text + "[1,]  1.000 -0.33\n[2,] -0.312  1.00\n"))


def test_sas_wraps_the_title_of_a_narrow_pattern(write):
    body = rows("{} {:.5f} {:.5f}")
    text = (
        f"{SAS}{body}\n\n\nRotation Method: Promax\n\nInter-Factor Correlations\nFactor1 Factor2\n"
        "\nFactor1 1.00000 -0.31200\nFactor2 -0.31200 1.00000\n\nRotated Factor Pattern "
        f"(Standardized\nRegression Coefficients)\n\nFactor1 Factor2\n\n{body}\n"
    )
    solutions = fp.read_solutions(write("a.lst", text))
    assert list(solutions) == ["varimax", "promax"]
    np.testing.assert_allclose(solutions["promax"].phi, PHI)


def test_a_wrapped_note_still_names_the_rotation(write):
    text = "Loadings\n             1      2\n" + rows("{:<7}{:7.3f}{:7.3f}")
    text += "\n Note. This extraction method\n was used with a 'oblimin'\n rotation\n"
    with pytest.raises(ValueError, match="oblique"):
        as_solution(write("a.txt", text))


def notebook(*cells):
    shown = [
        {"cell_type": "code", "source": code, "outputs": [{"text": output}]}
        for code, output in cells
    ]
    return json.dumps({"cells": shown})


@pytest.mark.parametrize("show", [str, repr])
def test_a_numpy_matrix_in_a_notebook(show, write):
    def made(rotation, command, output):
        fit = f"fa = FactorAnalyzer(rotation='{rotation}')"
        return write("a.ipynb", notebook((fit, ""), (command, output)))

    solution = as_solution(made("varimax", "fa.loadings_", show(LOADINGS)))
    np.testing.assert_allclose(solution.pattern, LOADINGS)
    with np.printoptions(threshold=2, edgeitems=2):
        shortened = show(LOADINGS)
    for arguments, message in [
        (("varimax", "fa.loadings_", shortened), "cut short"),
        (("varimax", "fa.weights_", show(LOADINGS)), "no table"),
        (("varimax", "loadings.head()", show(LOADINGS[:5])), "no table"),
    ]:
        with pytest.raises(ValueError, match=message):
            as_solution(made(*arguments))


def test_the_rotation_is_traced_through_a_table_of_loadings(write):
    code = "fa = FactorAnalyzer(2)\nloadings = pd.DataFrame(fa.loadings_)"
    with pytest.raises(ValueError, match="oblique"):
        as_solution(write("a.ipynb", notebook((code, ""), ("loadings", str(LOADINGS)))))


TRUE_PHI = np.array([[1, 0.55, 0.1], [0.55, 1, -0.3], [0.1, -0.3, 1]])
OTHER_ORDER = TRUE_PHI[np.ix_([2, 0, 1], [2, 0, 1])]


def factanal(cross, phi, true=TRUE_PHI):
    """A print with blanks, in which each item has one cross-loading of some size."""
    main = np.repeat(np.eye(3), 4, axis=0) * np.tile([0.7, 0.6, 0.55, 0.5], 3)[:, None]
    values = main + cross * np.roll(main > 0, 1, axis=1)
    names = [f"v{k:02}" for k in range(12)]
    unique = 1 - (values @ true * values).sum(axis=1)
    header = " " * 8 + "Factor1 Factor2 Factor3\n"
    cells = [[f"{v:7.3f}" if abs(v) > 0.2 else " " * 7 for v in row] for row in values]
    return (
        f"Uniquenesses:\n{'   '.join(names)}\n{' '.join(f'{u:.3f}' for u in unique)}\n\n"
        f"Loadings:\n{header}"
        + "".join(f"{n:8}{' '.join(row)}\n" for n, row in zip(names, cells, strict=True))
        + f"\n{header}SS loadings {' '.join(f'{s:.3f}' for s in (values**2).sum(axis=0))}\n"
        + f"\nFactor Correlations:\n{header}"
        + "".join(f"Factor{k} {a:7.3f} {b:7.3f} {c:7.3f}\n" for k, (a, b, c) in enumerate(phi, 1))
    )


def test_factanal_with_blanks_is_read_where_the_order_shows(write):
    solution = as_solution(write("a.txt", factanal(0.3, TRUE_PHI)), blanks_as_zero=True)
    np.testing.assert_allclose(solution.phi, TRUE_PHI)
    with pytest.warns(fp.PriorimaxWarning, match="rearranged"):
        solution = as_solution(write("b.txt", factanal(0.3, OTHER_ORDER)), blanks_as_zero=True)
    np.testing.assert_allclose(solution.phi, TRUE_PHI)


def test_factanal_without_evidence_is_read_only_where_little_depends_on_it(write):
    with pytest.raises(ValueError, match="too little to tell"):
        as_solution(write("a.txt", factanal(0, TRUE_PHI)), blanks_as_zero=True)
    even = np.array([[1, 0.3, 0.35], [0.3, 1, 0.4], [0.35, 0.4, 1]])
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        solution = as_solution(write("b.txt", factanal(0, even, even)), blanks_as_zero=True)
    assert any("does not settle" in str(warning.message) for warning in caught)
    np.testing.assert_allclose(solution.phi, even)


def test_factanal_without_its_uniquenesses_gets_a_warning(write):
    text = "Loadings:" + factanal(0.3, TRUE_PHI).split("Loadings:")[1]
    with pytest.warns(fp.PriorimaxWarning, match="Keep the uniquenesses"):
        np.testing.assert_allclose(
            as_solution(write("a.txt", text), blanks_as_zero=True).phi, TRUE_PHI
        )


def test_rotated_eigenvectors_with_blanks_are_refused(write):
    text = "Loadings:\n     PC1   PC2\na  0.577\nb  0.572 0.120\nc  0.570\n"
    with pytest.raises(ValueError, match="eigenvectors"):
        as_solution(write("a.txt", text + "d        0.700\ne        0.695\n"), blanks_as_zero=True)
