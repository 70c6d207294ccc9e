"""The check on changes of meaning, on translations, and on scales and rows that were recoded."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from fa_rotations_priorimax import checks
from fa_rotations_priorimax.checks import config
from fa_rotations_priorimax.checks.detectors import entailment
from fa_rotations_priorimax.checks.detectors.evidence import judge_of
from fa_rotations_priorimax.checks.detectors.roles import swapped_roles
from fa_rotations_priorimax.checks.detectors.small_words import FAR, NEAR, SAME, small_change
from fa_rotations_priorimax.checks.detectors.spelling import is_typo
from fa_rotations_priorimax.checks.rules import apply_rule, context_of
from fa_rotations_priorimax.checks.state.baseline import Baseline, Item
from fa_rotations_priorimax.checks.state.comparison import compare
from fa_rotations_priorimax.pipeline.settings import Settings
from fa_rotations_priorimax.priors.encoders import hub

from .simulated import ratings
from .test_check import configure

BART = "facebook/bart-large-mnli"
BROKEN = Path(__file__).parents[1] / "docs" / "example" / "broken"
TEXTS = {
    "bills": ("I pay my bills on time.", "order"),
    "desk": ("I keep my desk tidy.", "order"),
    "tired": ("I feel tired.", "sleep"),
    "sleep": ("I sleep well.", "sleep"),
    "trust": ("I trust my friends.", "company"),
    "party": ("I enjoy parties.", "company"),
}


def outcomes(then, now, rules, **keys):
    context = context_of(config.Scale("s", Path("none"), **keys))
    context.comparison = compare(then, now, context.scale)
    return [apply_rule(rule, context, 0) for rule in rules]


def reworded(name, text, reverse=False, texts=TEXTS, version=3, **keys):
    """Return the items that fail and all that is said, after one rewording."""
    items = {n: Item(old, scale, None, []) for n, (old, scale) in texts.items()}
    edited = items | {name: Item(text, texts[name][1], None, [], reverse)}
    sides = (Baseline({}, 0, None, side, version=version) for side in (items, edited))
    found = outcomes(*sides, ("max_drifted_items", "max_negated_items"), **keys)
    return {item for o in found for item in o.items}, " ".join(o.message for o in found)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("bills", "I pay my bills online.", '"on time" became "online"'),
        ("desk", "I keep my desk locked.", '"tidy" became "locked"'),
        ("tired", "I feel wired.", '"tired" became "wired"'),
        ("party", "I enjoy pasties.", '"parties" became "pasties"'),
        ("trust", "My friends trust me.", "swaps the roles"),
        ("trust", "I dont trust my friends.", "is the opposite"),
        ("trust", "I don't really trust my close friends.", "is the opposite"),
        ("desk", "Copper conducts electricity.", "little to do"),
        ("desk", "I never sleep badly at night.", "the scale sleep"),
        ("desk", "???", "little to do"),
    ],
)
def test_a_change_of_meaning_needs_no_extra(name, text, words):
    items, said = reworded(name, text)
    assert (items, words in said) == ({name}, True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("tired", "I feel tierd"),
        ("tired", "I feel exhausted."),
        ("bills", "I pay my bills promptly."),
        ("bills", "I settle my bills on time."),
        ("trust", "My friends are trusted by me."),
    ],
)
def test_the_same_meaning_passes(name, text):
    assert reworded(name, text)[0] == set()


@pytest.mark.parametrize(
    ("old", "new", "swapped"),
    [
        ("Teachers respect pupils.", "Pupils respect teachers.", True),
        ("Does your boss listen to you?", "Do you listen to your boss?", True),
        ("My partner knows my needs.", "I know my partner's needs.", True),
        ("I admire my parents.", "I am admired by my parents.", True),
        ("I eat before I train.", "I train before I eat.", True),
        ("My parents admire me.", "I am admired by my parents.", False),
        ("I worry about money.", "Money worries me.", False),
        ("I am interested in art.", "Art interests me.", False),
        ("When it rains, I stay at home.", "I stay at home when it rains.", False),
        ("I enjoy books, films, music.", "I enjoy music, films, books.", False),
        ("I read books and watch films.", "I watch films and read books.", False),
    ],
)
def test_roles(old, new, swapped):
    assert bool(swapped_roles(old, new)) == bool(swapped_roles(new, old)) == swapped


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "language", "typo"),
    [
        ("My favourite colour", "my favorite color!", "en", True),
        ("I recieve help", "I receive help", "en", True),
        ("I like my text book", "I like my textbook", "en", True),
        ("I am sad", "I am mad", "en", False),
        ("I sleep 7 hours", "I sleep 9 hours", "en", False),
        ("I sleep > 8 hours", "I sleep < 8 hours", "en", False),
        ("I am organised", "I am disorganised", "en", False),
        ("Ich bin müde", "Ich bin müdde", "de", True),
        ("Ich mag mein Haus", "Ich mag meine Maus", "de", False),
        ("Ich mache große Pläne", "Ich mache grobe Pläne", "de", False),
        ("Ich mache große Pläne", "Ich mache grosse Pläne", "de", True),
        ("Ich mache große Pläne", "Ich mache gorße Pläne", "de", True),
        ("J'aime mes voisins", "J’aide mes voisins", "fr", False),
        ("J'aime mes voisins", "J'aiem mes voisins", "fr", True),
        ("Je pense à ma sœur", "Je pense à ma sueur", "fr", False),
        ("Je pense à ma sœur", "Je pense à ma soeur", "fr", True),
        ("Parlo dell'arte", "Parlo dell'arma", "it", False),
        ("I enjoy humour", "I enjoy rumour", "en", False),
        ("I like the colour", "I like the collar", "en", False),
        ("I often realise it", "I often idealise it", "en", False),
        ("I need fibre", "I need fire", "en", False),
        ("I take my neighbour's side", "I take my neighbor's side", "en", True),
        ("I take my neighbour's side", "I take my nieghbour's side", "en", True),
        ("I travelled to a grey theatre", "I traveled to a gray theater", "en", True),
        ("I am sceptical of cheques", "I am skeptical of checks", "en", True),
        ("I filled it", "I filed it", "en", False),
        ("I am in mourning", "I am in morning", "en", False),
        ("我喜欢聚会", "我不喜欢聚会", "zh", False),
    ],
)
def test_a_typo_is_no_word(old, new, language, typo):
    assert is_typo(old, new, language) == typo


@pytest.mark.parametrize(
    ("old", "new", "distance"),
    [
        ("I give up easily.", "I give in easily.", FAR),
        ("I turn my phone on at night.", "I turn my phone off at night.", FAR),
        ("I look up to my boss.", "I look down on my boss.", FAR),
        ("I always lock the door.", "I sometimes lock the door.", FAR),
        ("I am very shy.", "I am a bit shy.", FAR),
        ("I need a lot of sleep.", "I need a little sleep.", FAR),
        ("I like all of my teachers.", "I like some of my teachers.", FAR),
        ("I sleep enough.", "I sleep too much.", FAR),
        ("I vote for change.", "I vote against change.", FAR),
        ("I can't stay late.", "I mustn't stay late.", FAR),
        ("I blame myself.", "I blame other people.", FAR),
        ("I walk if it rains.", "I walk unless it rains.", FAR),
        ("I usually lock the door.", "I always lock the door.", NEAR),
        ("I talk to my friends.", "I talk about my friends.", NEAR),
        ("I often sing.", "I frequently sing.", SAME),
        ("It hurts quite a bit.", "It hurts a lot.", SAME),
        ("I must win.", "I have to win.", SAME),
        ("I fill in forms.", "I fill out forms.", SAME),
        ("I get angry with drivers.", "I get angry at drivers.", SAME),
        ("I am rarely sad.", "I am often happy.", None),
        ("I always win.", "I don't sometimes win.", None),
        ("I walk in the park.", "I walk out in the park.", None),
    ],
)
def test_small_words(old, new, distance):
    for found in (small_change(old, new), small_change(new, old)):
        assert (found and found.distance) == distance


def beside_the_demo(demo, old, new, **keys):
    texts = {name: (row.text, row.scale) for name, row in demo.items.iterrows()}
    return reworded("x", new, texts=texts | {"x": (old, "company")}, **keys)


@pytest.mark.slow
@pytest.mark.parametrize("version", [1, 2, 3])
@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("I always greet my guests.", "I sometimes greet my guests.", '"sometimes" where it had'),
        ("I stand up for my friends.", "I stand up to my friends.", '"up to" where it had'),
        ("I enjoy a good humour.", "I enjoy a good rumour.", "rumour"),
    ],
)
def test_a_new_ground_fails_only_a_new_baseline(old, new, words, version, demo):
    items, said = beside_the_demo(demo, old, new, version=version)
    assert (items, words in said) == ({"x"} if version == 3 else set(), True)
    assert ("Warning" in said and "--update-baseline" in said) == (version < 3)


@pytest.mark.slow
@pytest.mark.parametrize("encoder", ["use", "mpnet", "multilingual", "minilm"])
@pytest.mark.parametrize("version", [2, 3])
def test_a_loose_paraphrase_passes_with_each_encoder(encoder, version, demo, hub_model):
    settings = Settings(encoder=encoder if encoder == "use" else hub_model(encoder))
    old, keys = "I worry a lot about being alone.", {"settings": settings, "version": version}
    new = "The thought of being on my own often frightens me."
    assert beside_the_demo(demo, old, new, **keys)[0] == set()
    assert beside_the_demo(demo, old, "I worry a lot about being poor.", **keys)[0] == {"x"}


@pytest.mark.slow
def test_weak_evidence_only_warns(demo):
    items, said = beside_the_demo(demo, "I usually greet my guests.", "I always greet my guests.")
    assert (items, "may not say quite the same" in said) == (set(), True)
    items, said = beside_the_demo(demo, "I am pretty popular.", "I am quite popular.")
    assert (items, "Warning" in said) == (set(), False)


def test_an_encoder_without_weights_leaves_the_judging_to_the_packaged_one():
    names = ["sentence-transformers/all-mpnet-base-v2", "minilm", "LaBSE", None, len]
    assert [judge_of(name) for name in names] == ["mpnet", "use", "use", "use", "use"]


@pytest.mark.slow
@pytest.mark.parametrize("version", [2, 3])
def test_a_real_german_word_is_no_typo(version):
    german = pd.read_csv(BROKEN / "items.de.csv", index_col=0)
    texts = {name: (row.text, row.scale) for name, row in german.iterrows()}
    texts["S1"] = "Nachts wird mein Gesicht heiß.", texts["S1"][1]
    items, said = reworded("S1", "Nachts wird mein Gesicht weiß.", texts=texts, version=version)
    assert (items, "S1 once read" in said) == ({"S1"} if version == 3 else set(), True)


@pytest.fixture(scope="module")
def bart(transformers):
    try:
        entailment.read_edits(BART, [("It rains.", "It is wet.")])
    except ValueError as error:
        pytest.skip(str(error))
    return BART


@pytest.mark.slow
def test_a_model_reads_the_rewordings(bart):
    items, said = reworded("sleep", "Most nights I lie awake.", entailment_model=bart)
    assert (items, "contradicts the old text" in said) == ({"sleep"}, True)
    assert reworded("sleep", "Most nights I lie awake.", True, entailment_model=bart)[0] == set()
    assert reworded("trust", "My friends trust me.", entailment_model=bart)[0] == {"trust"}
    false_alarm = "bills", "I do not pay my bills late."
    assert reworded(*false_alarm)[0] == {"bills"}
    assert reworded(*false_alarm, entailment_model=bart)[0] == set()
    items, said = reworded("party", "I enjoy loud parties with strangers.", entailment_model=bart)
    assert (items, "Warning: party once read" in said) == (set(), True)


@pytest.mark.slow
def test_a_verdict_is_cached(bart):
    assert entailment._folder(bart).name == "d7645e127eaf1aefc7862fd59a17a5aa8558b8ce"
    first = reworded("tired", "I am full of energy.", entailment_model=bart)
    entailment._loaded.cache_clear()
    assert reworded("tired", "I am full of energy.", entailment_model=bart) == first
    assert entailment._loaded.cache_info().misses == 0


@pytest.mark.slow
def test_other_languages_are_not_passed_in_silence():
    german = pd.read_csv(BROKEN / "items.de.csv", index_col=0)
    texts = {name: (row.text, row.scale) for name, row in german.iterrows()}
    _, said = reworded("S1", "Ich schlafe abends rasch ein.", texts=texts, entailment_model="none")
    assert "not in English" in said
    assert "model was not used" in said


@pytest.mark.slow
def test_a_missing_model_stops_only_a_check_that_needs_it(cli, folder, demo):
    Path("model").mkdir()
    Path("model/config.json").write_text("{}")
    configure('rotation = "varimax"', 'entailment_model = "model"', "min_omega = 0")
    assert cli("check --update-baseline").status == cli("check").status == 0
    demo.items.replace("I keep my desk tidy.", "My desk is neat.").to_csv("items.csv")
    run = cli("check")
    assert (run.status, "remove entailment_model" in run.err) == (2, True)
    assert not hub.folder_of("model").exists()


@pytest.fixture
def package(tmp_path, hub_model):
    """Check the example's German file, with its mistakes mended, after a change to it."""
    hub_model("multilingual")
    home = shutil.copytree(BROKEN.parent, tmp_path / "example") / "broken"
    shutil.copy(home.parent / "items.csv", home)
    german = pd.read_csv(home / "items.de.csv", index_col=0).replace(" nicht ", " ", regex=True)
    german.loc[["O1", "O6"], "text"] = german.loc[["O6", "O1"], "text"].to_numpy()

    def run(change):
        change(german.copy()).to_csv(home / "items.de.csv")
        (result,) = checks.check(home)
        return next(o for o in result.outcomes if o.rule == "max_mistranslated_items")

    return run


@pytest.mark.slow
def test_the_broken_example(cli, hub_model):
    hub_model("multilingual")
    run = cli("check", BROKEN)
    printed = " ".join(run.out.split())
    assert run.status == 1
    shown = (BROKEN.parents[1] / "checking.md").read_text("utf-8").split("```text\n")[2]
    for line in shown.partition("```")[0].splitlines():
        assert " ".join(line.split()).removesuffix(" ...") in printed


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "items", "words"),
    [
        (lambda t: t[::-1].rename(str.lower), [], ""),
        (lambda t: t[["text"]], [], ""),
        (lambda t: t.drop("S2"), ["S2"], "S2 is missing"),
        (lambda t: t.rename({"S2": "S9"}), ["S9", "S2"], "S9 is no item"),
        (
            lambda t: t.assign(reverse=t["reverse"].mask(t.index == "S3", "no")),
            ["S3"],
            "not marked",
        ),
        (
            lambda t: t.assign(scale=t["scale"].mask(t.index == "S3", "Ordnung")),
            ["S3"],
            "keys agree",
        ),
        (
            lambda t: t.assign(text=[*np.roll(t["text"][:3], 1), *t["text"][3:]]),
            ["S1", "S2", "S3"],
            "shifted",
        ),
        (
            lambda t: t.replace("Ich vermeide Gespräche mit Fremden.", "Kupfer leitet Strom."),
            [],
            "C3 reads",
        ),
    ],
)
def test_translations(change, items, words, package):
    outcome = package(change)
    assert outcome.items == [f"{item} (de)" for item in items]
    assert words in outcome.message
    assert bool(outcome.warnings) == (words == "C3 reads")


def columns(old, new, marked=()):
    """Return the outcome of the rule on columns, for scales of six items."""

    def results(answers, reverse):
        scales = {name: f"scale{k // 6 + 1}" for k, name in enumerate(answers)}
        items = {name: Item(None, scales[name], None, [], name in reverse) for name in answers}
        return Baseline({"factors": len(scales) // 6}, 0, None, items, answers.corr(), len(answers))

    return outcomes(results(old, ()), results(new, marked), ["max_broken_columns"])[0]


@pytest.mark.parametrize(
    ("n_scales", "recoded"), [(2, [0]), (3, [1]), (4, [0, 1]), (5, [0, 3]), (8, [7])]
)
def test_a_whole_scale_that_was_recoded(n_scales, recoded):
    old, new = (ratings((6,) * n_scales, 500, seed=seed) for seed in (0, 1))
    assert columns(old, new).passed
    names = [name for k, name in enumerate(new) if k // 6 in recoded]
    new[names] = 6 - new[names]
    outcome = columns(old, new)
    assert all(f"scale{k + 1}" in outcome.message for k in recoded)
    assert outcome.items == names or n_scales == 2 * len(recoded)
    assert columns(old, new, marked=names).passed
    assert columns(old, new, marked=names[1:]).items == names[:1]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("fault", ["reversed", "shuffled"])
def test_an_item_that_was_miscoded_in_some_rows(fault, seed):
    old, new = (ratings((6,) * 4, 2000, 0.6, seed=seed + k) for k in (0, 100))
    assert columns(old, new).passed
    answers = new["q2"].to_numpy(copy=True)
    if fault == "reversed":
        answers[:470] = 6 - answers[:470]
    else:
        answers[:940] = answers[:940][::-1]
    outcome = columns(old, new.assign(q2=answers))
    assert (outcome.items, "some of its rows" in outcome.message) == (["q2"], True)
