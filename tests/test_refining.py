"""Dropping items, scale scores, and groups."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.hosts.semopy import explore_cfa_model

from .simulated import analysed, clusters, outputs, population, ratings, sample


@pytest.mark.slow
def test_dropping_is_the_same_as_leaving_out(demo, prior, tmp_path):
    answers, rest = demo.responses.assign(C6=np.nan), demo.items.drop(["S6", "C6"])
    expected = analysed(answers, rest, prior.loc[rest.index, rest.index])
    for drop in ("S6,c6", [demo.items["text"]["C6"], "S6"]):
        analysis = analysed(answers, demo.items, prior, drop=drop)
        pd.testing.assert_frame_equal(analysis.solution.loadings, expected.solution.loadings)
        assert analysis.solution.omega == expected.solution.omega
    assert "we dropped 2 items: S6, C6." in analysis.methods.paragraph
    assert all("S6, C6" in text for text in outputs(analysis, tmp_path).values())
    with pytest.raises(fp.InputError, match="Cannot drop 'S7'"):
        analysed(answers, demo.items, prior, drop="S1,S7")


@pytest.mark.slow
def test_scale_scores(cli, folder):
    answers = ratings((4, 4)).eval("q2 = 6 - q2").astype(float)
    answers.iloc[0, :4], answers.iloc[1, :4] = [5, 2, np.nan, np.nan], [5, np.nan, np.nan, np.nan]
    answers.assign(id=[f"p{k}" for k in range(400)]).to_csv("a.csv", index=False)
    key = pd.DataFrame({"item": answers.columns, "scale": list("AAAABBBB")})
    key.assign(reverse=key["item"] == "q2").to_csv("key.csv", index=False)
    assert cli("analyse a.csv --items key.csv --out out").status == 0
    scores = pd.read_csv("out/scale_scores.csv", index_col="id")
    assert (scores["A"]["p0"], np.isnan(scores["A"]["p1"])) == (4.5, True)
    np.testing.assert_allclose(scores["B"], answers.iloc[:, 4:].mean(axis=1))
    assert "at least half of the scale" in (folder / "out/report.html").read_text("utf-8")


@pytest.mark.slow
def test_a_group_that_differs_and_one_that_is_only_small(tmp_path):
    moved = clusters((5, 5))
    moved[0] = moved[0, ::-1]
    parts = {
        "large": (clusters((5, 5)), 1500),
        "moved": (moved, 200),
        "small": (clusters((5, 5)), 30),
    }
    tables = [sample(population(p, 0.3), n, n).assign(site=name) for name, (p, n) in parts.items()]
    answers = pd.concat([*tables, tables[0][:5].assign(site="tiny")], ignore_index=True)
    analysis = fp.analyse(answers, factors=2, group="site", permutations=99)
    groups = analysis.groups
    assert groups.summary["n"].to_dict() == {"large": 1500, "moved": 200, "small": 30}
    assert groups.summary["p"]["moved"] == 0.01 < 0.05 < groups.summary["p"]["small"]
    assert groups.items.loc["moved"].index[0] == "q1"
    assert (
        groups.congruence.loc["small", "congruence"].max()
        < groups.congruence.loc["large", "congruence"].min()
    )
    for text in outputs(analysis, tmp_path).values():
        assert "group moved of site differ" in text
        assert "group small of site differ" not in text
        assert "tiny of site was not compared" in text
    assert analysis.to_dict()["groups"]["groups"]["moved"]["n"] == 200


@pytest.mark.slow
def test_groups_are_no_item_and_must_exist(cli, folder):
    ratings((4, 4)).assign(q9=[1, 2] * 200).to_csv("a.csv", index=False)
    assert cli("analyse a.csv --group q9 --permutations 9 --json").json["n_items"] == 8
    assert "no column 'sex'" in cli("analyse a.csv --group sex").err


@pytest.mark.slow
def test_semopys_explorer_names_its_factors_and_warns_of_codes(demo):
    key = demo.items["scale"].replace({"sleep": "Sleep (2 weeks)", "order": "O1"})
    answers = demo.responses.copy()
    answers.iloc[:3, 0] = 99
    with pytest.warns(fp.PriorimaxWarning, match="99"):
        explore_cfa_model(answers, key=key)
    description = explore_cfa_model(answers, key=key, missing=[99])
    names = {line.split()[0] for line in description.splitlines() if "=~" in line}
    assert names == {"Sleep_2_weeks", "company", "scale_O1"}


@pytest.mark.slow
def test_dropping_from_an_array(demo, prior):
    analysis = analysed(demo.responses.to_numpy(), prior=prior.to_numpy(), factors=3, drop=[3])
    named = analysed(demo.responses, prior=prior, factors=3, drop="S4")
    np.testing.assert_allclose(analysis.items["r_rest"], named.items["r_rest"])
    np.testing.assert_allclose(analysis.scale_scores, named.scale_scores)
    assert analysis.solution.omega == pytest.approx(named.solution.omega)


@pytest.mark.slow
def test_groups_have_their_value_labels(tmp_path):
    answers, labels = ratings((4, 4)).assign(sex=[1, 2] * 200), {"sex": {1: "male", 2: "female"}}
    pyreadstat.write_sav(answers, tmp_path / "a.sav", variable_value_labels=labels)
    assert set(analysed(tmp_path / "a.sav", group="sex").groups.loadings) == {"male", "female"}
