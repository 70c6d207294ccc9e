"""The permutation test and the bootstrap. Their calibration is measured in the benchmarks."""

import numpy as np
import pytest

import fa_rotations_priorimax as fp


def test_whole_items_are_permuted(unrotated, prior):
    varimax = fp.rotate(unrotated, "varimax")
    result = fp.permutation_test(varimax, prior, 49, random_state=3)
    order = np.random.default_rng(3).permutation(18)
    assert result.null[0] == fp.score(varimax, prior.to_numpy()[np.ix_(order, order)]).omega
    assert (result.pvalue, result.rotation, len(result.null)) == (1 / 50, None, 49)


def test_a_rotated_solution_is_rotated_again(demo, prior):
    model = fp.FactorAnalyzer(3, "priorimax", prior=prior).fit(demo.responses)
    again = fp.permutation_test(model, prior, 19)
    fixed = fp.permutation_test(model, prior, 19, rotation=None)
    assert again.rotation == "priorimax"
    assert (again.null >= fixed.null - 1e-3).all()
    assert again.null.mean() > fixed.null.mean() + 0.02


def test_rotating_to_noise_is_not_significant(unrotated, prior):
    rng, pvalues = np.random.default_rng(0), []
    for _ in range(6):
        order = rng.permutation(18)
        noise = prior.to_numpy()[np.ix_(order, order)]
        pvalues.append(fp.permutation_test(fp.rotate(unrotated, prior=noise), noise, 19).pvalue)
    assert np.mean(pvalues) > 0.25


def test_a_record_that_cannot_be_right_is_flagged(unrotated, prior):
    solution = fp.rotate(unrotated, prior=prior)
    with pytest.warns(fp.PriorimaxWarning, match="rotation='priorimax'"):
        fp.permutation_test(solution.loadings, prior, 5)
    with pytest.warns(fp.PriorimaxWarning, match="rotation=None"):
        fp.permutation_test(
            solution, prior.to_numpy()[::-1, ::-1][np.r_[3:18, :3]][:, np.r_[3:18, :3]], 5
        )


def test_any_number_of_workers_gives_the_same_numbers(demo, unrotated, prior, capsys):
    solution = fp.rotate(unrotated, "priorimax_simple", prior=prior, oblique=True)
    one, two = (fp.permutation_test(solution, prior, 30, n_jobs=n) for n in (1, 2))
    np.testing.assert_array_equal(one.null, two.null)
    assert capsys.readouterr().err == ""
    one, two = (
        fp.bootstrap(demo.responses, 3, prior=prior, n_resamples=30, n_jobs=n, progress=True)
        for n in (1, 2)
    )
    np.testing.assert_array_equal(one.omegas, two.omegas)
    assert "30/30" in capsys.readouterr().err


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


def test_failed_resamples_are_counted(demo, prior):
    data = demo.responses.assign(S1=np.arange(600) == 0)
    with pytest.warns(fp.PriorimaxWarning, match=r"of 30 resamples failed.*S1"):
        result = fp.bootstrap(data.astype(float), 3, "varimax", prior, 30, versus=None)
    assert 0 < result.n_failed == 30 - len(result.omegas)
    assert result.difference is None


def test_bad_input(demo, unrotated, prior):
    with pytest.raises(ValueError, match="n_permutations"):
        fp.permutation_test(unrotated, prior, 0)
    with pytest.raises(ValueError, match="not their correlations"):
        fp.bootstrap(demo.responses.corr(), 3, prior=prior)
    with pytest.raises(ValueError, match="confidence"):
        fp.bootstrap(demo.responses, 3, prior=prior, confidence=95)
