"""Both forms of the drop-in, against the real host."""

import copy
import pickle

import factor_analyzer as host
import numpy as np
import pytest
from sklearn.base import clone
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import fa_rotations_priorimax as fp

from .. import kernels
from ..reference import Scale


@pytest.mark.slow
def test_big_five_from_its_texts(library):
    scale = Scale("big5")
    model = library.FactorAnalyzer(5, "priorimax", prior=scale.items["text"]).fit(scale.responses)
    assert model.omega_ >= 0.689 - kernels.OMEGA


@pytest.mark.slow
def test_a_plain_oblimin_fit_is_scored_with_its_phi_in_order(library):
    scale = Scale("big5")
    model = library.FactorAnalyzer(5, "oblimin").fit(scale.responses)
    assert fp.score(model, scale.prior()).omega == pytest.approx(0.659021, abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("oblique", [False, True])
@pytest.mark.parametrize("rotation", ["priorimax", "priorimax_simple"])
@pytest.mark.parametrize(
    "extraction",
    [
        {},
        {"method": "ml"},
        {"method": "principal"},
        {"method": "principal", "svd_method": "lapack"},
    ],
)
def test_attributes_agree(library, extraction, rotation, oblique, demo, prior):
    data = demo.responses
    plain = library.FactorAnalyzer(3, None, **extraction).fit(data).loadings_[:, :3]
    model = library.FactorAnalyzer(
        3, rotation, prior=prior, rotation_kwargs={"oblique": oblique}, **extraction
    ).fit(data)
    # The host's MinRes stops a little earlier than ours.
    np.testing.assert_allclose(plain @ model.rotation_matrix_, model.loadings_, atol=2e-5)
    np.testing.assert_allclose(model.get_communalities(), (plain**2).sum(axis=1), atol=2e-5)
    assert (model.phi_ is not None) == oblique
    structure = model.loadings_ @ model.phi_ if oblique else model.loadings_
    if oblique:
        np.testing.assert_allclose(model.structure_, structure)
    scores = StandardScaler().fit_transform(data) @ np.linalg.solve(data.corr(), structure)
    np.testing.assert_allclose(model.transform(data.iloc[:, ::-1]), scores, atol=1e-8)
    assert model.omega_ == pytest.approx(fp.score(model, prior).omega)


@pytest.mark.slow
@pytest.mark.parametrize("rotation", host.rotator.POSSIBLE_ROTATIONS)
def test_other_rotations_keep_the_hosts_loadings(library, rotation, demo, prior):
    plain = library.FactorAnalyzer(3, None).fit(demo.responses).loadings_
    rotator = host.Rotator(rotation).fit(plain)
    model = library.FactorAnalyzer(3, rotation, prior=prior).fit(demo.responses)
    aligned = fp.compare.align(model.loadings_, rotator.loadings_)
    np.testing.assert_allclose(aligned, rotator.loadings_, atol=1e-6)
    assert model.omega_ == pytest.approx(fp.score(rotator, prior).omega, abs=1e-6)
    assert model.set_params(prior=None).fit(demo.responses).omega_ is None


def test_a_correlation_matrix(library, demo, prior):
    expected = library.FactorAnalyzer(3, "priorimax", prior=prior).fit(demo.responses).omega_
    model = library.FactorAnalyzer(3, "priorimax", prior=prior, is_corr_matrix=True)
    assert model.fit(demo.responses.corr().iloc[::-1]).omega_ == pytest.approx(
        expected, abs=kernels.OMEGA
    )


def test_rotator(library, unrotated, prior):
    rotator = library.Rotator("priorimax", prior=prior.iloc[::-1, ::-1])
    loadings = clone(rotator).fit_transform(unrotated)
    np.testing.assert_allclose(loadings, fp.rotate(unrotated, prior=prior).loadings)
    np.testing.assert_allclose(unrotated @ rotator.fit(unrotated).rotation_, loadings)
    rotator.set_params(rotation_kwargs={"oblique": True}).fit(unrotated)
    np.testing.assert_allclose(rotator.rotation_.T @ rotator.rotation_, rotator.phi_)
    assert rotator.omega_ == pytest.approx(fp.score(rotator, prior).omega)


@pytest.mark.slow
def test_parameters_survive_fitting_and_copying(library, demo, prior):
    model = library.FactorAnalyzer(3, "priorimax", prior=prior, rotation_kwargs={"n_starts": 2})
    before = model.get_params()
    assert all(model.fit(demo.responses).get_params()[name] is before[name] for name in before)
    assert clone(model).fit(demo.responses).omega_ == copy.deepcopy(model).omega_
    assert type(copy.deepcopy(model)) is library.FactorAnalyzer


@pytest.mark.slow
def test_a_parallel_search_over_a_pipeline(library, demo, prior):
    pipeline = make_pipeline(library.FactorAnalyzer(3, prior=prior), LinearRegression())
    grid = {"factoranalyzer__rotation": ["priorimax", "varimax"]}
    search = GridSearchCV(pipeline, grid, cv=2, n_jobs=2, error_score="raise")
    assert search.fit(demo.responses, demo.responses["S1"]).best_score_ > 0.4


@pytest.mark.slow
def test_pickling_into_a_new_process(library, demo, prior, tmp_path, python):
    model = library.FactorAnalyzer(3, "priorimax", prior=prior).fit(demo.responses)
    (tmp_path / "model").write_bytes(pickle.dumps((model, demo.responses)))
    code = """
import pickle, factor_analyzer
model, data = pickle.load(open("model", "rb"))
patched = hasattr(factor_analyzer.Rotator, "prior")
print(model.transform(data)[0, 0], model.fit(data).omega_, int(patched))"""
    expected = [model.transform(demo.responses)[0, 0], model.omega_, 0]
    assert [float(word) for word in python(code).split()] == pytest.approx(expected)


def test_install_is_idempotent_and_undone():
    import semopy.efa
    from statsmodels.multivariate.factor import Factor, FactorResults

    owners = (host.FactorAnalyzer, host.Rotator, host.confirmatory_factor_analyzer)
    owners += (Factor, FactorResults, semopy.efa)
    before = [dict(vars(owner)) for owner in owners]
    fp.install()
    fp.install()
    assert all(dict(vars(owner)) != old for owner, old in zip(owners, before, strict=True))
    fp.uninstall()
    fp.uninstall()
    assert [dict(vars(owner)) for owner in owners] == before


def test_bad_data_is_named(library, demo, prior):
    model, data = library.FactorAnalyzer(3, "priorimax", prior=prior), demo.responses
    with pytest.raises(ValueError, match="prior is needed"):
        library.FactorAnalyzer(3, "priorimax").fit(data)
    with pytest.raises(ValueError, match=r"Constant.*O4"):
        model.fit(data.assign(O4=1))
    with pytest.raises(ValueError, match="Only in the data: age"):
        model.fit(data.assign(age=range(600)))
    with pytest.raises(ValueError, match="limit is 2,000"):
        model.fit(np.ones((3, 2001)))
    with pytest.raises(ValueError, match="not fitted"):
        fp.score(model, prior)
    with pytest.warns(fp.PriorimaxWarning) as caught:
        model.fit(data.assign(O4=data["O1"]))
    assert "O1 and O4" in str([warning.message for warning in caught])
    assert model.use_smc


@pytest.mark.slow
def test_a_confirmatory_model_is_standardised(installed, demo, prior):
    groups = {scale: list(rows.index) for scale, rows in demo.items.groupby("scale", sort=False)}
    specification = host.ModelSpecificationParser.parse_model_specification_from_dict(
        demo.responses, groups
    )
    omegas = [
        fp.score(host.ConfirmatoryFactorAnalyzer(specification, disp=False).fit(data), prior).omega
        for data in (demo.responses, demo.responses * 1.5)
    ]
    assert omegas[0] == pytest.approx(omegas[1], abs=0.005)
    assert omegas[0] > 0.7


def test_a_covariance_matrix_is_rotated_as_its_correlations(library, demo, prior):
    covariances = (demo.responses / 2).cov()
    model = library.FactorAnalyzer(3, "priorimax", prior=prior, is_corr_matrix=True).fit(
        covariances
    )
    assert model.omega_ == pytest.approx(fp.score(model, prior).omega)
    assert model.omega_ == pytest.approx(0.763, abs=0.005)


def test_a_pipeline_keeps_the_names_or_warns(library, demo, prior):
    data = demo.responses.sample(frac=1, axis=1, random_state=0)
    pipeline = make_pipeline(StandardScaler(), library.FactorAnalyzer(3, "priorimax", prior=prior))
    with pytest.warns(fp.PriorimaxWarning, match="matched by position"):
        pipeline.fit(data)
    assert list(pipeline.set_output(transform="pandas").fit_transform(data)) == ["F1", "F2", "F3"]
    assert pipeline[-1].omega_ == pytest.approx(0.7633, abs=kernels.OMEGA)


def test_numbered_columns(library, demo, prior):
    data, order = (
        demo.responses.set_axis(range(18), axis=1),
        np.random.default_rng(0).permutation(18),
    )
    values, labelled = prior.to_numpy(), prior.set_axis(range(18)).set_axis(range(18), axis=1)
    for given in (labelled, values[np.ix_(order, order)]):
        model = library.FactorAnalyzer(3, "priorimax", prior=given).fit(data[order])
        assert model.omega_ == pytest.approx(0.7633, abs=kernels.OMEGA)
    np.testing.assert_allclose(model.transform(data), model.transform(data[order]))


def test_the_hosts_rotations_take_h_and_one_factor(library, demo, prior, unrotated):
    model = library.FactorAnalyzer(3, "varimax", prior=prior, rotation_kwargs={"h": 1})
    assert model.fit(demo.responses).omega_ == model.tau_
    single = unrotated[["F1"]]
    np.testing.assert_array_equal(library.Rotator("promax").fit_transform(single), single)


def test_plain_use_of_the_host_has_no_new_limit(library, demo):
    assert library.FactorAnalyzer(18, None).fit(demo.responses).loadings_.shape == (18, 18)


def test_more_bad_input(library, demo, prior):
    data, model = demo.responses, library.FactorAnalyzer(3, "priorimax", prior=prior)
    gappy = data.astype("Int64").assign(C2=data["C2"].astype("Int64").shift())
    with pytest.raises(ValueError, match=r"missing values.*C2"):
        model.fit(gappy).transform(gappy)
    with pytest.warns(fp.PriorimaxWarning, match="is_corr_matrix=True"):
        model.fit(data.corr())
    with pytest.raises(ValueError, match="square"):
        model.set_params(is_corr_matrix=True).fit(data)
    with pytest.raises(ValueError, match="number of factors"):
        model.set_params(n_factors=None).fit(data.corr())
