"""Every public function takes a setting under its flag's name."""

import functools
import inspect
import pickle
import pkgutil

import numpy as np
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.core.spelling import FLAG_NAMES
from fa_rotations_priorimax.pipeline.settings import OPTIONS
from fa_rotations_priorimax.plugin import RotationMethod

from . import surface

pytestmark = pytest.mark.filterwarnings("error::fa_rotations_priorimax.PriorimaxWarning")


def test_no_public_function_lacks_a_flags_name():
    functions = [pkgutil.resolve_name(path) for path in surface.names()]
    lacking = {
        (function.__name__, name)
        for function in filter(inspect.isfunction, functions)
        for own in [inspect.signature(function).parameters]
        for name in own
        if FLAG_NAMES.get(name, name) not in own
    }
    assert lacking == set()


@pytest.mark.slow
def test_analyse_shows_and_takes_the_commands_words(demo):
    shown = inspect.signature(fp.analyse).parameters
    flags = {option.flag[2:].replace("-", "_") for option in OPTIONS.values()}
    assert flags | {"permutations", "bootstrap", "jobs"} <= set(shown)
    assert "options" not in shown
    matrix, options = demo.responses.corr(), {"items": demo.items, "rotation": "priorimax"}
    by_flag = fp.analyse(
        matrix,
        factors=2,
        sample_size=100,
        permutations=3,
        seed=4,
        tau_weight=0.7,
        starts=2,
        **options,
    )
    released = fp.analyse(
        matrix,
        n_factors=2,
        n_observations=100,
        n_permutations=3,
        random_state=4,
        h=0.7,
        n_starts=2,
        **options,
    )
    assert by_flag.settings == released.settings
    assert (by_flag.settings.n_observations, by_flag.settings.h, len(by_flag.test.null)) == (
        100,
        0.7,
        3,
    )
    assert fp.analyse(demo.responses, pairwise=True, bootstrap=2).correlations.rows == "pairwise"


def test_the_steps_take_them_too(demo, prior):
    correlations = fp.extraction.correlate(demo.responses, correlation="polychoric", continuity=0.1)
    unrotated = fp.extraction.extract(correlations, factors=3, extraction="pca")
    assert (correlations.method, unrotated.components) == ("polychoric", True)
    solution = fp.rotate(unrotated, rotation="varimax", seed=1, starts=2)
    assert (solution.method, solution.options) == ("varimax", {"random_state": 1, "n_starts": 2})
    assert fp.score(solution, prior, tau_weight=1).omega == fp.score(solution, prior).tau
    assert len(fp.permutation_test(solution, prior, permutations=5, seed=2).null) == 5
    assert len(fp.bootstrap(demo.responses, factors=3, rotation="varimax", bootstrap=3).omegas) == 3
    texts = ["I don’t mind", "I run", "I sleep"]
    as_typed = fp.priors.from_texts(texts, unify_typography=False)
    assert as_typed.equals(fp.priors.from_texts(texts, normalise=False))
    assert not as_typed.equals(fp.priors.from_texts(texts))


@pytest.mark.parametrize(
    ("call", "setting"),
    [
        (lambda data: fp.analyse(data, factors=2, n_factors=2), "factors"),
        (lambda data: fp.analyse(data, rows="complete", pairwise=True), "pairwise"),
        (lambda data: fp.extraction.extract(data, 2, factors=3), "factors"),
        (lambda data: fp.rotate(np.eye(2), "varimax", rotation="promax"), "rotation"),
        (lambda data: fp.rotate(np.eye(2), "varimax", seed=1, random_state=1), "seed"),
    ],
)
def test_giving_both_is_an_error(call, setting, demo):
    with pytest.raises(fp.InputError, match="one setting") as caught:
        call(demo.responses)
    assert caught.value.setting == pickle.loads(pickle.dumps(caught.value)).setting == setting


def test_a_plugins_own_option_keeps_its_name(unrotated):
    method = RotationMethod("mine", lambda loadings, seed: np.eye(3))
    assert fp.rotate(unrotated, method, seed=3).options == {"seed": 3}


def test_an_analysis_is_a_source_of_loadings(demo, prior):
    analysis = fp.analyse(demo.responses, items=demo.items, permutations=0, encoder="use")
    omega = analysis.solution.omega
    assert fp.score(analysis, prior).omega == pytest.approx(omega, abs=1e-4)
    varimax = fp.rotate(analysis, "varimax")
    assert varimax.common == pytest.approx(analysis.solution.common)
    assert set(fp.rank({"ours": analysis, "varimax": varimax}, prior).index) == {"ours", "varimax"}
    assert "varimax" in fp.rank_rotations(analysis, prior, methods=["varimax"]).index


def test_the_types_that_an_analysis_hands_out_are_exported(demo):
    analysis = fp.analyse(demo.responses, items=demo.items, permutations=3, bootstrap=2)
    values = [*vars(analysis).values(), analysis.methods, analysis.diagnosis, analysis.instrument]
    ours = {type(value) for value in values if type(value).__module__.startswith(fp.__name__)}
    assert len(ours) > 10
    assert ours <= {getattr(fp.types, name) for name in fp.types.__all__}


@pytest.mark.parametrize("name", ["seed", "starts", "tau_weight", "rotation", "preset"])
def test_a_plugin_gets_any_keyword_that_it_names(name, unrotated):
    scope = {"np": np, "seen": (seen := [])}
    exec(
        f"def f(L, {name}=0, random_state=0, n_starts=0): return seen.append({name}) or np.eye(3)",
        scope,
    )
    fp.rotate(unrotated, RotationMethod("mine", scope["f"]), **{name: 4})
    assert seen == [4]


def test_a_plugin_that_passes_its_options_on(unrotated):
    def inner(loadings):
        return np.eye(3)

    @functools.wraps(inner)
    def outer(loadings, verbose=False, **options):
        return inner(loadings, **options)

    method = RotationMethod("mine", outer)
    assert fp.rotate(unrotated, method, verbose=True).options == {"verbose": True}
    with pytest.raises(ValueError, match="'seed'"):
        fp.rotate(unrotated, method, seed=1)


@pytest.mark.parametrize(
    "options",
    [
        {"rotation": "zz"},
        {"extraction": "zz"},
        {"factors": 50},
        {"tau_weight": 3},
        {"bootstrap": -1},
        {"starts": 0},
        {"power": "a"},
        {"sample_size": 100},
        {"permutations": -1},
        {"rotation_kwargs": 3},
    ],
)
def test_an_error_carries_its_setting(options, demo):
    with pytest.raises(fp.InputError) as caught:
        fp.analyse(demo.responses, demo.items, None, None, **options)
    assert [caught.value.setting] == list(options)


def test_a_missing_file_is_an_input_error_with_no_setting(tmp_path):
    with pytest.raises(fp.InputError) as caught:
        fp.analyse(tmp_path / "none.csv")
    assert caught.value.setting is None


def test_options_for_files_are_not_ignored_in_silence(demo, prior):
    assert "missing" not in inspect.signature(fp.bootstrap).parameters
    with pytest.warns(fp.PriorimaxWarning, match="missing had no effect"):
        fp.bootstrap(demo.responses, 3, "varimax", bootstrap=2, missing=[9])
    with pytest.warns(fp.PriorimaxWarning, match="missing had no effect"):
        fp.rank_rotations(demo.responses, prior, 3, methods=["varimax"], missing=[9])


def test_the_weight_of_tau_among_an_estimators_options(demo, prior):
    fits = [
        fp.FactorAnalyzer(3, "priorimax", prior=prior, rotation_kwargs={name: 0.2}).fit(
            demo.responses
        )
        for name in ("tau_weight", "h")
    ]
    assert fits[0].omega_ == fits[1].omega_
