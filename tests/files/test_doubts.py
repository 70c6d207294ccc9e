"""What is said about columns that may have been wrongly taken as items, or wrongly left out."""

import json
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import fa_rotations_priorimax as fp
from tests.files.platforms import STEM, WRITERS, save, worded
from tests.files.reading import notes, read
from tests.reference import SHARED, shared
from tests.simulated import analysed, outputs

DEMO = fp.datasets.load_demo()
ANSWERS, TEXTS = DEMO.responses[:200], list(DEMO.items["text"])
NAMED = ANSWERS.set_axis(TEXTS, axis=1)
GRID = NAMED.rename(columns=f"{STEM} [{{}}]".format)
RANDOM = np.random.default_rng(0)
NOISE = RANDOM.integers(1, 6, (200, 5))
FREE = [f"Remark {k}" for k in range(200)]
OFTEN = ["Never", "Rarely", "Sometimes", "Often", "Always"]
CHECK = np.where(RANDOM.random(200) < 0.9, 2, NOISE[:, 0])


def inserted(data, place, columns):
    return pd.concat([data.iloc[:, :place], pd.DataFrame(columns), data.iloc[:, place:]], axis=1)


def saved(data, folder, **options):
    data.assign(Timestamp="2026-01-01").to_csv(
        path := folder / "export.csv", index=False, **options
    )
    return path


def doubts(study):
    return {doubt.column: doubt.taken for doubt in study.doubts}


FEEDBACK = {f"The form was {word}.": NOISE[:, k] for k, word in enumerate(["short", "neat"])}
DOUBTFUL = {
    "a closing rating": (inserted(NAMED, 18, {"Stars for us": NOISE[:, 0]}), True, "no item"),
    "a background count": (inserted(NAMED, 0, {"Cars at home": NOISE[:, 0]}), True, "phrase"),
    "an attention check": (inserted(NAMED, 9, {"Take the second.": CHECK}), True, "the same"),
    "one in a grid": (inserted(GRID, 9, {f"{STEM} [Box two.]": CHECK}), True, "the same"),
    "a listed one": (inserted(NAMED, 9, {"Select agree.": CHECK}), False, "attention check"),
    "a rounded mean": (
        inserted(ANSWERS, 18, {"O7": ANSWERS[["O1", "O2", "O4", "O6"]].mean(axis=1).round()}),
        True,
        "a mean of other",
    ),
    "a weight": (inserted(ANSWERS, 9, {"w1": NOISE[:, 0] / 3 + 0.61}), True, "fractions"),
    "two attention checks": (
        inserted(NAMED, 9, {"Box two.": CHECK, "Again.": CHECK + (NOISE[:, 1] == 1) * (CHECK < 2)}),
        True,
        "the same",
    ),
    "two related counts": (
        inserted(
            NAMED,
            0,
            {"Town size": NOISE[:, 0], "Area size": np.where(NOISE[:, 1] > 1, NOISE[:, 0], 3)},
        ),
        True,
        "phrase",
    ),
    "a reversed copy": (ANSWERS.assign(O7=6 - ANSWERS["O5"]), True, "a copy"),
    "two more rows of a grid": (
        GRID.assign(
            **{"Anything else?": FREE},
            **{f"And now? [{t}]": NOISE[:, k] for k, t in enumerate(FEEDBACK)},
        ),
        False,
        "the items' answers",
    ),
    "a second section": (
        inserted(NAMED.assign(**{"Anything else?": FREE}), 19, FEEDBACK),
        True,
        "stand between",
    ),
    "other answers": (
        inserted(worded(NAMED), 18, worded(pd.DataFrame(FEEDBACK), OFTEN)),
        False,
        "answers differ",
    ),
    "a misjudged word": (inserted(NAMED, 4, {"Income growth": NOISE[:, 0]}), False, "background"),
    "a constant item": (inserted(ANSWERS, 0, {"S0": [3] * 200}), False, "does not vary"),
    "a constant statement": (inserted(NAMED, 18, {"I eat.": [5] * 200}), False, "does not vary"),
    "a rating among sliders": (
        inserted(NAMED * 19 + RANDOM.integers(-18, 5, (200, 18)), 18, {"I nap.": ANSWERS["S1"]}),
        False,
        "answers differ",
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", DOUBTFUL)
def test_just_the_odd_columns_are_doubtful(case, tmp_path):
    data, taken, reason = DOUBTFUL[case]
    odd = data.columns.difference([*NAMED, *GRID, *ANSWERS, "Anything else?"])
    study = read(saved(data, tmp_path))
    assert doubts(study) == dict.fromkeys(odd, taken)
    assert all(reason in doubt.reason for doubt in study.doubts)


@pytest.mark.slow
@pytest.mark.parametrize("case", DOUBTFUL)
def test_the_file_of_items_repeats_the_choice_and_settles_it(case, tmp_path, cli):
    path, used = saved(DOUBTFUL[case][0], tmp_path), tmp_path / "used.csv"
    study = read(path)
    assert cli("columns", path, "--out", used).status == 0
    again = read(path, used)
    np.testing.assert_array_equal(again.table, study.table)
    assert not again.doubts
    table = pd.read_csv(used)
    marked = table["doubt"].notna()
    assert marked.sum() == len(study.doubts)
    for use, n_items in (("No", 18), ("yes", len(table))):
        edited = table.assign(use_as_item=table["use_as_item"].mask(marked, use))
        edited.drop(columns="doubt").to_csv(used, index=False)
        assert read(path, used).table.shape[1] == n_items


@pytest.mark.slow
def test_items_that_share_their_wording_are_found_again(tmp_path, cli):
    later = GRID.iloc[:, :6].rename(columns=lambda name: name.replace(STEM, "And a year ago?"))
    twice = ANSWERS.set_axis([*TEXTS[:-1], TEXTS[0]], axis=1)
    codes = ANSWERS.set_axis([f"G1[SQ{k:03}]" for k in range(18)], axis=1)
    for data in (GRID.join(later + 1), twice, codes):
        path, used = saved(data, tmp_path), tmp_path / "used.csv"
        assert cli("columns --battery 1 --overwrite --out", used, path).status == 0
        with fp.core.errors.quiet():
            np.testing.assert_array_equal(read(path, used).table, ANSWERS)


def test_the_file_of_items_replaces_nothing_and_is_read_strictly(tmp_path, cli):
    path = saved(NAMED, tmp_path)
    assert "It is the input" in cli("columns --overwrite --out", path, path).err
    (used := tmp_path / "used.csv").write_text("item,use_as_item\nS1,perhaps\n")
    assert "--overwrite" in cli("columns", path, "--out", used).err
    with pytest.raises(ValueError, match="line 2: use_as_item is 'perhaps'"):
        read(path, used)


def test_value_labels_and_weights_in_spss(tmp_path):
    data = ANSWERS.assign(v1=NOISE[:, 0], v2=NOISE[:, 1] / 4 + 0.3)
    labels = {
        name: dict(enumerate("NESWC" if name == "v1" else OFTEN, 1)) for name in data.iloc[:, :-1]
    }
    texts = [*TEXTS, "I live in this part of town.", "Poststratified"]
    path = str(tmp_path / "a.sav")
    pyreadstat.write_sav(data, path, column_labels=texts, variable_value_labels=labels)
    study = read(path)
    assert set(study.table) - set(doubts(study)) == set(ANSWERS)
    assert "not those of the usual item" in study.doubts[0].reason


def paged(second_stem):
    names = [f"{STEM if k < 9 else second_stem} [{text}]" for k, text in enumerate(TEXTS)]
    return inserted(NAMED.set_axis(names, axis=1), 9, {"Anything else?": FREE})


def headed(form, first=None):
    return NAMED.set_axis([(first or form).format(TEXTS[0]), *map(form.format, TEXTS[1:])], axis=1)


PLAIN = {
    "statements": NAMED,
    "background": inserted(worded(GRID), 0, {"Age": NOISE[:, 0] * 9, "Rooms": NOISE[:, 1]}),
    "numeric background": inserted(GRID, 18, {"Rooms": NOISE[:, 1], "Anything else?": FREE}),
    "a scale's mean": NAMED.assign(Sleep=NAMED.iloc[:, :4].mean(axis=1)),
    "a ceiling": NAMED.assign(**NAMED.iloc[:, -4:].clip(lower=3)),
    "a worded ceiling": worded(NAMED.assign(**NAMED.iloc[:, :4].clip(lower=3))),
    "a floor in a grid": GRID.assign(**GRID.iloc[:, -4:].clip(upper=3)),
    "a second page": paged(STEM),
    "continued": paged(f"{STEM} (continued)"),
    "a numbered page": paged(f"{STEM} (2/2)"),
    "other punctuation": paged(STEM.replace("?", ":")),
    **{mark: headed(f"Say how true this is{mark}{{}}") for mark in ("/", "_", "-", " » ", "; ")},
    "a short group": headed("Habits/{}"),
    "the first heading alone": headed("{}", f"{STEM} {{}}"),
    "the first in brackets": headed(" [{}]", f"{STEM} [{{}}]"),
    **{
        f"the first before {mark!r}": headed("{}", f"Say how true each is{mark}{{}}")
        for mark in (". ", " - ", "—", "\n", "/", ": ")
    },
    "Chinese brackets": headed("Habits【{}】"),
    "a number": paged(f"{STEM} (2)"),
    "an empty comment": NAMED.assign(**{"Comments are welcome.": None}),
    "the first with a dash": headed("{}", f"{STEM} - {{}}"),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", PLAIN)
def test_a_plain_file_is_simply_right(case, tmp_path):
    study = read(saved(PLAIN[case], tmp_path), strict=True)
    assert list(study.instrument.texts) == TEXTS
    assert all(text in notes(study) for text in TEXTS)


@pytest.mark.slow
@pytest.mark.parametrize("writer", WRITERS)
def test_the_platforms_exports_raise_no_doubt(writer, tmp_path):
    assert not read(save(writer(worded(ANSWERS), TEXTS), tmp_path / "export.csv")).doubts


@pytest.mark.slow
@pytest.mark.parametrize("case", [str, str.lower, str.upper])
@pytest.mark.parametrize("n_others", [0, 9])
@pytest.mark.parametrize(
    "form",
    [
        "I talk to my mother/father about {}.",
        "Die E-Learning-Seite hilft bei {}.",
        "I fear post-COVID {}.",
    ],
)
def test_a_mark_inside_statements_is_no_stem(form, n_others, case, tmp_path):
    texts = [case(t) for t in (*map(form.format, ("work", "love", "money")), *TEXTS[:n_others])]
    study = read(saved(ANSWERS.iloc[:, : len(texts)].set_axis(texts, axis=1), tmp_path))
    assert list(study.instrument.texts) == texts


@pytest.mark.parametrize("place", [0, 5])
@pytest.mark.parametrize("text", ["My motto is this: I come first", "I go out. I like it."])
def test_a_statement_of_two_parts_keeps_both(text, place, tmp_path):
    texts = [*TEXTS[:place], text, *TEXTS[place + 1 :]]
    assert list(read(saved(ANSWERS.set_axis(texts, axis=1), tmp_path)).instrument.texts) == texts


def test_scales_from_zero_and_from_one_are_two_batteries_unless_zero_is_missing(tmp_path):
    path = saved(
        NAMED.assign(**NAMED.iloc[:, 12:].mask(NOISE[:, :1].repeat(6, 1) == 1, 0)), tmp_path
    )
    with pytest.raises(ValueError, match="several batteries"):
        read(path)
    assert read(path, missing=[0], strict=True).table.shape[1] == 18
    assert read(path, missing=[0], battery="2").table.shape[1] == 6


@pytest.mark.parametrize("second_header", [True, False])
def test_sosci_surveys_code_is_no_answer(second_header, tmp_path):
    gaps = np.eye(200, 18, dtype=bool)
    own = {"CASE": range(200), "QUESTNNR": "base", "STARTED": "2026-01-01", "MISSING": NOISE[:, 0]}
    data = ANSWERS.mask(gaps, -9).assign(**own)
    header = [list(data), [f"Habits: {text}" for text in TEXTS] + list(map(str.title, own))]
    rows = header[: 1 + second_header] + data.to_numpy().tolist()
    study = read(save(rows, tmp_path / "data.csv", "\t"), strict=True)
    np.testing.assert_array_equal(study.table, ANSWERS.mask(gaps))


@pytest.mark.parametrize("missing", [[], [8], [1], [5, 8], ["Pass"]])
def test_a_battery_keeps_its_number(missing, tmp_path):
    owned = {
        f"What do you own? [{thing}]": np.where(NOISE[:, k] > 2, 1, 8)
        for k, thing in enumerate("abc")
    }
    week = {f"Your week? [{word}]": NOISE[:, k] for k, word in enumerate(["Busy", "Calm", "Long"])}
    path = saved(inserted(GRID, 0, owned).assign(**week), tmp_path)
    assert list(read(path, battery="2", missing=missing).table) == TEXTS


@pytest.mark.slow
def test_every_output_begins_with_the_doubts(tmp_path, cli):
    path = saved(inserted(NAMED, 18, {"<b>Stars</b> for us": NOISE[:, 0]}), tmp_path)
    analysis = analysed(path, n_factors=3)
    assert "<b>Stars</b> for us" in analysis.warnings[0]
    for name, text in outputs(analysis, tmp_path / "out").items():
        assert text.lower().index("doubtful") < text.index("Stars</b>") < text.index("explain"), (
            name
        )
    assert "<b>Stars" not in (tmp_path / "out" / "report.html").read_text("utf-8")
    run = cli("analyse --permutations 0", path)
    assert (run.status, run.out.splitlines()[0]) == (0, "Doubtful columns")
    (doubt,) = cli("analyse --permutations 0 --json", path).json["doubtful_columns"]
    assert (doubt["column"], doubt["taken"]) == ("<b>Stars</b> for us", True)
    for command in ("analyse", "rotate", "columns"):
        run = cli(command, path, "--strict")
        assert (run.status, "Stars" in run.out + run.err) == (2, True)
    plain = cli("analyse --permutations 0 --strict --json", saved(NAMED, tmp_path))
    assert plain.json["doubtful_columns"] == []


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
@pytest.mark.parametrize(("reply", "status"), [("y", 0), ("", 2)])
def test_someone_at_a_terminal_is_asked(reply, status, tmp_path):
    path = saved(inserted(ANSWERS, 9, {"cars": NOISE[:, 0]}), tmp_path)
    ours, theirs = os.openpty()
    code = "import sys; from fa_rotations_priorimax.cli import main; sys.exit(main())"
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    with subprocess.Popen([sys.executable, "-c", code, "analyse", path], **streams) as process:
        os.close(theirs)
        shown = b""
        while b"[y/N]" not in shown:
            shown += os.read(ours, 4096)
        os.write(ours, f"{reply}\n".encode())
        while (b"Summary" if status == 0 else b"Stopped") not in shown:
            shown += os.read(ours, 4096)
        assert process.wait() == status
    os.close(ours)
    assert shown.index(b"cars") < shown.index(b"[y/N]")


CASES = sorted(path.name for path in SHARED.glob("cases/columns/*.csv"))


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES or ["none.csv"])
def test_the_reference_cases_in_any_encoding_separator_and_case(name, tmp_path):
    path = shared("cases", "columns", name)
    expected = json.loads(path.with_name("expected.json").read_text("utf-8"))[name]
    options = {key: expected[key] for key in ("battery", "missing", "answers") if key in expected}
    study = read(path, **options)
    taken = study.table.shape[1] - sum(2 * doubt.taken - 1 for doubt in study.doubts)
    assert taken == len(expected["items"])
    assert not (expected.get("must_run") and study.doubts)
    cells = pd.read_csv(path, sep=None, engine="python", header=None, dtype=str)
    for sep, encoding, case in ((";", "utf-16", str.upper), ("\t", "utf-8-sig", str.lower)):
        recased = cells.map(case, na_action="ignore")
        recased.to_csv(tmp_path / name, sep=sep, encoding=encoding, header=False, index=False)
        other = read(tmp_path / name, **options)
        np.testing.assert_array_equal(other.table, study.table)
        assert list(map(str.lower, doubts(other))) == list(map(str.lower, doubts(study)))
        if study.instrument.texts is not None:
            assert list(other.instrument.texts) == list(map(case, study.instrument.texts))
