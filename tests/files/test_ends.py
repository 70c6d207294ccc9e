"""The ends of the answer scale, on which reversed items are turned round."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import fa_rotations_priorimax as fp

from ..simulated import analysed, clusters, population, ratings, sample

KEYED = ratings((5,), 300)
MARKS = np.array([False, False, False, True, True])
KEY = pd.DataFrame({"scale": "A", "reverse": MARKS}, KEYED.columns)
RAW = KEYED.assign(q4=6 - KEYED["q4"], q5=6 - KEYED["q5"])
AGREEMENT = ["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"]


def ends(analysis):
    return [(own["lowest"], own["highest"]) for own in analysis.to_dict()["answer_scales"].values()]


def steps(cuts, n_items=6, n=600, first=1, seed=0):
    return sample(population(clusters([n_items]), 0), n, seed).apply(np.digitize, bins=cuts) + first


@pytest.mark.parametrize("answers", [None, [1, 2, 3, 4, 5], "1,5"])
@pytest.mark.parametrize("item", ["q1", "q4"])
@pytest.mark.parametrize("slip", [6, 0, 7, 55, 99, -1])
def test_a_slip_moves_nobody_elses_score(slip, item, answers):
    data = RAW.copy()
    data.loc[7, item] = slip
    analysis = analysed(data, KEY, answers=answers)
    np.testing.assert_allclose(analysis.scale_scores["A"].drop(7), KEYED.mean(axis=1).drop(7))
    assert any(f"value {slip} " in w and f"once in {item} (row 7)" in w for w in analysis.warnings)
    assert "The answer scale runs from 1 to 5" in analysis.methods.paragraph


@pytest.mark.parametrize(
    "source", ["numbers", "from 0", "words", "given words", "ordered", "labels"]
)
def test_an_end_that_nobody_chose(source, tmp_path):
    raw, options, first = RAW.clip(upper=4), {}, 1
    data = raw.map(lambda answer: AGREEMENT[answer - 1]) if "words" in source else raw
    if source == "from 0":
        data, first = raw - 1, 0
    if source in ("numbers", "from 0", "given words"):
        options["answers"] = AGREEMENT if "words" in source else list(range(first, first + 5))
    if source == "ordered":
        data = raw.astype(pd.CategoricalDtype(range(1, 6), ordered=True))
    if source == "labels":
        labels = {key: {1: "Low", 5: "High", 99: "Keine Ahnung?"} for key in raw}
        pyreadstat.write_sav(raw, str(data := tmp_path / "a.sav"), variable_value_labels=labels)
    analysis = analysed(data, KEY, **options)
    expected = raw.mask(np.tile(MARKS, (300, 1)), 6 - raw).mean(axis=1) - 1 + first
    np.testing.assert_allclose(analysis.scale_scores["A"], expected)
    assert analysis.warnings == []


def test_items_that_lack_an_end_keep_the_others_scale():
    data = RAW.assign(q4=RAW["q4"].clip(upper=4), q5=RAW["q5"].clip(2, 4))
    assert ends(analysed(data, KEY)) == [(1, 5)] * 5


@pytest.mark.parametrize("answers", [None, ["1,2,3,4,5,6,7", "1,2,3,4,5", "0,1"]])
def test_several_answer_scales_in_one_file(answers):
    seven, binary = steps(np.linspace(-1.5, 1.5, 6), 4, 300, seed=1), steps([0], 2, 300, 0, seed=2)
    data = RAW.join(seven.add_prefix("s")).join(binary.add_prefix("b"))
    data.loc[3, "q1"] = 6
    analysis = analysed(data, list(data), factors=2, answers=answers)
    assert ends(analysis) == [(1, 5)] * 5 + [(1, 7)] * 4 + [(0, 1)] * 2
    (warning,) = (w for w in analysis.warnings if "value" in w)
    assert "value 6" in warning
    assert "--missing" not in warning  # It would take away the other items' sixes.


def test_a_scale_one_step_shorter_than_its_neighbour_is_pointed_out():
    data = RAW.clip(upper=4).join(ratings((5,), 300, seed=1).add_prefix("b"))
    items = pd.concat([KEY, KEY.rename("b{}".format).assign(scale="B", reverse=False)])
    assert "q4, q5 from 1 to 4" in " ".join(analysed(data, items).attention)
    given = analysed(data, items, answers=range(1, 6))
    assert (ends(given), "range" in " ".join(given.attention)) == ([(1, 5)] * 10, False)


@pytest.mark.parametrize("top", [4, 5, 6, 7])
@pytest.mark.parametrize("foot", [-1.5, -2.2])
def test_zero_as_an_ordinary_answer_and_as_a_code(foot, top):
    cuts = np.linspace(foot, 1.2, top)
    ordinary = analysed(steps(cuts, first=0), factors=1)
    assert (ends(ordinary), ordinary.warnings) == ([(0, top)] * 6, [])
    data = steps(cuts[1:])
    coded = analysed(data.mask(np.random.default_rng(0).random(data.shape) < 0.015, 0), factors=1)
    assert ends(coded) == [(1, top)] * 6
    assert "--missing 0" in " ".join(coded.warnings)


@pytest.mark.parametrize("codes", [[-2, -1, 1, 2], [-1, 0, 1, 2], [0, 25, 50, 100]])
def test_other_honest_codes(codes):
    analysis = analysed(steps([-1, 0, 1], first=0).map(codes.__getitem__), factors=1)
    assert (ends(analysis), analysis.warnings) == ([(codes[0], codes[-1])] * 6, [])


def test_an_uncommon_code_beyond_a_gap_may_be_an_answer():
    data = steps([-1, -0.3, 0.3, 1.5]).replace(5, 6)
    (warning,) = analysed(data, factors=1).warnings
    assert f"leave {(data == 6).any(axis=1).mean():.0%} of the rows incomplete" in warning
    assert "out of order" in warning
    assert analysed(data, factors=1, answers="1,2,3,4,6").warnings == []


def test_a_stray_number_does_not_undo_a_given_order():
    data = KEYED.replace({3: 6, 4: 3, 5: 4})
    data.loc[0, "q1"] = 9
    analysis = analysed(data, factors=1, answers="1,2,6,3,4")
    np.testing.assert_array_equal(analysis.study.table[1:], KEYED[1:])
    assert "value 9" in " ".join(analysis.warnings)
    with pytest.raises(fp.InputError, match="row 0: column q1 holds 5"):
        analysed(data.replace(9, 5), factors=1, answers="1,2,6,3,4")


@pytest.mark.parametrize("answers", [None, AGREEMENT])
@pytest.mark.parametrize("n_rows", [1, 100])
def test_a_misspelt_answer_is_not_called_missing(n_rows, answers):
    data = KEYED.map(lambda answer: AGREEMENT[answer - 1])
    data.iloc[:n_rows, 0] = "Strongly agre"
    with pytest.raises(fp.InputError, match="spellings of one answer") as caught:
        analysed(data, answers=answers)
    assert "--missing" not in str(caught.value)


@pytest.mark.parametrize(
    ("labels", "code", "declared"),
    [(list("vwxyz"), 6, True), (AGREEMENT, 6, False), (AGREEMENT, 0, False)],
)
def test_a_label_that_is_no_answer_is_no_end(labels, code, declared, tmp_path):
    known = {**dict(enumerate(labels, 1)), code: "Unable to rate"}
    options = {"variable_value_labels": dict.fromkeys(RAW, known)}
    options |= {"missing_ranges": {name: [float(code)] for name in RAW}} if declared else {}
    pyreadstat.write_sav(RAW.astype(float), str(tmp_path / "a.sav"), **options)
    assert ends(analysed(tmp_path / "a.sav", KEY)) == [(1, 5)] * 5
    ordered = pd.CategoricalDtype([*AGREEMENT, "Unable to rate"], ordered=True)
    assert ends(analysed(RAW.replace(dict(enumerate(AGREEMENT, 1))).astype(ordered), KEY))[0] == (
        1,
        5,
    )


def beside(other):
    items = pd.concat([KEY, KEY.rename("b{}".format).assign(scale="B")])
    return RAW.join(
        other.mask(
            np.tile(MARKS, (300, 1)), other.max(axis=None) + other.min(axis=None) - other
        ).add_prefix("b")
    ), items


@pytest.mark.parametrize("given", ["neither", "first", "second", "both"])
@pytest.mark.parametrize(("low", "high"), [(1, 2), (0, 4), (1, 4), (1, 7), (0, 100)])
def test_each_of_two_instruments_keeps_its_own_scale(low, high, given):
    other = steps(np.linspace(-1.4, 1.4, high - low) * (high > 2), 5, 300, low, seed=1)
    lists = {"first": ["1,2,3,4,5"], "second": [",".join(map(str, range(low, high + 1)))]}
    lists |= {"neither": None, "both": lists["first"] + lists["second"]}
    analysis = analysed(*beside(other), answers=lists[given])
    is_ambiguous = (high, given) in ((4, "first"),) and low == 1  # Nobody may have chosen 5.
    assert ends(analysis) == [(1, 5)] * 5 + [(low, high + is_ambiguous)] * 5
    assert not any("value" in warning for warning in analysis.warnings)


def test_a_common_answer_of_two_items_is_not_off_the_scale():
    data = RAW.assign(**RAW[["q1", "q2", "q3"]].clip(upper=4))
    analysis = analysed(data, KEY)
    assert (ends(analysis), analysis.warnings) == ([(1, 5)] * 5, [])


@pytest.mark.parametrize("seed", range(5))
def test_a_floor_with_mirrored_items_is_one_scale(seed):
    keyed = steps([0.6, 1.7, 2.7], 5, 500, 0, seed)
    analysis = analysed(keyed.mask(np.tile(MARKS, (500, 1)), 3 - keyed), KEY)
    np.testing.assert_allclose(analysis.scale_scores["A"], keyed.mean(axis=1))
    assert analysis.warnings == []


def test_a_sliders_ends():
    data = (
        sample(population(clusters([5]) * np.where(MARKS, -1, 1)[:, None], 0), 300) * 13 + 50
    ).round()
    clean = analysed(data, KEY)
    assert "may not be their own: q4, q5" in " ".join(clean.attention)
    data.loc[0, "q1"] = 150
    slipped = analysed(data, KEY)
    assert (ends(slipped), "value 150" in slipped.warnings[0]) == (ends(clean), True)
