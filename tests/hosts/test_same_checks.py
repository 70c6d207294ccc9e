"""Every host makes the checks that `extract` makes, in the same words."""

import numpy as np
import polars as pl
import pyarrow as pa
import pytest
from numpy.testing import assert_allclose
from sklearn.base import clone
from statsmodels.multivariate.factor import Factor

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.hosts.semopy import explore_cfa_model, find_latents

from .data import WORDS, graded, key_prior, said, simulate, with_gaps, worded

pytestmark = pytest.mark.usefixtures("installed")

DATA = simulate()
PRIOR = key_prior(DATA)
FRAMES = {
    "polars": pl.from_pandas,
    "pyarrow": lambda frame: pa.Table.from_pandas(frame, preserve_index=False),
}


def analyzer(rotation):
    def run(data, n_factors, is_matrix=False):
        model = fp.FactorAnalyzer(n_factors, rotation, is_corr_matrix=is_matrix, impute="drop")
        return model.fit(data).loadings_

    return run


def statsmodels(data, n_factors, is_matrix=False):
    results = Factor(**{"corr" if is_matrix else "endog": data}, n_factor=n_factors).fit()
    results.rotate("cf_obl")
    return results.loadings


def semopy(data, n_factors, is_matrix=False):
    if is_matrix:
        return find_latents(None, mx_cor=data, n_factors=n_factors)[1]
    return find_latents(data, n_factors=n_factors)[1]


ENTRIES = {"ours": analyzer("cf_obl"), "own": analyzer("oblimin")}
ENTRIES |= {"statsmodels": statsmodels, "semopy": semopy}
every_host = pytest.mark.parametrize("entry", ENTRIES.values(), ids=ENTRIES)


def indefinite():
    matrix = simulate(10).corr()
    matrix.loc["q1", "q2"] = matrix.loc["q2", "q1"] = matrix.loc["q1", "q2"] - 0.05
    return matrix


def message(call):
    """Return a call's refusal or its warnings."""
    try:
        return said(call)[1]
    except ValueError as error:
        return str(error)


@pytest.mark.slow
@every_host
@pytest.mark.parametrize(
    ("data", "n_factors", "is_matrix", "words"),
    [
        ((DATA * 0.8).cov(), 3, True, "covariance matrix"),
        (indefinite(), 3, True, "was smoothed"),
        (DATA.corr().mask(np.eye(12)[::-1] == 1), 3, True, "no value"),
        (DATA, 8, False, "cannot identify"),
        (DATA, 13, False, "Cannot extract"),
        (with_gaps(DATA, 0.05), 3, False, "were dropped"),
        (DATA.assign(q5=1), 3, False, "Constant"),
        (DATA.assign(q5=DATA["q6"]), 3, False, "Duplicate"),
        (worded(graded(DATA)).astype(str).astype("category"), 3, False, "no order"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_same_words(entry, data, n_factors, is_matrix, words):
    expected = message(lambda: fp.extraction.extract(data, n_factors))
    (sentence,) = [s for s in expected.replace("\n", ". ").split(". ") if words in s]
    assert sentence in message(lambda: entry(data, n_factors, is_matrix))


@every_host
def test_ordinary_data_get_no_warning(entry):
    assert message(lambda: entry(with_gaps(DATA, 0.002), 3)) == ""


@pytest.mark.slow
@every_host
@pytest.mark.parametrize("convert", [lambda frame: frame, FRAMES["pyarrow"]])
def test_ordered_categories_are_ordinal(entry, convert):
    assert_allclose(entry(convert(worded(graded(DATA))), 3), entry(graded(DATA), 3), atol=1e-5)


def test_statsmodels_without_install_is_checked_when_it_is_read():
    fp.uninstall()
    for model, words in [
        (Factor(with_gaps(DATA, 0.05), 3), "were dropped"),
        (Factor(DATA, 8), "cannot identify"),
        (Factor(corr=indefinite(), n_factor=3, smc=False), "not positive definite"),
    ]:
        assert words in said(lambda model=model: fp.rotate(model.fit(), "varimax"))[1]


@pytest.mark.filterwarnings("ignore:No rotation")
@pytest.mark.parametrize("each", [5, 6, 8, 12])
def test_a_single_factor_is_positive(each):
    data = simulate(100, 1, each)
    tables = [fp.FactorAnalyzer(1, r).fit(data).loadings_ for r in (None, "promax", "cf_ort")]
    tables += [fp.Rotator(r).fit_transform(-tables[0]) for r in ("varimax", "oblimin", "cf_ort")]
    results = Factor(data, 1).fit()
    tables.append(results.loadings)
    for rotation in ("promax", "cf_obl"):
        results.rotate(rotation)
        tables.append(results.loadings)
    assert np.min(tables) > 0


def test_filled_in_answers_are_counted_and_pairwise_correlations_avoid_them():
    gappy = with_gaps(simulate(2000), 0.3)
    filled, text = said(lambda: fp.FactorAnalyzer(3).fit(gappy))
    assert f"{gappy.isna().sum().sum():,} of 24,000 answers" in text
    assert "impute='pairwise'" in text
    pairwise, text = said(lambda: fp.FactorAnalyzer(3, impute="pairwise").fit(gappy))
    assert text == ""
    assert_allclose(pairwise.corr_, gappy.corr())
    assert_allclose(pairwise.mean_, gappy.mean())
    assert filled.get_communalities().mean() < 0.4 < pairwise.get_communalities().mean()


@pytest.mark.filterwarnings("ignore:This looks like a covariance", "ignore:Could not find")
def test_covariances_give_loadings_in_their_units():
    data = DATA * np.linspace(0.5, 9, 12)
    model = fp.FactorAnalyzer(3, "cf_obl", is_corr_matrix=True).fit(data.cov())
    expected = fp.FactorAnalyzer(3, "cf_obl").fit(data)
    assert_allclose(model.loadings_, expected.loadings_ * data.std().to_numpy()[:, None], atol=1e-5)
    assert_allclose(model.get_uniquenesses(), expected.get_uniquenesses() * data.var(), atol=1e-5)
    assert_allclose(model.transform(data), expected.transform(data), atol=1e-5)
    assert_allclose(model.sufficiency(300), expected.sufficiency(300), atol=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("convert", FRAMES.values(), ids=FRAMES)
def test_other_libraries_frames_are_matched_by_name(convert):
    shuffled = DATA[sorted(DATA)]
    model = fp.FactorAnalyzer(3, "varimax", prior=PRIOR)
    fitted, expected = clone(model).fit(convert(shuffled)), model.fit(DATA)
    assert list(fitted.feature_names_in_) == sorted(DATA)
    assert fitted.omega_ == pytest.approx(expected.omega_, abs=1e-4)
    assert_allclose(fitted.transform(convert(DATA)), expected.transform(DATA), atol=1e-4)
    results = Factor(convert(shuffled), 3).fit()
    results.rotate("varimax", prior=PRIOR)
    assert results.omega == pytest.approx(expected.omega_, abs=0.005)
    assert_allclose(results.factor_scoring(convert(DATA)), results.factor_scoring())
    options = {"rotation": "priorimax_simple", "prior": PRIOR, "n_factors": 3}
    assert explore_cfa_model(convert(shuffled), **options) == explore_cfa_model(shuffled, **options)
    loadings = fp.extraction.extract(shuffled, 3).loadings.rename_axis("item").reset_index()
    rotator = fp.Rotator("varimax", prior=PRIOR).fit(convert(loadings))
    assert rotator.omega_ == pytest.approx(expected.omega_, abs=1e-4)


def test_a_labelled_matrix_keeps_its_names_in_statsmodels():
    results = Factor(corr=DATA.corr().iloc[::-1][sorted(DATA)], n_factor=3).fit()
    expected = fp.rotate(Factor(DATA, 3).fit(), "varimax", prior=PRIOR).omega
    assert list(results.endog_names) == sorted(DATA)
    assert fp.rotate(results, "varimax", prior=PRIOR).omega == pytest.approx(expected)


def test_new_answers_are_coded_as_the_fitted_ones_were():
    data = worded(graded(DATA))
    few = data[:3].apply(lambda column: column.cat.remove_unused_categories())
    model, results = fp.FactorAnalyzer(3).fit(data), Factor(data, 3).fit()
    for scores in (model.transform, results.factor_scoring):
        for new in (few, few.astype(str), graded(DATA)[:3]):
            assert_allclose(scores(new), scores(data)[:3])
        with pytest.raises(ValueError, match=f"'q2' has answers.*daily.*{WORDS[0]}"):
            scores(few.assign(q2="daily"))


@pytest.mark.parametrize("rotation", ["varimax", "cf_ort"])
def test_transposed_loadings(rotation):
    with pytest.raises(ValueError, match="may be transposed"):
        fp.Rotator(rotation).fit(fp.extraction.extract(DATA, 3).pattern.T)


def test_a_matrix_where_it_does_not_belong():
    assert "Extract factors from it" in said(lambda: fp.Rotator().fit(DATA.corr()))[1]
    model, text = said(lambda: fp.FactorAnalyzer(3).fit(DATA.corr()))
    assert "is_corr_matrix=True" in text
    assert_allclose(model.corr_, DATA.corr())
    for call in (Factor, explore_cfa_model):
        with pytest.raises(ValueError, match="look like a correlation matrix"):
            call(DATA.corr())


@pytest.mark.parametrize("rotation", ["varimax", "cf_ort"])
def test_maximum_likelihood_on_a_singular_matrix(rotation):
    data = DATA.assign(q5=DATA["q6"])
    model, text = said(lambda: fp.FactorAnalyzer(3, rotation, "ml").fit(data))
    expected, same = said(lambda: fp.extraction.extract(data, 3, method="ml"))
    assert same in text
    assert_allclose(model.get_communalities(), expected.communalities)
