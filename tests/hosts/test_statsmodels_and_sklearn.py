"""statsmodels and scikit-learn, against their real releases."""

import numpy as np
import pytest
from sklearn.decomposition import PCA, FactorAnalysis
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from statsmodels.multivariate.factor import Factor

import fa_rotations_priorimax as fp


@pytest.mark.parametrize("oblique", [False, True])
def test_results_rotate_in_place(installed, demo, prior, oblique):
    results = Factor(demo.responses.iloc[:, ::-1], 3).fit()
    expected = fp.rotate(results, "priorimax", prior=prior, oblique=oblique)
    assert results.rotate("priorimax", prior=prior, oblique=oblique) is None
    np.testing.assert_allclose(results.get_loadings_frame(style="raw"), expected.loadings)
    assert "priorimax rotated loadings" in str(results.summary())
    assert results.omega == pytest.approx(fp.score(results, prior).omega)
    weights = np.linalg.solve(results.model.corr, expected.structure)
    np.testing.assert_allclose(results.factor_score_params("regression"), weights)
    assert results.factor_scoring().shape == (600, 3)
    results.rotate("varimax")
    assert results.omega is None


@pytest.mark.slow
def test_hosts_imported_after_install_are_patched_and_not_before(python):
    code = """
import sys, fa_rotations_priorimax as fp
fp.install()
print([name for name in ("semopy", "statsmodels") if name in sys.modules])
from fa_rotations_priorimax.hosts.semopy import explore_cfa_model
import semopy, statsmodels.api as sm
demo = fp.datasets.load_demo()
sm.Factor(demo.responses, 3).fit().rotate("priorimax", prior=demo.items["text"])
print(len(semopy.efa.find_latents(demo.responses, prior=demo.items["text"])[0]))"""
    assert python(code) == "[]\n3"


@pytest.mark.parametrize("rotation", ["varimax", "oblimin", "biquartimin", "promax"])
def test_the_hosts_own_rotations_reproduce_its_model(rotation, demo):
    results = Factor(demo.responses.to_numpy(), 3).fit()
    results.rotate(rotation)
    solution = fp.plugin.as_solution(results)
    assert solution.items is None
    np.testing.assert_allclose(solution.communalities, results.communality)


def test_one_solution_has_one_omega_in_every_library(demo, prior):
    data = demo.responses * np.linspace(1, 9, 18)
    models = (
        fp.FactorAnalyzer(3, None, method="ml").fit(data),
        Factor(data, 3, method="ml").fit(),
        FactorAnalysis(3, tol=1e-7, svd_method="lapack").fit(data),
    )
    omegas = [fp.rotate(model, "oblimin", prior=prior).omega for model in models]
    assert np.ptp(omegas) < 3e-4


@pytest.mark.filterwarnings("error")
def test_pca_loadings_are_correlations(demo):
    data = demo.responses
    for model in (make_pipeline(StandardScaler(), PCA(3)), PCA()):
        components = model.fit_transform(data)
        solution = fp.plugin.as_solution(model)
        expected = np.corrcoef(data.T, components.T)[:18, 18:]
        np.testing.assert_allclose(solution.loadings, expected, atol=1e-8)
        assert solution.items == list(data)


def test_pca_of_raw_data_is_said_to_be_approximate(demo, prior):
    with pytest.warns(fp.PriorimaxWarning, match="approximate"):
        fp.score(PCA(3).fit(demo.responses), prior)
    with pytest.raises(ValueError, match="not fitted"):
        fp.score(PCA(3), prior)
