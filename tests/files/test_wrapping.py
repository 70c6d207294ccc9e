"""A wide table in blocks of columns is one solution, and so is a fit that is printed twice."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.plugin import as_solution

from . import layouts
from .layouts import Case, aligned, html, joined
from .test_layouts import assert_equal

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*read as zero")


def five_factors(oblique=True, cut=0.0):
    case = Case.draw(0, oblique, cut)
    assert case.k == 5
    return case


def blocks(names, rows, width, show=aligned):
    """Show some columns at a time. A row of a triangle is left out where it is empty."""
    for start in range(0, len(names), width):
        part = [[row[0], *row[1 + start : 1 + start + width]] for row in rows]
        is_triangle = len(rows) == len(names)
        yield show(names[start : start + width], [r for r in part if any(r[1:]) or not is_triangle])


def psych(c, width):
    names = [f"MR{k}" for k in (2, 5, 1, 4, 3)]
    return (
        "Standardized loadings (pattern matrix) based upon correlation matrix\n"
        + "".join(blocks([*names, "h2", "u2", "com"], c.rows(c.h2, 1 - c.h2, 1 + c.h2), width))
        + "\n With factor correlations of\n"
        + "".join(blocks(names, c.phi(names), width))
    )


def efatools(c, width):
    names = c.names("F{}")
    parts = list(blocks(names, c.rows(), width))
    text = "".join(
        f"Factors F{k * width + 1}-F{min(k * width + width, 5)} (block {k + 1}/{len(parts)})\n{p}\n"
        for k, p in enumerate(parts)
    )
    phi = "\n".join(blocks(names, c.phi(names, "lower"), width))
    return f"── Rotated Loadings ───\n\n{text}── Factor Intercorrelations ───\n\n{phi}"


def titled(loadings, phi, form, between="\n", show=aligned):
    """Repeat each title above each of its blocks."""

    def layout(c, width):
        names = c.names(form)
        tables = [(loadings, c.rows()), (phi, c.phi(names, "lower"))]
        parts = (f"{t}\n{part}" for t, rows in tables for part in blocks(names, rows, width, show))
        return between.join(parts)

    return layout


def stata(c, width):
    def show(header, rows):
        table = aligned(
            ["|", *header], [[r[0].rjust(9), "|", *r[1:]] for r in rows], 2, " Variable"
        )
        return "-" * 30 + "\n" + table.replace("\n", "\n----------+-----\n", 1) + "-" * 30 + "\n\n"

    names = c.names("Factor{}")
    return (
        "Rotation: oblique promax\nRotated factor loadings (pattern matrix) and unique variances\n"
        + "".join(blocks([*names, "Uniqueness"], c.rows(1 - c.h2), width, show))
        + "Correlation matrix of the promax(3) rotated common factors\n"
        + "".join(blocks(names, c.phi(names, "lower"), width, show))
    )


def as_csv(header, rows):
    return joined([["", *header], *rows])


def as_markdown(header, rows):
    return "\n" + "".join(f"|{'|'.join(r)}|\n" for r in [["Item", *header], ["--"] * 2, *rows])


PAGE = "\nRotation Method: Promax.\n\n   Survey of 2019    Page 12\n\n"
SPSS = ("Pattern Matrix", "Factor Correlation Matrix", "{}")
OWN = ("Pattern", "Factor correlations", "Factor {}")
WRAPPED = {
    "psych.txt": psych,
    "efatools.txt": efatools,
    "stata.log": stata,
    "mplus.out": titled("GEOMIN ROTATED LOADINGS", "GEOMIN FACTOR CORRELATIONS", "{}"),
    "spss.txt": titled(*SPSS),
    "spss_pages.txt": titled(*SPSS, PAGE),
    "spss.csv": titled(*SPSS, show=as_csv),
    "spss.htm": titled(*SPSS, show=lambda header, rows: html("", header, rows)),
    "own.csv": titled(*OWN, show=as_csv),
    "own.md": titled(*OWN, show=as_markdown),
}


@pytest.mark.slow
@pytest.mark.parametrize("cut", [0, 0.3])
@pytest.mark.parametrize("width", [2, 3, 4])
@pytest.mark.parametrize("name", WRAPPED)
def test_blocks_of_columns_are_one_solution(name, width, cut, write):
    case = five_factors(cut=cut)
    assert_equal(as_solution(write(name, WRAPPED[name](case, width)), blanks_as_zero=True), case)


@pytest.mark.parametrize("between", ["Table 2 (continued)", "Columns 4 through 5", "Study  Page 2"])
def test_a_page_head_does_not_part_two_blocks(between, write):
    case = five_factors(oblique=False)
    first, second = blocks(case.names("F{}"), case.rows(), 3)
    text = f"Table 2. Varimax loadings\n{first}\n{between}\n{second}"
    assert_equal(as_solution(write("a.txt", text)), case)


@pytest.mark.parametrize("title", ["Varimax loadings, five factors", "Standard errors", ""])
def test_a_block_is_not_joined_across_another_table(title, write):
    case = five_factors(oblique=False)
    small = aligned(["F1", "F2", "F3"], [row[:4] for row in case.decoy()])
    wide = "\n".join(blocks(case.names("F{}"), case.rows(), 3))
    path = write("a.txt", f"Varimax loadings, three factors\n{small}\n{title}\n{wide}")
    first, *rest = fp.read_solutions(path, orthogonal=True).values()
    assert first.pattern.shape[1] == 3
    assert len(rest) == (title != "Standard errors")
    for solution in rest:
        assert_equal(solution, case)


@pytest.mark.parametrize("more", ["", " (continued)"])
@pytest.mark.parametrize("suffix", ["txt", "csv", "xlsx"])
def test_a_block_under_another_title_is_not_joined(suffix, more, tmp_path):
    c, path = five_factors(oblique=False), tmp_path / f"a.{suffix}"
    parts = blocks(c.names("F{}"), c.rows(), 3, aligned if suffix == "txt" else as_csv)
    tables = dict(zip(["Varimax, men", f"Varimax, women{more}"], parts, strict=True))
    path.write_text("\n".join(f"{title}\n{part}" for title, part in tables.items()))
    if suffix == "xlsx":
        book = openpyxl.Workbook()
        for title, part in tables.items():
            sheet = book.create_sheet(title)
            for row in part.splitlines():
                sheet.append(row.split(","))
        book.save(path)
    with pytest.warns(fp.PriorimaxWarning) as caught:
        assert [s.pattern.shape[1] for s in fp.read_solutions(path).values()] == [3, 2]
    assert "only a part of a solution" in str(caught[0].message)
    assert "Only the factors F4" in str(caught[1].message)


def test_a_table_that_goes_on_both_ways_is_named_as_a_part(write):
    c = five_factors(oblique=False)
    halves = (blocks(c.names("F{}"), rows, 3) for rows in (c.rows()[:6], c.rows()[6:]))
    parts = [part for pair in zip(*halves, strict=True) for part in pair]
    text = "Varimax loadings\n" + "\nVarimax loadings (continued)\n".join(parts)
    with pytest.warns(fp.PriorimaxWarning) as caught:
        fp.read_solutions(write("a.txt", text))
    assert "line 2: this table may be only a part" in str(caught[0].message)


def test_named_factors_that_merely_follow_are_joined_with_a_warning(write):
    case = five_factors(oblique=False)
    text = "Varimax loadings\n" + "\n".join(blocks(list("ABCDE"), case.rows(), 3))
    with pytest.warns(fp.PriorimaxWarning, match="stand apart.*D.*E"):
        assert_equal(as_solution(write("a.txt", text)), case)


def two_groups(cuts):
    """Print lavaan's standardised parameters as R does, in blocks that begin at some columns."""
    rows = [
        [left, operator, right, str(group), f"{value:.3f}", "0.050"]
        for group, loading in [(1, 0.6), (2, 0.8)]
        for left, operator, right, value in [
            *(("f", "=~", item, loading) for item in "abc"),
            *((item, "~~", item, 1 - loading**2) for item in "abc"),
            *((item, "~1", "", 3.0) for item in "abc"),
        ]
    ]
    rows = [["lhs", "op", "rhs", "group", "est.std", "se"], *rows]
    return "".join(
        f"{k or '':<3}{''.join(cell.rjust(8) for cell in row[a:b])}\n"
        for a, b in zip([0, *cuts], [*cuts, None], strict=True)
        for k, row in enumerate(rows)
    )


@pytest.mark.parametrize("cuts", [[], [3], [4], [3, 4], [3, 5]])
def test_wrapped_parameters_of_lavaan_keep_their_groups(cuts, write):
    solutions = fp.read_solutions(write("a.txt", two_groups(cuts)))
    assert {name: s.pattern.ravel().tolist() for name, s in solutions.items()} == {
        "group 1": [0.6] * 3,
        "group 2": [0.8] * 3,
    }


def test_the_groups_of_lavaan_are_read_once(write):
    summary = "".join(
        f"Group {name}:\n\nLatent Variables:\n      Estimate  Std.all\n  f =~\n"
        + "".join(f"    {item}    1.000    {loading:.3f}\n" for item in "abc")
        + "\nVariances:\n      Estimate  Std.all\n"
        + "".join(f"   .{item}    1.000    {1 - loading**2:.3f}\n" for item in "abc")
        for name, loading in [("1 [men]", 0.6), ("2 [women]", 0.8)]
    )
    path = write("a.txt", f"{summary}\n> standardizedSolution(fit)\n{two_groups([])}")
    assert list(fp.read_solutions(path)) == ["Group 1 [men]", "Group 2 [women]"]


@pytest.mark.parametrize(
    ("titles", "count"),
    [
        (("Varimax loadings", "Varimax loadings, sorted"), 1),
        (("Loadings", "Sorted loadings"), 1),
        (("> round(fit$loadings, 3)", "> round(fit$loadings, 4)"), 1),
        (("Loadings, men", "Loadings, women"), 2),
        (("Varimax loadings, men", "Varimax loadings, women"), 2),
    ],
)
def test_equal_tables_are_one_unless_their_titles_disagree(titles, count, write):
    c = five_factors(oblique=False)
    text = "\n".join(f"{title}\n{aligned(c.names('F{}'), c.rows())}" for title in titles)
    assert len(fp.read_solutions(write("a.txt", text), orthogonal=True)) == count


@pytest.mark.slow
@pytest.mark.parametrize("width", [30, 45])
@pytest.mark.parametrize("labels", ["index", "named index", "column"])
@pytest.mark.parametrize("columns", [range(5), list("ABCDE"), [f"Factor {k}" for k in range(1, 6)]])
def test_pandas_wraps_a_frame(columns, labels, width, write):
    case = five_factors(oblique=False)
    frame = pd.DataFrame(case.exact, case.items, columns).round(case.digits)
    frame = frame if labels == "index" else frame.rename_axis("item")
    frame = frame.reset_index() if labels == "column" else frame
    text = f"Varimax loadings\n{frame.to_string(line_width=width)}"
    assert_equal(as_solution(write("a.txt", text)), case)


def test_numbering_that_begins_again_is_another_solution(write):
    c = five_factors(oblique=False)
    text = aligned(c.names("MR{}"), c.rows()) + aligned(c.names("RC{}"), c.decoy())
    solutions = fp.read_solutions(write("varimax.txt", text), orthogonal=True)
    assert [solution.pattern.shape[1] for solution in solutions.values()] == [5, 5]


@pytest.mark.parametrize("title", ["", "Varimax loadings"])
def test_named_factors_in_a_second_table_are_joined_only_if_it_says_so(title, write):
    case = five_factors(oblique=False)
    first, second = blocks(list("ABCDE"), case.rows(), 3, as_csv)
    with pytest.warns(fp.PriorimaxWarning, match="only a part of a solution"):
        solutions = fp.read_solutions(
            write("varimax.csv", f"Varimax loadings\n{first}\n{title}\n{second}")
        )
    assert [solution.pattern.shape[1] for solution in solutions.values()] == [3, 2]
    text = f"Varimax loadings\n{first}\n{title} (continued)\n{second}"
    assert_equal(as_solution(write("a.csv", text)), case)


def test_sas_need_not_repeat_its_title(write):
    case = five_factors(oblique=False)
    table = "\n".join(blocks(case.names("Factor{}"), case.rows(), 3))
    text = f"Rotation Method: Varimax\n\nRotated Factor Pattern\n\n{table}"
    assert_equal(as_solution(write("a.lst", text)), case)


def test_a_lost_or_damaged_block_is_named(write):
    c = five_factors(oblique=False)
    first, second = blocks(c.names("F{}"), c.rows(), 3)
    with pytest.warns(fp.PriorimaxWarning, match="Only the factors F4.*missing"):
        as_solution(write("a.txt", f"Varimax loadings\n{second}"))
    with pytest.raises(ValueError, match="does not fit the columns F4 F5"):
        as_solution(write("a.txt", f"Varimax loadings\n{first}{second[:-2]}x\n"))


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in layouts.PRINTED if name != "statsmodels.txt"])
def test_a_fit_that_is_printed_twice_is_one_solution(name, write):
    case = five_factors(oblique=name != "factanal.txt")
    assert_equal(as_solution(write(name, f"{layouts.PRINTED[name](case)}\n\n" * 2)), case)


def test_the_whole_print_fills_the_blanks_of_another(write):
    text = layouts.psych(five_factors(cut=0.3)) + layouts.psych(five_factors())
    assert_equal(as_solution(write("a.txt", text)), five_factors())


def test_equal_loadings_with_other_correlations_are_two_solutions(write):
    first, second = five_factors(), five_factors()
    second.exact_phi = (first.exact_phi + np.eye(5)) / 2
    text = layouts.gparotation(first) + layouts.gparotation(second)
    solutions = fp.read_solutions(write("a.txt", text)).values()
    for solution, case in zip(solutions, (first, second), strict=True):
        assert_equal(solution, case)
