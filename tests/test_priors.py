"""Building, saving and loading priors."""

import numpy as np
import pandas as pd
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax import priors

from .reference import SCALES, Scale

NAN = np.nan


@pytest.mark.slow
@pytest.mark.parametrize("name", SCALES)
def test_the_default_encoder_reproduces_the_reference(name):
    scale = Scale(name)
    prior = priors.from_texts(scale.items["text"], normalise=False)
    np.testing.assert_allclose(prior, scale.prior(), atol=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("form", ["path", "text", "model"])
def test_sentence_transformers_reproduce_the_reference(form, minilm):
    from sentence_transformers import SentenceTransformer

    encoder = {"path": minilm, "text": str(minilm)}.get(form) or SentenceTransformer(str(minilm))
    scale = Scale("sd3")
    prior = priors.from_texts(scale.items["text"], encoder=encoder, normalise=False)
    np.testing.assert_allclose(prior, scale.prior("minilm"), atol=1e-5)
    assert "/" not in prior.attrs["encoder"]


def test_an_unreachable_model_gives_the_remedy(transformers, demo, monkeypatch):
    monkeypatch.setattr("huggingface_hub.constants.HF_HUB_OFFLINE", True)
    with pytest.raises(ValueError, match=r"could not be loaded.*works offline"):
        priors.from_texts(demo.items["text"], encoder="no-such-model")
    with pytest.raises(ValueError, match="no model folder"):
        priors.from_texts(demo.items["text"], encoder="./no/such/folder")


@pytest.mark.slow
def test_a_missing_extra_gives_the_command(python):
    code = """
import sys; sys.modules["sentence_transformers"] = None
import fa_rotations_priorimax as fp
try: fp.priors.from_texts(["a", "b", "c"], encoder="intfloat/e5-small-v2")
except ImportError as error: print(error)"""
    assert "pip install sentence-transformers" in python(code)


def test_texts_come_in_any_container_and_directly(demo, unrotated, prior):
    texts, expected = demo.items["text"], fp.score(unrotated, prior).omega
    for form in (texts, texts[::-1].to_dict(), list(texts), texts.to_numpy()):
        assert fp.score(unrotated, form).omega == pytest.approx(expected, abs=1e-4)


def test_a_function_as_encoder():
    prior = priors.from_texts(["a", "b", "ab"], lambda ts: [["a" in t, "b" in t] for t in ts])
    np.testing.assert_allclose(prior.to_numpy()[0], [1, 0.5, 0.75])
    with pytest.raises(ValueError, match="2 vectors for 3 texts"):
        priors.from_texts(["a", "b", "c"], lambda texts: np.eye(2))
    with pytest.raises(ValueError, match="embeddings of 2 are zero"):
        priors.from_texts(["a", "b", "c"], lambda texts: np.eye(3, 2))


def test_empty_and_repeated_texts_are_named():
    with pytest.raises(ValueError, match="text of b, c is empty"):
        priors.from_texts({"a": "x", "b": " ", "c": None, "d": "y"})
    with pytest.warns(fp.PriorimaxWarning, match="repeated: a = c"):
        priors.from_texts({"a": "I run.", "b": "I sleep.", "c": "i run. "})


def test_the_papers_group_examples():
    graded = priors.from_groups(list("aabbb"), strengths={4: 0.5})
    np.testing.assert_array_equal(
        graded.to_numpy()[2:], [[0, 0, 1, 1, 0.5]] * 2 + [[0, 0, 0.5, 0.5, 1]]
    )
    partial = priors.from_groups({0: "a", 2: "a", 3: "b", 5: "b"}, items=range(6))
    np.testing.assert_array_equal(partial.to_numpy()[0], [1, NAN, 1, 0, NAN, 0])


def test_related_groups_and_single_pairs(demo):
    prior = priors.from_groups(demo.items["scale"], related={("sleep", "order"): 0.4})
    prior = priors.from_pairs({("C6", "O1"): 0.7, ("S1", "S2"): NAN}, base=prior)
    np.testing.assert_array_equal(prior.loc["O1", ["S1", "C1", "C6", "O2"]], [0.4, 0, 0.7, 1])
    assert np.isnan(prior.loc["S2", "S1"])


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: priors.from_groups(list("aaaa")), "constant"),
        (lambda: priors.from_groups({"x": ["a", "b"], "y": ["c"]}), "each item to one group"),
        (lambda: priors.from_groups(list("aabb"), related={("a", "z"): 1}), "names z"),
        (lambda: priors.from_pairs({("a", "b"): 1, ("b", "a"): 0}), "two different values"),
        (lambda: priors.from_pairs({("a", "a"): 1}), "two different names"),
        (lambda: priors.from_texts("one text"), "mapping, a Series or a list"),
        (lambda: priors.from_texts(["x"] * 2001), "limit"),
        (lambda: priors.from_correlation(2 * np.eye(4)), "Standardise"),
        (lambda: priors.neighbours(priors.from_groups(list("aabb")), 3), "at most 2"),
        (lambda: priors.from_clusters(priors.from_groups([*"aabb", None])), "unspecified"),
    ],
)
def test_bad_input(build, message):
    with pytest.raises(ValueError, match=message):
        build()


def test_from_correlation(demo):
    expected = demo.responses.corr()
    np.testing.assert_allclose(priors.from_correlation(demo.responses), expected)
    np.testing.assert_allclose(priors.from_correlation(expected, absolute=True), expected.abs())


@pytest.mark.parametrize("options", [{"method": "affinity_propagation"}, {"n_clusters": 3}])
def test_clusters_recover_the_scales(options, demo):
    blocks = priors.from_clusters(priors.from_correlation(demo.responses, absolute=True), **options)
    pd.testing.assert_frame_equal(blocks, priors.from_groups(demo.items["scale"]))


def test_an_item_like_every_other_is_not_everyones_neighbour(demo):
    prior = 0.2 + 0.3 * priors.from_groups(demo.items["scale"])
    prior.loc["S1"] = prior["S1"] = prior["S1"] + 0.4
    graph = priors.neighbours(prior, 3)
    assert graph.loc["S1", "C1":].max() == 0
    assert graph.loc["C1", "C2"] == 1


def test_saving_is_exact_and_keeps_text_as_text(tmp_path, prior):
    names = {"S1": "=1+1", "S2": 'a,"b"', "S3": "007", "S4": "NA", "S5": "é", "S6": "'-x"}
    prior = prior.rename(index=names, columns=names)
    prior.iloc[0, 1] = prior.iloc[1, 0] = NAN
    path = tmp_path / "prior.csv"
    priors.save(prior, path)
    loaded = priors.load(path)
    pd.testing.assert_frame_equal(loaded, prior, check_exact=True)
    assert loaded.attrs == prior.attrs
    assert "\n'=1+1," in path.read_text("utf-8")
    with pytest.raises(FileExistsError, match="overwrite"):
        priors.save(prior, path)


def test_an_unlabelled_prior_stays_unlabelled(tmp_path, prior, unrotated):
    priors.save(prior.to_numpy(), tmp_path / "a.csv")
    np.savetxt(tmp_path / "b.csv", prior, delimiter=",")
    for name in ("a.csv", "b.csv"):
        assert fp.score(unrotated, tmp_path / name) == fp.score(unrotated, prior)
