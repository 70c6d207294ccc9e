"""The less common shapes that public exports take, rebuilt with the demo's items."""

import numpy as np
import pandas as pd
import pytest

import fa_rotations_priorimax as fp
from tests.files.platforms import AGREEMENT, STEM, save, worded
from tests.files.reading import notes, read

pytestmark = pytest.mark.filterwarnings("error::fa_rotations_priorimax.PriorimaxWarning")

DEMO = fp.datasets.load_demo()
ANSWERS, TEXTS = DEMO.responses[:100], list(DEMO.items["text"])
NUMBERS = [1, 2, 3, 4, 5]
NOISE = np.random.default_rng(0).integers(1, 6, ANSWERS.shape)
# One trait, and few people who disagree.
_TRAIT = np.random.default_rng(0).normal(size=(600, 19))
SKEWED = pd.DataFrame(
    1 + np.digitize(_TRAIT[:, :1] + _TRAIT[:, 1:], [-4, -3, -2, 0]), columns=ANSWERS.columns
)


def assert_is_the_demo(study, texts=TEXTS):
    np.testing.assert_array_equal(study.table, ANSWERS)
    assert list(study.instrument.texts) == texts


def expanded(headings, cells, texts, is_grid):
    top, second = (
        ["Respondent ID", "Your gender", "", "Your pets", ""],
        ["", "F", "M", "Cat", "Dog"],
    )
    for text in texts:
        top += [text if not is_grid else STEM * (text == texts[0]), *[""] * (len(headings) - 1)]
        second += [f"{text} - {heading}" if is_grid else heading for heading in headings]
    rows = [top, second]
    for k, answers in enumerate(ANSWERS.to_numpy()):
        ticks = [cell if a == step else "" for a in answers for step, cell in enumerate(cells, 1)]
        rows.append([9000 - k, "F" * (k % 2), "M" * (1 - k % 2), "Cat", "Dog" * (k % 2), *ticks])
    return rows


@pytest.mark.slow
@pytest.mark.parametrize("is_grid", [True, False])
@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        (AGREEMENT, AGREEMENT),
        ([*AGREEMENT, "N/A"], [*AGREEMENT, "N/A"]),
        (AGREEMENT, [1] * 5),
        (["Cold", "Cool", "Mild", "Warm", "Hot"], NUMBERS),
        (NUMBERS, NUMBERS),
        ([f"{k} - {answer}" for k, answer in enumerate(AGREEMENT, 1)],) * 2,
    ],
)
def test_surveymonkey_with_a_column_for_each_answer(headings, cells, is_grid, tmp_path):
    texts = ["At night - I sleep", "At night - I dream", *TEXTS[2:]]
    path = save(expanded(headings, cells, texts, is_grid), tmp_path / "r.csv")
    assert_is_the_demo(read(path), texts)
    assert_is_the_demo(read(path, DEMO.items.assign(text=texts)), texts)


@pytest.mark.slow
@pytest.mark.parametrize(
    "labels",
    [
        ["Strongly disagree", "2", "3", "4", "Strongly agree"],
        ["Strongly disagree", "2", "Neutral", "4", "Strongly agree"],
        ["Not at all", "2", "3", "4", "Very much"],
        ["trifft gar nicht zu", "2", "3", "4", "trifft voll zu"],
        [f"{letter}) {answer}" for letter, answer in zip("abcde", AGREEMENT, strict=True)],
        [f"{answer} [A{k}]" for k, answer in enumerate(AGREEMENT, 1)],
        ["Never/Nunca", "Rarely/Rara vez", "Sometimes/A veces", "Often/A menudo", "Always/Siempre"],
    ],
)
def test_known_words_among_numbers_letters_and_translations(labels):
    study = read(worded(ANSWERS, labels))
    np.testing.assert_array_equal(study.table, ANSWERS)
    assert f"1 = {labels[0]}, 2 = {labels[1]}" in notes(study)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("answers", "labels"),
    [
        (ANSWERS, ["Strongly agree", "2", "3", "4", "Strongly disagree"]),
        (SKEWED, ["Strongly agree", "2", "3", "4", "Strongly disagree"]),
        (ANSWERS, ["Agree", "2", "3", "4", "Strongly agree"]),
        (ANSWERS, ["Strongly disagree", "1", "2", "3", "Strongly agree"]),
        (ANSWERS * 0 + NOISE, ["Strongly disagree", "2", "3", "4", "Strongly agree"]),
    ],
)
def test_poles_are_not_numbered_unless_the_answers_bear_it_out(answers, labels):
    with pytest.raises(ValueError, match="never guessed"):
        read(worded(answers, labels))


@pytest.mark.slow
@pytest.mark.parametrize(
    "form",
    ["{text} [Row 1]", "{text} []", "{text} *", "{k}.- {text}", "{k} {text}", "[S{k}] {text}",
     "About you.{text}", "2.{k} {text}", "A{k} {text}"],
)  # fmt: skip
def test_what_a_form_adds_to_a_heading_is_not_wording(form):
    headings = [form.format(k=k, text=text) for k, text in enumerate(TEXTS, 1)]
    assert_is_the_demo(read(ANSWERS.set_axis(headings, axis=1)))


def test_headings_whose_spaces_became_underscores():
    headings = [f"{STEM} [{text}]".replace(" ", "_") for text in TEXTS]
    assert_is_the_demo(read(ANSWERS.set_axis(headings, axis=1)))


@pytest.mark.parametrize(
    "form",
    ["BFI-{text}", "Welcome. / Say how far you agree with each of t...-{text}",
     "Q2_{k} - Do you agree? - {text}", "{text} - 1"],
)  # fmt: skip
def test_the_stems_of_qualtrics(form, tmp_path):
    names = ["V1", "V7", "V8", *(f"Q2_{k}" for k in range(1, 19))]
    labels = [form.format(k=k, text=text) for k, text in enumerate(TEXTS, 1)]
    rows = [[f"R_{k}", 0, "2015-03-01", *row] for k, row in enumerate(ANSWERS.to_numpy())]
    header = [names, ["ResponseID", "Status", "StartDate", *labels]]
    assert_is_the_demo(read(save(header + rows, tmp_path / "r.csv")))


def test_questions_beside_statements_are_left_out():
    data = ANSWERS.set_axis(TEXTS, axis=1).assign(**{"How large is your team?": NOISE[:, 0]})
    assert_is_the_demo(read(data.assign(id=range(100))))


def test_long_demographic_questions_are_left_out():
    others = {
        "Choose one or more races that you consider yourself to be:": NOISE[:, 0],
        "Are you now married, widowed, divorced or separated?": NOISE[:, 1],
        "What is the highest level of school that you have completed?": NOISE[:, 2],
    }
    assert_is_the_demo(read(ANSWERS.set_axis(TEXTS, axis=1).assign(**others)))


@pytest.mark.parametrize("n_wider", [3, 9])
def test_one_series_of_names_is_one_battery_on_two_ranges(n_wider, tmp_path):
    values = ANSWERS.to_numpy().copy()
    values[:, -n_wider:] += NOISE[:, :n_wider] % 3
    pd.DataFrame(values).add_prefix("q").to_csv(tmp_path / "r.csv", index=False)
    study = read(tmp_path / "r.csv")
    np.testing.assert_array_equal(study.table, values)
    assert "1 to 5" in notes(study)
    assert "1 to 7" in notes(study)


@pytest.mark.parametrize(
    "check", ["Select strongly agree", "If you are reading this, choose 'Disagree'."]
)
def test_an_instructed_answer_in_a_grid_is_no_item(check):
    texts = ["Choose my words with care.", "I often choose to agree.", *TEXTS[2:]]
    data = ANSWERS.set_axis([f"{STEM} [{text}]" for text in texts], axis=1)
    assert_is_the_demo(read(data.assign(**{f"{STEM} [{check}]": NOISE[:, 0]})), texts)


def test_the_statuses_of_redcap_forms_are_no_battery():
    statuses = {f"{form}_complete": NOISE[:, k] % 3 for k, form in enumerate("abcde")}
    np.testing.assert_array_equal(read(ANSWERS.assign(**statuses)).table, ANSWERS)


def test_an_answer_marked_as_not_applicable_is_missing():
    data = worded(ANSWERS)
    data.iloc[0, 0] = "Unfamiliar (N/A)"
    assert read(data).table.isna().sum().sum() == 1
