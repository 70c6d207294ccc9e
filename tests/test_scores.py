"""Whose scores they are, and which way they point."""

import re

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import fa_rotations_priorimax as fp

from .simulated import analysed, outputs, ratings

ANSWERS = ratings(n=120)
IDS = [f"R{1000 + 7 * k}" for k in range(120)]
SCALES = ["calm"] * 6 + ["tidy"] * 6


def assert_joins(frame, analysis):
    """Each row of the frame gets the scores of its own answers."""
    scores = analysis.scores[["F1", "F2"]]
    own = frame.loc[scores.index, list(ANSWERS)].astype(float)
    np.testing.assert_allclose(scores, analysed(own, n_factors=2).scores, atol=1e-8)


def with_gaps():
    data = ANSWERS.astype(float)
    data.iloc[[0, 7], 3] = data.iloc[20] = np.nan
    return data


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "write", "read"),
    [
        ("a.csv", lambda d, p: d.to_csv(p, index=False), pd.read_csv),
        ("a.xlsx", lambda d, p: d.to_excel(p, index=False), pd.read_excel),
        ("a.sav", pyreadstat.write_sav, pd.read_spss),
        ("a.dta", lambda d, p: d.to_stata(p, write_index=False), pd.read_stata),
        ("a.parquet", lambda d, p: d[::-1][5:].to_parquet(p), pd.read_parquet),
        (
            "r.csv",
            lambda d, p: d.rename(lambda k: k + 1).to_csv(p, index_label=False, na_rep="NA"),
            pd.read_csv,
        ),
    ],
)
def test_scores_join_to_the_frame_that_pandas_reads(name, write, read, tmp_path):
    write(with_gaps(), tmp_path / name)
    assert_joins(read(tmp_path / name), analysed(tmp_path / name, list(ANSWERS), n_factors=2))


@pytest.mark.slow
def test_rows_that_are_no_respondents_shift_nobody(tmp_path):
    header, *rows = ANSWERS.to_csv(index=False).splitlines()
    labels = ",".join(f"I do thing {word} often" for word in "abcdefghijkl")
    lines = [header, labels, *rows[:9], "", "," * 11, *rows[9:50], "  ", header, *rows[50:]]
    (path := tmp_path / "a.csv").write_text("\n".join(lines))
    analysis = analysed(path, n_factors=2)
    assert len(analysis.scores) == 120
    assert_joins(pd.read_csv(path), analysis)
    fp.report.save(analysis, tmp_path / "out")
    assert list(pd.read_csv(tmp_path / "out/scores.csv", index_col=0).index[:2]) == [1, 2]


@pytest.mark.slow
@pytest.mark.parametrize("ids", [IDS, list(range(500, 380, -1)), [2**60 + k for k in range(120)]])
@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_a_files_ids_are_carried_into_both(ids, suffix, tmp_path):
    data = ANSWERS.assign(collector_id=3, ResponseId=ids)
    getattr(data, f"to_{suffix}")(path := tmp_path / f"a.{suffix}", index=False)
    analysis = analysed(path, list(ANSWERS), n_factors=2)
    assert list(analysis.scores) == ["F1", "F2", "ResponseId"]
    assert len(data.merge(analysis.scores, on="ResponseId")) == 120
    fp.report.save(analysis, tmp_path / "out")
    stored = pd.read_csv(tmp_path / "out/scores.csv", index_col=0)
    assert (list(stored.index), list(stored["ResponseId"])) == (list(range(1, 121)), ids)


@pytest.mark.slow
def test_ids_stay_the_text_that_they_were(cli, folder):
    ids = ["007", "=1+1", "Zoë", *map(str, range(117))]
    ANSWERS.assign(who=ids).to_csv("a.csv", index=False)
    assert cli("analyse a.csv --id who --out out").status == 0
    assert list(pd.read_csv("out/scores.csv", dtype=str)["who"][:3]) == ["007", "'=1+1", "Zoë"]
    assert list(analysed("a.csv", id="WHO").scores["who"]) == ids


@pytest.mark.slow
def test_a_frame_still_joins_whole_and_a_named_id_is_no_item(tmp_path):
    data = ANSWERS.assign(id=IDS)
    analysis = analysed(data, n_factors=2)
    assert data.join(analysis.scores).shape == (120, 15)
    fp.report.save(analysis, tmp_path)
    assert list(pd.read_csv(tmp_path / "scores.csv")["id"]) == IDS
    named = analysed(ANSWERS, n_factors=2, id="q12")
    assert (len(named.items), list(named.scores["q12"])) == (11, list(ANSWERS["q12"]))


def test_long_format_is_indexed_by_the_named_id():
    long = ANSWERS.assign(who=IDS, wave=1).melt(["who", "wave"], var_name="item")
    assert list(analysed(long, list(ANSWERS), id="who").scores.index) == IDS


def test_a_second_id_is_mentioned(cli, folder):
    ANSWERS.assign(ResponseId=IDS, PROLIFIC_PID=IDS[::-1]).to_csv("a.csv", index=False)
    assert "from ResponseId. To take PROLIFIC_PID instead" in cli("analyse a.csv").out


@pytest.mark.parametrize(
    ("data", "items", "name", "message"),
    [
        (ANSWERS, None, "who", "no column 'who'.*q1"),
        (ANSWERS, list(ANSWERS), "q1", "one of the items"),
        (ANSWERS.corr(), list(ANSWERS), "q1", "no respondents"),
    ],
)
def test_a_wrong_id(data, items, name, message):
    with pytest.raises(ValueError, match=message):
        fp.analyse(data, items, n_factors=2, id=name)


def turned(reverse, seed=0):
    data = ratings(seed=seed)
    traits = data.iloc[:, :6].sum(axis=1), data.iloc[:, 6:].sum(axis=1)
    data[reverse] = 6 - data[reverse]
    return data, traits


@pytest.mark.slow
@pytest.mark.parametrize("scales", [None, SCALES, ["all"] * 12, ["calm"] * 6 + [None] * 6])
@pytest.mark.parametrize("recoded", [False, True])
def test_scores_follow_the_marks_with_any_key(scales, recoded):
    reverse = ["q1", "q2", "q3", "q4", "q8", "q9", "q10", "q11"]
    data, traits = turned([] if recoded else reverse)
    items = pd.DataFrame({"reverse": data.columns.isin(reverse), "scale": scales}, data.columns)
    analysis = analysed(data, items, n_factors=2)
    assert [analysis.scores.corrwith(trait).max() > 0.95 for trait in traits] == [True, True]
    assert analysis.solution.phi.iloc[0, 1] > 0.2
    assert analysis.directions["settled"].all()
    assert not any("direction" in point for point in analysis.attention)


@pytest.mark.slow
def test_a_wholly_reversed_scale_and_the_rotate_command_follow_the_marks(cli, folder):
    reverse = [f"q{k}" for k in range(1, 7)]
    data, (trait, _) = turned(reverse)
    data.to_csv("a.csv", index=False)
    pd.DataFrame({"item": data.columns, "reverse": data.columns.isin(reverse)}).to_csv("i.csv")
    assert cli("rotate a.csv --items i.csv --rotation varimax --out out").status == 0
    assert pd.read_csv("out/scores.csv")[["F1", "F2"]].corrwith(trait).max() > 0.9


@pytest.mark.slow
@pytest.mark.parametrize("marks", [{}, {"reverse": "no"}])
def test_an_unsettled_direction_is_told_everywhere(marks, tmp_path):
    data, _ = turned(["q2", "q4", "q6"])
    analysis = analysed(data, pd.DataFrame({"scale": SCALES, **marks}, data.columns))
    settled, agrees, disagrees = analysis.directions.loc["calm"]
    assert not settled
    assert (data[agrees].corrwith(analysis.scores["calm"]) > 0.5).all()
    assert (data[disagrees].corrwith(analysis.scores["calm"]) < -0.5).all()
    for text in outputs(analysis, tmp_path).values():
        assert "settle the direction of calm" in text
        assert f"on calm agrees with {', '.join(agrees)}, and disagrees with" in text
    assert not any("tidy" in point for point in analysis.attention if "direction" in point)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_without_a_key_the_reversed_items_are_those_against_the_factor(seed):
    analysis = analysed(turned(["q2", "q4", "q6"], seed)[0], n_factors=2)
    for factor, items in analysis.reliability["reversed"].items():
        assert sorted(items) == sorted(analysis.directions.loc[factor, "disagrees"])


def one_scale_reversed():
    data = ratings((5, 5, 5))
    trait, items = data.iloc[:, 5:10].sum(axis=1), list(data.columns[5:10])
    key = pd.DataFrame({"scale": np.repeat(list("abc"), 5), "reverse": False}, data.columns)
    key.loc[items, "reverse"] = True
    return data.assign(**(6 - data[items])), key, trait


@pytest.mark.parametrize("keyed", [True, False])
@pytest.mark.parametrize("miskeyed", ["q3", "q8"])
def test_one_wrong_mark_turns_no_factor(miskeyed, keyed):
    data, key, trait = one_scale_reversed()
    key.loc[miskeyed, "reverse"] = not key.loc[miskeyed, "reverse"]
    analysis = analysed(data, key if keyed else key[["reverse"]], n_factors=3)
    assert analysis.scores.corrwith(trait).max() > 0.9
    assert set(re.findall(r"q\d+", " ".join(analysis.warnings))) == {miskeyed}


@pytest.mark.slow
def test_a_scale_that_only_its_neighbours_show_to_be_recoded_is_unsettled(tmp_path):
    data, key, _ = one_scale_reversed()
    key.loc[["q1", "q2", "q11"], "reverse"] = True
    analysis = analysed(data, key)
    assert analysis.directions["settled"].to_dict() == {"a": True, "b": False, "c": True}
    assert "8 reverse-keyed items were taken as recoded" in analysis.methods.paragraph
    assert all("direction of b" in text for text in outputs(analysis, tmp_path).values())


@pytest.mark.slow
def test_ids_with_a_gap_merge_and_repeated_ones_are_mentioned(tmp_path):
    ids = [np.nan, 1002, *range(1002, 1120)]
    ANSWERS.assign(id=ids).to_csv(path := tmp_path / "a.csv", index=False)
    analysis = analysed(path, n_factors=2)
    assert len(pd.read_csv(path)[3:].merge(analysis.scores, on="id")) == 117
    assert "ID is repeated in 1 row" in outputs(analysis, tmp_path / "out")["terminal"]
