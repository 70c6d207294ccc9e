"""The rules by item, drafted items, and baselines of both versions, through the command."""

import json
import shutil
from dataclasses import fields
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax import checks
from fa_rotations_priorimax.checks import config
from fa_rotations_priorimax.pipeline.settings import OPTIONS, Settings

from . import kernels
from .test_check import SMALLEST, configure, failures, swapped

STORED = Path(__file__).parent / "stored"
QUICK = 'rotation = "varimax"'


@pytest.fixture
def check(cli, folder, demo):
    """Record a baseline, and return a function that checks other items or answers against it."""
    configure(QUICK)
    assert cli("check --update-baseline").status == 0

    def run(items=demo.items, responses=demo.responses):
        items.to_csv("items.csv")
        responses.to_csv("responses.csv", index=False)
        return cli("check --json")

    return run


def edited(items, name, **cells):
    items = items.copy()
    for column, value in cells.items():
        items.loc[name, column] = value
    return items


def said(run):
    return json.dumps(run.json, ensure_ascii=False)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cells", "rule", "words"),
    [
        ({"text": "I keep in touch with my friends."}, "max_drifted_items", "the scale company"),
        ({"text": "Copper conducts electricity."}, "max_drifted_items", "little to do"),
        ({"text": "I never keep my desk tidy."}, "max_negated_items", "never"),
        ({"text": "I keep my desk messy."}, "max_negated_items", "messy"),
        ({"text": "I keep my desk tidy!", "reverse": "yes"}, "max_rekeyed_items", "reverse-keyed"),
        ({"scale": "sleep"}, "max_rekeyed_items", "from the scale order to sleep"),
        ({"reverse": "yes"}, "max_rekeyed_items", "marked as reverse-keyed"),
    ],
)
def test_a_broken_item_is_named(cells, rule, words, check, demo):
    run = check(edited(demo.items, "O1", **cells))
    assert (run.status, failures(run)) == (1, {rule: ["O1"]})
    assert words in said(run)


def test_an_opposite_that_no_list_has_is_named(check, demo):
    run = check(edited(demo.items, "C1", text="I resent spending an evening with friends."))
    assert failures(run) == {"max_negated_items": ["C1"]}
    assert "seems to be the opposite" in said(run)


@pytest.mark.slow
def test_broken_columns_are_named(check, demo):
    answers = demo.responses
    shifted = answers.copy()
    shifted.iloc[:, 4:] = np.roll(answers.iloc[:, 4:], -1, axis=1)
    for responses, items, words in (
        (answers.assign(C2=answers["C2"].to_numpy()[::-1]), ["C2"], "looks like noise"),
        (answers.assign(C2=6 - answers["C2"]), ["C2"], "reverse-coded"),
        (answers.assign(C2=answers["O1"], O1=answers["C2"]), ["C2", "O1"], "swapped"),
    ):
        run = check(responses=responses)
        assert failures(run) == {"max_broken_columns": items}
        assert words in said(run)
    run = check(responses=shifted)
    assert "from S5 to" in said(run)


def test_harmless_changes_pass_and_are_listed(check, demo):
    items = edited(demo.items, "O1", text="My desk is never untidy.")
    items = edited(items, "C2", text="i like meeting new poeple").replace("sleep", "Rest")
    configure(QUICK, "max_lost_rows = 1")
    run = check(items[::-1], demo.responses.iloc[:80, ::-1])
    (scale,) = run.json["scales"]
    assert (run.status, set(scale["reworded"])) == (0, {"O1", "C2"})
    for words in ("items are listed in another", "columns are in another", "80 respondents"):
        assert words in " ".join(scale["other_changes"])
    assert 0 < scale["p"] <= 0.05


@pytest.mark.slow
def test_a_change_of_direction_passes_when_it_is_declared(check, demo):
    items = edited(demo.items, "O1", text="I do not keep my desk tidy.", reverse="yes")
    assert check(items).status == 0
    assert check(items, demo.responses.assign(O1=6 - demo.responses["O1"])).status == 0
    marked = demo.items.assign(reverse=demo.items.index.isin(["S3", "S5", "C3", "C5", "O3", "O5"]))
    assert check(marked).status == 0


def test_a_move_that_the_data_support_passes(check, cli, demo):
    check(edited(demo.items, "O1", scale="sleep"))
    assert "Accepted although 1 item was rekeyed" in cli("check --update-baseline").out
    assert check().status == 0


def test_the_evidence_that_a_move_needs_follows_its_false_alarm_rate(check, demo):
    moved, few = edited(demo.items, "O1", scale="sleep"), demo.responses[:60]
    configure(QUICK, "max_lost_rows = 1")
    assert failures(check(moved, few)) == {"max_rekeyed_items": ["O1"]}
    configure(QUICK + "\nkey_false_alarm_rate = 1e-9", "max_lost_rows = 1")
    assert check(moved, few).status == 0


@pytest.mark.slow
def test_items_are_followed_to_new_names_only_with_their_answers(check, demo):
    names = {"S1": "O1", "O1": "S1", "C1": "friends"}
    run = check(demo.items.rename(names), demo.responses.rename(columns=names))
    assert (run.status, "C1 to friends" in said(run)) == (0, True)
    assert failures(check(swapped(demo.items, "S1", "O1")))["max_drifted_items"] == ["S1", "O1"]


@pytest.mark.slow
def test_drafts_are_vetted_and_fail_only_on_request(check, demo):
    items = edited(demo.items, "D1", text="I chat with my friends every day.", scale="sleep")
    items = edited(items, "D2", text="I need a nap after a late night.")
    run = check(items)
    drafts = run.json["scales"][0]["drafts"]
    assert (run.status, [d["nearest_scale"] for d in drafts.values()]) == (0, ["company", "sleep"])
    configure(QUICK, "max_doubtful_drafts = 0")
    assert failures(check(items)) == {"max_doubtful_drafts": ["D1"]}


def test_a_lost_column_is_no_draft(check, demo):
    for responses in (demo.responses.drop(columns="C2"), demo.responses.assign(C2=np.nan)):
        run = check(responses=responses)
        assert (run.status, "C2" in run.err) == (2, True)


@pytest.mark.slow
@pytest.mark.parametrize("source", ["correlations", "loadings"])
def test_rules_on_data_need_no_responses(source, cli, folder, demo):
    def write(responses):
        loadings = fp.extraction.extract(responses, 3).loadings
        (responses.corr() if source == "correlations" else loadings).to_csv("data.csv")

    edited(demo.items, "D1", text="I sleep well at night.").to_csv("items.csv")
    text = SMALLEST.replace('responses = "responses', f'{source} = "data')
    configure(QUICK, "sample_size = 300", text=text)
    write(demo.responses[:300])
    cli("check --update-baseline")
    write(demo.responses[300:])
    assert cli("check").status == 0
    write(demo.responses[300:].assign(S2=lambda table: -table["S2"]))
    assert failures(cli("check --json")) == {"max_broken_columns": ["S2"]}


def test_reliability_and_least_loading(check, demo):
    configure(QUICK, "min_reliability = 0.68", "min_loading = 0.35")
    outcomes = {o["rule"]: o for o in check().json["scales"][0]["outcomes"]}
    alpha = fp.extraction.reliability(demo.responses, demo.items["scale"])["alpha"].min()
    assert outcomes["min_reliability"]["value"] == pytest.approx(alpha)
    assert all(outcome["passed"] for outcome in outcomes.values())
    found = failures(check(responses=demo.responses.assign(O1=demo.responses["O1"].values[::-1])))
    assert found["min_reliability"] == found["min_loading"] == found["max_broken_columns"] == ["O1"]


def test_a_short_scale_is_told_that_the_test_lacks_power(cli, folder, demo):
    configure(QUICK)
    for count, words in ((6, "decides nothing"), (10, "little power")):
        demo.items.iloc[np.r_[: count // 2, 6 : 6 + count // 2]].to_csv("items.csv")
        run = cli("check")
        assert (run.status, words in run.out) == (0, True)


def test_every_option_is_a_key_and_the_seed_leaves_omega_alone(cli, folder):
    assert {option.key for option in OPTIONS.values()} <= set(config.KEYS)
    lines = ('rotation = "priorimax_simple"', "h = 0.2", "weight = 0.3", "starts = 2", "seed = 7")
    configure(*lines, 'extraction = "ml"', "pairwise = true", "min_omega = 0")
    (scale,) = config.load()
    chosen = {f.name: getattr(scale.settings, f.name) for f in fields(Settings)}
    assert (chosen["rows"], chosen["random_state"], scale.seed) == ("pairwise", None, 7)
    (result,) = checks.check()
    assert result.omega == pytest.approx(result.tau**0.2 * result.theta**0.8)
    assert result.outcomes[0].value == pytest.approx(result.omega)
    cli("check --update-baseline")
    configure(*lines, "pairwise = true")
    assert "extraction = 'ml'" in cli("check").err


def test_assisted_extraction_leaves_omega_untested(cli, folder):
    configure(QUICK, "assisted = true")
    (result,) = checks.check()
    assert (result.passed, result.p) == (True, None)
    configure(QUICK, "assisted = true", "max_p = 0.05")
    assert "circular" in cli("check").err


@pytest.mark.slow
def test_a_version_1_baseline_keeps_its_rules_and_its_omega(cli, folder, demo):
    # Release 0.1.0 wrote it from these items, and encoded their quotes and dash as they stand.
    shutil.copy(STORED / "v1" / "typographic.baseline.json", "demo.baseline.json")
    stored = json.loads(Path("demo.baseline.json").read_text("utf-8"))
    demo.items.assign(text=[item["text"] for item in stored["items"].values()]).to_csv("items.csv")
    configure()
    (scale,) = cli("check --json").json["scales"]
    rules = [outcome["rule"] for outcome in scale["outcomes"]]
    assert rules == ["max_p", "max_omega_drop", "max_moved_items"]
    assert scale["omega"] == pytest.approx(stored["omega"], abs=kernels.OMEGA)
    assert scale["reworded"] == {}
    assert "--update-baseline" in scale["notes"][-1]
    configure("item_rules = true")
    assert "version 2" in cli("check").err
    configure()
    assert "replaces a version 1 baseline" in cli("check --update-baseline").out
    assert "max_broken_columns" in config.load()[0].rules()


def test_a_version_1_baseline_that_kept_a_shared_stem(cli, folder, demo):
    headings = [f"How true is this of you? [{text}]" for text in demo.items["text"]]
    stored = json.loads((STORED / "v1" / "typographic.baseline.json").read_text("utf-8"))
    prior = fp.priors.from_texts(headings, normalise=False)
    stored["omega"] = fp.rotate(fp.extraction.extract(demo.responses, 3), prior=prior).omega
    stored["items"] = {
        heading: item | {"text": heading}
        for heading, item in zip(headings, stored["items"].values(), strict=True)
    }
    Path("demo.baseline.json").write_text(json.dumps(stored))
    demo.responses.set_axis(headings, axis=1).to_csv("responses.csv", index=False)
    demo.items.assign(text=headings).set_axis(pd.Index(headings, name="item")).to_csv("items.csv")
    configure("max_omega_drop = 0.001")
    (result,) = checks.check()
    assert (result.omega, result.reworded) == (pytest.approx(stored["omega"], abs=1e-4), {})


def test_rules_of_its_own_stay_a_scales_only_rules(check, cli):
    configure(QUICK, "min_omega = 0.5")
    assert list(config.load()[0].rules()) == ["min_omega", "max_moved_items"]
    assert "item_rules = true" in cli("check").out
    configure(QUICK, "min_omega = 0.5", "item_rules = true")
    assert len(config.load()[0].rules()) == 8


def test_a_stored_version_2_baseline(tmp_path):
    folder = shutil.copytree(STORED / "v2" / "check", tmp_path / "check")
    (result,) = checks.check(folder)
    assert (result.passed, result.reworded, result.other_changes) == (True, {}, [])
    matrix = pd.read_csv(folder / "correlations.csv", index_col=0)
    names = {"S1": "C1", "C1": "S1"}
    matrix.rename(index=names, columns=names).to_csv(folder / "correlations.csv")
    assert {i for o in checks.check(folder)[0].outcomes for i in o.items} == {"S1", "C1"}
