"""The comparison of groups. Its rates of rejection are measured in the benchmarks."""

import numpy as np
import pandas as pd
import pytest

import fa_rotations_priorimax as fp

from .grouped import PATTERN, changed, compared, study, waves
from .simulated import analysed

LOW, HIGH = {"phi": 0.0, "n": 600}, {"phi": 0.6, "mean": 0.8, "sd": 1.4, "n": 600}
pytestmark = pytest.mark.slow


def check_even(comparisons):
    """Check that a dozen p-values are neither too small nor too large for chance."""
    values = np.array([groups.summary["p"].iloc[-1] for groups in comparisons])
    assert (values <= 0.05).sum() <= 3
    assert 0.25 < values.mean() < 0.8


@pytest.mark.parametrize(
    ("designs", "options"),
    [
        ([{}, {"mean": 1.5}], {}),
        ([{}, {"n": 100, "blank": 0.3}], {"rows": "pairwise"}),
        ([LOW, HIGH], {"rotation": "varimax"}),
        ([LOW, HIGH], {"factors": 4}),
        ([LOW, {}, {**HIGH, "blank": 0.05}], {"correlation": "polychoric"}),
        ([{**own, "pattern": PATTERN[:5, :1]} for own in (LOW, HIGH)], {"factors": 1}),
        ([{"n": 100, "times": 3}] * 2, {}),
    ],
)
def test_shared_loadings_do_not_differ(designs, options):
    check_even(compared(*study(seed, *designs), count=19, **options) for seed in range(12))


def test_the_same_people_in_both_groups():
    check_even(compared(*waves(seed), count=19) for seed in range(12))


@pytest.mark.parametrize("correlation", ["pearson", "polychoric"])
def test_means_variances_and_correlations_leave_no_trace_in_the_loadings(correlation):
    data = study(0, {**LOW, "n": 20_000}, {**HIGH, "n": 20_000})
    first, second = compared(*data, count=0, correlation=correlation).loadings.values()
    np.testing.assert_allclose(first, second, atol=0.05)
    assert np.sort(first.abs())[:, :2].max() < 0.05


@pytest.mark.parametrize("loadings", [(0, 0.7, 0), (0.3, 0, 0), (0.7, 0.4, 0)])
def test_a_real_difference_is_found_and_only_its_item_is_named(loadings):
    answers, sites, _ = study(
        0, {**LOW, "n": 1500}, {**HIGH, "n": 1500, "blank": 0.2, "pattern": changed(*loadings)}
    )
    analysis = fp.analyse(answers.assign(site=sites), factors=3, group="site", pairwise=True)
    assert list(analysis.groups.items.loc["b"].query("p <= 0.05").index) == ["q1"]
    assert any("b of site differ" in s and "above all for q1." in s for s in analysis.attention)


@pytest.mark.parametrize("correlation", ["pearson", "polychoric"])
def test_order_names_and_recoding_change_nothing(correlation):
    answers, sites, _ = study(1, {"blank": 0.1}, {"mean": 0.8, "n": 80})
    other = answers.assign(q2=6 - answers["q2"]).iloc[:, ::-1].add_prefix("x")
    options = {"rows": "pairwise", "correlation": correlation, "count": 19}
    one = compared(answers, sites, **options)
    two = compared(other, sites.map({"a": "z", "b": "y"}), **options)
    np.testing.assert_allclose(one.summary, two.summary[::-1], atol=1e-4)
    np.testing.assert_allclose(one.items.loc["b", "p"], two.items.loc["y", "p"])
    first, second = one.loadings["b"].to_numpy(), two.loadings["y"].to_numpy()[::-1].copy()
    second[1] *= -1
    np.testing.assert_allclose(first @ first.T, second @ second.T, atol=1e-3)


def test_people_who_answer_once_are_rows_and_copies_add_nothing():
    answers, sites, people = study(2, {}, {})
    once = compared(answers, sites).summary
    pd.testing.assert_frame_equal(once, compared(answers, sites, 10**9 - people).summary)
    thrice = (pd.concat([own] * 3, ignore_index=True) for own in (answers, sites))
    chance = compared(*thrice, np.tile(people, 3)).summary["chance"]
    np.testing.assert_allclose(chance, once["chance"], rtol=0.03)


def test_every_group_that_is_left_out_is_named_with_advice_that_works():
    answers, sites, _ = study(3, {}, {}, {"n": 60}, {"n": 60, "blank": 0.3}, {"n": 5}, {"n": 60})
    answers.loc[sites == "c", ["q4", "q9"]], answers.loc[sites == "f", "q7"] = np.nan, 3
    data = answers.assign(site=sites.mask(sites.index < 7))
    analysis = analysed(data, factors=3, group="site")
    reasons = analysis.groups.left_out
    expected = {"c": '--drop "q4,q9"', "d": "--pairwise", "e": "only 5", "f": "not be fitted.*q7"}
    assert list(reasons) == list(expected)
    sentences = pd.Series(analysis.attention)
    for name, pattern in expected.items():
        assert sentences.str.contains(f"group {name} of site was not.*{pattern}").any()
    assert sentences.str.contains("7 rows have a blank for site").any()
    assert "pairwise" not in reasons["c"]
    for name, advice in {"c": {"drop": "q4,q9"}, "d": {"pairwise": True}}.items():
        assert name in analysed(data, factors=3, group="site", **advice).groups.loadings


def test_groups_that_are_held_out_or_have_few_people():
    answers, sites, people = study(4, {}, {"n": 8, "times": 3})
    groups = compared(answers, sites, people, all_groups=["a", "b", "gone"])
    assert "held out" in groups.left_out["gone"]
    assert "20 people (8)" in groups.left_out["b"]
    assert groups.summary["p"].isna().to_dict() == {"a": True}


def test_too_few_groups_are_named_with_their_rows():
    answers, sites, _ = study(5, {}, {}, {"n": 7})
    answers.loc[sites == "b", "q4"] = np.nan
    with pytest.raises(fp.InputError, match=r"a \(300\), b \(0\), c \(7\).*answers q4"):
        compared(answers, sites)


@pytest.mark.parametrize("correlation", ["pearson", "polychoric"])
def test_items_that_half_a_group_may_not_vary_on_or_answer(correlation):
    answers, sites, _ = study(6, {}, {"n": 20})
    answers.loc[sites == "b", "q1"] = [4] + [5] * 19
    answers.loc[sites == "b", "q2"] = [1, 2, 3, 4, 5, 3] + [np.nan] * 14
    groups = compared(answers, sites, rows="pairwise", correlation=correlation, count=19)
    assert np.isfinite(groups.summary.loc["b"]).all()
