"""The hooks, through a separate distribution that is really installed."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.plugin import RotationMethod, get_manager, hookimpl

USE_IT_EVERYWHERE = """
import json, factor_analyzer, numpy as np, semopy, statsmodels.api as sm
import fa_rotations_priorimax as fp
from fa_rotations_priorimax.cli import main

fp.install()
data = fp.datasets.load_demo().responses
model = factor_analyzer.FactorAnalyzer(3, rotation="echelon").fit(data)
results = sm.Factor(data, 3).fit()
results.rotate("echelon")
for loadings in (model.loadings_, results.loadings):
    assert np.isclose(loadings[0], 0).sum() == 2
assert "=~" in semopy.efa.explore_cfa_model(data, rotation="echelon")
json.dump(dict(zip(data, model.loadings_.tolist())), open("mine.json", "w"))
assert main("rotate responses.csv --items items.csv --rotation echelon".split()) == 0
assert main("rank mine.json --items items.csv --encoder letters".split()) == 0
"""


@pytest.mark.slow
def test_an_installed_plugin_works_in_every_host_and_the_command(folder, python):
    source = Path(__file__).with_name("example_plugin")
    install = [sys.executable, "-m", "pip", "install", "-q", "--no-build-isolation", "--no-index"]
    subprocess.run([*install, "--target", folder / "site", source], check=True)
    printed = python(USE_IT_EVERYWHERE, PYTHONPATH=str(folder / "site"))
    assert "Loadings after echelon" in printed
    assert "mine.json" in printed


def test_built_ins_arrive_through_the_hooks(unrotated, prior):
    manager, name = get_manager(), "fa_rotations_priorimax.rotation.hooks"
    plugin = manager.unregister(name=name)
    try:
        with pytest.raises(ValueError, match="Unknown rotation"):
            fp.rotate(unrotated, "priorimax", prior=prior)
    finally:
        manager.register(plugin, name)


def test_a_plugin_cannot_silently_replace_a_rotation(unrotated):
    class Impostor:
        @hookimpl
        def fa_rotations_methods(self):
            return [RotationMethod("Varimax", lambda loadings: np.eye(3))]

    expected = fp.rotate(unrotated, "varimax").loadings
    get_manager().register(Impostor(), "impostor")
    try:
        with pytest.warns(fp.PriorimaxWarning, match="Two plugins"):
            assert fp.rotate(unrotated, "varimax").loadings.equals(expected)
    finally:
        get_manager().unregister(name="impostor")


@pytest.mark.parametrize("matrix", [np.eye(2), np.ones((3, 3)), np.full((3, 3), np.nan)])
def test_what_is_no_rotation_is_refused(matrix, unrotated):
    with pytest.raises(ValueError, match="The rotation 'odd'"):
        fp.rotate(unrotated, RotationMethod("odd", lambda loadings: matrix))
