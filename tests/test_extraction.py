"""Correlations, their adequacy, and MinRes."""

import factor_analyzer
import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import multivariate_normal, norm

import fa_rotations_priorimax as fp
from fa_rotations_priorimax import extraction
from fa_rotations_priorimax.extraction import estimators

from .reference import SCALES, Scale


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Duplicate columns")
@pytest.mark.parametrize("name", SCALES)
def test_minres_reaches_the_hosts_optimum(name):
    scale = Scale(name)
    found = extraction.extract(scale.responses, scale.loadings.shape[1])
    np.testing.assert_allclose(found.communalities, (scale.loadings**2).sum(axis=1), atol=1e-4)


@pytest.mark.filterwarnings("ignore::fa_rotations_priorimax.PriorimaxWarning")
def test_both_searches_of_minres_agree_on_small_samples(demo, monkeypatch):
    samples = [demo.responses[i : i + 30].corr().to_numpy() for i in range(0, 600, 30)]
    quick = [extraction.minres(r, k) for r in samples for k in (1, 3, 5)]
    monkeypatch.setattr(estimators, "quasi_newton", lambda *_: None)
    general = [extraction.minres(r, k) for r in samples for k in (1, 3, 5)]
    assert any((loadings**2).sum(axis=1).max() > 0.99 for loadings in general)
    for a, b in zip(quick, general, strict=True):
        np.testing.assert_allclose(a @ a.T, b @ b.T, atol=1e-4)


@pytest.mark.parametrize("method", ["minres", "ml", "pa"])
def test_an_exact_model_is_recovered_and_an_empty_one_refused(method):
    loadings = np.kron(np.eye(2), [[0.8], [0.7], [0.6], [0.5]]) * [1, 0.9]
    matrix = loadings @ loadings.T
    np.fill_diagonal(matrix, 1)
    np.testing.assert_allclose(estimators.factor(matrix, 2, method), loadings, atol=0.002)
    with pytest.raises(ValueError, match="fewer than 2 factors"):
        estimators.factor(np.eye(8), 2, method)


def test_maximum_likelihood_warns_of_a_singular_matrix(demo):
    matrix = demo.responses.assign(C2=demo.responses["C1"]).corr().to_numpy()
    with pytest.warns(fp.PriorimaxWarning, match="not reliable for a singular"):
        assert np.isfinite(estimators.factor(matrix, 3, "ml")).all()


@pytest.mark.slow
def test_ordinary_statistics_import_nothing_slow(python):
    code = """
import sys
from fa_rotations_priorimax import datasets, extraction as e
demo = datasets.load_demo()
r = e.correlate(demo.responses)
e.model_fit(r, e.estimators.factor(r.matrix.to_numpy(), 3))
e.dimensions(r), e.adequacy(r), e.reliability(r, demo.items["scale"])
print(sorted({"scipy.stats", "scipy.optimize", "polars"} & set(sys.modules)))
"""
    assert python(code) == "[]"


def test_polychoric_matches_psych():
    scale = Scale("hsq")
    found = extraction.correlate(scale.responses, "polychoric").matrix
    np.testing.assert_allclose(found, scale.table("polychoric_psych.csv"), atol=1e-3)


@pytest.mark.parametrize(("rho", "cuts"), [(0.97, [-1, 0, 1]), (-0.9, [0.3]), (0.4, [1, 1.5, 2])])
def test_polychoric_maximises_the_likelihood(rho, cuts):
    latent = np.random.default_rng(0).multivariate_normal([0, 0], [[1, rho], [rho, 1]], 2000)
    data = np.column_stack(
        [np.digitize(latent[:, 0], cuts), np.digitize(latent[:, 1], [-0.5, 0.5])]
    )
    counts = pd.crosstab(*data.T).to_numpy()
    edges = [np.r_[-8, norm.ppf(counts.sum(a).cumsum()[:-1] / 2000), 8] for a in (1, 0)]

    def loss(r):
        below = multivariate_normal(cov=[[1, r], [r, 1]]).cdf(
            np.dstack(np.meshgrid(*edges, indexing="ij"))
        )
        return -(counts * np.log(np.diff(np.diff(below, axis=0)).clip(1e-300))).sum()

    expected = minimize_scalar(loss, bounds=(-0.99, 0.99), method="bounded").x
    found = extraction.correlate(data, "polychoric").matrix.iloc[0, 1]
    assert found == pytest.approx(expected, abs=1e-3)


@pytest.mark.filterwarnings("ignore:.*missing answer")
def test_missing_answers(demo):
    data = demo.responses.mask(np.random.default_rng(0).random(demo.responses.shape) < 0.05)
    complete, pairwise = (
        extraction.correlate(data, rows=rule) for rule in ("complete", "pairwise")
    )
    np.testing.assert_allclose(complete.matrix, data.dropna().corr())
    np.testing.assert_allclose(pairwise.matrix, data.corr())
    assert complete.n_observations == len(data.dropna()) < pairwise.n_observations < 600


def test_an_indefinite_matrix_is_smoothed_with_a_warning(demo):
    with pytest.warns(fp.PriorimaxWarning, match="not positive definite"):
        matrix = extraction.correlate(demo.responses[:25], "polychoric").matrix
    assert np.linalg.eigvalsh(matrix)[0] > 0
    np.testing.assert_allclose(np.diag(matrix), 1)


def test_adequacy_matches_the_host(demo):
    found = extraction.adequacy(demo.responses)
    assert found.kmo == pytest.approx(factor_analyzer.calculate_kmo(demo.responses)[1])
    expected = factor_analyzer.calculate_bartlett_sphericity(demo.responses)
    assert (found.bartlett_chi2, found.bartlett_p) == pytest.approx(expected)


def test_parallel_analysis(demo):
    assert extraction.parallel_analysis(demo.responses) == 3
    with pytest.raises(ValueError, match="finds no factor"):
        extraction.extract(np.random.default_rng(1).normal(size=(300, 10)))


def test_bad_columns_are_named(demo):
    with pytest.raises(ValueError, match=r"Constant.*C2"):
        extraction.correlate(demo.responses.assign(C2=3))
    with pytest.raises(ValueError, match="infinite values in C2"):
        extraction.correlate(demo.responses.assign(C2=np.inf))
    with pytest.raises(ValueError, match="more in C2"):
        extraction.correlate(demo.responses.assign(C2=range(600)), "polychoric")
    with pytest.warns(fp.PriorimaxWarning, match="S1 and C2"):
        duplicated = extraction.correlate(demo.responses.assign(C2=6 - demo.responses["S1"]))
    assert "singular" in extraction.adequacy(duplicated).describe()
