"""Each format's cells are read for what they mean, and not for how they are stored.

The R, SPSS and Stata files in formats/ come from make.R, and the workbooks from workbook.fods.
"""

import json
import subprocess
import sys
import zipfile
from contextlib import suppress
from decimal import Decimal
from pathlib import Path

import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.tables import excel, typed
from fa_rotations_priorimax.tables.cells import is_missing
from fa_rotations_priorimax.tables.in_memory import sheet_of
from fa_rotations_priorimax.tables.sheets import read_sheet

pytestmark = pytest.mark.filterwarnings("error")

FILES = Path(__file__).with_name("formats")
ANSWERS = {"q1": ["1", "2", None, "5"], "q2": ["4", None, "2", "1"], "q3": ["2", "2", "3", "5"]}
WORDING = {"q1": "I plan.", "q2": "I tidy.", "q3": "I rest."}


def table(file, name="", encoding=None):
    return sheet_of(typed.read_tables(FILES / file, encoding)[name], file, in_file=False)


def sheet(path):
    return read_sheet(path, lambda head: (1, 0))


def cells(found):
    return {
        column.name: [None if is_missing(c := column.cell(k)) else c for k in range(len(found))]
        for column in found.columns
    }


def labels(found):
    return {column.name: column.label for column in found.columns if column.label}


def rewritten(source, target, old, new):
    """Copy a workbook, with one change to its XML."""
    with zipfile.ZipFile(source) as before, zipfile.ZipFile(target, "w") as after:
        assert any(old in before.read(name) for name in before.namelist())
        for name in before.namelist():
            after.writestr(name, before.read(name).replace(old, new))
    return target


@pytest.mark.parametrize(
    ("name", "more"), [("dropped", {}), ("reordered", {"id": "Number"}), ("listed", {})]
)
def test_r_labels_are_matched_by_name(name, more):
    assert labels(table("labels.rda", name)) == WORDING | more


def test_renamed_r_columns_keep_their_labels_with_a_warning():
    with pytest.warns(fp.PriorimaxWarning, match="do not name a, b.* c, .*by position"):
        found = labels(table("labels_renamed.rds"))
    assert found == {"id": "Number", "a": "I plan.", "b": "I tidy.", "c": "I rest."}
    with pytest.raises(fp.PriorimaxWarning):
        table("labels_renamed.rds")


def test_r_labels_with_no_names_and_of_another_number_are_not_used():
    assert labels(table("labels_too_few.rds")) == {}


def test_tables_within_an_r_data_frame_are_columns():
    found = table("shapes.rda", "shapes")
    assert cells(found) == {
        "id": ["11", "12", "13", "14"],
        "scaled": ["-1", "0", None, "1"],
        "named.a": ANSWERS["q1"],
        "named.b": ANSWERS["q2"],
        "bare.1": ANSWERS["q2"],
        "bare.2": ["4", "3", "2", "1"],
        "inner.q1": ANSWERS["q1"],
        "inner.q2": ANSWERS["q2"],
        "means": ANSWERS["q3"],
        "list": ["<an R list or array>"] * 4,
        "clock": ["<an R list or array>"] * 4,
    }
    assert labels(found) == {"scaled": "I plan.", "inner.q1": "I plan.", "inner.q2": "I tidy."}


@pytest.mark.parametrize(
    "name", ["named_sides", "same_sides", "named_size", "one_side", "tibble", "data_table"]
)
def test_r_matrices_and_other_frames(name):
    found = table("shapes.rda", name)
    assert cells(found) == ANSWERS
    has_row_names = name.startswith(("named", "same"))
    assert list(found.index) == (list("abcd") if has_row_names else [0, 1, 2, 3])


def test_an_r_frame_without_columns_is_no_table():
    assert "empty" not in typed.read_tables(FILES / "shapes.rda")


def test_r_classes():
    found = table("kinds.rds")
    plain = ["long", "text", "tagged", "foreign", "hmisc", "no_label", "empty_label"]
    assert cells(found) == dict.fromkeys(plain, ANSWERS["q1"]) | {
        "long_id": ["9007199254740993", "2", None, "5"],
        "factor": ["10", "20", None, "5"],
        "factor_with_na": [None, "b", None, "a"],
        "logical": ["1", "0", None, "1"],
        "day": ["1970-01-02 00:00:00", "1970-01-03 00:00:00", None, "1970-01-06 00:00:00"],
        "time": ["1970-01-01 00:00:01", "1970-01-01 00:00:02", None, "1970-01-01 00:00:05"],
        "declared": ["1", None, None, "5"],
        "declared_text": ["1", None, None, "5"],
    }
    assert labels(found) == {"hmisc": "I plan."}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "name", "second"),
    [
        ("kinds.rds", "tagged", "2"),
        ("kinds.rds", "foreign", "2"),
        ("kinds.rds", "declared", None),
        ("kinds.rds", "declared_text", None),
        ("kinds.sav", "declared", None),
        ("kinds.sav", "declared_text", None),
        ("kinds.dta", "tagged", "2"),
    ],
)
def test_missing_values_and_value_labels(file, name, second):
    found = table(file)
    assert cells(found)[name] == ["1", second, None, "5"]
    assert cells(found)["day"][0].startswith("1970-01-02")
    assert found.columns[found.names.index(name)].value_labels == {1: "Never", 8: "Unsure"}


@pytest.mark.parametrize("file", ["utf8.rds", "cp1251.rds"])
def test_the_encoding_is_for_r_text_that_is_not_unicode(file):
    assert labels(table(file, encoding="cp1251")) == {"q1": "Я сплю"}


def test_r_text_in_an_unknown_encoding_is_pointed_out():
    with pytest.warns(fp.PriorimaxWarning, match="garbled.*--encoding"):
        assert cells(table("cp1251.rds"))["q1"] == ANSWERS["q1"]


@pytest.mark.parametrize("file", ["workbook.xls", "workbook.xlsx"])
def test_errors_booleans_and_dates_in_a_workbook_are_not_numbers(file):
    assert cells(sheet(FILES / file)) == {
        "errors": [None, None, None],
        "truth": ["True", "False", "1"],
        "when": ["2024-03-01 00:00:00", "12:30:00", None],
        "computed": ["4", None, "42"],
    }


def test_a_workbook_with_a_wrong_size_and_the_old_ending(tmp_path):
    path = rewritten(FILES / "workbook.xlsx", tmp_path / "a.xls", b'ref="A1:D4"', b'ref="A1"')
    assert cells(sheet(path)) == cells(sheet(FILES / "workbook.xlsx"))


def test_formulas_that_were_never_calculated(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["a", "b", "c"])
    book.active.append([1, "=6-A2", 2])
    book.save(tmp_path / "blank.xlsx")
    no_result = rewritten(FILES / "workbook.xlsx", tmp_path / "a.xlsx", b"</f><v>4</v>", b"</f>")
    for path in (tmp_path / "blank.xlsx", no_result):
        with pytest.warns(fp.PriorimaxWarning, match="never calculated"):
            sheet(path)
    book.active["B2"] = 5
    book.save(tmp_path / "plain.xlsx")
    assert cells(sheet(tmp_path / "plain.xlsx")) == {"a": ["1"], "b": ["5"], "c": ["2"]}


@pytest.mark.slow
def test_xlrd_prints_nothing(tmp_path):
    path = tmp_path / "a.xls"
    path.write_bytes((FILES / "workbook.xls").read_bytes() + b"\r\n")
    # xlrd holds on to the standard output that it finds at import, so this takes a new process.
    script = (
        f"import json, pathlib, sys, xlrd, {excel.__name__} as excel\n"
        "print(json.dumps(list(excel.read_sheets(pathlib.Path(sys.argv[1])))))"
    )
    run = subprocess.run([sys.executable, "-c", script, path], capture_output=True, check=True)
    assert json.loads(run.stdout) == ["Answers"]


def test_openpyxl_prints_nothing(tmp_path, capsys):
    style = b'<cellStyle name="Normal" xfId="'
    path = rewritten(FILES / "workbook.xlsx", tmp_path / "a.xlsx", style, style + b"99")
    with suppress(ValueError):  # Some releases pass over a style that does not exist.
        sheet(path)
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize("file", ["workbook.xls", "workbook.xlsx", "kinds.rds", "kinds.sav"])
def test_half_a_file_is_refused(file, tmp_path):
    whole = (FILES / file).read_bytes()
    (tmp_path / file).write_bytes(whole[: len(whole) // 2])
    with pytest.raises(ValueError, match=f"{file} cannot be read"):
        sheet(tmp_path / file)


@pytest.mark.parametrize("start", ["<html><table>", '<?xml version="1.0"?>\n<Workbook>'])
def test_a_page_that_poses_as_a_workbook(start, write):
    with pytest.raises(ValueError, match=r"web page or XML.*\.xlsx"):
        sheet(write("export.xls", f"{start}\n<tr><td>1</td><td>2</td></tr>"))


def test_parquet_decimals_and_dictionaries(tmp_path):
    steps = ["low", "unused", "middle", "high"]
    ordered = pa.DictionaryArray.from_arrays(pa.array([2, None, 0, 3]), steps, ordered=True)
    decimals = [Decimal("1.0"), None, Decimal("2.5"), Decimal("3.0")]
    parquet.write_table(pa.table({"a": decimals, "b": ordered}), tmp_path / "a.parquet", 2)
    found = sheet(tmp_path / "a.parquet")
    assert cells(found) == {"a": ["1.0", None, "2.5", "3.0"], "b": ["middle", None, "low", "high"]}
    assert (found.columns[1].ordered, found.columns[1].levels[:4]) == (True, steps)


def test_a_parquet_index_of_several_levels_is_columns(tmp_path):
    frame = pd.DataFrame({"id": [7, 7], "item": ["a", "b"], "response": [1, 2]})
    frame.set_index(["id", "item"]).to_parquet(tmp_path / "a.parquet")
    found = cells(sheet(tmp_path / "a.parquet"))
    assert found == {"id": ["7", "7"], "item": ["a", "b"], "response": ["1", "2"]}
