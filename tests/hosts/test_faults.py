"""A host's wrong rotation is named, with a call that is right."""

import re

import numpy as np
import pytest
from sklearn.base import clone
from statsmodels.multivariate.factor import Factor

import fa_rotations_priorimax as fp

from .data import gap, said, simulate

DATA = simulate(200, 3, 5).drop(columns=["q1", "q2"])
UNROTATED = fp.extraction.extract(DATA, 3).pattern


def follow(advice, **names):
    """Run the call that a warning names."""
    return eval(re.search(r"call (fp\.rotate\(.*\))", advice)[1], {"fp": fp, **names})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rotation", "options", "fault"),
    [
        ("equamax", {}, "is quartimax"),
        ("oblimax", {}, "almost unrotated"),
        ("oblimin", {"gamma": -0.5}, "any gamma"),
        ("oblimin", {"normalize": True}, "ignores normalize"),
        ("geomin_obl", {"normalize": True, "delta": 0.05}, "ignores normalize"),
    ],
)
def test_factor_analyzer(library, rotation, options, fault):
    right = fp.rotate(UNROTATED, rotation, **options).pattern
    model, text = said(
        lambda: library.FactorAnalyzer(3, rotation, rotation_kwargs=options).fit(DATA)
    )
    assert fault in text
    assert gap(follow(text, model=model).pattern, right) < 0.002 < gap(model.loadings_, right)
    rotator = clone(library.Rotator(rotation, **options))
    text = said(lambda: rotator.fit(UNROTATED))[1]
    assert fault in text
    assert gap(follow(text, loadings=UNROTATED).pattern, right) < 0.002


@pytest.mark.parametrize(
    ("rotation", "options"),
    [
        *((name, {}) for name in ("varimax", "promax", "oblimin", "quartimin", "quartimax")),
        ("varimax", {"normalize": False}),
        ("oblimin", {"normalize": False}),
        ("equamax", {"kappa": 3 / 26}),
    ],
)
def test_a_right_rotation_gets_no_warning(library, rotation, options):
    loadings, text = said(
        lambda: clone(library.Rotator(rotation, **options)).fit_transform(UNROTATED)
    )
    assert text == ""
    assert gap(loadings, fp.rotate(UNROTATED, rotation, **options).pattern) < 0.005


def test_options_are_used_or_named(library):
    assert "ignores kappa" in said(lambda: library.Rotator("varimax", kappa=0.5).fit(UNROTATED))[1]
    assert "Rotator's gamma" in said(lambda: library.Rotator("cf_ort", gamma=1).fit(UNROTATED))[1]
    loadings = library.Rotator("cf_obl", True, kappa=0.5).fit_transform(UNROTATED)
    assert gap(loadings, fp.rotate(UNROTATED, "cf_obl", normalize=True, kappa=0.5).pattern) == 0
    with pytest.raises(ValueError, match=r"no option n_starts.*fp.rotate"):
        library.FactorAnalyzer(3, "oblimin", rotation_kwargs={"n_starts": 9}).fit(DATA)


def test_a_start_at_a_saddle_point(installed):
    unrotated = np.repeat([[0.6, 0.4], [0.6, -0.4]], 3, axis=0)
    text = said(lambda: fp.Rotator("quartimax").fit(unrotated))[1]
    assert np.abs(follow(text, loadings=unrotated).pattern).min() < 0.15
    matrix = unrotated @ unrotated.T + 0.48 * np.eye(6)
    results = Factor(corr=matrix, n_factor=2).fit()
    text = said(lambda: results.rotate("varimax"))[1]
    assert np.abs(follow(text, results=results).pattern).min() < 0.15


@pytest.mark.parametrize("rotation", ["promax", "equamax"])
def test_statsmodels_with_and_without_install(rotation):
    results = Factor(DATA, 3).fit()
    right = fp.rotate(results, rotation).pattern
    results.rotate(rotation)
    theirs, when_read = results.loadings, said(lambda: fp.plugin.as_solution(results))[1]
    fp.install()
    try:
        text = said(lambda: results.rotate(rotation))[1]
    finally:
        fp.uninstall()
    assert text == when_read
    np.testing.assert_array_equal(results.loadings, theirs)
    assert gap(follow(text, results=results).pattern, right) < 0.002 < gap(theirs, right)
