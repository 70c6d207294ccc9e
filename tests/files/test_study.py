"""Responses, items and priors as people have them."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyreadstat
import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.core.labels import normal_text
from fa_rotations_priorimax.files.study import read_instrument, read_study
from fa_rotations_priorimax.files.surveys.items_file import read_items
from fa_rotations_priorimax.pipeline.fitting import correlations_of
from fa_rotations_priorimax.pipeline.settings import Settings
from fa_rotations_priorimax.tables import writing
from tests.files.platforms import worded
from tests.files.reading import notes, read


def correlated(path, items=None, **options):
    settings = Settings(**options)
    study = read_study(path, items, None, settings)
    return study.instrument, correlations_of(study.table, settings)


def spaced_names(table):
    return table.rename(columns=lambda name: f" {name.swapcase()} ").to_csv(index=False)


FORMS = {
    "tabs": lambda t: t.to_csv(index=False, sep="\t").encode(),
    "semicolons": lambda t: t.to_csv(index=False, sep=";", decimal=",").encode(),
    "declared": lambda t: b"sep=;\r\n" + t.to_csv(index=False, sep=";").encode(),
    "bom": lambda t: t.to_csv(index=False).encode("utf-8-sig"),
    "utf-16": lambda t: t.to_csv(index=False, sep="\t").encode("utf-16"),
    "utf-16 unmarked": lambda t: t.to_csv(index=False).encode("utf-16-le"),
    "old mac": lambda t: t.to_csv(index=False, lineterminator="\r").encode(),
    "title": lambda t: b"Wave 2, all sites\n\n" + t.to_csv(index=False).encode(),
    "blank rows": lambda t: t.to_csv(index=False, lineterminator="\n\n").encode() + b",,\n",
    "names": lambda t: spaced_names(t).encode(),
}


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", FORMS)
def test_every_reader_takes_every_form(form, tmp_path, demo, prior, unrotated):
    def saved(table):
        (tmp_path / "file.csv").write_bytes(FORMS[form](table))
        return tmp_path / "file.csv"

    answers = demo.responses / 2
    table = read(saved(answers.assign(id="x")), list(answers)).table
    np.testing.assert_array_equal(table, answers)
    assert read_items(saved(demo.items.reset_index())).to_dict() == demo.items.to_dict()
    assert fp.score(unrotated, saved(prior.reset_index())) == fp.score(unrotated, prior)


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["xlsx", "sav", "dta", "parquet"])
def test_binary_formats(ending, tmp_path, demo, prior):
    def saved(table):
        path = tmp_path / f"file.{ending}"
        {
            "xlsx": lambda: table.to_excel(path, index=False, startrow=2),
            "sav": lambda: pyreadstat.write_sav(table, str(path)),
            "dta": lambda: table.to_stata(path, write_index=False),
            "parquet": lambda: table.to_parquet(path),
        }[ending]()
        return path

    answers = demo.responses.mask(demo.responses == 5).astype(float)
    np.testing.assert_array_equal(read(saved(answers.assign(id="x")), list(answers)).table, answers)
    assert read_items(saved(demo.items.reset_index())).to_dict() == demo.items.to_dict()
    np.testing.assert_allclose(fp.priors.load(saved(prior.reset_index())), prior)
    (tmp_path / f"file.{ending}").write_bytes(b"PK\x03\x04 damaged")
    with pytest.raises(ValueError, match="cannot be read"):
        read(tmp_path / f"file.{ending}", ["S1"])


def test_spss_labels_and_declared_missing_values(tmp_path, demo, prior):
    data = demo.responses.astype(float).assign(
        age=np.arange(600) % 50 + 18, sex=np.arange(600) % 2 + 1
    )
    data.loc[:9, "S1"] = 99
    labels = {**demo.items["text"], "age": "Age in years", "sex": "Sex"}
    path = tmp_path / "data.sav"
    pyreadstat.write_sav(data, str(path), column_labels=labels, missing_ranges={"S1": [99]})
    instrument, correlations = correlated(path)
    assert "left out: age, sex" in notes(read(path))
    assert correlations.n_observations == 590
    np.testing.assert_allclose(instrument.prior, prior, atol=1e-6)


@pytest.mark.parametrize("with_ids", [True, False])
def test_qualtrics_headers_give_the_texts(with_ids, folder, demo):
    data = demo.responses.assign(StartDate="2026-01-05 10:00")
    extra = [[*(text.replace("'", "&#39;") for text in demo.items["text"]), "Start Date"]]
    extra += [[f'{{"ImportId":"{name}"}}' for name in data]] * with_ids
    pd.concat([pd.DataFrame(extra, columns=data.columns), data]).to_csv("q.csv", index=False)
    demo.items[["scale"]].to_csv("key.csv")
    instrument, correlations = correlated("q.csv", "key.csv")
    assert list(instrument.texts) == list(demo.items["text"])
    assert correlations.n_observations == 600


@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize("triangle", [True, False])
def test_a_correlation_matrix_in_place_of_responses(index, triangle, folder, demo):
    matrix = demo.responses.corr().iloc[::-1, ::-1]
    matrix.where(np.tri(18, dtype=bool) | (not triangle)).to_csv("r.csv", index=index)
    demo.items[2:].to_csv("some.csv")
    _, found = correlated("r.csv", "some.csv", n_observations=600)
    np.testing.assert_allclose(found.matrix, demo.responses.iloc[:, 2:].corr())
    assert found.n_rows is None


def test_a_matrix_as_a_paper_prints_it(folder, demo):
    matrix = demo.responses.corr().round(3)
    table = (
        matrix.astype(str).where(np.tri(18, k=-1, dtype=bool), "").mask(np.eye(18, dtype=bool), "—")
    )
    pd.concat([table, demo.responses.agg(["mean", "std"])]).to_csv("r.csv")
    np.testing.assert_allclose(correlated("r.csv", "items.csv")[1].matrix, matrix)


@pytest.mark.slow
def test_one_workbook_with_a_dropout_and_a_matrix_question(folder, demo):
    data = demo.responses.astype(object).set_axis([f"person {k}" for k in range(600)])
    data.iloc[5] = None
    texts = ("How true is this? - " + demo.items["text"]).to_frame("ID").T
    with pd.ExcelWriter("book.xlsx") as book:
        pd.concat([texts, data]).to_excel(book, sheet_name="data")
        demo.items[["scale"]].to_excel(book, sheet_name="items")
    instrument, correlations = correlated("book.xlsx", "book.xlsx")
    assert list(instrument.texts) == list(demo.items["text"])
    assert (correlations.n_observations, correlations.n_rows) == (599, 600)


def test_a_key_from_merged_cells_is_noticed(folder, demo):
    demo.items.assign(scale=demo.items["scale"].drop_duplicates()).to_csv("items.csv")
    with pytest.warns(fp.PriorimaxWarning, match="only 3 of its 18"):
        read_items("items.csv")


def test_a_prior_with_its_names_last_and_a_column_of_texts(tmp_path, demo, prior):
    table = prior.assign(text=demo.items["text"], name=prior.index)
    table.to_csv(tmp_path / "p.csv", index=False)
    np.testing.assert_allclose(fp.priors.load(tmp_path / "p.csv"), prior)
    table.drop(columns="O6").to_csv(tmp_path / "p.csv", index=False)
    with pytest.raises(ValueError, match="Only one side has O6"):
        fp.priors.load(tmp_path / "p.csv")


def test_legacy_encodings(tmp_path):
    path = tmp_path / "items.csv"
    path.write_text("item,text\na,I don’t like cafés &amp; R&D\n", "cp1252")
    with pytest.warns(fp.PriorimaxWarning, match="Windows-1252"):
        assert read_items(path).loc["a", "text"] == "I don’t like cafés & R&D"
    path.write_text("item,text\na,Я люблю\n", "cp1251")
    with pytest.raises(ValueError, match=r"line 2.*--encoding"):
        read_items(path)
    assert read_items(path, "cp1251").loc["a", "text"] == "Я люблю"
    path.write_bytes("item,text\na,café\n".encode() + b"b,\xe9t\n")
    with pytest.raises(ValueError, match="line 3"):
        read_items(path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b,c\n1,2,3\n1,Agree,3\n", "line 3: column b holds 'Agree'"),
        ("a,b,c\nAgree,Agree,Agree\nAgree,Never,Agree\n", "--answers"),
        ("a,b,c\n1,2,3\n1,2\n1,2,3\n", "line 3: there are 2 cells"),
        ("a,b,c\n1,2,3\n1,2,5,3\n1,2,3\n", "line 3: there are 4 cells"),
        ('a,b,c,note\n1,2,3,"open\n1,2,3,x\n', "line 2: a quotation mark"),
        ("a,b,c,B,b\n1,2,3,4,5\n", "several columns called b"),
        ("a,b,x\n1,2,3\n", "no column for c"),
        ("a,b,c\n", "no responses"),
        ("\n\n", "is empty"),
    ],
)
def test_bad_responses(text, message, tmp_path):
    (tmp_path / "r.csv").write_text(text)
    with pytest.raises(ValueError, match=message):
        read(tmp_path / "r.csv", list("abc"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("item,text\na,x\nA ,y\n", "line 3: the item A is already on line 2"),
        ("item,text\na,x\n,y\n", "line 3: the item has no name"),
        ("item,text\na,x\nb,well, no\nc,z\n", "line 3.*quote"),
        ("a,I run\nb,I walk\n", "no column called 'item'"),
    ],
)
def test_bad_items(text, message, tmp_path):
    (tmp_path / "i.csv").write_text(text)
    with pytest.raises(ValueError, match=message):
        read_items(tmp_path / "i.csv")


def test_r_row_names_do_not_shift_the_columns(tmp_path):
    (tmp_path / "r.txt").write_text('"a" "b" "c"\n"1" 4 5 NA\n"2" 1 2 3\n')
    table = read(tmp_path / "r.txt", list("abc"), missing=["3"]).table
    np.testing.assert_array_equal(table, [[4, 5, np.nan], [1, 2, np.nan]])


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["pandas", "polars", "arrow"])
def test_frames_keep_their_rows_and_their_categories_order(kind, demo):
    steps = ["zero", "bit", "some", "lots", "all"]
    frame = worded(demo.responses, steps).astype(pd.CategoricalDtype(steps, ordered=True))
    frame = frame.set_axis(frame.index[::-1] * 2).assign(age=30)
    before = frame.copy()
    data = {
        "pandas": lambda: frame,
        "polars": lambda: pl.from_pandas(frame).cast(dict.fromkeys(demo.responses, pl.Enum(steps))),
        "arrow": lambda: pa.Table.from_pandas(frame, preserve_index=False),
    }[kind]()
    table = read(data).table
    np.testing.assert_array_equal(table, demo.responses)
    assert kind != "pandas" or table.index.equals(frame.index)
    pd.testing.assert_frame_equal(frame, before)


@pytest.mark.slow
def test_items_in_every_form(demo, prior):
    texts = demo.items["text"]
    for items in (
        demo.items,
        demo.items.reset_index()[::-1],
        pl.from_pandas(demo.items.reset_index()),
        texts[::-1],
        dict(texts),
        list(texts),
        texts.to_numpy(),
        texts.to_frame().reset_index(drop=True),
    ):
        study = read_study(demo.responses.assign(id=range(600)), items, None, Settings())
        np.testing.assert_array_equal(study.table[texts.index], demo.responses)
        np.testing.assert_allclose(
            study.instrument.prior.loc[prior.index, prior.index], prior, 1e-6
        )
    assert list(read(demo.responses, ["C2", "S1", "O3"]).table) == ["C2", "S1", "O3"]
    with pytest.raises(ValueError, match="no column for Z9"):
        read(demo.responses, ["C2", "S1", "Z9"])
    with pytest.raises(ValueError, match="17 items"):
        read(demo.responses, list(texts)[1:])


@pytest.mark.slow
def test_priors_in_every_form(demo, prior):
    texts, array = demo.items["text"], demo.responses.to_numpy()
    for data in (demo.responses, array, demo.responses.corr(), np.corrcoef(array.T)):
        for given in (prior, prior.to_numpy(), dict(texts), list(texts)):
            study = read_study(data, None, given, Settings())
            np.testing.assert_allclose(study.instrument.prior, prior, 1e-6)
            assert study.is_correlation == (len(data) == 18)
            np.testing.assert_allclose(study.table, data)
    assert list(read_instrument(list(texts), prior, Settings()).texts.index) == list(prior)
    with pytest.raises(ValueError, match="could follow either"):
        read_study(demo.responses, demo.items[::-1], prior.to_numpy(), Settings())


def test_a_matrix_in_memory_is_matched_by_name(folder, demo):
    matrix = demo.responses.corr()
    matrix.to_csv("r.csv")
    for given in (
        matrix[::-1],
        matrix.reset_index(),
        matrix.where(np.tri(18, dtype=bool)),
        "r.csv",
    ):
        np.testing.assert_allclose(read(given).table, matrix)
        np.testing.assert_allclose(read(given, demo.items[:5:-1]).table, matrix.iloc[:5:-1, :5:-1])


@pytest.mark.parametrize("data", [3, [1, 2, 3], [[1, 2], [3]], np.ones((2, 2, 2)), pd.DataFrame()])
def test_what_is_no_table_is_refused(data):
    with pytest.raises(ValueError, match=r"Expected the data as|no responses"):
        read(data)


def test_rows_are_numbered_as_in_the_file(tmp_path):
    (tmp_path / "r.csv").write_text("Title\na,b,c\n1,2,3\n,,\n\n2,3,1\n3,1,2\n")
    assert list(read(tmp_path / "r.csv", list("abc")).table.index) == [1, 3, 4]


@pytest.mark.parametrize("prior_covers_drafts", [True, False])
def test_drafts_are_set_aside_only_when_allowed(prior_covers_drafts, demo, prior):
    data = demo.responses.drop(columns="S2").assign(C1=np.nan)
    rest = prior.drop(index=["S2", "C1"], columns=["S2", "C1"])
    study = read_study(data, demo.items, prior if prior_covers_drafts else rest, Settings(), True)
    assert (
        study.drafts.to_dict()
        == demo.items.loc[sorted({"S2", "C1"}, key=list(prior).index)].to_dict()
    )
    assert list(study.table) == list(study.instrument.items.index) == list(rest)
    np.testing.assert_allclose(study.instrument.prior, rest)
    with pytest.raises(ValueError, match="no column for S2"):
        read(data, demo.items)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("heading", "forward", "backward"),
    [("reverse", 0, 1), ("Reversed", "no", "Yes"), ("reverse_keyed", False, True), ("rev", "", "R"),
     ("Reverse scored?", "", "x"), ("reverse", "-", "R"), ("reverse", 1, -1), ("keyed", "+1", "−1"),
     ("direction", "+", "-"), ("key sign", 1.0, -1.0),
     ("key", "+", "–"), ("keying", "positive", "negative")],
)  # fmt: skip
def test_reverse_keys_are_read_and_stored(heading, forward, backward, folder, demo):
    expected = np.arange(18) % 3 == 0
    items = demo.items[["text"]].assign(
        **{heading: [[forward, backward][k] for k in expected.tolist()]}
    )
    items.to_csv("items.csv")
    for given in (items, "items.csv"):
        instrument = read(demo.responses, given).instrument
        assert (instrument.reverse.dtype, list(instrument.reverse)) == (bool, list(expected))
    (folder / "used.csv").write_text(writing.csv_text(instrument.items, "item"), "utf-8")
    pd.testing.assert_frame_equal(read_items("used.csv"), instrument.items)


@pytest.mark.parametrize(
    ("heading", "marks"),
    [("keyed", "01"), ("direction", ["yes", "no"]), ("reverse", ["", "-"]), ("reverse", ["", "+"]),
     ("reverse", "12"), ("reverse", [-1, 0, 1])],
)  # fmt: skip
def test_ambiguous_reverse_keys_are_refused(heading, marks, demo):
    with pytest.raises(ValueError, match="write yes for each"):
        read(demo.responses, demo.items.assign(**{heading: list(marks) * (18 // len(marks))}))


def test_typographic_variants_are_one_text_and_one_scale(demo):
    variants = [
        "I don’t “mind” – TV",
        'I\u00a0don\'t\t"mind"_x000D_\n- ＴＶ\u200b',
        'I don\'t "mind" - TV',
    ]
    assert set(map(normal_text, variants)) == {variants[-1]}
    assert normal_text("cafe\u0301") == "café"
    items = demo.items.assign(scale=["sleep.", "Ｓleep", "it’s", "it's.", "sleep", "it's"] * 3)
    assert read(demo.responses, items).instrument.key.nunique() == 2


def test_codes_get_a_warning_and_no_texts_are_needed_without_a_prior(folder, demo, cli):
    with pytest.warns(fp.PriorimaxWarning, match="18 of the 18 item texts are only codes"):
        read(demo.responses, demo.items.assign(text=[f"Item {k}" for k in range(18)]))
    assert cli("rotate responses.csv --rotation varimax --factors 3").status == 0
    assert "no item texts" in cli("rotate responses.csv").err
    partly = demo.items.assign(text=["", *demo.items["text"][1:]])
    with pytest.warns(fp.PriorimaxWarning, match="no text for S1"):
        assert read(demo.responses, partly, rotation="varimax").instrument.prior is None


def test_an_interrupted_write_leaves_nothing(tmp_path):
    class Interrupting(str):
        def encode(self):
            raise KeyboardInterrupt

    (tmp_path / "old.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        writing.write_files({tmp_path / "old.csv": "new", tmp_path / "a/b/c.csv": Interrupting()})
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("old.csv", "old")]
