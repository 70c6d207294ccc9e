"""`fp.analyse`, and the one pipeline beneath it. The statistics have their own tests against R."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.plugin import RotationMethod, get_manager, hookimpl


@pytest.fixture(scope="module")
def analysis():
    demo = fp.datasets.load_demo()
    return fp.analyse(demo.responses, items=demo.items)


def quick(*args, **options):
    return fp.analyse(*args, n_permutations=0, **options)


@pytest.mark.slow
def test_the_default_is_oblique_and_adds_up(analysis, demo):
    assert analysis.solution.phi.loc["sleep", "order"] == pytest.approx(0.4, abs=0.05)
    assert analysis.variance["cumulative"].iloc[-1] == pytest.approx(analysis.communalities.mean())
    assert analysis.fit["rmsea"] == analysis.fit.rmsea < 0.03
    assert analysis.test.pvalue == 0.001
    item = analysis.items.loc["S3"]
    assert (item["factor"], item["n"]) == ("sleep", 600)
    assert item["sd"] == pytest.approx(demo.responses["S3"].std())
    assert json.loads(json.dumps(analysis.to_dict(), allow_nan=False))["n_factors"] == 3
    assert pickle.loads(pickle.dumps(analysis)).summary == analysis.summary


@pytest.mark.slow
def test_a_frame_a_matrix_and_a_path_agree(analysis, demo, folder):
    before = demo.responses.copy()
    others = [
        quick("responses.csv", items="items.csv"),
        quick(demo.responses[demo.responses.columns[::-1]], items=demo.items),
        quick(demo.responses.corr(), items=demo.items, n_observations=600),
    ]
    for other in others:
        pd.testing.assert_frame_equal(
            other.solution.loadings, analysis.solution.loadings, atol=1e-4
        )
        pd.testing.assert_series_equal(other.fit, analysis.fit, atol=1e-3)
    assert others[-1].scores is None
    assert demo.responses.equals(before)


def test_without_wording_or_key_factors_are_labelled_by_their_strongest_items(demo):
    bare = fp.analyse(demo.responses)
    assert (bare.ranking, bare.test, list(bare.labels.index)) == (None, None, ["F1", "F2", "F3"])
    assert "S2, S1, S3" in list(bare.labels)
    assert list(bare.reliability["n_items"]) == [6, 6, 6]
    assert "ω" not in " ".join([*bare.summary, bare.methods.paragraph])
    assert "I fall asleep" not in bare._repr_html_()


def test_a_factor_points_its_scales_way_even_if_most_items_are_reversed(demo):
    reverse = demo.items.index.isin(["S1", "S2", "S4", "S6", "C3", "C5", "O3", "O5"])
    items = demo.items.assign(reverse=reverse).replace({"scale": {"sleep": "insomnia"}})
    found = quick(demo.responses, items)
    assert found.solution.loadings.loc["S3", "insomnia"] > 0.6
    assert found.solution.phi.loc["insomnia", "order"] < -0.15
    assert found.scores["insomnia"].corr(demo.responses["S3"]) > 0.6


def test_a_factor_is_not_named_after_a_scale_that_it_does_not_hold(demo):
    found = quick(demo.responses, demo.items.assign(scale=list("abcdef") * 3), n_factors=3)
    assert list(found.labels.index) == ["F1", "F2", "F3"]
    assert any("disagrees with the key, which has 6 scales" in point for point in found.attention)


def test_scores_follow_the_formula_and_survive_gaps(analysis, demo):
    z = (demo.responses - demo.responses.mean()) / demo.responses.std()
    weights = np.linalg.solve(demo.responses.corr(), analysis.solution.structure)
    np.testing.assert_allclose(analysis.scores, z @ weights, atol=1e-8)

    gappy = demo.responses.astype(float)
    gappy.iloc[:50, :2] = np.nan
    gappy.iloc[50, 3:] = np.nan
    scores = quick(gappy, demo.items).scores
    assert list(scores.index[scores["sleep"].isna()]) == [50]
    kept = demo.responses.columns[2:]
    exact = np.linalg.solve(demo.responses[kept].corr(), analysis.solution.structure[2:, :])
    expected = (z[kept] @ exact).set_axis(analysis.labels.index, axis=1)
    assert (scores - expected)[:50].abs().max(axis=None) < 0.25


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::fa_rotations_priorimax.PriorimaxWarning")
@pytest.mark.parametrize("options", [{}, {"assisted": True}, {"correlation": "polychoric"}])
@pytest.mark.parametrize("n", [15, 21])
def test_scores_stay_sensible_with_few_rows(n, options, demo):
    spread = quick(demo.responses[:n], demo.items, **options).scores.std()
    assert spread.between(0.5, 2).all()


@pytest.mark.slow
def test_rivals_are_of_the_solutions_kind_and_listed_once(analysis, demo):
    ranking = analysis.ranking.drop("unrotated")
    assert ranking["oblique"].all()
    assert list(ranking.index[ranking["saw_key"]]) == ["target"]
    assert not quick(demo.responses, demo.items, oblique=False).ranking.loc["priorimax", "oblique"]
    everything = fp.rank_rotations(demo.responses, demo.items["text"], key=demo.items["scale"])
    assert everything["omega"].round(7).is_unique
    assert "quartimin" in everything.loc["oblimin", "same_as"]
    assert everything.loc["target", "oblique"]
    with pytest.warns(fp.PriorimaxWarning, match="Target rotation is left out.*3 scales"):
        fewer = fp.rank_rotations(demo.responses, demo.items["text"], 2, key=demo.items["scale"])
    assert not fewer["saw_key"].any()


@pytest.mark.slow
def test_every_entry_point_takes_the_same_settings(demo, prior):
    options = {"correlation": "polychoric", "extraction": "ml", "h": 0.8, "gamma": -0.5}
    data = demo.responses
    omega = quick(data, prior=prior, n_factors=3, rotation="oblimin", **options).solution.omega
    assert fp.bootstrap(data, 3, "oblimin", prior, 2, **options).omega == pytest.approx(omega)
    ranking = fp.rank_rotations(data, prior, 3, methods=["oblimin", "varimax"], **options)
    assert ranking.loc["oblimin", "omega"] == pytest.approx(omega)
    assert quick(data, prior=prior, n_factors=3, rotation="oblimin").solution.omega != omega


@pytest.mark.slow
def test_assistance_is_reported_and_touches_only_the_loadings(demo):
    data = demo.responses[100:140]
    plain, helped = (
        quick(data, demo.items),
        fp.analyse(data, demo.items, assisted=True, n_permutations=19),
    )
    assert any("assisted=True" in point for point in plain.attention)
    assert 0 < helped.assistance.weight < 1
    pd.testing.assert_series_equal(helped.fit, plain.fit)
    pd.testing.assert_frame_equal(helped.reliability, plain.reliability)
    moved = helped.items["factor"] != plain.items["factor"]
    assert list(helped.assistance.moved.index) == list(moved.index[moved])
    assert "repeating the extraction" in helped.methods.paragraph
    assert helped.test.pvalue == 0.05


@pytest.mark.slow
def test_the_assisted_test_does_not_reward_a_shuffled_prior(demo, prior):
    rng, pvalues = np.random.default_rng(0), []
    for _ in range(8):
        order = rng.permutation(18)
        noise = prior.to_numpy()[np.ix_(order, order)]
        found = fp.analyse(demo.responses[:50], None, noise, 3, assisted=True, n_permutations=9)
        pvalues.append(found.test.pvalue)
    assert np.mean(pvalues) > 0.3


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "said", "cited"),
    [
        ({}, "promax from an equamax solution with power = 5 and Kaiser", "Hendrickson"),
        ({"extraction": "ml"}, "maximum likelihood", "Jöreskog"),
        ({"correlation": "polychoric"}, "ordinal α", "Olsson"),
        ({"rotation": "oblimin", "gamma": -1}, "gamma = -1 and no Kaiser", "Jennrich"),
        ({"rotation": "target"}, "the scoring key as its target", "Browne"),
        ({"rotation": "none"}, "not rotated", "Harman"),
    ],
)
def test_the_methods_say_what_was_done(options, said, cited, analysis, demo):
    methods = quick(demo.responses, demo.items, **options).methods
    assert said in methods.paragraph
    assert any(str(reference).startswith(cited) for reference in methods.references)
    assert bool(options) == (said not in analysis.methods.paragraph)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [n for n, m in fp.plugin.rotations().items() if m.accepts("normalize")]
)
def test_the_methods_know_each_rotations_default_normalisation(name, demo):
    def run(**options):
        return quick(demo.responses, demo.items[["scale"]], rotation=name, **options)

    default = run()
    stated = run(normalize="no Kaiser" not in default.methods.rotation)
    assert stated.solution.loadings.equals(default.solution.loadings)


def test_a_notebook_gets_text_as_text(demo):
    items = demo.items.replace({"I keep my desk tidy.": "<b>tidy</b>", "order": "<u>"})
    shown = quick(demo.responses, items)._repr_html_()
    assert "&lt;b&gt;tidy" in shown
    assert "<u>" not in shown


def test_a_plugins_own_options_are_found_in_its_signature(demo):
    seen = {}

    def spin(loadings, oblique=False, random_state=None):
        seen.update(oblique=oblique, seed=random_state)
        return np.eye(3)

    class Plugin:
        @hookimpl
        def fa_rotations_methods(self):
            return [RotationMethod("spin", spin)]

    get_manager().register(Plugin(), "spin")
    try:
        quick(demo.responses, n_factors=3, rotation="spin", random_state=4)
    finally:
        get_manager().unregister(name="spin")
    assert seen == {"oblique": True, "seed": 4}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"extracton": "ml"}, "Did you mean 'extraction'"),
        ({"rotation": "priorimax"}, "no item texts"),
        ({"assisted": True}, "no item texts"),
        ({"rotation": "target"}, "target"),
        ({"rotation": "varimax", "oblique": True}, "oblique"),
        ({"rotation": "none", "gamma": 1}, "needs a rotation"),
        ({"h": 0.7, "rotation_kwargs": {"h": 0.6}}, "twice"),
        ({"n_resamples": 1}, "resamples"),
        ({"n_observations": 100}, "these are responses"),
    ],
)
def test_bad_input(options, message, demo):
    with pytest.raises(ValueError, match=message):
        fp.analyse(demo.responses, **options)


@pytest.mark.slow
def test_pairwise_counts_everyone_who_answered(demo):
    gaps = np.random.default_rng(0).random((200, 18)) < 0.3
    data = demo.responses[:200].mask(gaps)
    data.iloc[0] = np.nan
    result = quick(data, items=demo.items, rows="pairwise")
    assert "answered by 199 people" in result.summary[0]
    assert "from 199 respondents" in result.methods.paragraph
    assert "respondents for some pairs of items" in str(result)


@pytest.mark.slow
@pytest.mark.parametrize(("n_factors", "said"), [(1, "share the one factor"), (2, "none is left")])
def test_items_are_not_blamed_where_their_scale_has_no_factor(demo, n_factors, said):
    text = str(quick(demo.responses, items=demo.items, n_factors=n_factors))
    assert said in text
    assert "other than the scale's" not in text


def test_no_one_factor_is_named_after_the_only_scale(demo):
    result = quick(demo.responses, items=demo.items.assign(scale="all"), n_factors=3)
    assert list(result.solution.loadings) == ["F1", "F2", "F3"]


@pytest.mark.slow
def test_only_help_and_tests_that_happened_are_reported(demo):
    unhelped = quick(demo.responses[:60], items=demo.items, assisted=True, n_factors=1)
    assert unhelped.assistance.weight == 0
    assert "helped" not in str(unhelped)
    assert "shrunk" not in unhelped.methods.paragraph
    helped = str(quick(demo.responses[:60], items=demo.items, assisted=True))
    assert "helped" in helped
    assert "p-value" not in helped


def test_the_methods_do_not_judge_polychoric_fit_by_invalid_indices(demo):
    result = quick(demo.responses[:200], n_factors=3, correlation="polychoric")
    assert "Fit was judged by RMSR" in result.methods.paragraph


@pytest.mark.slow
def test_assistance_does_not_hide_cross_loadings(demo):
    alone = quick(demo.responses[:40], items=demo.items)
    helped = quick(demo.responses[:40], items=demo.items, assisted=True)
    (point,) = [point for point in alone.attention if "several factors" in point]
    assert point.replace("factors:", "factors in the unassisted solution:") in helped.attention
    assert "look cleaner" in str(helped)
