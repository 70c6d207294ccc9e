"""ω against the reference values and against the paper's formulas taken literally."""

import math
from dataclasses import asdict
from itertools import combinations

import factor_analyzer
import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.stats import kendalltau, rankdata

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.core import kendall

from .reference import SCALES, Scale


def literal(structure, prior, h):
    points = [
        (
            prior[i, j],
            1
            - math.sqrt(
                sum((a * a - b * b) ** 2 for a, b in zip(*structure[[i, j]], strict=True)) / 2
            ),
        )
        for i, j in combinations(range(len(prior)), 2)
        if not math.isnan(prior[i, j])
    ]
    moves = [(p[0] - q[0], p[1] - q[1]) for p, q in combinations(points, 2)]
    untied = [sum(move[axis] != 0 for move in moves) for axis in (0, 1)]
    assume(len(points) >= 3 and all(untied))
    surplus = sum(dx * dy > 0 for dx, dy in moves) - sum(dx * dy < 0 for dx, dy in moves)
    tau = surplus / (2 * math.sqrt(untied[0] * untied[1])) + 0.5
    theta = math.atan(np.polyfit(*zip(*points, strict=True), 1)[0]) / math.pi + 0.5
    return {"omega": max(tau, 0) ** h * theta ** (1 - h), "tau": tau, "theta": theta}


@given(st.integers(0, 10**6), st.integers(4, 9), st.integers(1, 3), st.floats(0, 1), st.booleans())
def test_the_literal_formulas_with_ties_and_unspecified_pairs(seed, n_items, n_factors, h, oblique):
    rng = np.random.default_rng(seed)
    loadings = rng.integers(-3, 4, (n_items, n_factors)) / 8  # Eighths tie exactly.
    phi = 0.25 + 0.75 * np.eye(n_factors) if oblique else np.eye(n_factors)
    prior = np.triu(rng.choice([0, 0.25, 0.5, 1, np.nan], (n_items, n_items)), 1)
    prior += prior.T
    expected = literal(loadings @ phi, prior, h)
    assume(expected["tau"] > 1e-9)
    assert asdict(fp.score(fp.Solution(loadings, phi), prior, h)) == pytest.approx(expected)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("length", [3, 16, 17, 33, 1225, 70_000])
@pytest.mark.parametrize("distinct", [(1, 9), (2, 10**9), (4, 3), (30, 7), (10**9, 10**9)])
def test_kendall_and_ranks_equal_scipys(length, distinct):
    first, second = (np.random.default_rng(k).integers(k, size=(2, length)) / k for k in distinct)
    second = second[::-1] + (distinct[1] > 100) * first
    expected = [kendalltau(x, y).statistic for x, y in zip(first, second, strict=True)]
    levels = kendall.levels_of(first)
    np.testing.assert_allclose(kendall.tau_b(levels, second), expected, atol=1e-14)
    np.testing.assert_allclose(kendall.tau_b(levels[0], second)[0], expected[0], atol=1e-14)
    np.testing.assert_array_equal(kendall.average_ranks(first[0]), rankdata(first[0]))


@pytest.mark.slow
@pytest.mark.parametrize("name", SCALES)
@pytest.mark.parametrize("rotation", ["unrotated", "varimax", "oblimin"])
def test_reference_values(name, rotation):
    scale = Scale(name)
    solution = scale.loadings
    if (
        rotation != "unrotated"
    ):  # The reference is of the host's loadings, which stop short of ours.
        host = factor_analyzer.Rotator(rotation).fit(solution.to_numpy())
        solution = fp.Solution(host.loadings_, host.phi_)
        ours = fp.rotate(scale.loadings, rotation, prior=scale.prior()).omega
        assert ours == pytest.approx(scale.expected[rotation]["omega"], abs=5e-4)
    score = fp.score(solution, scale.prior())
    assert asdict(score) == pytest.approx(scale.expected[rotation], abs=1e-6)


def test_items_are_matched_by_name(unrotated, prior):
    shuffled = prior.sample(frac=1, random_state=0).sample(frac=1, axis=1, random_state=1)
    assert fp.score(unrotated, shuffled) == fp.score(unrotated, prior)


def test_shuffled_integer_labels_are_positions(unrotated, prior):
    numbered = pd.DataFrame(prior.to_numpy()).iloc[::-1, ::-1]
    assert fp.score(unrotated.to_numpy(), numbered) == fp.score(unrotated, prior)


def test_the_diagonal_and_rounding_are_ignored(unrotated, prior):
    values = prior.to_numpy(copy=True)
    np.fill_diagonal(values, np.inf)
    values[0, 1] += 1e-7
    assert fp.score(unrotated, values).omega == pytest.approx(fp.score(unrotated, prior).omega)


def changed(table, row, column, value):
    table = table.copy()
    table.loc[row, column] = value
    return table


@pytest.mark.parametrize("function", [fp.score, lambda given, prior: fp.rotate(given, prior=prior)])
@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda a, c: (a, None), "prior is needed"),
        (lambda a, c: (a, c.to_numpy()[1:, 1:]), "18 items in the loadings, but 17"),
        (lambda a, c: (a, c.iloc[1:]), "square"),
        (lambda a, c: (a, changed(c, "S1", "C2", 0.1)), r"symmetric.*\(S1, C2\)"),
        (lambda a, c: (a, changed(c, "S1", "C2", np.nan)), r"symmetric.*\(S1, C2\)"),
        (lambda a, c: (a, changed(c, "S1", "C2", np.inf)), r"infinite.*\(S1, C2\)"),
        (lambda a, c: (a.rename({"S2": "X"}), c), "Only in the loadings: X. Only in the prior: S2"),
        (lambda a, c: (a.rename({"S2": "S1"}), c), "repeated.*S1"),
        (lambda a, c: (a, c * 0 + 0.3), "constant"),
        (lambda a, c: (a, c * np.nan), "too few pairs"),
        (lambda a, c: (changed(a, "O3", "F2", np.nan), c), "O3 are NaN"),
        (lambda a, c: (a * 2, c), "not standardised"),
        (lambda a, c: (a.T, c), "transposed"),
        (lambda a, c: (a.reset_index(), c), "not numeric"),
        (lambda a, c: (np.zeros((2001, 2)), c), "limit is 2,000"),
        (lambda a, c: (np.zeros((200, 101)), c), "limit is 100"),
        (lambda a, c: (a * 0 + 0.3, c), "undefined"),
        (lambda a, c: (object(), c), "Cannot read a factor solution"),
        (lambda a, c: ("absent.csv", c), "absent.csv"),
    ],
)
def test_bad_input_is_named(function, spoil, message, unrotated, prior):
    with pytest.raises(ValueError, match=message):
        function(*spoil(unrotated, prior))


@pytest.mark.parametrize(
    ("phi", "message"),
    [(np.eye(2), "3 factors"), (2 * np.eye(3), "diagonal"), (np.ones((3, 3)), "positive definite")],
)
def test_bad_phi(phi, message, unrotated):
    with pytest.raises(ValueError, match=message):
        fp.Solution(unrotated, phi)


def test_phi_is_matched_to_the_factors_by_name(unrotated):
    oblimin = fp.rotate(unrotated, "oblimin")
    again = fp.Solution(oblimin.loadings, oblimin.phi.iloc[::-1, [1, 0, 2]])
    np.testing.assert_allclose(again.structure, oblimin.structure)


def test_a_heywood_case_is_named(unrotated, prior):
    with pytest.warns(fp.PriorimaxWarning, match="Heywood.*C4") as caught:
        fp.score(changed(unrotated, "C4", "F1", 0.98), prior)
    assert caught[0].filename == __file__


def test_notebook_display_escapes_names(unrotated):
    page = fp.rotate(unrotated.rename({"S1": "<b>x"}), "oblimin")._repr_html_()
    assert "&lt;b&gt;x" in page
    assert "Factor correlations" in page


def test_phi_is_never_ignored(unrotated, prior):
    oblimin = fp.rotate(unrotated, "oblimin", prior=prior)
    assert fp.score(oblimin.loadings, prior, phi=oblimin.phi) == oblimin.score
    with pytest.raises(ValueError, match="has its own"):
        fp.score(fp.Solution(oblimin.loadings), prior, phi=oblimin.phi)
    with pytest.raises(ValueError, match="goes with one solution"):
        fp.rank([oblimin.loadings, unrotated], prior, phi=oblimin.phi)


def test_items_named_by_a_multiindex(demo, unrotated):
    index = pd.MultiIndex.from_arrays([demo.items["scale"], demo.items.index])
    key = demo.items["scale"]
    nested = fp.score(unrotated.set_axis(index), fp.priors.from_groups(key.set_axis(index)[::-1]))
    assert nested == fp.score(unrotated, fp.priors.from_groups(key))
