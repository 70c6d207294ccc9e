"""The hub's models in NumPy: their vectors, their limits, and which one is the default."""

import json
import shutil
import warnings
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.priors.encoders.catalogue import MODELS, MPNET, MULTILINGUAL
from fa_rotations_priorimax.priors.encoders.records import EncoderRecord
from fa_rotations_priorimax.priors.recommended import other_language

from .reference import shared

pytestmark = pytest.mark.slow

GERMAN = ["Ich schlafe nachts gut.", "Ich treffe gern neue Leute.", "Mein Tisch ist aufgeräumt."]
SWAHILI = ["Napenda kulala mapema.", "Nina marafiki wengi sana.", "Ninaogopa giza usiku."]
# Earlier releases, which NumPy 1 needs, cannot tell it from 50 other languages in a few words.
KNOWS_SWAHILI = pytest.mark.skipif(version("py3langid") < "0.4", reason="needs py3langid 0.4")
THAI = ["ฉันชอบนอน", "รถสีแดง"]
MOODS = """interested distressed strong scared irritable glad tense calm proud alert upset eager
tired bored angry lonely guilty lively afraid ashamed nervous hostile jittery inspired"""
LONG = " ".join(f"On day {day} I sleep well." for day in range(80))
ODD = [LONG, "Ünï çödé 😴 ＡＢ ﬁ\tx", "a <pad> b [PAD] <mask> [SEP] </s> c", "x", *THAI, *GERMAN]


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.short_name)
def test_the_vectors_are_those_of_sentence_transformers(model, demo, hub_model, transformers):
    texts = [*demo.items["text"], *ODD]
    ours = fp.plugin.find_encoder(hub_model(model.name))(texts)
    theirs = transformers.SentenceTransformer(model.repository, revision=model.revision)
    np.testing.assert_allclose(ours, theirs.encode(texts), rtol=0, atol=1e-5)


def test_the_reference_embeddings_are_reproduced(hub_model):
    folder = shared("questionnaires", "Hope")
    texts = pd.read_csv(folder / "items.csv")["text"]
    prior = fp.priors.from_texts(texts, hub_model("mpnet"), normalise=False)
    expected = fp.priors.from_embeddings(np.load(folder / "embeddings_mpnet.npy"))
    np.testing.assert_allclose(prior, expected, atol=1e-5)


def test_no_pytorch_no_network_and_no_dependence_on_cores(hub_model, python):
    code = f"""
import socket, sys
sys.modules["torch"] = sys.modules["sentence_transformers"] = socket.socket.connect = None
import fa_rotations_priorimax as fp
prior = fp.priors.from_texts(fp.datasets.load_demo().items["text"], {hub_model("mpnet")!r})
print(prior.to_numpy().tobytes().hex())"""
    runs = {python(code, OPENBLAS_NUM_THREADS=n, PRIORIMAX_NO_CACHE="1") for n in "12"}
    assert len(runs) == 1


def test_neither_the_cache_nor_the_order_changes_a_digit(demo, hub_model, tmp_path, monkeypatch):
    texts, encoder = demo.items["text"], hub_model("minilm")
    monkeypatch.setenv("PRIORIMAX_CACHE_DIR", str(tmp_path))
    fp.priors.from_texts(texts[3:9], encoder)
    partial, warm = (fp.priors.from_texts(texts, encoder) for _ in range(2))
    max(tmp_path.glob("*/*"), key=lambda path: path.stat().st_mtime_ns).unlink()
    pruned = fp.priors.from_texts(texts, encoder)
    monkeypatch.setenv("PRIORIMAX_NO_CACHE", "1")
    cold = fp.priors.from_texts(texts, encoder)
    assert all(cold.equals(other) for other in (partial, warm, pruned))
    backwards = fp.priors.from_texts(texts[::-1], encoder).iloc[::-1, ::-1]
    np.testing.assert_allclose(backwards, cold, rtol=0, atol=1e-12)


@pytest.mark.parametrize(
    "texts",
    [
        THAI,
        ["Я люблю спать", "Машина красная"],
        ["나는 잠을 좋아한다", "차가 빨갛다"],
        ["我是人", "大山"],
    ],
)
def test_an_english_model_refuses_other_scripts(texts, hub_model, minilm):
    for encoder in ("mpnet", minilm):
        with pytest.raises(fp.InputError, match=r"script of 1, 2.*multilingual"):
            fp.priors.from_texts(["I like the word спать.", *texts], encoder)
    prior = fp.priors.from_texts(["I like to sleep.", *texts], hub_model("multilingual"))
    assert prior.iloc[1, 2] < 0.75


def test_words_with_no_token_and_untrained_scripts_are_refused(hub_model):
    with pytest.raises(fp.InputError, match="script of 1,"):
        fp.priors.from_texts(["I sleep well.", "😴😴 🙂", "I am tidy."], hub_model("mpnet"))
    with pytest.raises(fp.InputError, match="script of 1,"):
        fp.priors.from_texts(["I sleep well.", "கார் சிவப்பு நிறம்"], "multilingual")


def test_unknown_words_behind_an_english_stem_are_named(hub_model):
    texts = [f"Over the last two weeks, how often: {text}" for text in [*THAI, "an α of 0.7"]]
    for _ in range(2):
        with pytest.warns(fp.PriorimaxWarning, match="script of some words in 0, 1, so"):
            fp.priors.from_texts(texts, hub_model("mpnet"))
    assert fp.vet_items(texts).encoder.startswith(MULTILINGUAL.repository)


def test_a_folder_that_holds_no_model_hides_none(cli, folder, hub_model):
    Path(hub_model("mpnet")).mkdir()
    assert fp.vet_items("items.csv", "mpnet").encoder.startswith(MPNET.repository)
    assert checking(cli, "mpnet", "--update-baseline").status == 0


@pytest.mark.parametrize("form", ["name", "folder"])
def test_a_text_that_is_cut_is_named_on_every_run(form, hub_model, request):
    encoder = hub_model("minilm") if form == "name" else request.getfixturevalue("minilm")
    for _ in range(2):
        with pytest.warns(fp.PriorimaxWarning, match="The text of b is too long"):
            fp.priors.from_texts({"a": "I sleep well.", "b": LONG, "c": LONG[:400]}, encoder)


def test_e5_gets_its_prefix_once(transformers, demo):
    name, texts = "intfloat/e5-small-v2", list(demo.items["text"][:4])
    vectors = transformers.SentenceTransformer(name).encode(texts, prompt="query: ")
    for given in (texts, [f"query: {text}" for text in texts]):
        prior = fp.priors.from_texts(given, name)
        np.testing.assert_allclose(prior, fp.priors.from_embeddings(vectors), atol=1e-5)
    record = EncoderRecord.parse(prior.attrs["encoder"])
    assert (record.name, record.weights) == (name, "45bfa6007064")
    assert not record.matches(replace(record, prefixed=False))


@pytest.mark.parametrize(
    ("texts", "beyond_english", "beyond_multilingual"),
    [
        (["Talkative", "Bold", "Nervous", "Alert", "Active", "Hostile"], "", ""),
        (["I enjoy a siesta.", "I have a sense of déjà vu.", "I LIKE PARTIES."], "", ""),
        (["Q1", "Q2", "Q3"], "", ""),
        ([f"I felt {mood}" for mood in MOODS.split()], "", ""),
        (["Nausea", "Vertigo", "Insomnia", "Dyspnoea", "Fatigue", "Tinnitus", "Alopecia"], "", ""),
        (GERMAN, "de", ""),
        ([*GERMAN, *(f"I like to meet {n} new people every week." for n in range(40))], "de", ""),
        (["Me gusta conocer gente nueva.", "Duermo bien por la noche."], "es", ""),
        pytest.param(SWAHILI, "sw", "sw", marks=KNOWS_SWAHILI),
    ],
)
def test_the_language_is_told(texts, beyond_english, beyond_multilingual):
    assert other_language(texts, MPNET) == beyond_english
    assert other_language(texts, MULTILINGUAL) == beyond_multilingual


def test_the_default_follows_the_language(demo, hub_model):
    for name in ("mpnet", "multilingual"):
        hub_model(name)
    analysis = fp.analyse(demo.responses, items=demo.items, permutations=0)
    assert analysis.instrument.prior.equals(fp.priors.from_texts(demo.items["text"], "mpnet"))
    paragraph = analysis.to_dict()["methods"]
    assert f"{MPNET.repository} (Reimers & Gurevych, 2019), revision e8c3b32edf54" in paragraph
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for texts in (GERMAN, [*demo.items["text"], THAI[0]]):
            assert fp.vet_items(texts).encoder.startswith(MULTILINGUAL.repository)
    with pytest.warns(fp.PriorimaxWarning, match="'de'.*--encoder multilingual"):
        assert fp.vet_items(GERMAN, "mpnet").encoder.startswith(MPNET.repository)


@KNOWS_SWAHILI
def test_a_language_that_the_encoder_lacks_is_warned_of(hub_model):
    hub_model("multilingual")
    with pytest.warns(fp.PriorimaxWarning, match="'sw', which the encoder .* not trained on"):
        fp.vet_items(SWAHILI)


def test_the_other_commands_keep_the_papers_encoder(cli, folder):
    Path("scale.toml").write_text('[scales.s]\nresponses = "responses.csv"\nitems = "items.csv"')
    assert cli("check --update-baseline").status == 0
    assert json.loads(Path("s.baseline.json").read_text())["encoder"] == "use 0.2.1"
    run = cli("rotate responses.csv --items items.csv --permutations 0 --json")
    assert run.json["encoder"] == "use 0.2.1"


def checking(cli, encoder, *flags):
    Path("scale.toml").write_text(
        f"[scales.s]\nresponses = 'responses.csv'\nitems = 'items.csv'\nencoder = '{encoder}'\n"
        "permutations = 199"
    )
    return cli("check", *flags)


def test_a_baseline_knows_one_model_under_any_name(cli, folder, hub_model):
    assert checking(cli, hub_model("minilm"), "--update-baseline").status == 0
    names = ("all-MiniLM-L6-v2", "sentence-transformers/all-MiniLM-L6-v2")
    assert [checking(cli, name).status for name in names] == [0, 0]
    assert checking(cli, hub_model("mpnet")).status == 2
    stored = json.loads(Path("s.baseline.json").read_text())
    Path("s.baseline.json").write_text(json.dumps(stored | {"encoder": names[0]}))  # As in 0.2.0.
    assert [checking(cli, name).status for name in (*names, "minilm", "mpnet")] == [0, 0, 0, 2]


def test_a_baseline_notices_changed_weights(cli, folder, minilm, hub_model):
    shutil.copytree(minilm, "model")
    assert checking(cli, "model", "--update-baseline").status == 0
    assert checking(cli, hub_model("minilm")).status == 0
    with Path("model/model.safetensors").open("r+b") as file:
        file.seek(-4, 2)
        file.write(bytes(4))
    run = checking(cli, "model")
    assert (run.status, "weights 53aa51172d14" in run.err) == (2, True)
