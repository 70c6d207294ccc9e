"""Which rows explore and which confirm, and what is shown of each."""

import json

import numpy as np
import pandas as pd
import pytest

import fa_rotations_priorimax as fp

from .simulated import analysed, outputs, ratings

ANSWERS = ratings((4, 4), 300)
KEY = pd.DataFrame({"scale": list("AAAABBBB")}, ANSWERS.columns.rename("item"))
PEOPLE = [f"p{k}" for k in range(300)]


def thrice():
    return pd.concat([ANSWERS.assign(person=PEOPLE)] * 3, ignore_index=True)


@pytest.mark.parametrize("in_index", [False, True])
def test_a_persons_rows_stay_in_one_half(in_index):
    data = thrice().set_index("person") if in_index else thrice()
    analysis = analysed(data, KEY, id="person", holdout=0.4)
    once = analysed(ANSWERS, KEY, holdout=0.4)
    assert list(analysis.held_out) == list(once.held_out) * 3
    assert "180 respondents (540 rows)" in analysis.methods.paragraph
    assert "120 respondents (360 rows)" in analysis.methods.paragraph
    for result in (analysis, fp.confirm(data, KEY, id="person")):
        assert sum("900 rows are from 300 people" in point for point in result.attention) == 1


@pytest.mark.slow
def test_repeating_everyone_narrows_no_interval_and_changes_no_test_of_groups():
    options = {"bootstrap": 20, "group": "site", "id": "person", "permutations": 19}
    data = thrice().assign(site=["x", "y"] * 450)
    once, repeated = (fp.analyse(rows, KEY, **options) for rows in (data[:300], data))
    for first, second in zip(
        *(a.bootstrap.loadings_interval for a in (once, repeated)), strict=True
    ):
        np.testing.assert_allclose(first, second, atol=1e-4)
    assert list(repeated.groups.summary["p"]) == pytest.approx(
        list(once.groups.summary["p"]), abs=0.06
    )


@pytest.mark.parametrize("blank", [None, "NA"])
def test_rows_without_an_id_are_not_one_person(blank):
    data = ANSWERS.assign(person=[*PEOPLE[:200], *[blank] * 100])
    analysis = analysed(data, KEY, id="person", holdout=0.5, sealed=True)
    assert analysis.held_out.equals(analysed(ANSWERS, KEY, holdout=0.5, sealed=True).held_out)
    assert not any("repeated" in point for point in analysis.attention)


def test_a_column_of_ids_that_repeats_is_pointed_out():
    analysis = analysed(thrice().rename(columns={"person": "id"}), KEY)
    assert any("column id is headed as IDs" in p and "--id" in p for p in analysis.attention)


@pytest.mark.slow
def test_nothing_of_a_sealed_half_is_shown(tmp_path):
    data = ANSWERS.assign(id=PEOPLE, site=["x", "y", "z"] * 100).astype({"q2": object})
    options = {"holdout": 0.5, "sealed": True, "group": "site"}
    first = analysed(data, KEY, **options)
    held, other = first.held_out, data.copy()
    other.loc[held, list(KEY.index)] = ratings((8,), 150, seed=3).to_numpy()
    other.loc[held[held].index[:9], ["q1", "q2"]] = [99, "Don't know"]
    second = analysed(other, KEY, **options)
    assert json.dumps(first.to_dict()) == json.dumps(second.to_dict())
    assert outputs(first, tmp_path / "a") == outputs(second, tmp_path / "b")
    for path in (tmp_path / "a").glob("*.csv"):
        assert path.read_bytes() == (tmp_path / "b" / path.name).read_bytes()
    assert not list((tmp_path / "a").glob("*lavaan*"))
    assert list(first.scores.index) == list(first.scale_scores.index) == list(held.index[~held])
    opened = analysed(data, KEY, holdout=0.5)
    pd.testing.assert_frame_equal(first.solution.loadings, opened.solution.loadings)
    result = fp.confirm(data, model=first, halves=first)
    assert (result.fit["chi2"], result.warnings) == (opened.confirmation.fit["chi2"], [])
    shuffled = ANSWERS.sample(frac=1, random_state=0)
    assert fp.confirm(shuffled, KEY, halves=first).fit["chi2"] == pytest.approx(result.fit["chi2"])
    with pytest.warns(fp.PriorimaxWarning, match="halves="):
        fp.confirm(data, model=first)


def test_sealed_answers_choose_no_column():
    held, other = analysed(ANSWERS, holdout=0.5, sealed=True).held_out, ANSWERS.copy()
    other.loc[held, ["q1", "q2"]] *= 2
    first, second = (
        analysed(data, holdout=0.5, sealed=True).to_dict() for data in (ANSWERS, other)
    )
    assert json.dumps(first) == json.dumps(second)


def test_ids_that_were_dealt_afresh_are_refused():
    data = ANSWERS.assign(id=range(1, 301))
    analysis = analysed(data, KEY, holdout=0.5, sealed=True)
    for changed in (data.drop(5).assign(id=range(1, 300)), data.assign(id=range(300, 0, -1))):
        with pytest.raises(fp.InputError, match="Give the responses that were analysed"):
            fp.confirm(changed, KEY, halves=analysis)


def test_an_analysis_lends_its_reading():
    items, data = KEY.assign(reverse=KEY["scale"] == "B"), ANSWERS.replace({"q1": {1: 9}})
    analysis = analysed(data, items, holdout=0.5, recoded=True, missing=9)
    with pytest.warns(fp.PriorimaxWarning, match="FIML"):
        result = fp.confirm(data, items, halves=analysis)
    pd.testing.assert_frame_equal(result.phi, analysis.confirmation.phi, atol=1e-5)
    assert "only the 150 that had been held out" in result.methods.paragraph


def test_an_array_is_confirmed_by_its_own_analysis():
    values = ANSWERS.to_numpy()
    assert fp.confirm(values[150:], model=analysed(values[:150], factors=2)).fit["df"] == 19


def test_sealed_needs_a_holdout():
    with pytest.raises(fp.InputError, match="needs --holdout"):
        analysed(ANSWERS, KEY, sealed=True)


@pytest.mark.slow
@pytest.mark.parametrize("ids", [{}, {"id": PEOPLE}, {"id": [f"={k:04}" for k in range(300)]}])
def test_confirm_takes_the_halves(ids, cli, folder):
    data = ANSWERS.assign(**ids)
    data.to_csv("a.csv", index=False), KEY.to_csv("key.csv")
    assert cli("analyse a.csv --items key.csv --holdout 0.4 --sealed --out first").status == 0
    held = (pd.read_csv("first/halves.csv")["half"] == "confirm").to_numpy()

    def confirmed(table, more=""):
        table.to_csv("b.csv", index=False)
        return cli(f"confirm b.csv --items key.csv --halves first/halves.csv --json {more}")

    expected = fp.confirm(ANSWERS[held], KEY.drop("q1")).fit["chi2"]
    changed = data.iloc[:, ::-1].eval("q2 = 6 - q2")
    assert confirmed(changed, "--drop q1").json["fit"]["chi2"] == pytest.approx(expected)
    for table, words in ((data[::-1], "another order"), (data[:-1], "of 300 rows")):
        run = confirmed(table)
        if ids:
            assert run.json["n_observations"] == held[table.index].sum()
        else:
            assert (run.status, words in run.err) == (2, True)
    pd.read_csv("first/halves.csv", dtype=str).sort_values("half").to_csv("s.csv", index=False)
    assert confirmed(data, "--drop q1 --halves s.csv").json["fit"]["chi2"] == pytest.approx(
        expected
    )
    if ids:
        assert "do not list the IDs new" in confirmed(data.replace(ids["id"][3], "new")).err
    assert "not the halves.csv" in confirmed(data, "--halves first/scores.csv").err


@pytest.mark.parametrize("sealed", [False, True])
def test_a_share_that_leaves_too_few_rows_is_named(sealed):
    analysis = analysed(ANSWERS, KEY, holdout=0.02, sealed=sealed)
    assert "too few rows to confirm: 6 usable ones of 300" in " ".join(analysis.warnings)
    for share, left in ((0.993, 2), (0.9999, 0)):
        with pytest.raises(fp.InputError, match=f"too few rows to explore: {left} .* smaller"):
            analysed(ANSWERS, KEY, holdout=share, sealed=sealed)


def test_a_group_that_the_confirming_half_lacks_is_named():
    held = analysed(ANSWERS, KEY, holdout=0.5, sealed=True).held_out
    sites = np.array(["x", "y"] * 150, object)
    sites[np.flatnonzero(~held)[:3]], sites[np.flatnonzero(held)[:2]] = "rare", None
    sites[np.flatnonzero(held)[2:4]] = "unseen"
    analysis = analysed(ANSWERS.assign(site=sites), KEY, holdout=0.5, group="site")
    assert analysis.groups.left_out["unseen"] == "all its rows were held out"
    notes = analysis.confirmation.notes
    assert any("group rare of site: it has 0 of" in note for note in notes)
    assert any("rows with no site: 2" in note for note in notes)
