"""Parallel analysis with the data's own null, and Velicer's MAP."""

import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from fa_rotations_priorimax import extraction
from fa_rotations_priorimax.correlations import chance

pytestmark = pytest.mark.filterwarnings("ignore::fa_rotations_priorimax.PriorimaxWarning")

LIKERT, SKEWED, RARE = [-1.3, -0.5, 0.4, 1.2], [0.5, 1.2, 1.9], [1.2]


def answers(n, n_factors, cuts, gaps=0.0, size=18, seed=0):
    rng = np.random.default_rng(seed)
    latent = rng.standard_normal((n, size))
    if n_factors:
        latent += rng.standard_normal((n, n_factors))[:, np.arange(size) % n_factors]
    values = np.digitize(latent / latent.std(), cuts)
    return pd.DataFrame(values).mask(rng.random((n, size)) < gaps)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["pearson", "polychoric"])
@pytest.mark.parametrize(
    ("n", "cuts", "gaps"), [(400, RARE, 0), (150, LIKERT, 0), (500, SKEWED, 0.3), (3000, [0], 0.5)]
)
def test_the_true_number_is_found(method, n, cuts, gaps):
    for n_factors in (0, 3):
        data = answers(n, n_factors, cuts, gaps)
        correlations = extraction.correlate(data, method, "pairwise")
        found = extraction.dimensions(correlations)
        assert found.parallel == extraction.parallel_analysis(correlations) == n_factors
        assert (found.eigenvalues > found.chance).argmin() == n_factors


@pytest.mark.parametrize("method", ["pearson", "polychoric"])
def test_a_seldom_answered_item_hides_no_factor(method):
    data = answers(800, 3, LIKERT)
    data.iloc[30:, 0] = np.nan
    assert extraction.parallel_analysis(extraction.correlate(data, method, "pairwise")) == 3


@pytest.mark.slow
@pytest.mark.parametrize("method", ["pearson", "polychoric"])
def test_direct_draws_stand_for_shuffled_answers(method, monkeypatch):
    data = answers(900, 0, [0.3], gaps=np.linspace(0, 0.4, 12), size=12)
    direct = extraction.correlate(data, method, "pairwise").null
    monkeypatch.setattr(chance, "_NEARLY_NORMAL", 0)
    shuffled = extraction.correlate(data, method, "pairwise").null
    assert (type(direct), type(shuffled)) == (chance.NormalNull, chance.ShuffledNull)
    rng = np.random.default_rng(0)
    lines = [
        np.mean([np.linalg.eigvalsh(null.draw(12, rng)) for _ in range(200)], axis=0)
        for null in (direct, shuffled)
    ]
    np.testing.assert_allclose(*lines, atol=0.015)


def test_the_null_keeps_no_respondent_and_does_not_grow():
    data = answers(100, 3, LIKERT, gaps=0.1)
    first, second = (
        extraction.correlate(table, rows="pairwise")
        for table in (data, data.sample(frac=1, random_state=0))
    )
    np.testing.assert_array_equal(first.null.answers, second.null.answers)
    assert all(
        column.dropna().is_monotonic_increasing
        for _, column in pd.DataFrame(first.null.answers).items()
    )
    large = extraction.correlate(answers(20_000, 3, LIKERT, 0.1), "polychoric", "pairwise")
    assert len(pickle.dumps(large)) < 10_000


def test_drawing_stops_only_when_the_count_is_clear(demo, monkeypatch):
    calls, draw = [], chance.NormalNull.draw
    monkeypatch.setattr(chance.NormalNull, "draw", lambda *a: calls.append(1) or draw(*a))
    correlations = extraction.correlate(demo.responses)
    assert extraction.parallel_analysis(correlations) == 3
    assert len(calls) == 20
    line = extraction.dimensions(extraction.as_correlations(np.eye(18), 600)).chance[0]
    borderline = np.eye(18) + (line - 1) / 17 * (1 - np.eye(18))
    calls.clear()
    extraction.parallel_analysis(replace(correlations, matrix=pd.DataFrame(borderline)))
    assert len(calls) > 40


@pytest.mark.parametrize(("n", "n_factors"), [(40, 2), (200, 0), (200, 6), (2000, 9)])
def test_map_is_the_least_of_all_partial_correlations(n, n_factors):
    matrix = answers(n, n_factors, LIKERT, size=36).corr().to_numpy()
    values, vectors = np.linalg.eigh(matrix)
    means = []
    for kept in range(36, 1, -1):
        left = vectors[:, :kept] * values[:kept] @ vectors[:, :kept].T
        means.append((left**2 / np.outer(np.diag(left), np.diag(left))).mean())
    assert extraction.dimensions(matrix).map == np.argmin(means)


def test_what_is_undefined_is_none(demo):
    given = extraction.dimensions(demo.responses.corr())
    assert (given.chance, given.parallel, given.map) == (None, None, 3)
    assert extraction.dimensions(demo.responses.assign(C2=demo.responses["C1"])).map is None
    repaired = extraction.correlate((demo.responses[:80] > 3).astype(int), "polychoric")
    assert repaired.smoothed
    assert extraction.dimensions(repaired).map in (1, 2, 3)
    wide = extraction.dimensions(extraction.as_correlations(demo.responses[:12].corr(), 12))
    assert wide.map is None
    assert np.count_nonzero(wide.chance > 1e-9) == 11


def test_correlations_pickled_by_the_first_release(demo):
    stored = Path(__file__).parent / "stored" / "v1" / "results.pickle"
    correlations = pickle.loads(stored.read_bytes())[0]
    assert extraction.dimensions(correlations).parallel == 3
    assert extraction.model_fit(correlations, extraction.extract(correlations, 3)).rmsea < 0.05
    assert extraction.reliability(correlations, demo.items["scale"])["alpha"].min() > 0.7
