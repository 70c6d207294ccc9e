"""What the baseline knows of the data and the translations, and the accidents that it catches."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from fa_rotations_priorimax import checks
from fa_rotations_priorimax.checks import config
from fa_rotations_priorimax.checks.updating import accept

from .test_check import configure

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore::fa_rotations_priorimax.PriorimaxWarning"),
]
QUICK = 'rotation = "varimax"'
BASELINE = Path("demo.baseline.json")


@pytest.fixture
def waves(demo):
    """Return two samples whose answers lean towards agreement."""
    lift = np.random.default_rng(0).random(demo.responses.shape) < 0.6
    answers = (demo.responses[list(demo.items.index)] + lift).clip(1, 5)
    return answers[:400], answers[400:]


@pytest.fixture
def check(folder, demo, waves):
    """Record the first wave. Return a function that gives the rules that fail or warn."""

    def run(responses=waves[0], items=demo.items, update=False):
        responses.to_csv("responses.csv", index=False), items.to_csv("items.csv")
        if update:
            return " ".join(*accept(config.load()).values())
        (result,) = checks.check()
        run.result = result
        return {o.rule: o for o in result.outcomes if o.warnings or not o.passed}

    configure(QUICK)
    run(update=True)
    return run


def only(found, rule, passed=False):
    assert {name: outcome.passed for name, outcome in found.items()} == {rule: passed}
    return found[rule]


def as_version_2():
    stored = json.loads(BASELINE.read_text())
    del stored["answers"]
    BASELINE.write_text(json.dumps(stored | {"version": 2}))


def test_the_baseline_records_each_items_answers(check, waves):
    stored = json.loads(BASELINE.read_text())
    own = stored["answers"]["S1"]
    assert (stored["version"], own["n"], own["ends"]) == (3, 400, [1, 5])
    assert own["counts"] == {str(k): n for k, n in waves[0]["S1"].value_counts().items()}
    assert check() == {}
    for damage in ({"n": 7}, {"ends": [1]}, {"mean": "x"}, {"counts": [1]}):
        BASELINE.write_text(
            json.dumps(stored | {"answers": stored["answers"] | {"S1": own | damage}})
        )
        with pytest.raises(ValueError, match="damaged"):
            check()


def test_lost_items(check, demo):
    outcome = only(check(items=demo.items[:12]), "max_lost_items")
    assert (outcome.items, "all of order" in outcome.message) == (list(demo.items.index[12:]), True)
    assert "lost C2" in only(check(items=demo.items.drop("C2")), "max_lost_items", True).message
    configure(QUICK, 'drop = ["C2", "S1", "O4"]')
    assert check() == {}
    configure(QUICK)
    assert "Accepted although 6 items" in check(items=demo.items[:12], update=True)
    assert check(items=demo.items[:12]) == {}


def test_lost_rows(check, waves):
    old, new = waves
    assert "from 400 usable rows to 40" in only(check(old[:40]), "max_lost_rows").message
    assert only(check(new), "max_lost_rows", passed=True).value == 0.5
    assert only(check(old.assign(C2=old["C2"][:90])), "max_lost_rows").items == ["C2"]
    configure(QUICK, "max_lost_rows = 1")
    assert only(check(old[:40]), "max_lost_rows", passed=True)


@pytest.mark.parametrize("n_piloted", [0, 8, 60, 380])
def test_a_piloted_item_blinds_no_rule(n_piloted, check, demo, waves):
    data, items = pd.concat(waves, ignore_index=True), demo.items.copy()
    noise = np.random.default_rng(0).integers(-1, 2, 600)
    data["O7"] = (data["O1"] + noise).clip(1, 5)[600 - n_piloted :]
    items.loc["O7", ["text", "scale"]] = "I fold my clothes neatly.", "order"
    assert check(data, items) == {}
    assert "600 respondents" in " ".join(check.result.other_changes)
    ruined = data.copy()
    ruined.loc[:219, "O2"] = 6 - data["O2"][:220]
    assert only(check(ruined, items), "max_broken_columns").items == ["O2"]
    check(data, items, update=True)
    assert json.loads(BASELINE.read_text())["sample_size"] == 600
    assert only(check(ruined, items), "max_broken_columns").items == ["O2"]
    if n_piloted == 380:
        assert check(data.assign(O7=6 - data["O7"]), items)["max_broken_columns"].items == ["O7"]
        assert only(check(data[220:], items), "max_lost_rows", passed=True)


def test_a_column_that_a_wave_lacks(check, waves):
    data = pd.concat([waves[0], waves[1].assign(C2=np.nan)])
    assert "C2 (400)" in only(check(data), "max_lost_rows", passed=True).message


def test_a_wave_whose_reversed_items_were_recoded(check, demo):
    marked = ["S3", "S5", "C3", "C5", "O3", "O5"]
    items, data = demo.items.assign(reverse=demo.items.index.isin(marked)), demo.responses.copy()
    lift = np.random.default_rng(0).random(data.shape) < 0.7
    data = (data + lift * np.where(items["reverse"], -1, 1)).clip(1, 5)
    check(data[:450], items, update=True)
    assert check(data, items) == {}
    data.loc[450:, marked] = 6 - data.loc[450:, marked]
    outcome = only(check(data, items), "max_miscoded_rows")
    assert "rows 451 to 600, the reverse-keyed" in outcome.message


def test_a_negative_word_beside_another_change_is_not_passed_in_silence(check, demo):
    items = demo.items.copy()
    items.loc["O1", "text"] = "I never leave my desk tidy."
    assert "never" in check(items=items)["max_negated_items"].message


@pytest.mark.parametrize(
    ("recode", "words"),
    [(lambda x: 6 - x, "run backwards"), (lambda x: x - 1, "0 to 4"), (lambda x: x + 1, "2 to 6")],
)
def test_a_miscoded_wave_is_named_with_its_rows(recode, words, check, waves):
    old, wave = waves[0], recode(waves[1])
    for parts, rows in (
        ((old, wave), "rows 401 to 600,"),
        ((wave, old), "rows 1 to 200,"),
        ((old[:150], wave, old[160:]), "or thereabouts"),
        ((recode(old),), "every row"),
        ((pd.concat([old, wave]).sample(frac=1, random_state=0),), " of the rows "),
    ):
        outcome = only(check(pd.concat(parts)), "max_miscoded_rows")
        assert (words in outcome.message, rows in outcome.message, outcome.items) == (
            True,
            True,
            [],
        )


def test_a_wave_from_0_where_0_means_no_answer(check, waves):
    configure(QUICK, "missing = [0]")
    found = check(pd.concat([waves[0], waves[1] - 1]))
    assert (
        "rows 401 to 600, the answers seem to be coded 0 to 4" in found["max_miscoded_rows"].message
    )


def test_a_new_code_is_named_and_its_advice_works(check, waves):
    data = pd.concat(
        [waves[0], waves[1].mask(np.random.default_rng(0).random((200, 18)) < 0.01, 99)]
    )
    message = only(check(data), "max_miscoded_rows").message
    assert "outside the baseline's 1 to 5: 99" in message
    assert "the key missing in scale.toml" in message
    configure(QUICK, "missing = [99]")
    assert check(data) == {}


def test_sound_waves_pass(check, waves, demo):
    old, new = waves
    trait = new.iloc[:, :6] @ np.array([1, 1, -1, 1, -1, 1])
    slip = new.copy()
    slip.iloc[0, 0] = 6
    for wave in (new, new[trait > trait.median()], new.iloc[np.argsort(trait)], slip):
        assert check(pd.concat([old, wave])) == {}
    # The file is turned round on purpose, with its marks.
    assert "max_miscoded_rows" not in check(6 - old, demo.items.assign(reverse=True))


@pytest.mark.parametrize("rows", ["the same", "more", "other"])
def test_an_item_is_followed_through_its_column(rows, check, demo, waves):
    data = {"the same": waves[0], "more": pd.concat(waves), "other": waves[1]}[rows]
    configure(QUICK, "max_lost_rows = 1")
    data, items = data.rename(columns={"O1": "desk"}), demo.items.rename({"O1": "desk"})
    items.loc["desk", "text"] = "Usually I do not keep my desk tidy."
    assert check(data, items)["max_negated_items"].items == ["desk"]
    assert (check.result.added, check.result.removed) == ([], [])


def test_a_new_item_in_an_old_ones_place_is_not_that_item(check, demo, waves):
    data, items = waves[1].rename(columns={"O1": "O7"}), demo.items.rename({"O1": "O7"})
    items.loc["O7", "text"] = "Everything at home has its own place."
    assert all(outcome.passed for outcome in check(data, items).values())
    assert (check.result.added, check.result.removed) == (["O7"], ["O1"])


def test_under_an_old_baseline_the_new_rules_only_warn(check, demo, waves):
    as_version_2()
    items = demo.items[:13].rename({"O1": "desk"})
    items.loc["desk", "text"] = "I never keep my desk tidy."
    found = check(waves[0].rename(columns={"O1": "desk"}), items) | check(waves[0][:40])
    assert check.result.passed
    assert set(found) == {"max_lost_items", "max_lost_rows", "max_miscoded_rows"}
    assert all(o.passed and "--update-baseline" in o.warnings[0] for o in found.values())
    assert "desk has the answers of O1" in found["max_lost_items"].message
    assert "replaces a version 2 baseline" in check(update=True)


def test_the_baseline_accepts_translations_until_a_text_changes(folder, hub_model):
    hub_model("multilingual")
    example = Path(__file__).parents[1] / "docs" / "example"
    for name in ("items.csv", "correlations.csv", "scale.toml"):
        shutil.copy(example / name, folder)
    with Path("scale.toml").open("a") as file:
        file.write('\ntranslations = { de = "de.csv" }\n')
    source = pd.read_csv("items.csv", index_col=0)
    german = pd.read_csv(example / "broken" / "items.de.csv", index_col=0)[["text"]]
    german.loc[["O1", "O6"], "text"] = list(german["text"][["O6", "O1"]])

    def outcome(update=False):
        german.to_csv("de.csv"), source.to_csv("items.csv")
        if update:
            return " ".join(*accept(config.load()).values())
        return next(o for o in checks.check()[0].outcomes if o.rule == "max_mistranslated_items")

    assert "Accepted: In de.csv, C2 reads" in outcome(update=True)
    assert (outcome().passed, outcome().warnings) == (True, [])
    source.loc["S1", "text"] = source["text"]["S1"].replace("e", "ee", 1)
    assert outcome().warnings == []
    source.loc["O1", "text"] = "I keep my desk and my shelves tidy."
    (warning,) = outcome().warnings
    assert "O1 still reads" in warning
    assert "--update-baseline" in warning
    source["reverse"] = source.index == "O1"
    assert outcome().items == ["O1 (de)"]
    german.loc["O1", "text"] = "Ich halte meinen Schreibtisch und meine Regale ordentlich."
    german.loc["C2", "text"] += " Wirklich nicht."
    (warning,) = outcome().warnings
    assert (outcome().passed, "C2 reads" in warning) == (True, True)
