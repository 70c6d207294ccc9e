"""The preset for SPSS, and principal components."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import fa_rotations_priorimax as fp

from .reference import shared
from .simulated import analysed, outputs, ratings

NAMES = ("IDS_2", "WJIV_3_5", "WJIV_20_39", "DOSPERT", "baseline", "case_1a", "case_6b", "case_11b")
DATA = ratings([6, 5, 4])


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_spss_27s_solutions_with_their_order_and_signs(name):
    spss = json.loads(shared("exports", "spss27_solutions.json").read_text())[name]
    options = {"n_factors": len(spss["promax_phi"]), "preset": "spss"}
    for rotation, table in (("none", "principal_axes"), ("varimax", "varimax"), (None, "promax")):
        solution = analysed(np.array(spss["correlations"]), rotation=rotation, **options).solution
        np.testing.assert_allclose(solution.pattern, spss[table], atol=0.002)
    np.testing.assert_allclose(solution.phi, spss["promax_phi"], atol=0.002)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("given", "same_as"),
    [
        ({"rotation": "oblimin"}, {"rotation": "oblimin", "normalize": True}),
        ({"rotation": "quartimax"}, {"rotation": "quartimax", "normalize": True}),
        ({"rotation": "oblimin", "normalize": False}, {"rotation": "oblimin"}),
        ({"oblique": False}, {"rotation": "varimax"}),
        ({"rotation_kwargs": {"variant": "psych"}, "power": 3}, {"rotation": "promax", "power": 3}),
    ],
)
def test_the_preset_fills_in_only_what_is_left_open(given, same_as):
    preset = analysed(DATA, preset="SPSS", extraction="minres", **given)
    pd.testing.assert_frame_equal(
        preset.solution.loadings, analysed(DATA, **same_as).solution.loadings
    )


@pytest.mark.slow
def test_the_preset_in_the_command_the_steps_and_a_scale_file(cli, folder, demo, prior):
    run = cli("analyse responses.csv --items items.csv --preset spss --encoder use --json").json
    assert (run["preset"], run["extraction"], run["rotation"]) == ("spss", "pa", "promax")
    assert "conventions of SPSS" in run["methods"]
    unrotated = fp.extraction.extract(demo.responses, 3, method="pa", preset="spss")
    assert fp.rotate(unrotated, "promax", prior=prior, preset="spss").omega == pytest.approx(
        run["omega"]
    )
    scale = 'responses = "responses.csv"\nitems = "items.csv"\npreset = "spss"\nrotation = "promax"'
    (folder / "scale.toml").write_text(f"[scales.a]\n{scale}")
    assert cli("check --update-baseline").status == cli("check").status == 0
    baseline = json.loads((folder / "a.baseline.json").read_text())
    assert baseline["omega"] == pytest.approx(run["omega"], abs=1e-4)
    assert "'spss'" in cli("analyse responses.csv --preset sas").err


@pytest.mark.parametrize("source", ["responses", "pairwise", "matrix"])
def test_components_from_any_source(source):
    data = DATA.mask(np.random.default_rng(0).random(DATA.shape) < 0.1 * (source == "pairwise"))
    given, options = {
        "responses": (data, {}),
        "pairwise": (data, {"rows": "pairwise"}),
        "matrix": (data.corr(), {"n_observations": 400}),
    }[source]
    analysis = analysed(given, extraction="pca", rotation="none", **options)
    np.testing.assert_allclose(
        analysis.variance["explained"], np.linalg.eigvalsh(data.corr())[:-4:-1]
    )
    if source == "responses":
        np.testing.assert_allclose(analysis.scores.cov(), np.eye(3), atol=1e-9)


@pytest.mark.slow
def test_the_output_says_components_and_tests_no_fit(demo, tmp_path):
    analysis = analysed(demo.responses[:150], demo.items, extraction="pca", n_resamples=5)
    assert analysis.to_dict()["fit"]["chi2"] is None
    for text in outputs(analysis, tmp_path).values():
        for reference in analysis.methods.references:
            text = text.replace(reference.before.strip(), "").replace(reference.italic, "")
        assert "3 correlated components explain" in text
        assert re.findall(r".{20}\b(?:[Ff]actors?|RMSEA|TLI|BIC)\b.{20}", text) == []


def test_components_have_no_heywood_cases_and_need_no_degrees_of_freedom():
    analysis = analysed(DATA.iloc[:, [0, 1, 6, 11]], n_factors=3, extraction="pca")
    assert analysis.communalities.max() > 0.995
    assert analysis.warnings == []
