"""The bootstrap. Its coverage is measured in the benchmarks."""

import numpy as np
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.inference.resampling import Resampler
from fa_rotations_priorimax.pipeline.fitting import fit
from fa_rotations_priorimax.pipeline.settings import Settings

from .simulated import population, sample


@pytest.mark.slow
def test_any_number_of_workers_gives_the_same_numbers(demo, prior, capsys):
    one, two = (
        fp.bootstrap(demo.responses, 3, prior=prior, n_resamples=30, n_jobs=n, progress=True)
        for n in (1, 2)
    )
    np.testing.assert_array_equal(one.omegas, two.omegas)
    assert "30/30" in capsys.readouterr().err


@pytest.mark.slow
def test_intervals_narrow_with_the_sample(demo, prior):
    small, large = (
        fp.bootstrap(demo.responses[:n], 3, "varimax", prior, 60, versus="quartimax")
        for n in (100, 600)
    )
    assert np.ptp(small.omega_interval) > 1.5 * np.ptp(large.omega_interval)
    low, high = large.loadings_interval
    assert ((low < large.solution.loadings) & (large.solution.loadings < high)).all(axis=None)
    assert (high - low).max(axis=None) < 0.25, "the factors were aligned"
    assert (large.stability["mean"] > small.stability["mean"]).all()
    rival = fp.rotate(large.solution.unrotated, "quartimax", prior=prior.to_numpy()).omega
    assert large.difference == pytest.approx(large.omega - rival, abs=1e-4)


@pytest.mark.slow
def test_a_persons_rows_are_drawn_together(demo):
    answers, settings = demo.responses.astype(float), Settings.of(n_factors=3, rotation="varimax")
    answers.iloc[:20, 0] = np.nan

    def interval(rows, people):
        resampler = Resampler(rows, settings, people=people)
        return resampler.run(fit(rows, settings), 10, np.random.default_rng(0)).loadings_interval

    once, people = interval(answers, None), np.arange(600)
    np.testing.assert_array_equal(interval(answers, 900 - people), once)
    thrice = np.tile(people, 3)
    np.testing.assert_allclose(interval(answers.iloc[thrice], thrice), once, atol=1e-4)


def test_failed_resamples_are_counted(demo, prior):
    data = demo.responses.assign(S1=np.arange(600) == 0)
    with pytest.warns(fp.PriorimaxWarning, match=r"of 30 resamples failed.*S1"):
        result = fp.bootstrap(data.astype(float), 3, "varimax", prior, 30, versus=None)
    assert 0 < result.n_failed == 30 - len(result.omegas)
    assert result.difference is None


def test_bad_input(demo, prior):
    with pytest.raises(ValueError, match="not their correlations"):
        fp.bootstrap(demo.responses.corr(), 3, prior=prior)
    with pytest.raises(ValueError, match="confidence"):
        fp.bootstrap(demo.responses, 3, prior=prior, confidence=95)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "rival", "oblique"),
    [
        ({}, "varimax", False),
        ({"rotation_kwargs": {"oblique": True}}, "oblimin", False),
        ({"oblique": True, "versus": "priorimax_simple"}, "priorimax_simple", True),
        ({"oblique": True, "versus": "varimax"}, "varimax", False),
    ],
)
def test_the_rival_is_of_the_same_kind_unless_named(
    options, rival, oblique, demo, unrotated, prior
):
    result = fp.bootstrap(demo.responses, 3, prior=prior, n_resamples=2, h=0.7, **options)
    own = fp.rotate(unrotated, rival, prior=prior, h=0.7, **({"oblique": True} if oblique else {}))
    assert result.versus == rival
    assert result.omega - result.difference == pytest.approx(own.omega, abs=1e-4)


@pytest.mark.slow
def test_an_item_between_two_factors_seldom_stays_and_no_prior_is_needed(demo):
    data = demo.responses.assign(both=demo.responses[["S2", "O2"]].sum(axis=1))
    data["both"] += np.random.default_rng(0).normal(0, 2, 600)
    result = fp.bootstrap(data, 3, "oblimin", n_resamples=60)
    assert result.item_stability["both"] < 0.9 < result.item_stability["S1"]
    assert np.isnan(result.omega)


@pytest.mark.slow
def test_stability_is_assisted_but_no_interval_is(demo, prior):
    def run(**options):
        return fp.bootstrap(demo.responses[:50], 3, "promax", prior, 20, **options)

    plain = run()
    with pytest.warns(fp.PriorimaxWarning, match="those of the unassisted solution"):
        helped = run(assisted=True)
    assert helped.solution.wording_weight > 0
    assert helped.unassisted.wording_weight is None
    assert np.mean(helped.omegas > plain.omegas) > 0.8
    np.testing.assert_allclose(helped.summary(), plain.summary())
    widths = [np.sort(np.ptp(np.array(r.loadings_interval), axis=0)) for r in (plain, helped)]
    np.testing.assert_allclose(*widths)


@pytest.mark.slow
def test_factor_correlations_get_intervals_as_wide_as_theory_says():
    pattern = np.kron(np.eye(3), np.full((6, 1), 0.95))
    phi = np.array([[1, 0.5, -0.2], [0.5, 1, 0], [-0.2, 0, 1]])
    data = sample(population(pattern, phi), 400)
    result = fp.bootstrap(data, 3, "oblimin", n_resamples=200)
    (low, high), found = result.phi_interval, result.solution.phi
    assert ((low <= found) & (found <= high)).all(axis=None)
    # The factors are measured almost without error, so this is nearly the interval of Pearson's r.
    np.testing.assert_allclose(high - low, 2 * 1.96 * (1 - found**2) / 400**0.5, atol=0.035)
    assert fp.bootstrap(data, 3, "varimax", n_resamples=2).phi_interval is None
