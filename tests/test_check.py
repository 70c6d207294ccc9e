"""priorimax check, its baselines and its pytest plugin."""

import json
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax import checks

from .reference import Scale

SMALLEST = '[scales.demo]\nresponses = "responses.csv"\nitems = "items.csv"\npermutations = 39\n'


def configure(*lines, text=SMALLEST):
    Path("scale.toml").write_text(text + "\n".join(lines))


def swapped(items, first, second):
    items = items.copy()
    items.loc[[first, second], "text"] = list(items.loc[[second, first], "text"])
    return items


def failures(run):
    outcomes = [outcome for scale in run.json["scales"] for outcome in scale["outcomes"]]
    return {outcome["rule"]: outcome["items"] for outcome in outcomes if not outcome["passed"]}


@pytest.mark.slow
@pytest.mark.parametrize(("name", "pair"), [("sd3", ["M2", "N4"]), ("big5", ["E1", "C3"])])
def test_real_scales(name, pair, cli, folder):
    scale = Scale(name)
    configure(
        "missing = [0]",
        'rotation = "varimax"',
        text=SMALLEST.replace("responses.csv", scale.path("responses.csv").as_posix()),
    )
    scale.items.to_csv("items.csv")
    assert cli("check").status == 0

    shuffled = np.random.default_rng(0).permutation(scale.items["text"])
    scale.items.assign(text=shuffled).to_csv("items.csv")
    assert list(failures(cli("check --json"))) == ["max_wording_p"]

    scale.items.to_csv("items.csv")
    assert cli("check --update-baseline").status == 0
    swapped(scale.items, *pair).to_csv("items.csv")
    run = cli("check --json")
    assert run.status == 1
    assert (
        sorted(failures(run)["max_drifted_items"])
        == sorted(run.json["scales"][0]["reworded"])
        == sorted(pair)
    )


def test_the_example_package_passes(cli):
    run = cli("check", Path(__file__).parents[1] / "docs" / "example")
    assert (run.status, run.err) == (0, "")
    assert "rules passed" in run.out


@pytest.mark.slow
def test_every_rule_can_pass_and_can_fail(cli, folder, demo):
    rules = (
        "min_omega = 0.74",
        "min_key_agreement = 0.94",
        "max_omega_drop = 0",
        "min_congruence = 1",
    )
    configure(*rules)
    assert "--update-baseline" in cli("check").err
    cli("check --update-baseline")
    assert cli("check").status == 0
    demo.responses.rename(columns={"S1": "O1", "O1": "S1"}).to_csv("responses.csv", index=False)
    found = failures(cli("check --json"))
    assert list(found) == [rule.split()[0] for rule in rules]
    assert all({"S1", "O1"} <= set(items) for items in found.values())


@pytest.mark.slow
@pytest.mark.parametrize("keyed", [True, False])
def test_moved_wording_fails_but_renumbering_passes(keyed, cli, folder, demo):
    items = demo.items if keyed else demo.items[["text"]]
    items.to_csv("items.csv")
    configure("factors = 3", "max_omega_drop = 0.01")
    cli("check --update-baseline")
    swapped(items, "S1", "O1").to_csv("items.csv")
    found = failures(cli("check --json"))
    assert set(found["max_moved_items"]) == set(found["max_omega_drop"]) == {"S1", "O1"}
    names = {"S1": "O1", "O1": "S1"}
    items.rename(names).to_csv("items.csv")
    demo.responses.rename(columns=names).to_csv("responses.csv", index=False)
    assert cli("check").status == 0


@pytest.mark.slow
def test_a_baseline_is_stable_and_guarded(cli, folder):
    configure()
    path = folder / "demo.baseline.json"
    cli("check --update-baseline")
    text = path.read_text()
    cli("check --update-baseline")
    assert path.read_text() == text
    assert sum('"loadings"' in line for line in text.splitlines()) == 18
    for change, message in (
        ({"encoder": "other"}, "encoder = 'other'"),
        ({"version": 4}, "Upgrade"),
        ({"correlations": {"S1": [2]}}, "damaged"),
        ({"items": 3}, "damaged"),
    ):
        path.write_text(json.dumps(json.loads(text) | change))
        run = cli("check")
        assert (run.status, message in run.err) == (2, True)
    path.write_text("my notes")
    assert cli("check --update-baseline").status == 2
    assert path.read_text() == "my notes"


@pytest.mark.slow
def test_a_stale_prior_file_fails(cli, folder, demo, prior):
    fp.priors.save(prior, "prior.csv")
    configure('prior = "prior.csv"')
    cli("check --update-baseline")
    items = demo.items.replace("I keep my desk tidy.", "I keep my desk neat.")
    items.to_csv("items.csv")
    assert failures(cli("check --json")) == {"prior_is_current": ["O1"]}
    fp.priors.save(items["text"], "prior.csv", overwrite=True)
    assert cli("check").status == 0


@pytest.mark.slow
def test_a_prior_file_of_unknown_origin_is_watched_too(cli, folder, demo, prior):
    prior.to_csv("prior.csv")
    configure('prior = "prior.csv"')
    cli("check --update-baseline")
    (prior / 2).to_csv("prior.csv")
    assert "prior file has changed" in cli("check").err
    prior.to_csv("prior.csv")
    swapped(demo.items, "S1", "S2").rename(str.lower).to_csv("items.csv")
    assert cli("check --json").json["scales"][0]["added"] == []
    assert failures(cli("check --json"))["prior_is_current"] == ["s1", "s2"]


@pytest.mark.slow
def test_several_scales_in_pyproject_without_responses(cli, folder, demo, unrotated, monkeypatch):
    demo.responses.corr().to_csv("r.csv")
    unrotated.iloc[::-1].to_csv("l.csv")
    table = '[tool.priorimax.scales.{}]\n{} = "{}"\nitems = "items.csv"\nmin_omega = 0.7\n'
    Path("pyproject.toml").write_text(
        table.format("a", "correlations", "r.csv") + table.format("b", "loadings", "l.csv")
    )
    first, second = cli("check --json").json["scales"]
    assert first["omega"] == pytest.approx(second["omega"], abs=3e-4)
    monkeypatch.chdir(folder.parent)
    assert len(cli("check --json --scale b", folder / "pyproject.toml").json["scales"]) == 1


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("factor = 3", "Did you mean 'factors'"),
        ('factors = "3"', "whole number"),
        ("min_omega = 65", "from 0 to 1"),
        ("max_p = 0.001", "Raise permutations"),
        ('loadings = "l.csv"', "exactly one"),
        ('phi = "p.csv"', "does not apply"),
        ("[scale.other]", "Did you mean 'scales'"),
        ("factors 3", "line 5"),
        ("false_alarm_rate = 0", "between 0 and 1"),
        ('gamma = "high"', "must be a number"),
        ("h = 0.3\ntau_weight = 0.3", "tau_weight and h are one setting"),
        ('tau_weight = "high"', "tau_weight must be a number"),
        ("item_rules = true", "no baseline"),
        ("prior_is_current = 1", "unknown key"),
        ('baseline = "gone.json"', "no baseline"),
    ],
)
def test_bad_settings_exit_2(line, message, cli, folder):
    configure(line)
    run = cli("check")
    assert (run.status, message in run.err) == (2, True)


def test_jobs_is_n_jobs(folder):
    configure('rotation = "varimax"')
    assert checks.check(jobs=1) == checks.check(n_jobs=1)
    with pytest.raises(ValueError, match="one setting"):
        checks.check(jobs=1, n_jobs=1)


def test_tau_weight_is_h(cli, folder):
    configure('rotation = "varimax"', "h = 0.3")
    assert cli("check --update-baseline").status == 0
    with_h = cli("check --json").json
    configure('rotation = "varimax"', "tau_weight = 0.3")
    assert cli("check --json").json == with_h
    configure('rotation = "varimax"', "tau_weight = 0.4")
    assert "made with h = 0.3" in cli("check").err


@pytest.mark.slow
def test_the_starter_file_works_and_is_never_replaced(cli, folder):
    assert "--init" in cli("check").err
    assert cli("check --init").status == 0
    text = Path("scale.toml").read_text()
    assert cli("check --init").status == 2
    assert '\nencoder = "mpnet"\n' in text
    assert '# entailment_model = "facebook/bart-large-mnli"' in text
    Path("scale.toml").write_text(
        re.sub(r"# (?!translations)(\w+ = )", r"\1", text).replace("0.7\n", "0.6\n")
        + "permutations = 39"
    )
    assert cli("check --update-baseline").status == 0
    assert "15 of 15 rules passed" in cli("check").out


def test_reports_keep_text_as_text(cli, folder, demo):
    configure("min_omega = 0.9")
    cli("check --update-baseline")
    wording = "<img src=x> | **a** [b](c) \x07"
    demo.items.replace("I keep my desk tidy.", wording).to_csv("items.csv")
    Path("summary.md").write_text("Earlier step\n")
    assert cli("check --junit j.xml --markdown summary.md").status == 1
    suite = ElementTree.parse("j.xml").getroot()[0]
    assert (suite.get("tests"), suite.get("failures")) == ("2", "1")
    assert wording[:-2] in suite.find("testcase/failure").text
    summary = Path("summary.md").read_text("utf-8")
    assert summary.startswith("Earlier step\n")
    assert not any(markup in summary for markup in ("<img", "**a**", "[b]"))
    assert cli("check --junit items.csv").status == cli("check --markdown items.csv").status == 2
    Path("responses.csv").unlink()
    assert cli("check --junit j.xml").status == 2
    assert ElementTree.parse("j.xml").getroot().get("errors") == "1"


@pytest.mark.slow
def test_each_rule_becomes_a_pytest_test(pytester, demo):
    demo.responses.to_csv("responses.csv", index=False)
    demo.items.to_csv("items.csv")
    configure("max_p = 0.05", "min_omega = 0.9")
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(passed=1, failed=1)
    result.stdout.fnmatch_lines(["min_omega: omega = 0.76*required at least 0.9*"])


@pytest.mark.slow
def test_the_pytest_plugin_imports_nothing_heavy_elsewhere(pytester):
    pytester.makepyprojecttoml("[project]\nname = 'other'")
    pytester.makepyfile("""
        import sys
        def test_light(pytestconfig):
            assert pytestconfig.pluginmanager.has_plugin("priorimax")
            assert not {"numpy", "pandas", "scipy"} & set(sys.modules)
    """)
    pytester.runpytest_subprocess().assert_outcomes(passed=1)


def test_assertion_helpers(demo, unrotated, prior):
    varimax = fp.rotate(unrotated, "varimax")
    checks.assert_agrees_with_prior(varimax, prior, n_permutations=39)
    checks.assert_omega_at_least(varimax, prior, 0.7)
    checks.assert_key_agreement(varimax, demo.items["scale"], 1)
    checks.assert_congruent(varimax, varimax.loadings.iloc[::-1, ::-1])
    with pytest.raises(AssertionError, match="max_p"):
        checks.assert_agrees_with_prior(varimax, 1 - prior, n_permutations=39)
    with pytest.raises(AssertionError, match="min_omega"):
        checks.assert_omega_at_least(unrotated, prior, 0.7)
    with pytest.raises(AssertionError, match="min_key_agreement"):
        checks.assert_key_agreement(unrotated, demo.items["scale"], 1)
    with pytest.raises(AssertionError, match="min_congruence"):
        checks.assert_congruent(varimax, unrotated)
