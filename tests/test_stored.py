"""Files stored by a release open whole in every later one. Never regenerate tests/stored/."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax import checks
from fa_rotations_priorimax.files.stored.ranking_file import read_ranking
from fa_rotations_priorimax.simulation import Design, simulate

V1 = Path(__file__).parent / "stored" / "v1"
V3 = V1.with_name("v3")


def test_tables():
    stored = read_ranking(V1 / "ranking.csv").loc["oblimin", "omega"]
    assert fp.score(V1 / "loadings.csv", V1 / "prior.csv").omega == pytest.approx(stored, abs=1e-9)
    assert fp.priors.load(V1 / "prior.csv").attrs == {"encoder": "use 0.2.1"}


@pytest.mark.slow
def test_scale_file_and_baseline():
    (result,) = checks.check(V1)
    assert result.passed
    assert len(result.outcomes) == 5
    assert result.omega == pytest.approx(0.7577, abs=1e-3)


def test_the_tables_of_a_report(demo):
    report = V3 / "report"
    stored = read_ranking(report / "ranking.csv").loc["priorimax", "omega"]
    assert fp.score(report / "loadings.csv", report / "prior.csv").omega == pytest.approx(stored)
    analysis = fp.analyse(demo.responses, report / "items_used.csv", encoder="use", permutations=0)
    assert analysis.instrument.key.to_dict() == demo.items["scale"].to_dict()


@pytest.mark.slow
def test_baselines_that_pin_a_priorimax_solution(hub_model):
    """Two of the three have too many factors, so that several rotations have nearly one ω."""
    hub_model("mpnet")
    results = checks.check(V3 / "check")
    assert [(result.passed, len(result.outcomes)) for result in results] == [(True, 9)] * 3


def test_simulation_folder(tmp_path):
    folder = shutil.copytree(V1 / "simulation", tmp_path / "simulation")
    design = Design(
        1, kinds=("simple",), variances=("small",), perturbations=(0,), methods=("varimax",)
    )
    stored = pd.read_csv(folder / "parts" / "simple-small-0-1.csv")
    pd.testing.assert_frame_equal(simulate(design, folder=folder), stored)


@pytest.mark.parametrize(
    ("name", "old", "read"),
    [
        ("prior.csv", " v1", fp.priors.load),
        ("loadings.csv", " v1", fp.read_solutions),
        ("scale.toml", "version = 1", checks.check),
    ],
)
def test_a_newer_format_is_refused(name, old, read, tmp_path):
    (tmp_path / name).write_text((V1 / name).read_text("utf-8").replace(old, old[:-1] + "2"))
    with pytest.raises(ValueError, match="Upgrade"):
        read(tmp_path / name)
