"""The classical rotations and target rotation."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fa_rotations_priorimax as fp

PROBLEMS = json.loads((Path(__file__).parent / "gparotation" / "values.json").read_text("utf-8"))[
    "problems"
]
CASES = [(name, case) for name, problem in PROBLEMS.items() for case in problem["rotations"]]
CLASSICAL = sorted({case["method"] for _, case in CASES} - {"target"})


def table(problem, name):
    return np.array(PROBLEMS[problem][name], dtype=float)


def gap(first, second):
    """The largest difference in a loading, whatever the factors' order and signs."""
    first, second = np.asarray(first), np.asarray(second)
    return max(min(abs(x - s * y).max() for y in second.T for s in (1, -1)) for x in first.T)


@pytest.fixture
def loadings():
    return pd.DataFrame(table("clean", "loadings"), [f"q{i}" for i in range(12)])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("problem", "case"), CASES, ids=[f"{p}-{c['method']}-{c['options']}" for p, c in CASES]
)
def test_agrees_with_gparotation(problem, case):
    options, expected = dict(case["options"]), np.array(case["pattern"])
    if "target" in options:
        options["target"] = table(problem, options["target"])
    solution = fp.rotate(table(problem, "loadings"), case["method"], **options)
    assert solution.converged
    assert gap(expected, solution.pattern) < 0.002
    if "target" in options:
        assert np.abs(solution.pattern) == pytest.approx(np.abs(expected), abs=0.002)


def test_every_registered_rotation_without_a_prior_is_compared():
    ours = {
        name
        for name, method in fp.plugin.rotations().items()
        if not method.uses_prior and type(method.function).__module__.startswith(fp.__name__)
    }
    assert ours == {*CLASSICAL, "target"}


@pytest.mark.parametrize("name", CLASSICAL)
def test_default_normalisation(name, loadings):
    default = name in ("varimax", "promax", "equamax_obl", "promax_equamax")
    pattern = fp.rotate(loadings, name).pattern
    assert gap(pattern, fp.rotate(loadings, name, normalize=default).pattern) == 0
    assert gap(pattern, fp.rotate(loadings, name, normalize=not default).pattern) > 1e-4


@pytest.mark.parametrize("name", CLASSICAL)
def test_a_single_start_leaves_a_saddle_point(name):
    balanced = np.array([[0.5, 0.5], [0.4, 0.4], [0.3, 0.3], [0.5, -0.5], [0.4, -0.4], [0.3, -0.3]])
    pattern = fp.rotate(balanced, name, n_starts=1).pattern
    assert np.abs(pattern).min(axis=1).max() < 0.01


def test_several_starts_pass_a_local_optimum():
    def geomin(loadings, **options):
        solution = fp.rotate(loadings, "geomin_obl", **options)
        return np.exp(np.log(solution.pattern**2 + 0.01).mean(axis=1)).sum(), solution.search

    rng = np.random.default_rng(0)
    gains = []
    for loadings in rng.uniform(-0.4, 0.4, (6, 15, 4)):
        (best, search), (first, _) = geomin(loadings), geomin(loadings, n_starts=1)
        gains.append(first - best)
        assert 1 <= search.n_starts_at_best <= search.n_starts == 36
    assert min(gains) > -1e-6
    assert max(gains) > 1e-3


def test_the_iteration_limit_and_the_tolerance(loadings):
    with pytest.warns(fp.PriorimaxWarning, match=r"did not converge.*max_iter"):
        assert fp.rotate(loadings, "oblimin", max_iter=1).converged is False
    exact = fp.rotate(loadings, "oblimin", max_iter=5000, tol=1e-9)
    assert exact.converged
    assert gap(exact.pattern, fp.rotate(loadings, "oblimin").pattern) < 1e-4


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_gamma_that_merges_the_factors_is_refused(loadings):
    with pytest.raises(ValueError, match=r"collapsed.*lower gamma"):
        fp.rotate(loadings, "oblimin", gamma=2)


def test_nearly_merged_factors_warn():
    truth = fp.Solution(0.7 * np.eye(2).repeat(3, axis=0), [[1, 0.95], [0.95, 1]])
    with pytest.warns(fp.PriorimaxWarning, match="nearly dependent"):
        assert fp.rotate(truth, "quartimin").phi[0, 1] == pytest.approx(0.95, abs=1e-4)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", CLASSICAL)
def test_an_empty_item_and_an_empty_factor(name, loadings):
    loadings.iloc[0] = 0.0
    loadings[3] = 0.0
    solution = fp.rotate(loadings, name)
    np.testing.assert_allclose(solution.common, loadings @ loadings.T, atol=1e-9)


@pytest.mark.slow
def test_no_classical_rotation_imports_the_host(python):
    code = "import sys, fa_rotations_priorimax as fp\n"
    code += f"for name in {CLASSICAL}: fp.rotate({table('clean', 'loadings').tolist()}, name)\n"
    assert python(code + "print('factor_analyzer' in sys.modules)") == "False"


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("varimax", {"kappa": 0.1}, "no option 'kappa'.*cf_ort"),
        ("quartimin", {"gamma": -1}, "no option 'gamma'.*oblimin"),
        ("oblimin", {"delta": 0}, "no option 'delta'.*gamma"),
        ("geomin_obl", {"power": 2}, "no option 'power'"),
        ("varimax", {"effort": 2}, "no option 'effort'"),
        ("priorimax", {"normalize": True, "prior": list("aaaabbbbcccc")}, "no option 'normalize'"),
        ("cf_obl", {"kappa": "equimax"}, "'equamax'"),
        ("cf_obl", {"kappa": 2}, "from 0 to 1"),
        ("oblimin", {"gamma": np.nan}, "gamma must be a number"),
        ("geomin_ort", {"delta": 0}, "above 0"),
        ("promax", {"power": 0}, "at least 1"),
        ("varimax", {"normalize": "no"}, "True or False"),
        ("varimax", {"tol": -1}, "tol"),
        ("target", {}, "needs a target"),
        ("target", {"target": np.zeros((12, 2))}, "2 columns.*3 factors"),
        ("target", {"target": np.zeros((11, 3))}, "12 items in the loadings, but 11"),
        ("target", {"target": np.full((12, 3), np.nan)}, "Every cell"),
        ("target", {"target": np.full((12, 3), np.inf)}, "infinite for q0"),
    ],
)
def test_bad_options(name, options, message, loadings):
    if "prior" in options:
        options = {**options, "prior": fp.priors.from_groups(options["prior"])}
    with pytest.raises(ValueError, match=message):
        fp.rotate(loadings, name, **options)


@pytest.mark.parametrize("oblique", [False, True])
@pytest.mark.parametrize("signs", [(1, 1, 1), (-1, 1, 1), (-1, -1, 1), (-1, -1, -1)])
def test_a_target_sets_the_order_names_and_signs(oblique, signs, loadings):
    truth = fp.rotate(loadings, "oblimin" if oblique else "varimax").loadings.iloc[:, [2, 0, 1]]
    truth = (truth * list(signs)).set_axis(["calm", "order", "social"], axis=1)
    target = truth.mask((truth.abs() > 0.1) & (truth.abs() < 0.5)).iloc[::-1]
    before = target.copy()
    solution = fp.rotate(loadings, "target", target=target, oblique=oblique)
    pd.testing.assert_frame_equal(solution.loadings, truth, atol=1e-3)
    assert (list(solution.phi.index) == list(truth)) if oblique else solution.phi is None
    assert target.equals(before)


def test_a_target_of_zeros_keeps_its_order_with_positive_sums(loadings):
    target = table("clean", "partial")[:, ::-1]
    pattern = fp.rotate(loadings, "target", target=target, oblique=True).pattern
    assert (np.abs(pattern).argmax(axis=1) == np.isnan(target).argmax(axis=1)).all()
    assert (pattern.sum(axis=0) > 0).all()


@pytest.mark.parametrize("oblique", [False, True])
def test_too_small_a_target_warns(oblique, loadings):
    target = np.full((12, 3), np.nan)
    target[:5, 0] = 0
    with pytest.warns(fp.PriorimaxWarning, match="undetermined"):
        fp.rotate(loadings, "target", target=target, oblique=oblique)


def test_a_single_factor_sums_positive_unless_a_target_says_otherwise():
    single = np.array([[-0.7], [-0.6], [0.4]])
    np.testing.assert_array_equal(fp.rotate(single, "oblimin").loadings, -single)
    assert fp.rotate(single, "oblimin").rotation_matrix == [[-1]]
    kept = fp.rotate(single, "target", target=[[np.nan], [np.nan], [1]])
    np.testing.assert_array_equal(kept.loadings, single)
