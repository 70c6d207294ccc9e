"""Which columns are items, and which rows are respondents."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.core.errors import quiet
from tests.files.platforms import save, worded
from tests.files.reading import notes, read
from tests.reference import MISSING_CODES, Scale

pytestmark = pytest.mark.filterwarnings("error::fa_rotations_priorimax.PriorimaxWarning")

DEMO = fp.datasets.load_demo()
ANSWERS, TEXTS = DEMO.responses[:120], list(DEMO.items["text"])
ITEMS = list(ANSWERS)
RANDOM = np.random.default_rng(0)


def noise(names, top=5):
    return pd.DataFrame(RANDOM.integers(1, top + 1, (120, len(names))), columns=names)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    ["age", "AgeGroup", "educ2", "Geschlecht", "Niveau d'études", "What is your highest degree?",
     "Please indicate your household income.", "¿Cuál es su estado civil?", "duration_min", "Q4_RT",
     "LocationLongitude", "Timing - Page Submit", "total_score", "subject_id", "Unnamed: 0",
     "Please select agree for this item.", "condition"],
)  # fmt: skip
def test_other_columns_on_the_same_scale_are_not_taken(name):
    study = read(noise([name]).join(ANSWERS.set_axis(TEXTS, axis=1)))
    assert list(study.table) == TEXTS


def test_items_may_speak_of_age_and_time():
    texts = [
        "I feel my age.",
        "My income is enough",
        "Time flies",
        "Age is just a number.",
        "I keep score",
    ]
    assert list(read(noise(["id"], 99).join(noise(texts))).table) == texts
    grid = [
        f"How much do these matter? [{topic}]"
        for topic in ("Income", "Education", "Time", "Status")
    ]
    assert list(read(noise(["id"], 99).join(noise(grid))).table) == [
        "Income",
        "Education",
        "Time",
        "Status",
    ]


def test_a_numbered_series_is_items_whatever_its_letters():
    names = [f"{prefix}{k}" for prefix in ("SES", "RT_", "SC", "ID_") for k in range(1, 5)]
    assert list(read(noise(["ses", *names, "rt"])).table) == names


def test_scattered_items_with_one_more_step_are_the_same_battery():
    data = ANSWERS.assign(**noise(ITEMS[2:-2:3], 6), age=30)
    assert list(read(data).table) == ITEMS


def test_a_question_that_was_asked_twice(tmp_path):
    ANSWERS.set_axis([*TEXTS[:-1], TEXTS[0]], axis=1).to_csv(tmp_path / "r.csv", index=False)
    with pytest.warns(fp.PriorimaxWarning, match="repeated"):
        assert read(tmp_path / "r.csv").table.columns[-1] == f"{TEXTS[0]} (2)"


def test_unused_columns_never_block_a_run(tmp_path):
    junk = pd.DataFrame(
        {"a": "same", "b": [f"text {k}" for k in range(120)], "c": None, "d": 1e308}
    )
    data = pd.concat([junk, ANSWERS, junk, noise(["x", "consent"], 2)], axis=1)
    data.to_csv(tmp_path / "r.csv", index=False)
    for source in (tmp_path / "r.csv", data.assign(lists=[[1]] * 120, day=pd.Timestamp(0))):
        for items in (None, ITEMS):
            np.testing.assert_array_equal(read(source, items).table, ANSWERS)


def test_a_skewed_item_stays_with_its_battery():
    data = ANSWERS.assign(S3=ANSWERS["S3"].clip(upper=3), O1=ANSWERS["O1"].clip(lower=4), age=30)
    assert list(read(data).table) == ITEMS
    assert list(read(data.set_axis([*TEXTS, "age"], axis=1)).table) == TEXTS


@pytest.mark.slow
@pytest.mark.parametrize(
    ("second", "name"),
    [
        (noise([f"well{k}" for k in range(1, 7)], 7), "well"),
        (noise([f"well{k}" for k in range(1, 7)], 4), "WELL1"),
        (noise([f"How is your mood? [Mood {word}]" for word in "abcdef"]), "your mood"),
        (worded(noise([f"often{k}" for k in range(6)], 3), ["Never", "Sometimes", "Often"]), "2"),
    ],
)
def test_several_batteries_are_listed_and_can_be_picked(second, name, tmp_path):
    path = tmp_path / "r.csv"
    ANSWERS.join(second).to_csv(path, index=False)
    with pytest.raises(ValueError, match=r"(?s)1: 18 items, S1 to .*2: 6 items.*--battery 1"):
        read(path)
    assert list(read(path, battery="1").table) == ITEMS
    assert read(path, battery=name).table.shape[1] == 6
    assert (
        read(path, battery="all").table.shape == read(path, battery="2, 1").table.shape == (120, 24)
    )
    with pytest.raises(ValueError, match=r"(?s)No single battery.*2: 6 items"):
        read(path, battery="3")
    with pytest.raises(ValueError, match="Give one"):
        read(path, ITEMS, battery="1")


def test_many_batteries_make_a_short_message():
    grids = noise([f"What of topic {k}? [Aspect {k}{word}]" for k in range(30) for word in "abc"])
    with pytest.raises(ValueError, match="30: ") as caught:
        read(grids.assign(id=range(120)))
    assert len(str(caught.value).splitlines()) <= 10


def test_a_file_without_a_header_or_without_items(tmp_path):
    ANSWERS.to_csv(tmp_path / "r.csv", header=False, index=False)
    with pytest.raises(ValueError, match="no header"):
        read(tmp_path / "r.csv")
    with pytest.raises(ValueError, match="items file"):
        read(noise(["age", "sex", "x"]))


@pytest.mark.slow
@pytest.mark.parametrize("name", MISSING_CODES)
def test_the_items_of_published_files_are_found(name):
    scale = Scale(name)
    study = read(scale.path("responses.csv"), missing=[MISSING_CODES[name]])
    assert list(study.table) == list(scale.items.index)


SUMMARIES = {
    "sum": lambda t: [t.sum()],
    "mean": lambda t: [t.mean().round(1)],
    "describe": lambda t: list(t.describe().round(2).to_numpy()),
    "tallies": lambda t: [*((t == k).sum() for k in range(1, 6)), t.count()],
    "shares": lambda t: [(t == k).mean().round(3) for k in range(1, 6)],
    "percentages": lambda t: [(t > 3).mean().map("{:.0%}".format)],
    "median first": lambda t: [[""] * 18, t.median(), t.max(), t.std()],
    "grand total": lambda t: [t.sum(), [t.sum().sum(), *[""] * 17]],
    "unknown": lambda t: [t.skew(), t.sum() / 6],
}


@pytest.mark.slow
@pytest.mark.parametrize("items", [None, ITEMS])
@pytest.mark.parametrize("n_rows", [20, 120])
@pytest.mark.parametrize("kind", SUMMARIES)
def test_summaries_under_the_data_stay_out(kind, n_rows, items, tmp_path):
    answers = ANSWERS[:n_rows]
    rows = [ITEMS, *answers.to_numpy().tolist(), *map(list, SUMMARIES[kind](answers))]
    study = read(save(rows, tmp_path / "r.csv"), items)
    np.testing.assert_array_equal(study.table, answers)
    assert "summaries under the data" in notes(study)


def test_summaries_under_words_under_measurements_and_with_labels(tmp_path):
    tallies = [(k == ANSWERS).sum().tolist() for k in range(1, 6)]
    save([ITEMS, *worded(ANSWERS).to_numpy().tolist(), *tallies], tmp_path / "r.csv")
    np.testing.assert_array_equal(read(tmp_path / "r.csv").table, ANSWERS)
    measured = ANSWERS + RANDOM.normal(size=ANSWERS.shape)
    assert (
        len(read(pd.concat([measured, measured.agg(["mean", "std"])], ignore_index=True)).table)
        == 120
    )
    labelled = pd.concat([ANSWERS, ANSWERS.agg(["median", "max"])])
    labelled.to_csv(tmp_path / "r.csv")
    assert len(read(labelled).table) == len(read(tmp_path / "r.csv").table) == 120


@pytest.mark.parametrize("last", [[3] * 18, [5] * 18, [1] * 18, [2, 4, *[None] * 16]])
def test_a_last_respondent_is_no_summary(last):
    data = pd.concat([ANSWERS.clip(2, 5), pd.DataFrame([last], columns=ITEMS)], ignore_index=True)
    assert len(read(data).table) == 121


KINDS = [
    lambda random, shape: random.normal(size=shape),
    lambda random, shape: random.normal(size=shape).round(1),
    lambda random, shape: random.lognormal(sigma=2, size=shape),
    lambda random, shape: random.integers(0, 101, shape),
    lambda random, shape: random.integers(0, 11, shape) * 10,
    lambda random, shape: random.poisson(0.4, shape),
    lambda random, shape: random.random(shape) < 0.15,
    lambda random, shape: random.integers(1, 8, shape),
    lambda random, shape: random.exponential(size=shape) * (random.random(shape) < 0.4),
]


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@given(seed=st.integers(0, 999), n_rows=st.integers(10, 70), n_items=st.integers(3, 9))
def test_no_respondent_is_taken_for_a_summary(kind, seed, n_rows, n_items):
    data = pd.DataFrame(kind(np.random.default_rng(seed), (n_rows, n_items))).add_prefix("q")
    with quiet():
        assert len(read(data, list(data)).table) == n_rows


def test_scale_scores_in_a_frame_are_not_items_and_two_header_levels_are_read():
    scores = {"rest": ANSWERS.iloc[:, :6].mean(axis=1), "tidy": ANSWERS.iloc[:, 9:].sum(axis=1)}
    assert list(read(ANSWERS.assign(**scores)).table) == ITEMS
    study = read(ANSWERS.set_axis(pd.MultiIndex.from_arrays([ITEMS, TEXTS]), axis=1))
    assert dict(study.instrument.texts) == dict(zip(ITEMS, TEXTS, strict=True))
