"""Wording-assisted extraction."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.extraction import extract
from fa_rotations_priorimax.extraction.assisted import assist, relevance, standardised

from .benchmarks import misleading, trials
from .benchmarks.questionnaires import keyed

pytestmark = pytest.mark.filterwarnings("ignore::fa_rotations_priorimax.PriorimaxWarning")


@pytest.fixture
def pilot(demo):
    return demo.responses.iloc[:50]


def test_it_is_off_unless_asked_for(pilot, prior):
    assert extract(pilot, 3).wording_weight is None
    assert 0.5 < extract(pilot, 3, prior=prior).wording_weight < 1


def test_the_weight_is_the_share_that_came_from_the_prediction(pilot, prior):
    sample = pilot.corr().to_numpy()
    mixed, weight = assist(sample, prior.to_numpy(), 50, 3)
    predicted = (mixed - (1 - weight) * sample) / weight
    values = np.linalg.eigvalsh(predicted)
    assert values[-3] > 1.5
    assert 0 < values[0] < values[-4] < 1


def test_the_weight_vanishes_as_the_sample_grows(demo, prior):
    matrix = demo.responses.corr()
    solutions = [extract(matrix, 3, prior=prior, n_observations=10**k) for k in range(2, 7)]
    assert (np.diff([solution.wording_weight for solution in solutions]) < 0).all()
    np.testing.assert_allclose(solutions[-1].common, extract(matrix, 3).common, atol=1e-4)


def test_shuffled_texts_seldom_get_any_weight(pilot, prior):
    rng, sample, values = np.random.default_rng(0), pilot.corr().to_numpy(), prior.to_numpy()
    shuffled = [values[np.ix_(o, o)] for o in (rng.permutation(18) for _ in range(1000))]
    z = [relevance(sample, standardised(values)) for values in shuffled]
    assert (np.mean(z), np.std(z)) == pytest.approx((0, 1), abs=0.08)
    weights = [assist(sample, values, 50, 3)[1] for values in shuffled[:200]]
    assert np.mean(weights) < 0.05
    useless = extract(pilot, 3, prior=shuffled[np.argmin(weights)])
    assert useless.wording_weight == 0
    pd.testing.assert_frame_equal(useless.loadings, extract(pilot, 3).loadings)


@pytest.mark.parametrize("kind", ["texts", "key"])
@pytest.mark.parametrize("seed", range(3))
def test_order_reverse_keying_and_the_priors_unit_play_no_part(kind, seed, demo, pilot, prior):
    prior = prior if kind == "texts" else fp.priors.from_groups(demo.items["scale"])
    rng = np.random.default_rng(seed)
    order, signs = rng.permutation(18), rng.choice([-1, 1], 18)
    first = extract(pilot, 4, prior=prior)
    second = extract(pilot.iloc[:, order] * signs, 4, prior=3 * prior.iloc[::-1, ::-1] - 1)
    assert second.wording_weight == pytest.approx(first.wording_weight)
    expected = first.common[np.ix_(order, order)] * np.outer(signs, signs)
    np.testing.assert_allclose(second.common, expected, atol=1e-4)


def test_every_kind_of_prior(demo, pilot, prior):
    texts, key = demo.items["text"], demo.items["scale"]
    assert extract(pilot, 3, prior=texts).common == pytest.approx(
        extract(pilot, 3, prior=prior).common
    )
    partial_key = fp.priors.from_groups(key.where(np.arange(18) % 3 > 0))
    patchy = prior.mask(np.add.outer(np.arange(18), np.arange(18)) % 3 == 0)
    for other in (fp.priors.from_groups(key), partial_key, patchy):
        assert extract(pilot, 3, prior=other).wording_weight > 0.3


def test_a_few_separate_pairs_keep_their_order():
    prior = np.full((8, 8), np.nan)
    for first, value in zip((0, 2, 4), (0.9, 0.5, 0.1), strict=True):
        prior[first, first + 1] = prior[first + 1, first] = value
    similarity = standardised(prior)
    assert similarity[0, 1] > similarity[2, 3] > similarity[4, 5]


@pytest.mark.parametrize("method", ["ml", "pa"])
def test_other_extractions(method, pilot, prior):
    found = extract(pilot, 3, method=method, prior=prior).common
    np.testing.assert_allclose(found, extract(pilot, 3, prior=prior).common, atol=0.03)


def test_the_data_alone_count_the_factors(pilot, prior):
    # Fifty rows show only two of the three factors that the wording has.
    assert extract(pilot, prior=prior).pattern.shape == extract(pilot).pattern.shape == (18, 2)
    assert extract(pilot, 1, prior=prior).wording_weight == 0


def test_what_is_refused(pilot, prior):
    with pytest.raises(ValueError, match="needs the sample size"):
        extract(pilot.corr(), 3, prior=prior)
    with pytest.raises(ValueError, match="Only in the data: S1"):
        extract(pilot, 3, prior=prior.iloc[1:, 1:])


@given(st.integers(0, 10**6), st.integers(4, 25), st.integers(4, 60), st.integers(2, 8))
def test_the_result_is_always_a_correlation_matrix(seed, size, n, n_factors):
    rng = np.random.default_rng(seed)
    answers = rng.normal(size=(n, 2)) @ rng.normal(size=(2, size)) + rng.normal(size=(n, size))
    answers[:, 0] = answers[:, -1]
    sample = np.corrcoef(answers.T)
    before = sample.copy()
    mixed, weight = assist(sample, np.abs(sample), n, min(n_factors, size - 1))
    assert 0 <= weight < 1
    np.testing.assert_array_equal(sample, before)
    np.testing.assert_allclose(mixed, mixed.T, atol=1e-12)
    np.testing.assert_allclose(np.diag(mixed), 1)
    assert np.linalg.eigvalsh(mixed)[0] > -1e-9


def gain(scenario, n):
    rng = np.random.default_rng(0)
    draws = [misleading.SCENARIOS[scenario].draw(rng, n) for _ in range(20)]
    rows = [
        pd.Series(misleading.measures(data, truth, prior))
        - pd.Series(misleading.measures(data, truth, None))
        for truth, data, prior in draws
    ]
    return pd.DataFrame(rows).mean()["items on their true factor"]


@pytest.mark.slow
def test_good_wording_helps_and_idle_phrasing_does_no_harm():
    assert gain("wording follows the factors", 50) > 0.03
    assert gain("phrasing crosses the factors", 50) > -0.005


@pytest.mark.slow
def test_it_helps_on_real_scales():
    methods = {name: trials.judged(trials.EQUAMAX, name) for name in (None, "use")}
    results = trials.run({str(name): trial for name, trial in methods.items()}, keyed(), [50], 6)
    gains = results.loc["use"].mean() - results.loc["None"].mean()
    assert gains["key agreement"] > 0.05
    assert gains["congruence"] > 0.02
    assert gains["error"] < -0.01
