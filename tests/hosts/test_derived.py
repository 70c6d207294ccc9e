"""Whatever a host derives from a solution agrees with its formula, after oblique rotations too."""

import pickle

import factor_analyzer as host
import matplotlib.pyplot as plt
import numpy as np
import pytest
from factor_analyzer import calculate_bartlett_sphericity, calculate_kmo
from numpy.testing import assert_allclose
from sklearn.exceptions import NotFittedError
from sklearn.utils.validation import check_is_fitted
from statsmodels.multivariate.factor import Factor

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.hosts.common import rebound
from fa_rotations_priorimax.hosts.factor_analyzer.repairs import check_array

from .data import key_prior, said, simulate, with_gaps

pytestmark = pytest.mark.filterwarnings("ignore::fa_rotations_priorimax.PriorimaxWarning")

DATA = simulate(150, 4, seed=2)
PRIOR = key_prior(DATA, 4)
TARGET = np.where(np.kron(np.eye(4), np.ones((4, 1))), np.nan, 0)
OURS = {
    "priorimax_simple": {"oblique": True, "n_starts": 2},
    "cf_obl": {"kappa": 0.2},
    "cf_ort": {"kappa": 0.2},
    "equamax_obl": {},
    "target": {"target": TARGET, "oblique": True},
}
hosts_fit = rebound(host.FactorAnalyzer.fit, check_array=check_array)


def standardised(data, ddof=0):
    return ((data - data.mean()) / data.std(ddof=ddof)).to_numpy()


@pytest.mark.slow
@pytest.mark.parametrize("rotation", [*host.rotator.POSSIBLE_ROTATIONS, *OURS])
def test_factor_analyzer(library, rotation):
    plain = library.FactorAnalyzer(4, None).fit(DATA)
    model = library.FactorAnalyzer(4, rotation, rotation_kwargs=OURS.get(rotation), prior=PRIOR)
    pattern = model.fit(DATA).loadings_
    phi = np.eye(4) if model.phi_ is None else model.phi_
    close = {"atol": 5e-5}
    assert_allclose(pattern @ phi @ pattern.T, plain.loadings_ @ plain.loadings_.T, **close)
    assert_allclose(plain.loadings_ @ model.rotation_matrix_, pattern, **close)
    if model.phi_ is not None:
        assert_allclose(model.structure_, pattern @ phi)
    assert_allclose(model.get_communalities(), (plain.loadings_**2).sum(axis=1), **close)
    assert_allclose(model.get_uniquenesses(), 1 - model.get_communalities())
    assert_allclose(model.get_eigenvalues(), plain.get_eigenvalues(), **close)
    assert_allclose(model.sufficiency(150), plain.sufficiency(150), rtol=1e-3)
    variance, shares, running = model.get_factor_variance()
    assert_allclose(variance, np.diag(phi @ pattern.T @ pattern))
    assert_allclose([shares.sum(), running[-1]], model.get_communalities().mean())
    weights = np.linalg.solve(DATA.corr(), pattern @ phi)
    assert_allclose(model.transform(DATA), standardised(DATA) @ weights, atol=1e-9)
    assert_allclose(model.weights_, weights, atol=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["minres", "ml", "principal"])
@pytest.mark.parametrize("rotation", [None, "varimax", "promax", "oblimin", "oblimax"])
def test_the_hosts_rotations_give_the_hosts_loadings(rotation, method):
    data = with_gaps(DATA, 0.02) if rotation else DATA.to_numpy()
    theirs = hosts_fit(host.FactorAnalyzer(4, rotation, method), data)
    ours = fp.FactorAnalyzer(4, rotation, method).fit(data)
    for name in ("loadings_", "corr_", "mean_", "std_"):
        assert_allclose(getattr(ours, name), getattr(theirs, name), atol=1e-9)
    if theirs.phi_ is None:
        for name in ("get_communalities", "get_factor_variance", "get_eigenvalues"):
            assert_allclose(getattr(ours, name)(), getattr(theirs, name)(), atol=1e-9)
        assert_allclose(ours.sufficiency(150), theirs.sufficiency(150))


def test_our_minres_stands_in_only_where_it_reaches_the_hosts_optimum(monkeypatch):
    calls, extract = [], host.FactorAnalyzer._fit_factor_analysis
    monkeypatch.setattr(
        host.FactorAnalyzer, "_fit_factor_analysis", lambda *a: calls.append(1) or extract(*a)
    )
    heywood = DATA.assign(q1=DATA["q2"], q3=DATA["q2"], q4=DATA["q2"])
    for data, options, by_host in [
        (DATA, {}, False),
        (DATA, {"bounds": (0.6, 1)}, True),
        (DATA, {"use_smc": False}, True),
        (heywood, {}, True),
    ]:
        plain = fp.FactorAnalyzer(4, None, **options).fit(data)
        calls.clear()
        model = fp.FactorAnalyzer(4, "cf_ort", **options).fit(data)
        assert bool(calls) == by_host
        assert_allclose(plain.loadings_ @ model.rotation_matrix_, model.loadings_, atol=5e-5)
        assert vars(model).keys() == vars(plain).keys()


@pytest.mark.slow
@pytest.mark.parametrize("rotation", [None, "oblimin", "cf_obl"])
def test_principal_components_by_lapack(rotation):
    lapack, randomized = (
        fp.FactorAnalyzer(4, rotation, "principal", svd_method=svd).fit(DATA).loadings_
        for svd in ("lapack", "randomized")
    )
    assert_allclose(lapack, randomized, atol=1e-3)


def test_a_refit_leaves_nothing_of_the_last_fit(library):
    model = library.FactorAnalyzer(4, "oblimin").fit(DATA + 10)
    model.transform(DATA)
    before = model.get_communalities()
    model.set_params(rotation="varimax", is_corr_matrix=True)
    assert fp.plugin.as_solution(model).method == "oblimin"
    with pytest.raises(ValueError, match="square"):
        model.fit(DATA)
    assert_allclose(model.get_communalities(), before)
    model.fit(DATA.corr().to_numpy())
    stale = ("phi_", "structure_", "mean_", "std_", "weights_", "feature_names_in_")
    assert [name for name in stale if getattr(model, name, None) is not None] == []
    assert_allclose(model.transform(DATA).mean(axis=0), 0, atol=1e-12)


def test_an_unfitted_model(library):
    model = library.FactorAnalyzer()
    for name in ("get_uniquenesses", "get_eigenvalues", "get_factor_variance"):
        with pytest.raises(NotFittedError):
            getattr(model, name)()
    for estimator in (model, library.Rotator()):
        with pytest.raises(NotFittedError):
            check_is_fitted(estimator)


def test_an_unsorted_phi_is_put_in_order_when_unpickled():
    model = fp.FactorAnalyzer(4).fit(DATA)
    right, model.phi_ = model.phi_, model.phi_[::-1, ::-1]
    del model._made_by  # As in release 0.1.0.
    assert_allclose(pickle.loads(pickle.dumps(model)).phi_, right)


@pytest.mark.parametrize("data", [simulate(11), DATA.assign(q1=DATA["q2"])], ids=["wide", "twin"])
@pytest.mark.parametrize("rotation", ["promax", "equamax_obl"])
def test_scores_of_a_singular_matrix(installed, data, rotation):
    new = simulate(200, data.shape[1] // 4, seed=5)
    model = fp.FactorAnalyzer(3, rotation).fit(data)
    results = Factor(data, 3).fit()
    results.rotate(rotation)
    methods = ("regression", "bartlett", "ols", "gls")
    for scores in (model.transform(new), *(results.factor_scoring(new, m) for m in methods)):
        assert 0.4 < scores.std(axis=0).min() <= scores.std(axis=0).max() < 3
    (statistic, _, pvalue), text = said(lambda: model.sufficiency(len(data)))
    assert np.isnan([statistic, pvalue]).all()
    assert "singular" in text


@pytest.mark.slow
@pytest.mark.parametrize("rotation", ["varimax", "oblimin", "promax", *OURS])
def test_rotator(library, rotation):
    unrotated = fp.extraction.extract(DATA, 4).loadings
    rotator = library.Rotator(rotation, prior=PRIOR, rotation_kwargs=OURS.get(rotation))
    pattern, matrix = rotator.fit_transform(unrotated), rotator.rotation_
    phi = np.eye(4) if rotator.phi_ is None else rotator.phi_
    assert_allclose(pattern @ phi @ pattern.T, unrotated @ unrotated.T, atol=1e-9)
    matrix = matrix if rotation == "promax" else np.linalg.inv(matrix).T
    assert_allclose(unrotated @ matrix, pattern, atol=1e-9)
    if rotation in OURS:
        expected = fp.rotate(unrotated, rotation, prior=PRIOR, **OURS[rotation])
        assert_allclose(pattern, expected.pattern)


@pytest.mark.slow
@pytest.mark.parametrize("rotation", ["varimax", "oblimin", "quartimin", *OURS])
def test_statsmodels(installed, rotation):
    results = Factor(DATA, 4).fit()
    implied = results.fitted_cov
    results.rotate("geomin_obl")
    results.rotate(rotation, prior=PRIOR, **OURS.get(rotation, {}))
    pattern, phi = results.loadings, results.rotation_matrix.T @ results.rotation_matrix
    unique = results.uniqueness
    assert_allclose(results.fitted_cov, pattern @ phi @ pattern.T + np.diag(unique), atol=1e-9)
    assert_allclose(results.fitted_cov, implied)
    assert_allclose(results.communality, np.diag(pattern @ phi @ pattern.T))
    weighted = pattern / unique[:, None]
    formulas = {
        "regression": np.linalg.solve(DATA.corr(), pattern @ phi),
        "bartlett": weighted @ np.linalg.inv(pattern.T @ weighted),
        "gls": np.linalg.solve(implied, pattern @ phi),
        "ols": pattern @ np.linalg.inv(pattern.T @ pattern),
    }
    for method, weights in formulas.items():
        assert_allclose(results.factor_score_params(method), weights, atol=1e-9)
        scores = results.factor_scoring(DATA.iloc[:, ::-1], method)
        assert_allclose(scores, standardised(DATA, 1) @ weights, atol=1e-9)
    one = results.factor_scoring(DATA.iloc[0, ::-1])
    assert_allclose(one, results.factor_scoring()[0])
    oblique = rotation not in ("varimax", "cf_ort")
    assert ("Factor correlations" in str(results.summary())) == oblique


@pytest.mark.slow
def test_statsmodels_plots_and_standard_errors(installed):
    results = Factor(DATA, 4).fit()
    results.rotate("oblimin")
    solution = fp.plugin.as_solution(results)
    share = 100 * (solution.pattern * solution.structure).sum(axis=0)[0] / 16
    assert results.plot_loadings([[0, 1]])[0].axes[0].get_xlabel() == f"factor 0 ({share:.1f}%)"
    running = results.plot_scree(4).axes[1].lines[1].get_ydata()
    assert running[-1] == pytest.approx(results.communality.mean())
    plt.close("all")
    results = Factor(DATA, 4, method="ml").fit()
    assert said(lambda: results.load_stderr)[1] == ""
    results.rotate("varimax")
    assert "loadings_no_rot" in said(lambda: results.load_stderr)[1]


def test_kmo_and_bartlett_also_when_imported_before_install():
    gappy = with_gaps(DATA, 0.02)
    expected = calculate_kmo(gappy.dropna()), calculate_bartlett_sphericity(gappy.dropna())
    fp.install()
    try:
        (by_item, overall), text = said(lambda: calculate_kmo(gappy))
        assert_allclose([*by_item, overall], [*expected[0][0], expected[0][1]])
        assert "were dropped" in text
        assert_allclose(calculate_bartlett_sphericity(gappy), expected[1])
        assert "singular" in said(lambda: calculate_kmo(DATA.assign(q1=DATA["q2"])))[1]
        with pytest.raises(ValueError, match="needs the sample size"):
            calculate_bartlett_sphericity(DATA.corr())
    finally:
        fp.uninstall()
    assert np.isnan(calculate_bartlett_sphericity(gappy)[0])
