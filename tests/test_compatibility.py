"""A program written against any release keeps working. See tests/surface.py."""

import json
import pickle
import pkgutil
from pathlib import Path

import numpy as np
import pytest

import fa_rotations_priorimax as fp

from . import kernels, surface

V1 = Path(__file__).parent / "stored" / "v1"
V2 = V1.with_name("v2")
SURFACES = {v.name: json.loads((v / "surface.json").read_text("utf-8")) for v in (V1, V2)}
RESULTS = json.loads((V1 / "results.json").read_text("utf-8"))


def unpickled(name):
    return pickle.loads((V1 / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize(
    ("release", "path"), [(v, path) for v, kept in SURFACES.items() for path in kept["names"]]
)
def test_name_import_path_and_parameters(release, path):
    value, released = pkgutil.resolve_name(path), SURFACES[release]["names"][path]
    assert value is not None
    if "home" in released:
        assert pkgutil.resolve_name(released["home"]) is value
    if "members" in released:
        assert set(released["members"]) <= set(surface.members(value))
    if "parameters" not in released:
        return
    today = surface.parameters(value)
    for place, (name, kind, default) in enumerate(released["parameters"]):
        if kind == "VAR_KEYWORD":  # The signature may list what it stands for; see test_keywords.
            continue
        now = next(p for p in today if p[0] == name)
        assert default is None or now[2] == default
        if kind == "POSITIONAL_OR_KEYWORD":
            assert today[place][:2] == [name, kind]
    known = {name for name, _, _ in released["parameters"]}
    added = [p for p in today if p[0] not in known and not p[1].startswith("VAR")]
    assert [name for name, _, default in added if default is None] == []


@pytest.mark.slow
def test_a_moved_module_is_still_an_attribute(python):
    code = "import fa_rotations_priorimax as fp; print(fp.solution.Solution is fp.Solution)"
    assert python(code) == "True"
    with pytest.raises(AttributeError, match="nothing"):
        _ = fp.nothing


def test_flags():
    today = surface.flags()
    for released in SURFACES.values():
        for command, flags in released["flags"].items():
            assert flags.items() <= today[command].items()


@pytest.mark.slow
def test_json_keys_and_report_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    today = surface.json_keys()
    for released in SURFACES.values():
        for job, keys in released["json"].items():
            assert set(keys) - set(today[job]) == set(), job


@pytest.mark.parametrize("case", RESULTS["rotations"], ids=lambda case: str(case["call"]))
def test_the_priorimax_methods_give_the_released_results(case):
    solution = fp.rotate(V1 / "loadings.csv", prior=V1 / "prior.csv", **case["call"])
    assert solution.omega == pytest.approx(case["omega"], abs=kernels.OMEGA)
    assert solution.pattern == pytest.approx(np.array(case["loadings"]), abs=kernels.LOADINGS)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
@pytest.mark.parametrize("name", ["estimator", "installed_estimator"])
def test_a_pickled_estimator(name, demo):
    model = unpickled(name)
    assert model.search_.converged
    assert model.transform(demo.responses[:2]) == pytest.approx(np.array(RESULTS["scores"]))
    assert fp.score(model, model.prior).omega == pytest.approx(model.omega_)
    assert model.get_communalities().shape == (18,)
    released = model.omega_
    assert model.set_params(n_factors=3).fit(demo.responses).omega_ == pytest.approx(released, 1e-3)


def test_a_pickled_solution(prior):
    solution = unpickled("solution")
    assert isinstance(solution, fp.Solution)
    assert fp.score(solution, prior).omega == pytest.approx(solution.omega)
    assert fp.permutation_test(solution, prior, 9).rotation == "priorimax"
    assert "oblique" in repr(solution)
    assert fp.compare.align(solution, solution).loadings.equals(solution.loadings)


def test_other_pickled_results():
    correlations, diagnosis, test, resampled = unpickled("results")
    assert fp.extraction.extract(correlations).pattern.shape == (18, 3)
    assert "600" in correlations.describe()
    assert "S1" in diagnosis.items.index
    assert "pvalue=0.1" in repr(test)
    assert list(resampled.summary().index) == ["omega", "difference"]
    assert "resamples" in resampled._repr_html_()


@pytest.mark.slow
def test_a_pickled_analysis_opens_and_says_which_release_computed_it(tmp_path):
    analysis = pickle.loads((V2 / "analysis.pickle").read_bytes())
    assert analysis.solution.method == "equamax_obl"
    assert analysis.scores.shape == (60, 3)
    assert "fa-rotations-priorimax 0.2.0." in analysis.methods.paragraph
    assert "Release 0.2.0 computed" in fp.report.save(analysis, tmp_path).read_text("utf-8")


def test_an_analysis_of_this_release_survives_pickling(demo):
    analysis = fp.analyse(demo.responses)
    assert str(pickle.loads(pickle.dumps(analysis))) == str(analysis)
