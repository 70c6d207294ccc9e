"""Worded answers, missing codes and values off the scale."""

# ruff: noqa: E501
import re
import shlex

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.files.surveys.orders import usual_order
from tests.files.platforms import AGREEMENT, worded
from tests.files.reading import notes, read

pytestmark = pytest.mark.filterwarnings("error::fa_rotations_priorimax.PriorimaxWarning")

ANSWERS = fp.datasets.load_demo().responses[:200]
ITEMS = list(ANSWERS)
OWN_SCALE = ["Cold", "Cool, on the whole", "Mild weather", "Warm", "Hot"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "form",
    ["{n} - {w}", "{n}={w}", "{n}. {w}", "{n}) {w}", "({n}) {w}", "[{n}] {w}", "{n}: {w}", "{n} {w}",
     "{n}{w}", "{n} ({w})", "{n}\n{w}", "{n} – {w}", "{w} ({n})", "{w} [{n}]", "{w} = {n}", "{w}: {n}",
     "{w} - {n}", "{w} {n}", "{w}\n{n}", "{w}{n}", "A{n}", "{n} stars",
     "{w}（{n}分）", "{w} ({n} points)", "{n}分", "{n}、{w}", "{w}【{n}分】", "{n}点：{w}", "{n} days a week"],
)  # fmt: skip
def test_a_number_beside_a_label(form):
    labels = [form.format(n=n, w=word) for n, word in enumerate(OWN_SCALE, 1)]
    np.testing.assert_array_equal(read(worded(ANSWERS, labels)).table, ANSWERS)


def test_signed_numbers_and_labels_at_the_ends_only():
    labels = ["−2 = Cold", "-1", "0", "+1", "+2 = Hot"]
    np.testing.assert_array_equal(read(worded(ANSWERS, labels)).table, ANSWERS - 3)


@pytest.mark.slow
@pytest.mark.parametrize(
    "labels",
    [
        OWN_SCALE,
        ["1 time a day", "2 times a week", "3 times a month", "4 times a year", "5 times ever"],
        ["None", "1-2 times", "3-4 times", "5-6 times", "7 or more"],
        ["Strongly disagree", "4", "3", "2", "Strongly agree"],
        ["Cold", "2", "3", "4", "Hot"],
        ["Never", "Occasionally", "Sometimes", "Often", "Always"],
        ["Never", "Disagree", "Neutral", "Agree", "Always"],
        ['It\'s "bad"', "$5", "so-so", "fine; mostly", "good!"],
    ],
)
def test_an_order_is_never_guessed_and_the_error_shows_the_option(labels):
    data = worded(ANSWERS, labels)
    with pytest.raises(ValueError, match="never guessed") as caught:
        read(data)
    option = shlex.split(re.search("--answers (.*)", str(caught.value))[1])
    assert len(str(caught.value).splitlines()) == 3
    assert all(repr(label) in str(caught.value) for label in labels)
    with pytest.raises(ValueError, match="write out every answer"):
        read(data, answers=option)
    for given in (labels, [",".join(labels)], ["|".join(labels)], [labels]):
        study = read(data, answers=given)
        np.testing.assert_array_equal(study.table, ANSWERS)
        assert f"1 = {labels[0]}, 2 = {labels[1]}" in notes(study)


@pytest.mark.parametrize(
    "scale",
    [
        "Strongly Disagree|Disagree|Somewhat disagree|Neither agree nor disagree|Somewhat agree|Agree|Strongly Agree",
        "Disagree strongly|Disagree a little|Neutral; no opinion|Agree a little|Agree strongly",
        "Strongly disagree|Moderately disagree|Slightly disagree|Slightly agree|Moderately agree|Strongly agree",
        "Never|Almost Never|Sometimes|Fairly Often|Very Often",
        "Never|Sometimes|About half the time|Most of the time|Always",
        "Never|Rarely (once a month)|Sometimes|Often|Always",
        "Not at all|A little|Moderately|Quite a bit|Extremely",
        "Very Inaccurate|Moderately Inaccurate|Neither Accurate Nor Inaccurate|Moderately Accurate|Very Accurate",
        "Trifft überhaupt nicht zu|Trifft eher nicht zu|Teils/teils|Trifft eher zu|Trifft voll und ganz zu",
        "Stimme gar nicht zu|Stimme nicht zu|Weder noch|Stimme zu|Stimme völlig zu",
        "Pas du tout d’accord|Plutôt pas d'accord|Ni d'accord, ni pas d'accord|Plutôt d'accord|Tout a fait d'accord",
        "Totalmente en desacuerdo|En desacuerdo|Ni de acuerdo ni en desacuerdo|De acuerdo|Totalmente de acuerdo",
        "Per niente d'accordo|Poco d'accordo|Abbastanza d'accordo|Molto d'accordo",
        "Discordo totalmente|Discordo|Não concordo nem discordo|Concordo|Concordo totalmente",
        "Helemaal mee oneens|Mee oneens|Neutraal|Mee eens|Helemaal mee eens",
        "Zdecydowanie się nie zgadzam|Raczej się nie zgadzam|Nie mam zdania|Raczej się zgadzam|Zdecydowanie się zgadzam",
        "Helt uenig|Uenig|Hverken enig eller uenig|Enig|Helt enig",
        "Полностью не согласен|Скорее не согласен|Скорее согласен|Полностью согласен",
        "Διαφωνώ απόλυτα|Διαφωνώ|Συμφωνώ|Συμφωνώ απόλυτα",
        "KESİNLİKLE katılmıyorum|Katılmıyorum|Kararsızım|Katılıyorum|Kesinlikle katılıyorum",
        "Nie|Selten|Manchmal|Häufig|Immer",
        "Jamais|Rarement|Parfois|Souvent|Toujours",
        "Nunca|Casi nunca|A veces|Casi siempre|Siempre",
        "Aldrig|Sällan|Ibland|Ofta|Alltid",
        "Никогда|Редко|Иногда|Часто|Всегда",
        "Sangat Tidak Setuju|Tidak Setuju|Ragu-ragu|Setuju|Sangat Setuju", "STS|TS|N|S|SS",
        "Sangat tidak setuju|Tidak setuju|Kurang setuju|Setuju|Sangat setuju",
        "Tidak pernah|Jarang|Kadang-kadang|Sering|Selalu",
        "非常不同意|不同意|一般|同意|非常同意", "很不同意|不同意|一般|同意|很同意",
        "完全不符合|比较不符合|不确定|比较符合|完全符合", "非常不同意|不同意|普通|同意|非常同意",
        "非常不同意|不同意|有点不同意|中立|有点同意|同意|非常同意",
        "从不|很少|有时|经常|总是", "從不|偶爾|有時|經常|總是",
        "全くそう思わない|あまりそう思わない|どちらともいえない|ややそう思う|とてもそう思う",
        "あてはまらない|あまりあてはまらない|どちらでもない|ややあてはまる|あてはまる",
        "全くない|ほとんどない|ときどきある|よくある|いつもある",
        "전혀 그렇지 않다|그렇지 않다|보통이다|그렇다|매우 그렇다",
        "전혀 동의하지 않음|동의하지 않음|보통|동의함|매우 동의함",
        "전혀 없다|거의 없다|가끔 있다|자주 있다|항상 있다",
        "Disagree / Tidak setuju|Agree / Setuju", "No|Yes", "Nein|Ja", "Non|Oui", "No|Sí", "Nie|Tak", "Нет|Да", "FALSE|TRUE", "No|Maybe|Yes",
    ],
)  # fmt: skip
def test_the_usual_scales(scale):
    steps = scale.split("|")
    assert usual_order(sorted(steps)) == {step: k for k, step in enumerate(steps, 1)}


def test_an_answer_that_nobody_chose_keeps_its_step():
    answers = ANSWERS.replace(2, 1)
    np.testing.assert_array_equal(read(worded(answers)).table, answers)


def test_five_points_beside_seven():
    seven = [*AGREEMENT[:2], "Somewhat disagree", "Neutral", "Somewhat agree", *AGREEMENT[3:]]
    longer = pd.DataFrame(np.random.default_rng(0).integers(1, 8, (200, 3)), columns=list("xyz"))
    data = worded(ANSWERS).join(worded(longer, seven))
    np.testing.assert_array_equal(read(data, list(data)).table, ANSWERS.join(longer))


def test_several_given_scales_and_one_that_fits_nothing():
    other = list("vwxyz")
    data = worded(ANSWERS[ITEMS[:9]], OWN_SCALE).join(worded(ANSWERS[ITEMS[9:]], other))
    given = [";".join(OWN_SCALE), ",".join(other)]
    np.testing.assert_array_equal(read(data, ITEMS, answers=given).table, ANSWERS)
    with pytest.warns(fp.PriorimaxWarning, match="was not used"):
        read(ANSWERS, answers=["low,high"])
    with pytest.raises(ValueError, match="each named once"):
        read(data, ITEMS, answers=["v,w,V"])


def test_the_users_order_outranks_the_usual_one():
    np.testing.assert_array_equal(read(worded(ANSWERS), answers=AGREEMENT[::-1]).table, 6 - ANSWERS)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("labels", "cell", "missing"),
    [
        (AGREEMENT, "Don’t know", []),
        (AGREEMENT, "Pass, sorry", ["Pass", "sorry"]),
        (AGREEMENT, "-99", []),
        (list("12345"), "Weiß nicht", []),
        ([f"{k} - {w}" for k, w in enumerate(OWN_SCALE, 1)], "6 - Not applicable", []),
        ([f"{k} - {w}" for k, w in enumerate(OWN_SCALE, 1)], "0 - Pass", [0]),
    ],
)
def test_declining_to_answer_is_missing(labels, cell, missing):
    data = worded(ANSWERS, labels)
    data.iloc[:4, 2] = cell
    study = read(data, missing=missing)
    np.testing.assert_array_equal(study.table, ANSWERS.mask(data == cell))
    assert missing or "Counted as no answer" in notes(study)


def test_a_slip_is_named_by_its_line(tmp_path):
    numbered = [f"{k} - {word}" for k, word in enumerate(AGREEMENT, 1)]
    for data in (worded(ANSWERS), worded(ANSWERS, numbered), ANSWERS.astype(object)):
        data.iloc[7, 0] = "Agre"
        data.to_csv(tmp_path / "r.csv", index=False)
        with pytest.raises(ValueError, match=f"line 9: column {ITEMS[0]} holds 'Agre'"):
            read(tmp_path / "r.csv")


def test_value_labels_reveal_missing_codes_and_a_wrong_order(tmp_path):
    codes = [1, 2, 5, 3, 4]
    data = worded(ANSWERS, codes)
    data.iloc[0, 0] = 6
    labels = dict(zip([*codes, 6], [*AGREEMENT, "Don't know"], strict=True))
    path = tmp_path / "r.sav"
    pyreadstat.write_sav(data, str(path), variable_value_labels=dict.fromkeys(ITEMS, labels))
    with pytest.warns(fp.PriorimaxWarning, match="--answers 1,2,5,3,4"):
        assert np.isnan(read(path).table.iloc[0, 0])
    np.testing.assert_array_equal(read(path, answers=["1,2,5,3,4"]).table, ANSWERS.mask(data == 6))


@pytest.mark.parametrize(
    ("shift", "code"), [(0, 0), (0, -1), (0, 9), (0, 99), (-1, -1), (0.5, -99), (0, 44)]
)
def test_values_off_the_scale_are_noticed(shift, code):
    data = ANSWERS.astype(float) + shift
    data.loc[:4, "C3"] = code
    with pytest.warns(fp.PriorimaxWarning, match=f"5 times in C3.*--missing {code}"):
        read(data, ITEMS)


@pytest.mark.parametrize("value", [999, -1, 4300.5])
def test_a_wild_value_among_measurements_is_noticed(value):
    data = pd.DataFrame(np.random.default_rng(0).uniform(0, 100, (200, 5)).round(1)).add_prefix("x")
    data.iloc[9, 1] = value
    with pytest.warns(fp.PriorimaxWarning, match=f"value {value:g} .* in x1"):
        read(data)


def test_a_longer_scale_hides_no_code_and_another_kind_of_column_is_noticed():
    wide = pd.DataFrame(np.random.default_rng(0).integers(0, 11, (200, 20))).add_prefix("w")
    data = ANSWERS.join(wide)
    data.loc[3, "S1"] = 9
    with pytest.warns(fp.PriorimaxWarning, match="value 9 .* in S1"):
        read(data)
    with pytest.warns(fp.PriorimaxWarning, match="v1 mostly outside"):
        read(ANSWERS.assign(v1=np.arange(200) % 50 + 18), [*ITEMS, "v1"])


def test_a_common_code_is_not_called_missing():
    data = worded(ANSWERS, [1, 2, 6, 3, 4])
    with pytest.warns(fp.PriorimaxWarning, match=r"1, 2, 3, 4, 6.*--answers .LOWEST") as caught:
        read(data)
    assert "missing" not in str(caught[0].message)
    np.testing.assert_array_equal(read(data, answers=["1,2,6,3,4"]).table, ANSWERS)


@pytest.mark.slow
@pytest.mark.parametrize(
    "rescale",
    [
        lambda x: x - 1,
        lambda x: x - 3,
        lambda x: 25 * x - 25,
        lambda x: x / 2,
        lambda x: x > 3,
        lambda x: x + np.random.default_rng(0).normal(size=x.shape),
        lambda x: x * 15 + np.random.default_rng(0).integers(-15, 25, x.shape),
    ],
)
def test_honest_scales_raise_no_alarm(rescale, tmp_path):
    data = rescale(ANSWERS)
    data.to_csv(tmp_path / "r.csv", index=False)
    np.testing.assert_allclose(read(data).table, data.astype(float))
    np.testing.assert_allclose(read(tmp_path / "r.csv").table.corr(), data.corr())


@pytest.mark.slow
@pytest.mark.parametrize("order", [[0, 1, 4, 2, 3], [1, 0, 2, 3, 4], [2, 0, 1, 4, 3]])
def test_an_order_that_the_correlations_contradict(order):
    steps, answers = ["icy", "cool", "mild", "warm", "hot"], fp.datasets.load_demo().responses
    given, data = [steps[k] for k in order], worded(answers, steps)
    right = "|".join(" < ".join(own) for own in (steps, steps[::-1]))
    with pytest.warns(fp.PriorimaxWarning, match=f"contradict.*favour ({right})"):
        read(data, answers=given)
    with pytest.warns(fp.PriorimaxWarning, match="contradict"):
        read(data.astype(pd.CategoricalDtype(given, ordered=True)))
    np.testing.assert_array_equal(read(data, answers=steps).table, answers)
