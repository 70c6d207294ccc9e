"""Confirmatory factor analysis, against lavaan."""

import json
import os
import sys
import warnings
from itertools import combinations
from pathlib import Path

import docx
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.report.plots.path_diagram import paths_size

from .reference import Scale
from .simulated import analysed, clusters, outputs, population, ratings, sample, word_tables

pytestmark = pytest.mark.slow
LAVAAN = Path(__file__).parent / "stored" / "lavaan"


def key_of(answers, *sizes):
    return pd.DataFrame({"scale": np.repeat(list("ABCDE")[: len(sizes)], sizes)}, answers.columns)


def test_hsq_matches_lavaan(cli):
    hsq = Scale("hsq")
    theirs = json.loads(hsq.path("confirmatory_lavaan.json").read_text())
    plain, scaled = theirs["cfa"], theirs["cfa_mlm"]
    ours = cli(
        "confirm --missing=-1 --json", hsq.path("responses.csv"), "--items", hsq.path("items.csv")
    ).json
    names = {"chisq": "chi2", "rmsea_lower": "rmsea_low", "rmsea_upper": "rmsea_high"}
    for own, reference in ((ours["fit"], plain), (ours["scaled_fit"], scaled)):
        expected = {names.get(n, n): v for n, v in reference.items() if names.get(n, n) in own}
        assert len(expected) > 5
        assert {name: own[name] for name in expected} == pytest.approx(expected, rel=1e-5)
    for name in ("loadings_se", "ave", "composite_reliability"):
        assert ours[name] == pytest.approx(plain[name], abs=1e-4)
    # lavaan points a factor as its first item does.
    turns = {s: np.sign(ours["loadings"][item]) for item, s in reversed(ours["scales"].items())}
    loadings = {
        item: value * turns[ours["scales"][item]] for item, value in ours["loadings"].items()
    }
    assert loadings == pytest.approx(plain["loadings"], abs=1e-4)
    ours["phi"] = {
        a: {b: r * turns[a] * turns[b] for b, r in own.items()} for a, own in ours["phi"].items()
    }
    for name, reference in (("phi", "factor_correlations"), ("htmt", "htmt")):
        pairs = {f"{a}|{b}": ours[name][a][b] for a, b in combinations(ours["factors"], 2)}
        assert pairs == pytest.approx(plain[reference], abs=1e-4)
    largest = [row["mi"] for row in ours["modification_indices"][:5]]
    assert largest == pytest.approx(list(plain["modification_indices"].values()), rel=1e-3)
    assert ours["comparison"]["one factor"]["df"] == 464


def test_what_the_reference_lacks_matches_r():
    """tests/stored/lavaan/make.R made the values, from the demo."""
    demo, theirs = fp.datasets.load_demo(), json.loads((LAVAAN / "values.json").read_text())
    result = fp.confirm(demo.responses, demo.items)
    np.testing.assert_allclose(result.loadings["se_robust"], theirs["se_robust"], atol=1e-5)
    one = result.comparison.loc["one factor", ["chi2", "cfi", "srmr", "bic"]].astype(float)
    np.testing.assert_allclose(one, theirs["one_factor"], rtol=1e-5)
    changes = result.modification_indices[:5]
    np.testing.assert_allclose(changes["mi"], theirs["mi"], rtol=1e-3)
    np.testing.assert_allclose(changes["expected"], theirs["expected"], atol=1e-3)
    analysis = analysed(demo.responses, demo.items[["scale"]])
    np.testing.assert_allclose(analysis.items["r_rest"], theirs["r_drop"], atol=1e-6)
    np.testing.assert_allclose(analysis.items["alpha_if_dropped"], theirs["alpha_drop"], atol=1e-6)
    np.testing.assert_allclose(analysis.scale_scores["sleep"][:20], theirs["sleep"], atol=1e-6)


def test_units_order_and_a_matrix_change_nothing(demo):
    expected = fp.confirm(demo.responses, demo.items)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fp.PriorimaxWarning)
        units = fp.confirm((demo.responses * np.logspace(-3, 4, 18)).iloc[:, ::-1], demo.items)
    matrix = fp.confirm(demo.responses.corr(), demo.items, sample_size=600)
    for result in (units, matrix):
        assert result.fit["chi2"] == pytest.approx(expected.fit["chi2"])
        np.testing.assert_allclose(
            result.loadings["loading"], expected.loadings["loading"], atol=1e-5
        )
    assert matrix.scaled_fit is None
    assert fp.score(expected, demo.items["text"]).coherence > 0.5


def test_factors_follow_the_reverse_marks():
    answers = ratings((4, 4)).eval("q1 = 6 - q1")
    items = key_of(answers, 4, 4)
    assert np.sign(fp.confirm(answers, items).loadings["loading"][:2]).tolist() == [-1, 1]
    result = fp.confirm(answers, items.assign(reverse=items.index.isin(["q2", "q3", "q4"])))
    assert np.sign(result.loadings["loading"][:2]).tolist() == [1, -1]
    assert result.phi.loc["A", "B"] < 0
    assert result.lavaan.startswith("A =~ q1 + q2 ")


def heywood():
    matrix = population(clusters((3, 4)), 0.0)
    matrix.iloc[:3, :3] = [[1, 0.8, 0.8], [0.8, 1, 0.5], [0.8, 0.5, 1]]
    return matrix


def inseparable():
    return population(clusters((3, 3), 0.5), 1.3)


@pytest.mark.parametrize(
    ("matrix", "sizes", "words"),
    [
        (population(clusters((4, 1)), 0.3), (4, 1), r"not identified.*B \(q5\)"),
        (population(clusters((2,)), 0), (2,), "not identified.*A stands alone"),
        (population(clusters((4, 2)), 0), (4, 2), "not identified.* of B fit as well"),
        (heywood(), (3, 4), r"Heywood.*q1 \(in A\)"),
        (inseparable(), (3, 3), "Heywood.*of A with B is 1.30"),
    ],
)
def test_a_model_that_cannot_be_trusted(matrix, sizes, words):
    with pytest.raises(fp.InputError, match=words):
        fp.confirm(matrix, key_of(matrix, *sizes), sample_size=300)


def test_three_items_have_no_test_of_fit(tmp_path):
    answers = ratings((3,))
    result = fp.confirm(answers, key_of(answers, 3))
    assert "cannot be tested" in result.summary[0]
    fp.report.save(result, tmp_path)
    assert [row[0] for row in word_tables(tmp_path / "report.docx")["Confirmatory Fit"]][-2:] == [
        "AIC",
        "BIC",
    ]


def test_without_semopy_the_error_says_how_to_get_it(cli, folder, monkeypatch):
    monkeypatch.setitem(sys.modules, "semopy", None)
    for command in ("confirm", "analyse --holdout 0.5 --encoder use"):
        run = cli(f"{command} responses.csv --items items.csv")
        assert (run.status, "pip install semopy" in run.err) == (2, True)


@pytest.mark.parametrize("kind", ["analysis", "ml", "priorimax", "file", "polychoric", "cfa"])
def test_a_solution_is_confirmed_only_by_other_rows(kind, demo, prior, tmp_path):
    first, second = demo.responses[:300], demo.responses[300:]
    model = {
        "analysis": lambda: analysed(first[:200], factors=3),
        "polychoric": lambda: analysed(first, correlation="polychoric").solution,
        "cfa": lambda: fp.confirm(first, demo.items).solution,
        "ml": lambda: fp.FactorAnalyzer(3, "oblimin", method="ml").fit(first),
        "priorimax": lambda: fp.FactorAnalyzer(3, "priorimax", prior=prior).fit(first),
        "file": lambda: fp.report.save(analysed(first), tmp_path).with_name("loadings.csv"),
    }[kind]()
    with pytest.warns(fp.PriorimaxWarning, match="also made the solution"):
        fp.confirm(first, model=model)
    result = fp.confirm(second, demo.items.assign(scale=["a", "b"] * 9), model)
    assert result.warnings == []
    key = fp.plugin.as_solution(model).to_frame().abs().idxmax(axis=1).to_frame("scale")
    assert result.fit["chi2"] == pytest.approx(fp.confirm(second, key).fit["chi2"])
    assert list(result.comparison.index) == ["the solution", "one factor", "the key"]


def test_no_confirming_row_reaches_the_exploration(tmp_path):
    answers = ratings((5, 5, 5), 600)
    analysis = analysed(answers, holdout=0.4, factors="coherence")
    held = analysis.held_out
    assert (held.sum(), analysis.confirmation.n_observations) == (240, 240)
    other = answers.copy()
    other[held] = ratings((15,), 240, seed=5).to_numpy()
    changed = analysed(other, holdout=0.4, factors="coherence")
    for one in (changed, analysed(answers[~held], factors="coherence")):
        pd.testing.assert_frame_equal(one.solution.loadings, analysis.solution.loadings)
        pd.testing.assert_frame_equal(one.factor_counts.table, analysis.factor_counts.table)
    alone = fp.confirm(answers[held], model=analysis)
    assert alone.fit["chi2"] == pytest.approx(analysis.confirmation.fit["chi2"])
    assert analysed(answers, holdout=0.4, drop="q1").held_out.equals(held)
    assert len(analysis.scores) == len(analysis.scale_scores) == 600
    for text in outputs(analysis, tmp_path).values():
        assert "360 for the exploratory analysis, and 240 to confirm it" in text
        assert "Confirmatory Fit" in text
    assert len(docx.Document(tmp_path / "report.docx").inline_shapes) == 1


def test_what_the_model_lacks_is_said(demo):
    first, second = demo.responses[:300], demo.responses[300:]
    model = analysed(first, demo.items[["scale"]], drop="C6")
    for drop in (None, "C6"):
        assert "dropped the item C6" in fp.confirm(second, model=model, drop=drop).methods.paragraph
    with pytest.warns(fp.PriorimaxWarning, match="only 3 of the solution's 4 factors"):
        fp.confirm(second, model=model.solution.loadings.assign(spare=0.01) * 0.8)


def test_a_failed_confirmation_leaves_the_exploration():
    answers = ratings((5, 5)).assign(alone=ratings((1,), seed=3)["q1"])
    analysis = analysed(answers, holdout=0.5, factors=3, extraction="pca")
    assert analysis.confirmation is None
    assert "not confirmed" in " ".join(analysis.warnings)


def test_names_stay_text(tmp_path):
    answers = ratings((4, 4), 500)
    names = ['a"); stop("x', "b =~ c + d", "NA", "1", "q5 # x", "A", "é; \\", "=cmd()"]
    answers = answers.set_axis(names, axis=1).assign(sex=["f, x", "m"] * 250)
    items = pd.DataFrame({"item": names, "scale": ["A"] * 4 + ["<b>~~</b>"] * 4})
    result = fp.confirm(answers, items, group="sex")
    assert (
        result.lavaan
        == "factor1 =~ item4 + item1 + item2 + item3\nfactor2 =~ item5 + A + item7 + item8"
    )
    assert "<b>~~" not in fp.report.save(result, tmp_path).read_text("utf-8")


def test_a_report_replaces_only_its_own_files(cli, folder):
    command = "confirm responses.csv --items items.csv --out out"
    assert [cli(line).status for line in (command, command, f"{command} --overwrite")] == [0, 2, 0]
    assert cli("analyse responses.csv --out out --overwrite").status == 0
    assert not [name for name in os.listdir("out") if "lavaan" in name]
    Path("out/confirm_in_lavaan.R").write_text("mine")
    assert cli(f"{command} --overwrite").status == 2


def test_the_path_diagram_is_legible_at_50_items():
    answers = sample(population(clusters((10,) * 5), 0.3), 400)
    texts = [
        f"I often do the rather long-winded thing number {k}, for $5 or $6." for k in range(50)
    ]
    result = fp.confirm(answers, key_of(answers, *[10] * 5).assign(text=texts))
    figure = Figure(figsize=paths_size(result))
    ax = fp.plots.paths(result, figure.add_axes((0, 0, 1, 1)))
    figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in ax.texts]
    assert (len(boxes), figure.get_figheight() <= 8.1) == (50 * 2 + 5 + 10, True)
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert max(box.x1 for box in boxes) < figure.bbox.x1
