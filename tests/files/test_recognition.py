"""Which tables count as loadings, and which matrix as their Φ."""

import warnings

import numpy as np
import pandas as pd
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.plugin import as_solution

from . import layouts
from .layouts import Case
from .programs import ITEMS, LOADINGS, OBLIQUE, PHI, rows
from .test_layouts import assert_equal
from .test_loadings import assert_is_the_example

pytestmark = pytest.mark.filterwarnings("error")

TABLE = "           MR1    MR2\n" + rows("{:<7}{:7.3f}{:7.3f}") + "\n"
MATRIX = "       MR1    MR2\nMR1  1.000 -0.312\nMR2 -0.312  1.000\n"
STRUCTURE = pd.DataFrame(LOADINGS @ PHI, ITEMS, ["MR1", "MR2"]).round(3)
CSV = "item,F1,F2\n" + rows("{},{},{}") + "\n"


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.out", f"Mplus VERSION 8\n\nSTARTING VALUES\n\nLAMBDA\n{TABLE}", "no table"),
        ("a.txt", "R-Square:\n         Estimate\n" + rows("{0:<7}{3:10.3f}"), "no table"),
        ("a.lst", f"The FACTOR Procedure\nStandardized Scoring Coefficients\n{TABLE}", "Scoring"),
        ("a.txt", f"> fit$weights\n{TABLE}", "not marked as loadings"),
        ("a.txt", f"> fit$loadings^2\n{TABLE}", "not marked as loadings"),
        ("a.txt", f"> x\n{TABLE}> y\n{TABLE}", "not marked as loadings"),
        ("a.txt", f"> fit$Structure\n\nLoadings:\n{TABLE}", "not marked as loadings"),
        ("a.txt", "Loadings:\n" + TABLE.replace("   MR", "Comp."), "eigenvectors"),
        ("a.log", f"Principal components (eigenvectors)\n\n{TABLE}", "pcf"),
        ("a.txt", f"> library(psych)\nLoading required package: x\n{TABLE}{MATRIX}", "no table"),
        ("a.md", f"```\nThe loadings are fine.\n{TABLE.replace('MR', 'wave')}", "no table"),
        ("weights.csv", CSV, "not marked as loadings"),
        ("structure_promax.csv", CSV, "structure matrix"),
        ("a.csv", f"Oblimin structure\n{CSV}", "structure matrix"),
        ("a.csv", ",1,2,3\na,.2,.5,.3\nb,.1,.5,.4\nc,.3,.3,.4\nd,.6,.3,.1\n", "proportions"),
        ("a.csv", ",raw_alpha,std.alpha,S/N\n" + rows("{},.7,.7,{:.2f}"), "item statistics"),
        ("a.csv", "Loadings\nIndicator,Estimate,SE\n" + rows("{},{},.05"), "model's estimates"),
        ("a.csv", "factor,item,loading\nA,a,.5\nA,b,.6\nB,c,.7\nB,d,.6\n", "several factors"),
        ("a.csv", "item,F1,F2,mine\n" + rows("{0},{1},{2},0.3{3:.0f}"), "may be a factor"),
        ("a.txt", f"Varimax\n{TABLE} [ reached getOption('max.print') ]", "cut short"),
        ("a.txt", "Loadings:\nF1 F2\na 0.7 0.1\nb 0.6\nc 0.5\nd 0.1 0.7\n", "does not fit"),
    ],
)
@pytest.mark.parametrize("options", [{}, {"blanks_as_zero": True, "phi": PHI}])
def test_look_alikes_are_refused(name, text, message, options, write):
    with pytest.raises(ValueError, match=message):
        fp.read_solutions(write(name, text), **options)


@pytest.mark.parametrize(
    "after",
    [
        f"> cor(fit$scores)\n{MATRIX}",
        f"> other$Phi\n{MATRIX}",
        "> cor(d)\n       age  wage\nage  1.00  0.47\nwage 0.47  1.00\n",
        f"> summary(b)\nFactor analysis with Call: fa(d)\n With factor correlations of\n{MATRIX}",
    ],
)
@pytest.mark.parametrize("title", ["\nLoadings:\n", ""])
def test_a_phi_of_something_else_is_not_taken(title, after, write):
    with pytest.raises(ValueError, match=r"\(phi\) are missing"):
        as_solution(write("a.txt", f"> fit <- fa(d, 2)\n> fit$loadings\n{title}{TABLE}{after}"))


def test_each_phi_goes_to_its_own_table(write):
    first, second = ",F1,F2\nF1,1,-0.312\nF2,-0.312,1\n", ",F1,F2\nF1,1,0.2\nF2,0.2,1\n"
    a, b, phi = f"Pattern A\n{CSV}\n", f"Pattern B\n{CSV}\n", "Factor correlations\n{}\n".format
    for text in (a + phi(first) + b + phi(second), phi(first) + a + phi(second) + b):
        solutions = fp.read_solutions(write("a.csv", text))
        assert [s.phi.iloc[0, 1] for s in solutions.values()] == [-0.312, 0.2]
    write("a_phi.csv", first)
    with pytest.raises(ValueError, match=r"\(phi\) are missing"):
        fp.read_solutions(write("a.csv", a + b + phi(first) + phi(second)))


def test_a_log_that_repeats_a_solution_has_one(write):
    cut = OBLIQUE["psych.txt"].replace("  0.021", " " * 7)
    structure = f"Loadings:\n{STRUCTURE.to_string()}\n"
    assert_is_the_example(as_solution(write("a.txt", f"{cut}\nLoadings:\n{TABLE}\n{structure}")))


def test_an_untitled_table_is_not_dropped_without_a_word(write):
    with pytest.warns(fp.PriorimaxWarning, match="line 17: a table with factors in columns"):
        assert_is_the_example(as_solution(write("a.txt", f"{OBLIQUE['psych.txt']}\n> x\n{TABLE}")))


def test_every_mplus_level_and_model_is_accounted_for(write):
    head, _, tables = layouts.mplus_efa(Case.draw(0, True)).partition("\n")
    text = f"{head}\nWITHIN LEVEL RESULTS\n{tables}BETWEEN LEVEL RESULTS\n{tables}"
    text += "EXPLORATORY FACTOR ANALYSIS WITH 9 FACTOR(S):\n\nNO CONVERGENCE.\n"
    with pytest.warns(fp.PriorimaxWarning, match="9 factor.*no loadings"):
        names = list(fp.read_solutions(write("a.out", text)))
    assert [name.split(", ")[1] for name in names] == ["within", "between"]


AFTER_RESULTS = """
MODEL MODIFICATION INDICES

                                   M.I.     E.P.C.  Std E.P.C.  StdYX E.P.C.

BY Statements

F1       BY {0}                  14.210     0.230      0.230        0.190

WITH Statements

{0}      WITH {1}                11.050     0.120      0.120        0.210

CONFIDENCE INTERVALS OF STANDARDIZED MODEL RESULTS

STDYX Standardization

                  Lower 2.5%    Estimate  Upper 2.5%

 F1       BY
    {0}                0.100       0.200       0.300
"""


@pytest.mark.parametrize("start", ["MODEL RESULTS", "STDYX Standardization"])
@pytest.mark.parametrize(
    "header", ["Estimate       S.E.  Est./S.E.    P-Value", "StdYX  StdY  Std"]
)
def test_what_follows_the_results_of_mplus_is_passed_over(start, header, write):
    case = Case.draw(3, True)
    raw, title, rest = layouts.mplus_esem(case).partition("STDYX Standardization")
    rest = rest.replace("Estimate       S.E.  Est./S.E.    P-Value", header, 1)
    text = "OUTPUT: StdYX MOD;\n" + raw * (start == "MODEL RESULTS") + title + rest
    after = AFTER_RESULTS.format(*case.items)
    assert_equal(as_solution(write("a.out", text + after)), case)
    with pytest.raises(ValueError, match="only unstandardised"):
        as_solution(write("b.out", raw + after))


def test_an_excerpt_of_sas_is_known_by_its_other_tables(write):
    text = "Rotated Factor Pattern\n\nFactor1 Factor2\n\n" + rows("{} {:.5f} {:.5f}")
    after = "\n\n\nVariance Explained by Each Factor\n\nFactor1 Factor2\n\n1.82 1.51\n"
    assert_is_the_example(as_solution(write("a.lst", text + after)), None)


def test_a_schmid_leiman_table_is_orthogonal_whatever_led_to_it(write):
    body = rows("{},0.3,{},{}")
    for title, names in [("Oblimin loadings", "g,F1*,F2*"), ("Schmid-Leiman, promax", "g,F1,F2")]:
        solution = as_solution(write("a.csv", f"{title}\nitem,{names}\n{body}"))
        np.testing.assert_allclose(solution.structure[:, 1:], LOADINGS)
    for title in ["Oblimin loadings", "Oblique bi-geomin loadings and omega"]:
        with pytest.raises(ValueError, match=r"\(phi\) are missing"):
            as_solution(write("b.csv", f"{title}\nitem,g,F1,F2\n{body}"))


@pytest.mark.parametrize(
    "above",
    [
        '> fit <- fa(d, 2, rotate = "oblimin")\n> L <- fit$loadings\n> print(L)\n\nLoadings:',
        "> fit <- fa(d, 2)\n> L <- unclass(fit$loadings)\n> print(L)\n\nLoadings:",
    ],
)
def test_loadings_taken_out_of_an_oblique_fit_need_phi(above, write):
    with pytest.raises(ValueError, match=r"\(phi\) are missing"):
        as_solution(write("a.txt", f"{above}\n MR1 MR2\n" + rows("{} {:.3f} {:.3f}")))


def test_the_starred_loadings_of_lavaan_need_phi(write):
    with pytest.raises(ValueError, match=r"\(phi\) are missing"):
        as_solution(write("a.txt", "> print(fit)\n\n f1 f2\n" + rows("{} {:.3f}* {:.3f}")))


def test_blanks_do_not_excuse_wrong_communalities(write):
    text = "item,F1,F2,h2\n" + rows("{},{},{},0.95").replace("0.021", "").replace("0.018", "")
    with pytest.raises(ValueError, match="do not give the communalities"):
        as_solution(write("a.csv", text), blanks_as_zero=True)


@pytest.mark.parametrize("cut", [0, 0.05])
def test_factanal_with_phi_in_another_order(cut, write):
    warnings.filterwarnings("ignore", ".*read as zero")
    case = Case.draw(2, True, cut)
    case.digits, right = 3, layouts.factanal(case)
    signs = np.where(np.arange(case.k), 1, -1)
    phi, case.exact_phi = case.exact_phi, case.exact_phi * np.outer(signs, signs)
    marker = "Factor Correlations"
    path = write("a.txt", right.split(marker)[0] + marker + layouts.factanal(case).split(marker)[1])
    if cut:
        with pytest.warns(fp.PriorimaxWarning, match="rearranged|read as zero"):
            np.testing.assert_allclose(as_solution(path, blanks_as_zero=True).phi, phi, atol=1e-3)
    else:
        with pytest.raises(ValueError, match="in another order"):
            as_solution(path, blanks_as_zero=True)
    np.testing.assert_allclose(as_solution(path, blanks_as_zero=True, phi=phi).phi, phi)


@pytest.mark.parametrize(
    "tail",
    [
        "F1,1,\nF2,-0.312,1\n",
        ",,\nFactor correlations,,\nFactor 1,—,-.312\nFactor 2,,—\nNote. Promax.\n",
        "Eigenvalue,2.1,1.2\nAlpha,.8,.7\nFactor correlations\n2,-.312,\n",
    ],
)
def test_phi_in_the_last_rows(tail, write):
    assert_is_the_example(as_solution(write("a.csv", CSV + tail)))


def test_an_unnumbered_factor_is_kept(write):
    table = pd.DataFrame(LOADINGS, ITEMS, ["F1", "F2"]).assign(Method=[0.3, 0, 0.4, -0.1, 0, 0.3])
    with pytest.warns(fp.PriorimaxWarning, match="taken for factors: Method"):
        solution = as_solution(write("varimax.csv", table.to_csv()))
    pd.testing.assert_frame_equal(solution.loadings, table)


@pytest.mark.parametrize(
    "text",
    [
        "   Rotated Component Matrix\n╭───╮\n│        │   1   │   2   │\n"
        + rows("│{:<8}│{:7.3f}│{:7.3f}│"),
        "Matriz de componente rotadoa\n\tComponente\n\t1\t2\n" + rows("{}\t{}\t{}"),
        "Rotated Component Matrixa\n,Raw,,Rescaled\n,1,2,1,2\n" + rows("{},1.5,2.5,{},{}"),
        "        Low mood Company\n" + rows("{:<8}{:8.3f}{:8.3f}"),
        "     item     F1     F2\n" + rows("1 {:>7}{:7.3f}{:7.3f}"),
        TABLE.replace("social", "\nsocial"),
        CSV.replace("social", "Cronbach's alpha,.81,.75\nsocial"),
        CSV.replace("0.021", "2.1×10⁻²").replace("0.018", "1.8e -2"),
        "item,F1,F2,u2,u2,p2\n" + rows("{0},{1},{2},{3:.3f},{3:.3f},0.5", np.eye(2)),
        pd.DataFrame(LOADINGS, ITEMS).rename_axis("item").to_html(),
    ],
)
def test_more_ways_to_write_a_table(text, write):
    assert_is_the_example(as_solution(write("varimax.txt", text)), None)


def test_items_that_look_like_something_else(write):
    names = ["Variance in mood", "# of drinks", "1.2", "Note taking in class is a habit", "F1", "2"]
    table = pd.DataFrame(LOADINGS, [*names[:5], "Total sleep time"], ["F1", "F2"])
    table.iloc[0] = [1, 0]
    text = table.to_csv(float_format="%g")
    pd.testing.assert_frame_equal(as_solution(write("varimax.csv", text)).loadings, table)


def test_a_lone_column_gets_a_warning(write):
    with pytest.warns(fp.PriorimaxWarning, match="'x' was taken for the loadings"):
        as_solution(write("a.csv", ",x\n" + rows("{},{}")))


def test_stata_names_match_their_one_item(write):
    text = OBLIQUE["stata-common.log"]
    prior = fp.priors.from_groups(dict(zip(ITEMS, "aaabbb", strict=True)))
    expected = fp.score(write("a.log", text), prior).omega
    longer = {"worried": "worried_a_great_deal"}
    path = write("b.log", text.replace("     worried", "worried_a_~l"))
    assert fp.score(path, prior.rename(index=longer, columns=longer)).omega == expected


@pytest.mark.slow
def test_many_failures_make_one_short_error(write):
    texts = (layouts.spss_text(Case.draw(seed, True, cut=0.3)) for seed in range(40))
    path = write("a.txt", "".join(texts))
    with pytest.raises(ValueError, match=r"blank is not a zero.*and 36 more") as caught:
        fp.read_solutions(path)
    assert len(str(caught.value)) < 800
