"""Tables that stand side by side."""

from itertools import zip_longest

import numpy as np
import openpyxl
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.plugin import as_solution

from .layouts import aligned, joined, labelled
from .programs import ITEMS, LOADINGS, PHI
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


def sharing_labels(left, right):
    return beside([["", *left[0]], *left[1:]], [right[0], *(row[1:] for row in right[1:])], 0)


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


@pytest.mark.parametrize(
    ("names", "gap"),
    [
        (("F1", "F2"), 0),
        (("F1", "F2"), 2),
        (("RC1", "RC2"), 0),
        (("A", "B"), 1),
        (("MR2", "MR1"), 0),
    ],
)
def test_each_table_keeps_its_own_order_of_items(names, gap, save):
    right = table("quartimax", OTHER, names, order=-1)
    assert_are_both(save(beside(table("varimax", LOADINGS), right, gap)))


def test_tables_may_share_their_labels(save):
    assert_are_both(save(sharing_labels(table("varimax", LOADINGS), table("quartimax", OTHER))))


@pytest.mark.parametrize("shared", [False, True])
def test_printed_tables(shared, write):
    left, right = table("varimax", LOADINGS), table("quartimax", OTHER, order=1 if shared else -1)
    rows = sharing_labels(left, right) if shared else beside(left, right)
    (corner, *header), *rows = (row + [""] * (len(rows[1]) - len(row)) for row in rows)
    assert_are_both(write("a.txt", aligned(header, rows, 3, corner)))


def test_a_structure_matrix_beside_its_pattern_is_passed_over(save):
    rows = sharing_labels(table("Pattern", LOADINGS), table("Structure", LOADINGS @ PHI))
    assert_is_the_example(as_solution(save([*rows, [], *CORRELATIONS])))


def test_phi_may_stand_beside_its_table(save):
    assert_is_the_example(as_solution(save(beside(table("Promax", LOADINGS), CORRELATIONS))))


def test_phi_belongs_to_the_table_above_it(save):
    left = [*table("Promax", LOADINGS), [], *CORRELATIONS]
    oblique, orthogonal = fp.read_solutions(save(beside(left, table("Varimax", LOADINGS)))).values()
    assert_is_the_example(oblique)
    assert_is_the_example(orthogonal, None)


def test_tables_may_differ_in_length(save):
    short, long = fp.read_solutions(
        save(beside(table("Varimax", OTHER)[:-2], table("Quartimax", LOADINGS)))
    ).values()
    np.testing.assert_allclose(short.pattern, OTHER[:-2])
    assert_is_the_example(long, None)


def test_an_error_names_the_line_of_the_file(write):
    text = joined(beside(table("Varimax", LOADINGS), table("Varimax", OTHER)))
    with pytest.warns(fp.PriorimaxWarning, match="line 5 does not fit"):
        assert_is_the_example(
            *fp.read_solutions(write("a.csv", text.replace("0.589", "0.5x9"))).values(), None
        )


def test_text_after_the_numbers_stays_with_its_table(write):
    left = [
        [*row, f"Wording {k}"][: 1 if k == 0 else None]
        for k, row in enumerate(table("varimax", LOADINGS))
    ]
    right = table("quartimax", OTHER, order=-1)
    right[1][0] = "Code"
    assert_are_both(write("a.csv", joined(beside(left, right))))


def test_labels_on_the_right_are_refused(write):
    rows = [row[::-1] for row in table("Varimax", LOADINGS)]
    with pytest.raises(ValueError, match="two columns of one name"):
        as_solution(write("a.csv", joined(beside(rows, rows))))


def test_columns_that_take_turns_are_refused(write):
    values = np.column_stack([LOADINGS, OTHER])[:, [0, 2, 1, 3]]
    with pytest.raises(ValueError, match="two columns of one name"):
        as_solution(write("a.csv", joined(table("Varimax", values, ["F1", "F1", "F2", "F2"]))))
