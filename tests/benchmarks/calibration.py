"""False positives of the permutation test, and coverage of the bootstrap."""

from functools import partial

import numpy as np
import pandas as pd
from scipy.stats import binom

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.core.parallel import run_tasks
from fa_rotations_priorimax.simulation import draw_data, draw_loadings, draw_prior

from ..simulated import clusters, population, sample
from .measure import show

N_NULL_CASES = 400
N_SAMPLES = 100


def _null_case(seed):
    """Test a sample against the prior of an unrelated questionnaire with its items shuffled."""
    rng = np.random.default_rng(seed)
    unrotated = fp.extraction.extract(draw_data(rng, *draw_loadings(rng, "simple", "medium")), 3)
    prior = draw_prior(rng, rng.permutation(draw_loadings(rng)[0]), 0.1)
    rotated, varimax = fp.rotate(unrotated, prior=prior), fp.rotate(unrotated, "varimax")
    test = partial(fp.permutation_test, prior=prior, n_permutations=39, random_state=rng)
    return {
        "varimax, fixed": test(varimax).pvalue,
        "priorimax, rotated again": test(rotated).pvalue,
        "priorimax, wrongly held fixed": test(rotated, rotation=None).pvalue,
    }


def false_positives():
    """share of 400 null cases with p ≤ 0.05, with 39 permutations each"""
    pvalues = pd.DataFrame(run_tasks(_null_case, range(N_NULL_CASES), "null cases", -1, None))
    show((pvalues <= 0.05).mean().to_frame("rate"))
    low, high = np.array(binom.interval(0.95, N_NULL_CASES, 0.05)) / N_NULL_CASES
    print(f"\nThe 95% binomial interval is {low:.4f} to {high:.4f}.")


def covers(interval, value, cells=...):
    """Return the share of the cells whose interval holds the value."""
    return float(
        np.mean(((np.asarray(interval.low) <= value) & (value <= np.asarray(interval.high)))[cells])
    )


def _sample(n_observations, seed):
    rng = np.random.default_rng(seed)
    loadings, specific = draw_loadings(rng, "simple", "medium")
    prior = draw_prior(rng, loadings, 0.25)
    truth = fp.rotate(loadings, prior=prior)
    difference = truth.omega - fp.rotate(loadings, "varimax", prior=prior).omega
    data = draw_data(rng, loadings, specific, n_observations)
    result = fp.bootstrap(data, 3, prior=prior, n_resamples=200, rotation_kwargs={"n_starts": 4})
    aligned = fp.compare.align(truth.pattern, result.solution)

    return {
        "ω": covers(result.omega_interval, truth.omega),
        "difference from varimax": covers(result.difference_interval, difference),
        "loadings": covers(result.loadings_interval, aligned),
        "failed resamples": result.n_failed / 200,
    }


def coverage():
    """coverage of 95% intervals for the population's values: 100 samples, 200 resamples each"""
    rows = {
        f"N = {n}": pd.DataFrame(
            run_tasks(partial(_sample, n), range(N_SAMPLES), "samples", -1, None, 2)
        ).mean()
        for n in (300, 1000)
    }
    show(rows, 3)


def _default_sample(n, correlation, cross_loading, seed):
    pattern = clusters([6, 6, 6], 0.65)
    pattern[0, 1] = cross_loading
    matrix = population(pattern, correlation)
    result = fp.bootstrap(sample(matrix, n, seed), 3, "promax_equamax", n_resamples=200, n_starts=2)
    whole = fp.rotate(fp.extraction.extract(matrix, 3), "promax_equamax")
    whole = fp.compare.align(whole, result.solution)
    aligned, pairs = fp.compare.align(pattern, result.solution), np.triu_indices(3, 1)
    return {
        "the population's loadings": covers(result.loadings_interval, whole.pattern),
        "its factor correlations": covers(result.phi_interval, np.asarray(whole.phi), pairs),
        "true loadings": covers(result.loadings_interval, aligned),
        "the cross-loading": covers(
            result.loadings_interval, aligned, (0, np.abs(aligned[6]).argmax())
        ),
        "true factor correlations": covers(result.phi_interval, correlation, pairs),
    }


def default_coverage():
    """analyse's default rotation: the population's solution, and the values that made the data"""
    rows = {
        f"N = {n}, correlation {r}, cross-loading {cross}": pd.DataFrame(
            run_tasks(
                partial(_default_sample, n, r, cross), range(N_SAMPLES), "samples", -1, None, 2
            )
        ).mean()
        for cross in (0, 0.35)
        for n, r in ((100, 0.3), (300, 0.3), (300, 0.7), (1000, 0.7))
    }
    show(rows, 2)


PARTS = (false_positives, coverage, default_coverage)
