"""Each platform's export gives the answers and the wording that went into it."""

import shutil
import subprocess

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.files.study import read_instrument, read_study
from fa_rotations_priorimax.files.surveys.stems import split_stems
from fa_rotations_priorimax.pipeline.settings import Settings
from fa_rotations_priorimax.tables import columns, excel, r_data, sheets
from tests.files import platforms
from tests.files.platforms import AGREEMENT, STEM, WRITERS, save, worded
from tests.files.reading import notes, read
from tests.reference import SHARED, shared

pytestmark = pytest.mark.filterwarnings("error::fa_rotations_priorimax.PriorimaxWarning")

DEMO = fp.datasets.load_demo()
ANSWERS, TEXTS = DEMO.responses[:60], list(DEMO.items["text"])
CASES = [p.name for p in sorted(SHARED.glob("cases/responses/*")) if ".items" not in p.name]


def assert_is_the_demo(study, answers=ANSWERS):
    np.testing.assert_array_equal(study.table, answers)
    assert list(study.instrument.texts) == TEXTS


@pytest.mark.slow
@pytest.mark.parametrize("form", ["numbers.csv", "words.csv", "words.xlsx"])
@pytest.mark.parametrize("writer", WRITERS)
def test_an_export_needs_no_other_file(writer, form, tmp_path):
    answers = worded(ANSWERS) if "words" in form else ANSWERS
    assert_is_the_demo(read(save(writer(answers, TEXTS), tmp_path / form)))


@pytest.mark.slow
@pytest.mark.parametrize("writer", WRITERS)
def test_items_find_their_columns_by_wording_and_frames_read_as_files_do(writer, tmp_path):
    path = save(writer(worded(ANSWERS), TEXTS), tmp_path / "export.csv")
    study = read(path, DEMO.items[::-1])
    pd.testing.assert_frame_equal(
        study.table.reset_index(drop=True), ANSWERS.iloc[:, ::-1].astype(float), check_names=False
    )
    assert study.file_order == list(ANSWERS)
    if writer is not platforms.surveymonkey_single_questions:
        assert_is_the_demo(read(pd.read_csv(path)))


@pytest.mark.slow
@given(
    writer=st.sampled_from(WRITERS),
    seed=st.integers(0, 999),
    n_items=st.integers(4, 18),
    n_rows=st.integers(25, 90),
    delimiter=st.sampled_from(",;\t"),
    title=st.booleans(),
)
def test_any_part_of_a_survey_with_gaps_is_read_back(
    writer, seed, n_items, n_rows, delimiter, title, tmp_path_factory
):
    random = np.random.default_rng(seed)
    chosen = random.permutation(18)[:n_items]
    answers = DEMO.responses.sample(n_rows, random_state=seed).iloc[:, chosen]
    gaps = random.random(answers.shape) < 0.05
    cells = (worded(answers) if seed % 2 else answers).astype(object).mask(gaps, "")
    texts = [TEXTS[k] for k in chosen]
    rows = [["Wave 2"], []] * title + writer(cells, texts)
    study = read(save(rows, tmp_path_factory.getbasetemp() / "any.csv", delimiter))
    np.testing.assert_array_equal(study.table, answers.mask(gaps))
    assert list(study.instrument.texts) == texts


@pytest.mark.parametrize(
    "form",
    [
        "Rate from 1 - 5 [as now], please [{}]",
        " [{}]",
        "[{}] How true is this?",
        "How true is this? - {}",
        "Rate from 1 - 5 how true this is – {}",
        "How true is this?-{}",
        "How true is this? {}",
        "In the last week: {}",
        "Think of today. Say how true each one is. {}",
        "Say how true each one is.{}",
        "I would say that… {}",
        "Say how true this is\n{}",
        "Say how true this is | {}",
        "Say how true this is ({})",
        "Say how true this is—{}",
        "{} - How true is this?",
        "{}:How true is this?",
        "{} (1 = not true, 5 = very true)",
        "请评价以下说法：{}",
    ],
)
def test_a_stem_comes_off_however_it_is_punctuated(form):
    texts = [
        "I plan ahead.",
        "I tidy up - mostly.",
        "I am self-taught (in part).",
        "Mr. X knows me.",
    ]
    parts = split_stems([*(form.format(text) for text in texts), "What is your age?"])
    assert [text for _, text in parts] == [*texts, "What is your age?"]


@pytest.mark.parametrize(
    "opening",
    ["I am self-", "I see myself as someone who ", "I often think Dr. ", "At work, I ", "I pay 1."],
)
def test_a_common_beginning_is_no_stem(opening):
    texts = [opening + end for end in ("5 times", "2 ways", "3 days")]
    assert split_stems(texts) == [("", text) for text in texts]


@pytest.mark.slow
@pytest.mark.parametrize(
    "status", [1, 2, 8, 9, 17, "Survey Preview", "Survey Test", "Spam", "Umfragevorschau"]
)
def test_previews_tests_and_spam_stay_out(status, tmp_path):
    rows = platforms.qualtrics(ANSWERS, TEXTS)
    rows[3][1] = rows[10][1] = status
    rows[4][1], rows[5][1] = 16, "Imported"
    study = read(save(rows, tmp_path / "q.csv"))
    assert_is_the_demo(study, ANSWERS.drop([0, 7]))
    assert list(study.table.index[:7]) == [2, 3, 4, 5, 6, 7, 9]
    assert "previews, tests or spam: 2" in notes(study)


def test_a_status_column_outside_qualtrics_removes_nobody(tmp_path):
    ANSWERS.assign(Status=np.arange(60) % 3).to_csv(tmp_path / "r.csv", index=False)
    assert len(read(tmp_path / "r.csv").table) == 60


def test_qualtrics_for_spss_has_previews_too(tmp_path):
    data = ANSWERS.assign(Status=[1] + [0] * 59, StartDate="x", EndDate="y")
    labels = [f"{STEM} - {text}" for text in TEXTS] + ["Response Type", "Start Date", "End Date"]
    pyreadstat.write_sav(data, str(tmp_path / "q.sav"), column_labels=labels)
    assert_is_the_demo(read(tmp_path / "q.sav", list(ANSWERS)), ANSWERS[1:])


@pytest.mark.parametrize(
    "writer", [platforms.qualtrics, platforms.surveymonkey, platforms.google_forms]
)
def test_exports_pasted_one_under_another(writer, tmp_path):
    rows = writer(ANSWERS[:30], TEXTS) + writer(ANSWERS[30:], TEXTS)
    study = read(save(rows, tmp_path / "both.csv"))
    assert_is_the_demo(study)
    assert "repeat the header" in notes(study)


@pytest.mark.parametrize("items", [None, list(ANSWERS)])
@pytest.mark.parametrize("texts_first", [True, False])
def test_two_plain_header_rows(texts_first, items, tmp_path):
    header = [list(ANSWERS), TEXTS][:: -1 if texts_first else 1]
    study = read(save(header + ANSWERS.to_numpy().tolist(), tmp_path / "r.csv"), items)
    assert_is_the_demo(study)
    assert (list(study.table), study.table.index[0]) == (list(ANSWERS), 1)


def test_limesurvey_codes(tmp_path):
    table = ANSWERS.map("AO{:02}".format).add_prefix("G1[").add_suffix("]")
    table.assign(lastpage=np.arange(60) % 5, startlanguage="de").to_csv(
        tmp_path / "l.csv", index=False
    )
    np.testing.assert_array_equal(read(tmp_path / "l.csv").table, ANSWERS)


@pytest.mark.parametrize("labelled", [True, False])
def test_redcap_with_its_dictionary(labelled, tmp_path):
    labels = ["Hardly", "A bit, maybe", "So-so", "Rather", "Wholly"]
    choices = " | ".join(f"{k}, {label}" for k, label in [*enumerate(labels, 1), (9, "Don't know")])
    fields = [
        ["record_id", "intake", "text", "Record ID", ""],
        ["educ", "main", "radio", "Education", choices],
    ]
    fields += [
        [n, "main", "radio", f"<p><b>{t}</b></p>", choices]
        for n, t in zip(ANSWERS, TEXTS, strict=True)
    ]
    fields += [[f"later{k}", "follow_up", "yesno", f"Did you go {k} times?", ""] for k in range(5)]
    header = ["Variable / Field Name", "Form Name", "Field Type", "Field Label"]
    save([[*header, "Choices, Calculations, OR Slider Labels"], *fields], tmp_path / "d.csv")
    data = worded(ANSWERS, labels).set_axis(TEXTS, axis=1) if labelled else ANSWERS.copy()
    data.iloc[0, 0] = "Don't know" if labelled else 9
    data.assign(educ=np.arange(60) % 5 + 1).to_csv(tmp_path / "r.csv", index_label="record_id")
    expected = ANSWERS.astype(float)
    expected.iloc[0, 0] = np.nan
    assert_is_the_demo(read(tmp_path / "r.csv", tmp_path / "d.csv"), expected)
    with pytest.raises(ValueError, match="follow_up"):
        read_instrument(tmp_path / "d.csv", None, Settings())
    assert list(read_instrument(tmp_path / "d.csv", None, Settings(battery="main")).texts) == TEXTS


def test_long_format_that_repeats_names_and_texts(tmp_path):
    rows = platforms.long_format(ANSWERS, TEXTS)
    items = pd.DataFrame({"item": range(1, 19), "text": TEXTS})
    assert_is_the_demo(read(save(rows, tmp_path / "long.csv"), items))
    wide = ANSWERS.iloc[:, :9].assign(id=range(60), name=list("abc") * 20, score=3)
    assert read(wide).table.shape == (60, 9)


def test_long_format_in_any_order(tmp_path):
    long = ANSWERS.set_axis(range(101, 161)).stack().rename_axis(["who", "what"]).rename("value")
    long = long.reset_index().sample(frac=1, random_state=0)
    long[1:].to_csv(tmp_path / "long.csv", index=False)
    table = read(tmp_path / "long.csv", list(ANSWERS)).table
    expected = long[1:].pivot(index="who", columns="what", values="value")
    np.testing.assert_array_equal(table, expected.loc[table.index, list(ANSWERS)])
    with pytest.raises(ValueError, match="has a second answer"):
        read(pd.concat([long, long[:1]]), list(ANSWERS))
    with pytest.raises(ValueError, match="Call those two columns id and response"):
        read(long.assign(wave=1), list(ANSWERS))


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R to write its own files")
def test_r_files(tmp_path):
    ANSWERS.to_csv(tmp_path / "r.csv", index=False)
    DEMO.items.to_csv(tmp_path / "i.csv")
    script = """
    d <- read.csv("r.csv"); i <- read.csv("i.csv"); d[1, 1] <- NA
    steps <- c("zero", "bit", "some", "lots", "all"); f <- h <- d
    for (k in seq_along(d)) {
      f[[k]] <- structure(factor(steps[d[[k]]], steps, ordered = TRUE), label = i$text[k])
      h[[k]] <- structure(ifelse(is.na(d[[k]]), 8, d[[k]]), label = i$text[k], na_values = 8,
        labels = c(Low = 1, High = 5), class = c("haven_labelled_spss", "haven_labelled"))
    }
    f$note <- c(NA, rep("é", 59)); f$when <- Sys.Date(); f$list <- as.list(1:60)
    class(h) <- c("tbl_df", "tbl", "data.frame"); fit <- lm(S1 ~ S2, d); g <- function(x) x
    saveRDS(f, "factors.rds"); saveRDS(h, "haven.rds", compress = "xz", version = 2)
    saveRDS(as.matrix(d), "matrix.rds", compress = FALSE); saveRDS(cor(d[-1, ]), "cor.rds")
    save(g, fit, i, d, file = "all.RData", compress = "bzip2"); saveRDS(1:3, "vector.rds")
    """
    (tmp_path / "make.R").write_text(script, "utf-8")
    subprocess.run(["Rscript", "make.R"], cwd=tmp_path, check=True)
    expected = ANSWERS.astype(float)
    expected.iloc[0, 0] = np.nan
    assert_is_the_demo(read(tmp_path / "factors.rds"), expected)
    assert_is_the_demo(read(tmp_path / "haven.rds"), expected)
    assert_is_the_demo(read(tmp_path / "all.RData", tmp_path / "all.RData"), expected)
    np.testing.assert_array_equal(read(tmp_path / "matrix.rds").table, expected)
    np.testing.assert_allclose(read(tmp_path / "cor.rds").table, ANSWERS[1:].corr())
    with pytest.raises(ValueError, match="no data frame"):
        read(tmp_path / "vector.rds")


@pytest.mark.parametrize("ending", ["sav", "dta"])
def test_the_encoding_reaches_spss_and_stata(ending, tmp_path):
    path, text = tmp_path / f"old.{ending}", "Я люблю гостей"
    labels = dict(zip(ANSWERS, ["#" * len(text), *TEXTS[1:]], strict=True))
    if ending == "sav":
        pyreadstat.write_sav(ANSWERS, str(path), column_labels=labels)
    else:
        ANSWERS.to_stata(path, write_index=False, variable_labels=labels, version=114)
    path.write_bytes(path.read_bytes().replace(b"#" * len(text), text.encode("cp1251")))
    assert read(path, encoding="cp1251").instrument.texts.iloc[0] == text
    with pytest.raises((ValueError, fp.PriorimaxWarning), match="--encoding"):
        read(path)


def test_the_encoding_leaves_a_unicode_file_alone(tmp_path):
    labels = ["Я люблю гостей", *TEXTS[1:]]
    pyreadstat.write_sav(ANSWERS, str(tmp_path / "new.sav"), column_labels=labels)
    assert list(read(tmp_path / "new.sav", encoding="cp1251").instrument.texts) == labels


def test_a_file_past_a_limit_is_refused_by_its_header(tmp_path, monkeypatch):
    ANSWERS.to_parquet(tmp_path / "r.parquet")
    ANSWERS.to_excel(tmp_path / "r.xlsx")
    pyreadstat.write_sav(ANSWERS, str(tmp_path / "r.sav"))
    whole = (tmp_path / "r.sav").read_bytes()
    (tmp_path / "r.sav").write_bytes(whole[:-2000])  # Loading its rows would fail otherwise.
    (tmp_path / "r.rds").write_bytes(bytes(2000))
    monkeypatch.setattr(columns, "MAX_ANSWERS", 1000)
    monkeypatch.setattr(excel, "MAX_BYTES", 1000)
    monkeypatch.setattr(r_data, "MAX_BYTES", 1000)
    for ending in ("sav", "parquet", "xlsx", "rds"):
        with pytest.raises(ValueError, match="the limit of"):
            read(tmp_path / f"r.{ending}")
    assert read(tmp_path / "r.parquet", list(ANSWERS)[:5]).table.shape == (60, 5)


CELLS = st.sampled_from(
    ["1", "2.5", "", " ", "a b", '"x,y"', '"a\nb"', ' "3"', '5"', '"', '""', '"q" r']
)


@given(st.lists(st.lists(CELLS, min_size=3, max_size=3) | st.just([]), min_size=1, max_size=5))
def test_the_fast_parser_reads_what_the_careful_one_reads(tmp_path_factory, rows):
    path = tmp_path_factory.getbasetemp() / "cells.csv"
    path.write_text("a,b,c\n" + "1,2,3\n" * 6 + "\n".join(map(",".join, rows)))

    def outcome():
        try:
            with fp.core.errors.quiet():
                sheet = sheets.read_sheet(path, lambda head: (1, 0))
        except ValueError as error:
            return str(error)
        return [(sheet.index[k], sheet.place(k), sheet.row(k)) for k in range(len(sheet))]

    fast = outcome()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sheets, "_parsed_at_once", lambda *_: None)
        assert outcome() == fast


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES or ["clean.csv"])
def test_the_reference_cases(name):
    folder = shared("cases", "responses")
    clean = read_study(folder / "clean.csv", folder / "clean.items.csv", None, Settings())
    case = name.partition(".")[0]
    items = folder / f"{case}.items.csv"
    if message := {"codes_only": "only codes", "qualtrics_recode_gap": "common answer"}.get(case):
        with pytest.warns(fp.PriorimaxWarning, match=message) as caught:
            read(folder / name, items)
        assert "missing" not in str(caught[0].message)
        return
    holds_wording = case.startswith(("google", "qualtrics", "surveymonkey"))
    for listed in [items, *[None] * holds_wording]:
        study = read_study(folder / name, listed, None, Settings())
        np.testing.assert_array_equal(study.table, clean.table)
        np.testing.assert_array_equal(study.instrument.prior, clean.instrument.prior)


def test_the_command_prints_the_order_that_it_used(cli, tmp_path):
    path = save(platforms.google_forms(worded(DEMO.responses), TEXTS), tmp_path / "export.csv")
    run = cli("rotate", path, "--factors", 3, "--rotation", "varimax")
    assert run.status == 0
    assert f"1 = {AGREEMENT[0]}, 2 = {AGREEMENT[1]}" in " ".join(run.out.split())
