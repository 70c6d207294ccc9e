"""The paper's algorithms, and running its experiment."""

from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
from distributed import LocalCluster

from fa_rotations_priorimax.core.index import loading_similarity
from fa_rotations_priorimax.simulation import (
    Design,
    draw_data,
    draw_loadings,
    draw_prior,
    scaled_rmse,
    simulate,
)

SMALL = Design(
    12,
    kinds=("generic",),
    variances=("small",),
    perturbations=(0, 1),
    methods=("priorimax", "varimax"),
)


@pytest.mark.parametrize("phi", [None, 0.5 + 0.5 * np.eye(3)])
def test_data_follow_the_model_with_unit_variances(phi):
    rng = np.random.default_rng(0)
    loadings, specific = draw_loadings(rng, "generic", "large", phi=phi)
    assert 0.5 <= specific.min() < specific.max() <= 0.7
    expected = loadings @ (np.eye(3) if phi is None else phi) @ loadings.T + np.diag(specific)
    np.testing.assert_allclose(np.diag(expected), 1)
    np.testing.assert_allclose(
        np.cov(draw_data(rng, loadings, specific, 100_000, phi).T), expected, atol=0.02
    )


def test_simple_loadings_have_equal_clusters_and_a_quarter_of_medium_cross_loadings():
    sizes = np.abs(draw_loadings(np.random.default_rng(0), "simple", n_items=1800)[0])
    assert list(np.bincount(sizes.argmax(axis=1))) == [600] * 3
    ratios = np.sort(sizes / sizes.max(axis=1, keepdims=True))[:, :2]
    assert (ratios > 0.3).mean() == pytest.approx(0.25, abs=0.02)


def test_the_prior_is_exact_without_noise_and_in_range_with_it():
    rng = np.random.default_rng(0)
    loadings, _ = draw_loadings(rng)
    np.testing.assert_array_equal(draw_prior(rng, loadings, 0), loading_similarity(loadings))
    noisy = draw_prior(rng, loadings, 1)
    assert (noisy.min(), noisy.max()) == (0, 1)
    np.testing.assert_array_equal(noisy, noisy.T)


def test_rmse_is_the_minimum_over_orders_and_signs():
    truth, estimate = np.random.default_rng(0).normal(size=(2, 18, 3))
    least = min(
        np.sqrt(np.mean((estimate[:, order] * signs - truth) ** 2))
        for order, signs in product(permutations(range(3)), product((-1, 1), repeat=3))
    )
    assert scaled_rmse(estimate, truth, 0.4) == pytest.approx(least / np.sqrt(0.4))


@pytest.mark.slow
def test_resuming_and_workers_change_nothing(tmp_path):
    expected = simulate(SMALL)
    simulate(replace(SMALL, n_replicates=10), folder=tmp_path)
    (done,) = (tmp_path / "parts").iterdir()
    written = done.stat().st_mtime_ns
    pd.testing.assert_frame_equal(
        simulate(SMALL, folder=tmp_path, n_jobs=2), expected, check_exact=True
    )
    assert done.stat().st_mtime_ns == written
    with pytest.raises(ValueError, match="other settings: seed = 0"):
        simulate(replace(SMALL, seed=1), folder=tmp_path)
    done.write_text(done.read_text()[:200])
    with pytest.raises(ValueError, match="damaged"):
        simulate(SMALL, folder=tmp_path)


@pytest.mark.slow
def test_the_command_on_a_dask_cluster(cli, tmp_path):
    command = "simulate --replicates 2 --variances small --perturbations 0 0.5 --json"
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        remote = cli(command, "--scheduler", cluster.scheduler_address, "--out", tmp_path)
        assert cluster.scheduler.n_tasks > 0
    assert remote.json == cli(f"{command} --jobs 1").json
    assert len(list(tmp_path.glob("*.png"))) == 3


@pytest.mark.parametrize(
    "settings",
    [
        {"n_factors": 1},
        {"n_observations": 5},
        {"factor_correlation": 1},
        {"kinds": ("easy",)},
        {"methods": ("x",)},
    ],
)
def test_bad_designs(settings):
    with pytest.raises(ValueError, match=str(np.ravel(*settings.values())[0])):
        Design(**settings)
