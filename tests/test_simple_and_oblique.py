"""priorimax_simple, and oblique rotation with either method."""

import numpy as np
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.simulation import Design, draw_data, draw_prior, simulate

from .reference import KEYED, SCALES, Scale

METHODS = ("priorimax", "priorimax_simple")
ENCODERS = ("use", "minilm")


def on_key(scale, method, prior=None):
    return fp.compare.key_agreement(
        fp.rotate(scale.loadings, method, prior=prior), scale.items["scale"]
    )


@pytest.mark.slow
@pytest.mark.parametrize("encoder", ENCODERS)
def test_items_land_on_their_scale(encoder):
    shares = []
    for scale in map(Scale, KEYED):
        shares.append(on_key(scale, "priorimax_simple", scale.prior(encoder)))
        assert shares[-1] >= on_key(scale, "varimax") - 1.01 / len(scale.items)
    assert np.mean(shares) >= 0.95


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:The prior agrees")
def test_a_shuffled_prior_costs_nothing():
    rng, differences = np.random.default_rng(0), []
    for scale in map(Scale, KEYED * 5):
        order = rng.permutation(len(scale.items))
        shuffled = scale.prior().to_numpy()[np.ix_(order, order)]
        differences.append(on_key(scale, "priorimax_simple", shuffled) - on_key(scale, "varimax"))
    assert abs(np.mean(differences)) <= 0.02


def test_an_ignored_prior_is_reported(unrotated, prior):
    order = np.random.default_rng(0).permutation(18)
    with pytest.warns(fp.PriorimaxWarning, match="no better than chance"):
        solution = fp.rotate(unrotated, "priorimax_simple", prior=prior.to_numpy()[order][:, order])
    assert solution.search.prior_weight == 0


def test_weight_runs_from_varimax_to_the_prior():
    scale = Scale("sd3")
    none, much = (
        fp.rotate(scale.loadings, "priorimax_simple", prior=scale.prior(), weight=weight)
        for weight in (0, 0.9)
    )
    varimax = fp.rotate(scale.loadings, "varimax")
    assert fp.compare.congruence(none, varimax).min() > 0.999
    assert fp.compare.congruence(much, varimax).min() < 0.99
    assert much.score == fp.score(much, scale.prior())


@pytest.mark.slow
def test_an_exact_prior_recovers_generic_loadings():
    design = Design(
        8, kinds=("generic",), perturbations=(0,), methods=("priorimax_simple", "varimax")
    )
    errors = simulate(design).pivot_table("rmse", "variance", "method")
    assert (errors["priorimax_simple"] <= errors["varimax"] / 2).all()


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("encoder", ENCODERS)
@pytest.mark.parametrize("name", SCALES)
def test_oblique_factors_stay_apart(name, encoder, method):
    loadings = Scale(name).loadings
    solution = fp.rotate(loadings, method, prior=Scale(name).prior(encoder), oblique=True)
    assert 0.1 <= np.linalg.eigvalsh(solution.phi)[0] < 0.95
    assert np.abs(solution.pattern).max() <= 1.2
    common = solution.loadings @ solution.phi @ solution.loadings.T
    np.testing.assert_allclose(common, loadings @ loadings.T, atol=1e-10)


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("correlation", [0.3, 0.6])
def test_phi_is_recovered_with_cross_loadings(method, correlation):
    design = Design(
        12,
        factor_correlation=correlation,
        variances=("medium",),
        perturbations=(0,),
        methods=(method,),
    )
    assert simulate(design)["phi_error"].mean() <= 0.1


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("correlation", [0.3, 0.6])
def test_phi_is_recovered_for_pure_clusters(method, correlation):
    rng, errors = np.random.default_rng(0), []
    phi = correlation + (1 - correlation) * np.eye(3)
    for _ in range(8):
        truth = fp.Solution(np.repeat(np.eye(3), 6, axis=0) * rng.uniform(0.55, 0.85, (18, 1)), phi)
        data = draw_data(rng, truth.pattern, 1 - truth.communalities, 500, phi)
        prior = draw_prior(rng, truth.structure)
        found = fp.rotate(fp.extraction.extract(data, 3), method, prior=prior, oblique=True)
        errors.append(np.abs(fp.compare.align(found, truth).phi.to_numpy() - phi).sum() / 6)
    assert np.mean(errors) <= 0.1


@pytest.mark.filterwarnings("ignore::fa_rotations_priorimax.PriorimaxWarning")
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("oblique", [False, True])
def test_partial_priors(method, oblique, demo, unrotated):
    key = demo.items["scale"].mask(demo.items.index.str.endswith("6"))
    solution = fp.rotate(unrotated, method, prior=fp.priors.from_groups(key), oblique=oblique)
    assert fp.compare.key_agreement(solution, key) == 1
