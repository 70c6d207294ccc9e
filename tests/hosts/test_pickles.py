"""Where pickles of the estimators look for their classes."""

import pickle
import re
from pathlib import Path

import pytest

import fa_rotations_priorimax as fp

V2 = Path(__file__).parents[1] / "stored" / "v2"


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
@pytest.mark.parametrize("name", ["rotator", "installed_rotator"])
def test_a_released_rotator_still_knows_that_normalize_was_not_given(name):
    model, unrotated = pickle.loads((V2 / f"{name}.pickle").read_bytes())
    released = model.loadings_
    assert isinstance(model, fp.Rotator)
    assert model.fit_transform(unrotated) == pytest.approx(released, abs=1e-4)
    normalised = model.set_params(normalize=True).fit_transform(unrotated)
    assert normalised != pytest.approx(released, abs=1e-4)


@pytest.mark.parametrize("estimator", ["FactorAnalyzer", "Rotator"])
def test_a_new_pickle_names_no_module_within_the_adapter(estimator):
    stored = pickle.dumps(getattr(fp, estimator)(), protocol=2)
    modules = set(re.findall(rb"fa_rotations_priorimax[\w.]*", stored))
    assert modules == {b"fa_rotations_priorimax.hosts.factor_analyzer"}
    assert type(pickle.loads(stored)) is getattr(fp, estimator)
