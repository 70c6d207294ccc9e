"""What reaches an encoder, what it refuses, and the cache of its vectors."""

import json
import threading
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pytest
from threadpoolctl import threadpool_info

from fa_rotations_priorimax import priors
from fa_rotations_priorimax.priors import cache

FOREIGN = {
    "Amharic": ["ቀደም ብዬ መተኛት እወዳለሁ", "መኪናው ቀይ ነው"],
    "Bengali": ["আমি ঘুমাতে পছন্দ করি", "গাড়িটি লাল রঙের"],
    "Tamil": ["நான் தூங்க விரும்புகிறேன்", "கார் சிவப்பு நிறம்"],
    "Armenian": ["Ես սիրում եմ շուտ քնել", "Մեքենան կարմիր է"],
}
REPEAT_RUN = """
import sys, fa_rotations_priorimax as fp
prior = fp.priors.from_texts(fp.datasets.load_demo().items["text"], {encoder!r})
print(prior.iloc[0, 1].hex(), "usem3" in sys.modules or "torch" in sys.modules)"""


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("PRIORIMAX_CACHE_DIR", str(tmp_path / "cache"))
    return cache.folder()


@pytest.fixture
def texts(demo):
    return demo.items["text"]


@pytest.mark.parametrize("script", FOREIGN)
def test_an_unknown_script_is_refused_by_item(script):
    texts = dict(zip("abc", ["I sleep well.", *FOREIGN[script]], strict=True))
    with pytest.raises(ValueError, match=r"script of b, c.*multilingual"):
        priors.from_texts(texts)


@pytest.mark.slow
def test_a_transformer_refuses_an_unknown_script_too(minilm):
    with pytest.raises(ValueError, match="script of 1, 2"):
        priors.from_texts(["I sleep well.", *FOREIGN["Amharic"]], minilm)


def test_known_scripts_pass():
    prior = priors.from_texts(["I like to sleep 😴", "我喜欢睡觉", "Машина красная", "รถสีแดง"])
    assert prior.iloc[0, 1] > prior.iloc[0, 2] < prior.iloc[2, 3]


def test_typography_changes_nothing(texts, prior):
    variants = [
        t.replace("'", "’").replace(" ", "\t", 1).replace("I", "Ｉ") + "_x000D_\n" for t in texts
    ]
    np.testing.assert_array_equal(priors.from_texts(variants), prior)


def test_spellings_of_one_scale_are_one_group():
    varied = priors.from_groups(["one’s sleep", "one's  sleep.", "order", "ｏｒｄｅｒ", "Order"])
    np.testing.assert_array_equal(varied, priors.from_groups(list("aabbc")))


def test_centring_takes_out_the_mean_direction():
    vectors = np.random.default_rng(0).normal(2, 1, (6, 9))
    unit = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    expected = priors.from_embeddings(unit - unit.mean(axis=0))
    np.testing.assert_allclose(priors.from_embeddings(vectors, centre=True), expected)
    assert (
        priors.from_texts(["a cat", "a dog", "tax"], centre=True)
        .attrs["encoder"]
        .endswith("centred")
    )


def test_results_are_the_same_with_a_cold_a_partial_and_no_cache(home, texts, monkeypatch):
    priors.from_texts(texts[3:9])
    partial, warm = priors.from_texts(texts), priors.from_texts(texts)
    stored = sorted(home.iterdir())
    assert len(stored) == 18
    assert not any(b"sleep" in path.read_bytes() for path in stored)
    monkeypatch.setenv("PRIORIMAX_NO_CACHE", "1")
    assert partial.equals(warm)
    assert partial.equals(priors.from_texts(texts))
    priors.from_texts(["one new text", "and another", "a third"])
    assert sorted(home.iterdir()) == stored


@pytest.mark.slow
def test_a_repeat_run_loads_no_model(home, prior, python):
    assert python(REPEAT_RUN.format(encoder="use")) == f"{prior.iloc[0, 1].hex()} False"


@pytest.mark.slow
def test_a_repeat_run_loads_no_transformer(home, texts, prior, minilm, python):
    own = priors.from_texts(texts, minilm).iloc[0, 1]
    assert own != prior.iloc[0, 1]
    assert python(REPEAT_RUN.format(encoder=str(minilm))) == f"{own.hex()} False"


def test_damage_costs_only_time(home, texts):
    expected = priors.from_texts(texts)
    empty, flipped, swapped, cut, *_ = sorted(home.iterdir())
    whole = flipped.read_bytes()
    empty.write_bytes(b"")
    swapped.write_bytes(whole)
    flipped.write_bytes(whole[:-1] + bytes([whole[-1] ^ 1]))
    cut.write_bytes(cut.read_bytes()[:101])
    assert priors.from_texts(texts).equals(expected)
    assert flipped.read_bytes() == whole


def test_a_folder_that_cannot_be_written(home, texts, tmp_path):
    (tmp_path / "cache").write_text("a file is in the way")
    assert priors.from_texts(texts).shape == (18, 18)
    assert (tmp_path / "cache").read_text() == "a file is in the way"


def test_concurrent_runs(home, texts):
    priors.from_texts(texts[:3])
    threads = [pool["num_threads"] for pool in threadpool_info()]
    with ThreadPoolExecutor(4) as pool:
        first, *others = pool.map(priors.from_texts, [texts] * 4)
    assert all(first.equals(other) for other in others)
    assert len(list(home.iterdir())) == 18
    assert [pool["num_threads"] for pool in threadpool_info()] == threads


def test_the_cache_is_bounded_and_prunes_only_its_own_files(home, texts, monkeypatch):
    home.mkdir(parents=True)
    (home / "notes.txt").write_text("mine")
    monkeypatch.setattr(cache, "MOST_BYTES", 30_000)
    priors.from_texts(texts)
    assert 10_000 < sum(path.stat().st_size for path in home.iterdir()) <= 30_000
    assert (home / "notes.txt").exists()


@pytest.mark.slow
def test_a_bare_model_name_is_looked_up_with_and_without_the_prefix(minilm, python):
    asked = []

    class Hub(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            known = self.path == "/api/models/bert-base-uncased"
            self.send_response(200 if known else 404)
            self.send_header("X-Error-Code", "" if known else "RepoNotFound")
            self.end_headers()
            self.wfile.write(json.dumps({"id": "bert-base-uncased"}).encode())

    code = "from fa_rotations_priorimax.priors.encoders import other_models\n"
    code += "other_models._on_the_hub('bert-base-uncased')"
    with HTTPServer(("127.0.0.1", 0), Hub) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}"
        try:
            python(
                code,
                HF_ENDPOINT=address,
                HF_HUB_OFFLINE="0",
                NO_PROXY="127.0.0.1",
                HF_HUB_DISABLE_TELEMETRY="1",
            )
        finally:
            server.shutdown()
    assert "/api/models/bert-base-uncased" in asked
