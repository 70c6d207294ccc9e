"""The optimum of a confirmatory model, its marker, and statistics that lavaan defines."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.confirmation import indices
from fa_rotations_priorimax.confirmation.estimation import fitted
from fa_rotations_priorimax.confirmation.invariance import left_out_groups
from fa_rotations_priorimax.confirmation.lavaan import lavaan_syntax

from .simulated import clusters, population, ratings, sample


def model_of(names, *sizes):
    return pd.Series(np.repeat(list("ABCDE")[: len(sizes)], sizes), names, name="scale")


def symptoms(n, cuts, seed, misfit):
    """Return skewed answers to two scales of five items, of which two have more in common."""
    matrix = population(clusters((5, 5)), 0.4)
    matrix.iloc[0, 6] = matrix.iloc[6, 0] = matrix.iloc[0, 6] + misfit
    return sample(matrix, n, seed).apply(np.digitize, bins=cuts)


# rmsea.scaled, rmsea.ci.lower.scaled and rmsea.ci.upper.scaled of cfa(estimator = "MLM"), in
# which lavaan 0.6-14 and 0.7-2 agree.
SCALED_RMSEA = [
    ((250, [0.9, 1.5, 2.0], 0, 0.1), [0.037709, 0.011536, 0.056824]),
    ((600, [1.2, 1.8], 1, 0.35), [0.033379, 0.020682, 0.045204]),
    ((120, [0.0], 2, 0.3), [0.046472, 0.0, 0.084327]),
    ((3000, [-1.3, -0.5, 0.5, 1.3], 3, 0.2), [0.046179, 0.04096, 0.051573]),
]


@pytest.mark.slow
@pytest.mark.parametrize(("study", "theirs"), SCALED_RMSEA)
def test_the_scaled_rmsea_interval_is_lavaans(study, theirs):
    answers = symptoms(*study)
    fit = fp.confirm(answers, model_of(answers.columns, 5, 5).to_frame()).scaled_fit
    np.testing.assert_allclose(fit[["rmsea", "rmsea_low", "rmsea_high"]], theirs, atol=1e-5)


def test_composite_reliability_is_that_of_the_keyed_sum():
    loadings = pd.Series([-0.7, 0.7, 0.6, 0.8])
    implied = population(loadings.to_numpy()[:, None], 0).to_numpy()
    table = indices.validity(loadings, model_of(loadings.index, 4))
    true_share = np.outer(loadings, loadings).sum() / implied.sum()
    assert table.loc["A", "composite_reliability"] == pytest.approx(true_share)
    assert table.loc["A", "ave"] == pytest.approx((loadings**2).mean())


def optima(correlations, factors, cluster_of):
    """Return the discrepancy that SciPy reaches from each choice of one cluster in each scale."""
    size, pairs = len(factors), np.triu_indices(factors.max() + 1, 1)

    def discrepancy(values):
        phi = np.zeros((factors.max() + 1,) * 2)
        phi[pairs] = values[size:]
        phi += phi.T + np.eye(len(phi))
        # At an optimum, the implied variances are the observed ones.
        implied = population(np.eye(len(phi))[factors] * values[:size, None], phi).to_numpy()
        ratio = np.linalg.solve(implied, correlations)
        return np.trace(ratio) - np.linalg.slogdet(ratio)[1] - size

    choices = pd.MultiIndex.from_product([set(cluster_of[factors == k]) for k in set(factors)])
    starts = [np.r_[0.6 * np.isin(cluster_of, own), np.zeros(len(pairs[0]))] for own in choices]
    return [minimize(discrepancy, one, bounds=[(-0.95, 0.95)] * len(one)).fun for one in starts]


def related(r):
    """Of four clusters, the second and the fourth correlate."""
    phi = np.eye(4)
    phi[1, 3] = phi[3, 1] = r
    return phi


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sizes", "phi", "scales", "seed"),
    [
        *(((4, 4, 4), 0, (12,), seed) for seed in range(6)),
        *(((4, 4, 4, 4), 0, (8, 8), seed) for seed in range(4)),
        ((4, 3, 4, 3), related(0.95), (7, 7), 0),
        ((4, 3, 4, 3), related(0.8), (7, 7), 1),
    ],
)
def test_lumped_clusters_get_the_best_optimum(sizes, phi, scales, seed):
    correlations = ratings(sizes, 300, phi=phi, seed=seed).corr()
    model, rng = model_of(correlations.index, *scales), np.random.RandomState(seed)
    cluster_of = np.repeat(range(len(sizes)), sizes)
    found = optima(correlations.to_numpy(), pd.factorize(model)[0], cluster_of)
    for _ in range(3):
        order, signs = rng.permutation(len(model)), rng.choice([-1, 1], len(model))
        recoded = correlations.to_numpy()[np.ix_(order, order)] * np.outer(signs, signs)
        fit = fitted(recoded, model.iloc[order].set_axis(model.index), np.ones(len(model)))
        assert fit.discrepancy == pytest.approx(min(found), abs=1e-5)


@pytest.mark.parametrize(
    ("loadings", "marker"),
    [
        ([0.02, 0.7, 0.8, 0.6], "y"),
        ([0.02, -0.7, -0.8, -0.6], "-1*y"),
        ([-0.3, -0.7, -0.8, -0.6], "-1*y"),
        ([0.6, -0.7, -0.8, 0.5], "w"),
        ([0.1, 0.3, -0.2, 0.25], "x"),
        ([0.1, 0.7, 0.7 + 1e-7, 0.7], "x"),
    ],
)
def test_the_marker_has_a_clear_loading_in_any_order(loadings, marker):
    own = pd.Series(loadings, list("wxyz"))
    for order in map(list, ("wxyz", "zyxw", "ywzx")):
        assert lavaan_syntax(model_of(order, 4), own[order]).startswith(f"A =~ {marker} + ")


@pytest.mark.parametrize(
    ("names", "dtype"),
    [(["x", "y", "z"], object), (["x", "y", "z"], "category"), ([1, 2, 3], "Int64")],
)
def test_small_groups_are_named(names, dtype):
    groups = pd.Series([name for name in [*names, None] for _ in range(25)], [7] * 100, dtype)
    complete = np.r_[[True] * 44, [False] * 31, [True] * 25]
    assert left_out_groups(groups, names, complete, 8) == {
        str(names[1]): "it has 19 of the 20 complete rows that are needed",
        str(names[2]): "it has 0 of the 20 complete rows that are needed",
    }
    assert list(left_out_groups(groups, names, complete, 25)) == list(map(str, names))
