"""The same study, told another way, gets the same signs, scores and rows in every command."""

import numpy as np
import pandas as pd
import pytest

import fa_rotations_priorimax as fp

from .simulated import analysed, clusters, outputs, population, ratings, sample

pytestmark = pytest.mark.filterwarnings("ignore::fa_rotations_priorimax.PriorimaxWarning")


def study(seed, n=400):
    """Return raw answers, their key, and the true keyed answers. Most of one scale is reversed."""
    rng = np.random.default_rng(seed)
    keyed = ratings((5, 6, 4), n, phi=0.45, seed=seed).astype(float)
    counts = {"A": (5, 3), "B": (6, rng.integers(4)), "C": (4, rng.integers(1, 4))}
    marks = np.concatenate([rng.permutation(size) < k for size, k in counts.values()])
    items = pd.DataFrame(
        {"scale": np.repeat(list(counts), (5, 6, 4)), "reverse": marks}, keyed.columns
    )
    return keyed.mask(np.tile(marks, (n, 1)), 6 - keyed), items, keyed


def retold(ways, raw, items, keyed, seed):
    rng, data = np.random.default_rng(seed), keyed if "recoded" in ways else raw
    if "reordered" in ways:
        data, items = data[rng.permutation(data.columns)], items.iloc[rng.permutation(len(items))]
    names = {name: name for name in data}
    if "renamed" in ways:
        names = dict(zip(raw, (f"v{k}" for k in rng.permutation(len(items))), strict=True))
    return data.rename(columns=names), items.rename(names)


def told(data, items, folder):
    """Return what each command and each file says of the scales, from a file of the answers."""
    folder.mkdir()
    data.to_csv(path := folder / "answers.csv", index=False)
    whole, split = analysed(path, items), analysed(path, items, holdout=0.5)
    fp.report.save(split, out := folder / "out")
    confirmations = {
        "confirm": fp.confirm(path, items),
        "holdout": split.confirmation,
        "halves": fp.confirm(path, items, halves=out / "halves.csv"),
    }
    scales = ["A", "B", "C"]
    return {
        **{f"phi of {n}": one.phi.loc[scales, scales] for n, one in confirmations.items()},
        **{f"validity of {n}": one.validity.loc[scales] for n, one in confirmations.items()},
        "phi of analyse": whole.solution.phi.loc[scales, scales],
        "alpha": whole.reliability.loc[scales, ["alpha", "mcdonald"]],
        "scores": whole.scores[scales],
        "scale scores": whole.scale_scores[scales],
        "scores.csv": pd.read_csv(out / "scores.csv", index_col=0)[scales],
        "scale_scores.csv": pd.read_csv(out / "scale_scores.csv", index_col=0)[scales],
        "lavaan rows": pd.read_csv(out / "lavaan_data.csv").iloc[:, [0]],
        "halves.csv": pd.read_csv(out / "halves.csv", index_col=0).eq("confirm").rename_axis(None),
    }


@pytest.mark.slow
@pytest.mark.parametrize("blanks", [0, 0.03])
@pytest.mark.parametrize("marked", [True, False])
@pytest.mark.parametrize("seed", range(2))
def test_a_study_told_another_way(seed, marked, blanks, tmp_path):
    raw, items, keyed = study(seed)
    gaps = np.random.default_rng(seed).random(raw.shape) < blanks
    raw, keyed = raw.mask(gaps), keyed.mask(gaps)
    items, ways = (items, "recoded ") if marked else (items[["scale"]], "")
    expected = told(raw, items, tmp_path / "first")
    found = told(*retold(ways + "reordered renamed", raw, items, keyed, seed), tmp_path / "second")
    for name, table in expected.items():
        pd.testing.assert_frame_equal(found[name], table, atol=2e-3, obj=name)
    signs = [np.sign(t.to_numpy()) for name, t in expected.items() if name.startswith("phi")]
    if marked:
        assert (np.array(signs) == 1).all()
        means = keyed.T.groupby(items["scale"]).mean().T
        np.testing.assert_allclose(expected["scale_scores.csv"], means, atol=1e-6)
    assert (signs[0] == signs[3]).all()  # confirm and analyse, which read the same rows.
    held = expected["halves.csv"]["half"]
    assert list(held.index) == list(range(1, 401))
    assert list(expected["lavaan rows"].iloc[:, 0]) == list(held.index[held])


@pytest.mark.slow
def test_recoding_changes_no_sentence_on_direction(tmp_path):
    raw, items, keyed = study(0)
    first, second = analysed(raw, items), analysed(keyed, items)
    pd.testing.assert_frame_equal(first.directions, second.directions)
    assert set(second.directions["disagrees"].sum()) == set(items.index[items["reverse"]])
    # With no marks, nothing says which items' wording runs against their answers.
    for text in outputs(analysed(keyed, items[["scale"]], recoded=True), tmp_path).values():
        assert "A high score on A goes with high values of" in text
        assert "agrees with q" not in text


def test_a_solution_from_raw_answers_is_confirmed_in_recoded_ones():
    raw, items, _ = study(0)
    keyed = study(5)[2]
    for model in (analysed(raw, items), analysed(raw, items).solution.loadings.mul(-0.8)):
        assert (fp.confirm(keyed, items, model).phi > 0).all(axis=None)


def agreeing():
    """Return raw answers in which a habit of agreeing outweighs the reversed items' loadings."""
    pattern = np.c_[np.r_[[0.55] * 8, [-0.24] * 4], [0.57] * 12]
    data = sample(population(pattern, 0), 600).apply(np.digitize, bins=[-1.3, -0.5, 0.5, 1.3]) + 1
    return data, pd.DataFrame({"scale": "S", "reverse": pattern[:, 0] < 0}, data.columns)


@pytest.mark.parametrize(
    ("answers", "recoded", "is_reversed", "said"),
    [
        ("agreeing", None, True, "slightly in line"),
        ("agreeing", False, True, None),
        ("agreeing", True, False, None),
        ("keyed", None, False, "--no-recoded"),
        ("keyed", True, False, None),
        ("keyed", False, True, "contradict"),
        ("raw", None, True, None),
        ("raw", False, True, None),
        ("raw", True, False, "contradict"),
    ],
)
def test_the_marks_stand_unless_the_evidence_is_strong(answers, recoded, is_reversed, said):
    raw, items, keyed = study(0)
    data, items = {"agreeing": agreeing(), "raw": (raw, items), "keyed": (keyed, items)}[answers]
    analysis, result = (run(data, items, recoded=recoded) for run in (analysed, fp.confirm))
    turned = items["reverse"] & is_reversed
    expected = data.mask(np.tile(turned, (len(data), 1)), 6 - data).T.groupby(items["scale"]).mean()
    np.testing.assert_allclose(analysis.scale_scores, expected.T)
    assert analysis.warnings == result.warnings
    assert said in " ".join(analysis.warnings) if said else not analysis.warnings


@pytest.mark.slow
def test_the_flags_and_the_scale_file_say_whether_answers_were_recoded(cli, folder):
    data, items = agreeing()
    data.to_csv("a.csv", index=False), items.rename_axis("item").to_csv("i.csv")
    for command in ("analyse", "confirm"):
        for flag in ("--recoded", "--no-recoded"):
            assert cli(f"{command} a.csv --items i.csv {flag} --json").json["warnings"] == []
    prior = fp.priors.from_groups(dict(zip(data, "xy" * 6, strict=True)))
    fp.priors.save(prior, "p.csv")
    scale = '[scales.a]\nresponses = "a.csv"\nitems = "i.csv"\nprior = "p.csv"\n'
    scale += "min_reliability = 0.84\nmax_wording_p = 1\n"
    for line, status in (("", 0), ("recoded = true", 0), ("recoded = false", 1)):
        (folder / "scale.toml").write_text(scale + line)
        run = cli("check")
        assert run.status == status, run.out


def test_marks_that_no_answer_can_bear_out_are_pointed_out():
    data = ratings((4, 4))
    items = pd.DataFrame({"scale": list("AAAABBBB"), "reverse": [1] * 4 + [0] * 4}, data.columns)
    for run in (analysed, fp.confirm):
        assert "cannot show whether q1, q2, q3, q4" in " ".join(run(data, items).attention)
        assert "q1" not in " ".join(run(data, items, recoded=True).attention)


@pytest.mark.parametrize("holdout", [None, 0.5])
def test_composite_reliability_is_that_of_the_keyed_sum(holdout):
    data = ratings((4, 4), 800).eval("q1 = 6 - q1").eval("q8 = 6 - q8")
    items = pd.DataFrame({"scale": list("AAAABBBB"), "reverse": data.columns == "q8"}, data.columns)
    result = analysed(data, items, holdout=holdout).confirmation or fp.confirm(data, items)
    keyed = result.loadings["loading"] * np.where(items["reverse"], -1, 1)
    for scale, own in keyed.groupby(items["scale"]):
        expected = own.sum() ** 2 / (own.sum() ** 2 + (1 - own**2).sum())
        assert result.validity.loc[scale, "composite_reliability"] == pytest.approx(expected)
    assert result.validity.loc["A", "composite_reliability"] < 0.5


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("loadings", [[0.7, 0.7, 0.7, 0.7], [0.8, 0.8, -0.55, -0.55]])
def test_an_item_that_measures_nothing_turns_no_factor(loadings, seed):
    pattern = clusters((5, 4))
    pattern[:5, 0] = [0, *loadings]
    data = sample(population(pattern, 0.5), 400, seed)
    items = pd.DataFrame({"scale": list("AAAAABBBB")}, data.columns)
    assert analysed(data, items).solution.phi.loc["A", "B"] > 0.2
    result = fp.confirm(data, items)
    assert result.phi.loc["A", "B"] > 0.2
    assert not result.lavaan.startswith("A =~ q1")


def test_two_opposed_items_point_one_way_whatever_their_names():
    data = ratings((2, 4), phi=0.5).eval("q1 = 6 - q1")
    for names in (list("abcdef"), list("bacdef")):
        items = pd.DataFrame({"scale": list("AABBBB")}, names)
        found = analysed(data.set_axis(names, axis=1), items)
        assert found.reliability.loc["A", "reversed"] == names[:1]
