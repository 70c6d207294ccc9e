"""Tables that stand side by side."""

from itertools import zip_longest

import numpy as np
import openpyxl
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.plugin import as_solution

from .layouts import joined, labelled
from .programs import ITEMS, LOADINGS
from .test_loadings import assert_is_the_example

pytestmark = pytest.mark.filterwarnings("error")

OTHER = (LOADINGS * 0.9).round(3)
CORRELATIONS = [
    ["Factor correlations"],
    ["", "F1", "F2"],
    ["F1", "1.0", "-0.312"],
    ["F2", "-0.312", "1.0"],
]


def table(title, values, names=("F1", "F2"), order=1):
    rows = labelled(ITEMS, [[f"{value:.3f}" for value in row] for row in values])
    return [[title], ["Item", *names], *rows[::order]]


def beside(left, right, gap=1):
    width = max(map(len, left)) + gap
    return [a + [""] * (width - len(a)) + b for a, b in zip_longest(left, right, fillvalue=[])]


@pytest.fixture(params=["a.csv", "a.xlsx", "a.html", "a.md"])
def save(request, tmp_path):
    def save(rows):
        path = tmp_path / request.param
        if path.suffix == ".xlsx":
            book = openpyxl.Workbook()
            for row in rows:
                book.active.append(row)
            book.save(path)
        else:
            cells = {
                ".csv": ("", ",", ""),
                ".md": ("|", "|", "|"),
                ".html": ("<tr><td>", "<td>", ""),
            }
            start, between, end = cells[path.suffix]
            text = "".join(f"{start}{between.join(row)}{end}\n" for row in rows)
            path.write_text(f"<html><table>{text}</table>" if path.suffix == ".html" else text)
        return path

    return save


def assert_are_both(path):
    solutions = fp.read_solutions(path)
    assert [name.split()[-1] for name in solutions] == ["varimax", "quartimax"]
    for solution, values in zip(solutions.values(), (LOADINGS, OTHER), strict=True):
        np.testing.assert_allclose(solution.loadings.loc[ITEMS], values)
        assert solution.phi is None


def assert_is_refused(path):
    with pytest.raises(ValueError, match=r"two columns of one name.*one below another"):
        fp.read_solutions(path)


@pytest.mark.parametrize(("names", "gap"), [(("F1", "F2"), 2), (("MR2", "MR1"), 1)])
def test_each_table_keeps_its_own_order_of_items(names, gap, save):
    right = table("quartimax", OTHER, names, order=-1)
    assert_are_both(save(beside(table("varimax", LOADINGS), right, gap)))


def test_a_caption_is_of_all_the_tables(save):
    rows = [["Oblimin loadings"], *beside(table("Men", LOADINGS), table("Women", OTHER))]
    with pytest.raises(ValueError, match=r"No solution.*\(phi\) are missing"):
        fp.read_solutions(save(rows))


def test_each_table_may_have_its_own_phi(write):
    left = [*table("Promax, men", LOADINGS), [], *CORRELATIONS]
    right = [*table("Promax, women", OTHER), [], *CORRELATIONS]
    text = joined(beside(left, [[c.replace("-0.312", "0.25") for c in row] for row in right]))
    men, women = fp.read_solutions(write("a.csv", text)).values()
    assert_is_the_example(men)
    np.testing.assert_allclose(women.phi, [[1, 0.25], [0.25, 1]])


@pytest.mark.parametrize("below", [CORRELATIONS, [["Note. Promax rotation."]]])
def test_what_could_be_of_either_table_is_not_given_to_one(below, save):
    rows = beside(table("Loadings, men", LOADINGS), table("Loadings, women", OTHER))
    assert_is_refused(save([*rows, [], *below]))


@pytest.mark.parametrize("below", ["Note. Promax rotation.", "|  |F1|F2|\n|F1|1|.3|\n|F2|.3|1|"])
def test_nor_is_what_follows_their_grid(below, write):
    rows = beside(table("Loadings, men", LOADINGS), table("Loadings, women", OTHER))
    assert_is_refused(write("a.md", "".join(f"|{'|'.join(r)}|\n" for r in rows) + f"\n{below}\n"))


@pytest.mark.parametrize(
    "names",
    ["F1 F2 F1 F2", "F1 F1 F2 F2", "MR1 MR2 ML1 ML2", "λ SE λ SE", "Pattern Structure " * 2],
)
def test_tables_that_share_their_labels_are_refused(names, save):
    values = np.column_stack([LOADINGS, OTHER])
    assert_is_refused(save(table("Varimax loadings", values, names.split())))


def test_one_table_in_two_halves_is_refused(save):
    rows = table("Varimax loadings", LOADINGS)
    assert_is_refused(save(beside(rows[:5], rows[:2] + rows[5:])))


def test_labels_on_the_right_are_refused(write):
    rows = [row[::-1] for row in table("Varimax", LOADINGS)]
    assert_is_refused(write("a.csv", joined(beside(rows, rows))))


@pytest.mark.parametrize("corner", ["Item", "Scale"])
def test_communalities_beyond_an_empty_column_stay_with_their_table(corner, write):
    def path(communalities):
        right = table("", communalities, ["h2"])
        right[1][0] = corner
        return write("a.csv", joined(beside(table("Varimax", LOADINGS), right)))

    communalities = (LOADINGS**2).sum(axis=1, keepdims=True)
    assert_is_the_example(as_solution(path(communalities)), None)
    with pytest.raises(ValueError, match="do not give the communalities"):
        as_solution(path(communalities / 2))


def test_other_factors_beyond_a_second_column_of_items_get_a_warning(write):
    rows = beside(table("Varimax", LOADINGS / 2, "AB"), table("", OTHER, "CD"))
    with pytest.warns(fp.PriorimaxWarning, match="stand apart.*C.*D"):
        as_solution(write("a.csv", joined(rows)))


def test_an_error_names_the_line_of_the_file(write):
    text = joined(beside(table("Varimax", LOADINGS), table("Varimax", OTHER)))
    with pytest.warns(fp.PriorimaxWarning, match="line 5 does not fit"):
        assert_is_the_example(
            *fp.read_solutions(write("a.csv", text.replace("0.589", "0.5x9"))).values(), None
        )
