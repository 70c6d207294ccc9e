"""Coherence as a score, and as the order of a ranking."""

import pickle
from dataclasses import astuple

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.report.ranking_table import ranking_text

from .simulated import clusters, population, sample

NAMES = [f"q{i + 1}" for i in range(12)]
FIRST, SECOND = np.triu_indices(12, 1)


def solution(groups, n_factors=None):
    return pd.DataFrame(0.7 * np.eye(n_factors or max(groups) + 1)[groups], NAMES)


TRUE = [0] * 4 + [1] * 4 + [2] * 4
MOVED = [0] * 3 + [1] * 5 + [2] * 4


@pytest.fixture(scope="module")
def data():
    return sample(population(clusters((4, 4, 4)), 0.3), 200)


@pytest.fixture(scope="module")
def wording():
    vectors = clusters((4, 4, 4), 2) @ np.eye(3, 20) + np.random.RandomState(1).randn(12, 20) / 2
    return fp.priors.from_embeddings(pd.DataFrame(vectors, NAMES))


def residuals(matrix):
    """Each pair's value less the effects of its two items, by least squares, standardised."""
    design, values = np.eye(12)[FIRST] + np.eye(12)[SECOND], np.asarray(matrix)[FIRST, SECOND]
    return stats.zscore(values - design @ np.linalg.lstsq(design, values, rcond=None)[0])


def by_definition(alike, groups, pairs=slice(None)):
    same = np.array(groups)[FIRST] == np.array(groups)[SECOND]
    return stats.pointbiserialr(same[pairs], alike[pairs])[0]


def test_it_is_the_point_biserial_correlation(data, wording):
    alone, both = residuals(wording), residuals(wording) + residuals(data.corr().abs())
    assert fp.score(solution(MOVED), wording).coherence == pytest.approx(
        by_definition(alone, MOVED)
    )
    score = fp.score(solution(MOVED), wording, correlations=data)
    assert score.coherence == pytest.approx(by_definition(both, MOVED))
    for factor, row in score.factor_coherence.iterrows():
        own = np.array(MOVED) == factor
        assert row.coherence == pytest.approx(by_definition(both, MOVED, own[FIRST] | own[SECOND]))
    assert score.factor_coherence["n_items"].tolist() == [3, 5, 4]
    assert score.factor_coherence["least_fitting"][1] == "q4"


def test_the_interval_is_the_jackknifes(wording):
    table = fp.rank({"a": solution(TRUE), "b": solution(MOVED)}, wording, by="coherence")
    alike, kept = residuals(wording), [(i != FIRST) & (i != SECOND) for i in range(12)]
    gaps = [by_definition(alike, MOVED, k) - by_definition(alike, TRUE, k) for k in kept]
    margin = stats.t.ppf(0.975, 11) * np.sqrt(11 * np.var(gaps))
    assert table["difference"]["b"] == pytest.approx(np.diff(table["coherence"])[0])
    assert table["difference_high"]["b"] - table["difference"]["b"] == pytest.approx(margin)


def test_solutions_that_divide_little(wording):
    whole = fp.score(solution(TRUE), wording).coherence
    spare = fp.score(solution(TRUE, 4), wording)
    assert spare.coherence == pytest.approx(whole * 3 / 4)
    assert spare.factor_coherence.iloc[3].isna().tolist() == [True, False, True]
    assert (
        fp.score(solution([0] * 12, 2) * np.linspace(0.5, 1, 12)[:, None], wording).coherence == 0
    )
    assert np.isnan(fp.score(np.linspace(0.3, 0.8, 12)[:, None], wording).coherence)


def test_a_score_is_still_its_three_numbers(wording):
    score = fp.score(solution(TRUE), wording)
    assert fp.Score(*astuple(score)) == score
    assert len(astuple(score)) == 3
    assert pickle.loads(pickle.dumps(score)).coherence == score.coherence
    assert "coherence" in repr(score)


def test_correlations_are_matched_by_name(data, wording, tmp_path):
    def coherence(correlations, loadings=None):
        loadings = solution(MOVED) if loadings is None else loadings
        return fp.score(loadings, wording, correlations=correlations).coherence

    expected, turned = coherence(data), data.iloc[:, ::-1]
    turned.corr().to_csv(tmp_path / "r.csv")
    forms = (
        *(turned, turned.corr(), tmp_path / "r.csv", fp.extraction.correlate(turned)),
        *(data.assign(id="x", age=np.nan), data.assign(age=range(200)).corr()),
        *(data.to_numpy(), data * np.resize([1, -1, 1], 12)),
    )
    assert [coherence(form) for form in forms] == pytest.approx([expected] * len(forms))
    assert coherence(turned, solution(MOVED).to_numpy()) == pytest.approx(expected)
    with pytest.raises(fp.InputError, match="could follow either"):
        coherence(data.to_numpy(), solution(MOVED)[::-1])
    with pytest.raises(fp.InputError, match="Only in the loadings: q1"):
        coherence(data.iloc[:, 1:])
    fewer, part = solution(MOVED)[1:], data.iloc[:, 1:]
    with pytest.warns(fp.PriorimaxWarning, match="lacks q1"):
        tables = [fp.rank(fewer, wording, correlations=c) for c in (data, part.assign(id="x"))]
    assert tables[0]["coherence"].item() == pytest.approx(tables[1]["coherence"].item())
    data.to_csv(tmp_path / "answers.csv", index=False)
    with pytest.raises(fp.InputError, match="pass them as a DataFrame"):
        coherence(tmp_path / "answers.csv")


def test_ranking_across_numbers_of_factors(data, wording):
    solutions = {k: fp.rotate(fp.extraction.extract(data, k), "varimax") for k in (1, 2, 3)}
    solutions["copy"] = solutions[3].loadings.iloc[::-1]
    with pytest.warns(fp.PriorimaxWarning, match="last place of 1 says nothing") as caught:
        table = fp.rank(solutions, wording, by="coherence", correlations=data)
    assert len(caught) == 1
    assert set(table.index[:2]) == {3, "copy"}
    assert list(table.index[2:]) == [2, 1]
    assert table["level"].tolist() == [True, True, False, False]
    with pytest.warns(fp.PriorimaxWarning, match="Coherence can compare them"):
        assert fp.rank(solutions, wording)["omega"].is_monotonic_decreasing
    with pytest.raises(fp.InputError, match="'omega' or 'coherence'"):
        fp.rank(solutions, wording, by="Omega")


def test_rotations_are_ranked_with_the_datas_correlations(data, wording):
    table = fp.rank_rotations(data, wording, 3, methods=["varimax", "priorimax"], by="coherence")
    varimax = fp.rotate(fp.extraction.extract(data, 3), "varimax")
    expected = fp.score(varimax, wording, correlations=data).coherence
    assert table["coherence"]["varimax"] == pytest.approx(expected)
    assert table["coherence"].is_monotonic_decreasing
    assert list(table.index[table["saw_prior"]]) == ["priorimax"]


@pytest.mark.slow
def test_whatever_the_prior_shaped_is_marked(data, wording):
    solutions = {
        "host": fp.FactorAnalyzer(3, "priorimax_simple", prior=wording).fit(data),
        "assisted": fp.rotate(fp.extraction.extract(data, 3, prior=wording), "varimax"),
        "only scored": fp.rotate(fp.extraction.extract(data, 3), "varimax", prior=wording),
    }
    with pytest.warns(fp.PriorimaxWarning, match="circular"):
        marks = fp.rank(solutions, wording, by="coherence")["saw_prior"]
    assert marks.to_dict() == {"host": True, "assisted": True, "only scored": False}


def test_a_line_says_when_the_two_disagree(wording):
    faint = solution(TRUE) * 0.1 + 0.3
    with pytest.warns(fp.PriorimaxWarning, match="like for like"):
        split, agreed = (
            fp.rank({"a": a, "b": solution(MOVED)}, wording) for a in (faint, solution(TRUE))
        )
    assert "omega puts b first, and coherence a." in ranking_text(split)
    assert "disagree" not in ranking_text(agreed)


@pytest.mark.slow
def test_the_command(cli, folder, demo, prior):
    for name, options in {"a": "--factors 2 --rotation varimax", "b": ""}.items():
        assert cli(f"rotate responses.csv --items items.csv --out {name} {options}").status == 0
    demo.responses.corr().to_csv("r.csv")
    command = "rank a/loadings.csv b/loadings.csv --items items.csv --by coherence"
    expected = fp.score("b/loadings.csv", prior, correlations=demo.responses).coherence
    for file in ("responses.csv", "r.csv"):
        best = cli(f"{command} --json --correlations {file}").json[0]
        assert (best["name"], best["saw_prior"]) == ("b/loadings.csv", True)
        assert best["coherence"] == pytest.approx(expected, abs=1e-6)
    run = cli("rank a/loadings.csv b/loadings.csv --by coherence --correlations r.csv")
    assert (run.status, "stand in as the prior" in run.err) == (0, True)
    assert "saw the prior" in cli(command).out
    assert cli(f"{command} --missing 9").status == 2
