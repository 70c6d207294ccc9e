"""Ranking, comparing and diagnosing solutions."""

import numpy as np
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax import compare


@pytest.mark.filterwarnings("error")
def test_rank_is_best_first(unrotated, prior, demo):
    solutions = {"none": unrotated, "best": fp.rotate(unrotated, prior=prior)}
    solutions["varimax"] = fp.rotate(unrotated.iloc[::-1], "varimax")
    table = fp.rank(solutions, prior, key=demo.items["scale"])
    assert list(table.index) == ["best", "varimax", "none"]
    assert list(table.columns[:3]) == ["omega", "tau", "theta"]
    assert table.loc["best", "omega"] == solutions["best"].omega
    assert table.loc["varimax", "key_agreement"] == 1


@pytest.mark.filterwarnings("ignore:A solution lacks")
@pytest.mark.parametrize(
    ("other", "way"),
    [
        (lambda a: a.iloc[1:], "items"),
        (lambda a: a.iloc[:, :2], "number of factors"),
        (lambda a: a * 0.9, "model"),
    ],
)
def test_rank_warns_of_unlike_solutions(other, way, unrotated, prior):
    with pytest.warns(fp.PriorimaxWarning, match=f"differ in the.* {way}.*b against a"):
        table = fp.rank({"a": unrotated, "b": other(unrotated)}, prior)
    assert table["omega"].notna().all()


def test_a_solution_that_cannot_be_scored_is_named(unrotated, prior):
    with pytest.warns(fp.PriorimaxWarning, match="Not scored: lost"):
        table = fp.rank({"lost": "absent.csv", "fine": unrotated}, prior)
    assert list(table.index) == ["fine", "lost"]
    assert "absent.csv" in table.loc["lost", "error"]
    with pytest.raises(ValueError, match=r"lost: .*absent"):
        fp.rank({"lost": "absent.csv"}, prior)
    with pytest.raises(ValueError, match=r"2\.csv.*\nAnd 7 more\.$"):
        fp.rank([f"{number}.csv" for number in range(10)], prior)


def test_every_rotation_of_a_data_set(demo, prior):
    table = fp.rank_rotations(demo.responses, prior)
    twins = {name for names in table["same_as"].dropna() for name in names.split(", ")}
    assert {*table.index, *twins} == {"unrotated", *fp.plugin.rotations()} - {"target"}
    assert table.index[0] == "priorimax"
    assert (table["n_factors"] == 3).all()


@pytest.mark.slow
def test_importing_and_scoring_stay_light(python):
    code = """
import sys, fa_rotations_priorimax as fp
print("numpy" in sys.modules)
fp.score([[.8, .1], [.7, .2], [.1, .7], [.2, .6]], fp.priors.from_groups(list("aabb")))
heavy = ["fa_rotations_priorimax.rotation.search", "usem3"]
heavy += ["factor_analyzer", "semopy", "statsmodels"]
print([name for name in heavy if name in sys.modules])"""
    assert python(code) == "False\n[]"


def test_align_undoes_order_and_sign_for_many_factors():
    rng = np.random.default_rng(0)
    reference = rng.normal(size=(90, 30))
    scrambled = reference[:, rng.permutation(30)] * rng.choice([-1, 1], 30)
    np.testing.assert_array_equal(compare.align(scrambled, reference), reference)
    np.testing.assert_allclose(compare.congruence(3 * scrambled, reference), 1)


def test_align_carries_phi_and_the_rotation_matrix(unrotated):
    oblimin = fp.rotate(unrotated, "oblimin")
    reference = (oblimin.loadings.iloc[::-1, [2, 0, 1]] * [1, -1, 1]).set_axis(list("abc"), axis=1)
    aligned = compare.align(oblimin, reference)
    np.testing.assert_allclose(aligned.loadings, reference.iloc[::-1])
    np.testing.assert_allclose(aligned.common, oblimin.common)
    np.testing.assert_allclose(unrotated @ aligned.rotation_matrix, aligned.loadings)


def test_complexity():
    assert list(compare.complexity([[0.7, 0], [0.5, -0.5], [0, 0.1]])) == [1, 2, 1]


def test_two_scales_cannot_share_a_factor():
    loadings = [[0.8, 0], [0.7, 0], [0.6, 0], [0.6, 0.1], [0.5, 0.2], [0, 0.9]]
    assert compare.key_agreement(loadings, [*"aaabb", None]) == 3 / 5


def test_diagnosis_finds_two_swapped_items(demo, unrotated):
    key = demo.items["scale"].rename({"S1": "O1", "O1": "S1"})
    diagnosis = fp.diagnose(fp.rotate(unrotated, "varimax"), fp.priors.from_groups(key))
    assert set(diagnosis.items.index[:2]) == {"S1", "O1"}
    assert {"S1", "O1"} & set(diagnosis.pairs.loc[0, ["first", "second"]])
