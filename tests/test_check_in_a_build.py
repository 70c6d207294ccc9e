"""What a build sees of the check: its output, its annotations, its JUnit file and its hook."""

import codecs
import errno
import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

import pytest

from fa_rotations_priorimax import checks
from fa_rotations_priorimax.checks import config, reporting
from fa_rotations_priorimax.checks.annotating import annotate
from fa_rotations_priorimax.checks.rules import Outcome
from fa_rotations_priorimax.checks.runner import ScaleResult
from fa_rotations_priorimax.checks.state import context
from fa_rotations_priorimax.files.surveys.items_file import item_lines

ROOT = Path(__file__).parents[1]
SCALE = '[scales.demo]\nresponses = "responses.csv"\nitems = "items.csv"\nrotation = "varimax"\n'
TIDY, MESSY = "I keep my desk tidy.", "I keep my desk messy."
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs limits and /dev/full")


@pytest.fixture
def package(cli, folder):
    """A scale with a baseline, and with the JUnit file of a pass."""
    Path("scale.toml").write_text(SCALE)
    assert cli("check --update-baseline").status == cli("check --junit out/j.xml").status == 0
    return folder


@pytest.fixture
def github(monkeypatch, tmp_path):
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    monkeypatch.setenv("GITHUB_WORKSPACE", str(tmp_path))


def commands(output):
    """Return the level, properties and message of each line that a runner would obey."""
    found = []
    for line in re.split(r"[\r\n]", output):
        if command := re.fullmatch(r"\s*::([\w-]+) ?(.*?)::(.*)", line):
            pairs = (pair.split("=", 1) for pair in command[2].split(",") if pair)
            found.append((command[1], {k: unquote(v) for k, v in pairs}, unquote(command[3])))
        else:
            assert "##[" not in line
    return found


def places(output):
    return [(level, at.get("file"), int(at.get("line", 0))) for level, at, _ in commands(output)]


def line_of(words, path="items.csv"):
    lines = Path(path).read_bytes().split(b"\n")
    return next(k for k, line in enumerate(lines, 1) if words.encode() in line)


def passes(path="out/j.xml"):
    return os.path.exists(path) and b'failures="0" errors="0"' in Path(path).read_bytes()


def test_a_pass_is_two_lines_and_does_not_test_omega(cli, package, monkeypatch):
    (scale,) = cli("check --json").json["scales"]
    assert scale["p"] == checks.check()[0].p == pytest.approx(0.05, abs=0.03)
    monkeypatch.delattr(context, "permutation_test")
    verdict, data = cli("check --junit j.xml --markdown m.md").out.splitlines()
    count = len(scale["outcomes"])
    assert re.fullmatch(rf"demo: PASS, omega 0\.\d+.*; {count} of {count} rules passed", verdict)
    assert data.strip() == scale["data"]
    for report in (Path(name).read_text("utf-8") for name in ("j.xml", "m.md")):
        assert all(outcome["rule"] in report for outcome in scale["outcomes"])
        assert "test of omega" not in report


def test_a_failure_is_in_full_and_the_passes_share_a_line(cli, package, demo):
    demo.items.replace(TIDY, MESSY).to_csv("items.csv")
    out = cli("check").out
    (passed,) = re.findall(r"PASS  (.*)", out)
    assert {"max_rekeyed_items", "max_broken_columns"} <= set(passed.split(", "))
    assert re.search(r"FAIL  max_negated_items.*\n +O1 once read", out)
    assert commands(out) == []


def test_a_pass_that_rests_on_an_assumption_is_shown(cli, folder, demo):
    demo.responses.corr().to_csv("r.csv")
    Path("scale.toml").write_text(SCALE.replace('responses = "responses', 'correlations = "r'))
    cli("check --update-baseline")
    assert re.search(r"PASS  max_broken_columns: .*assuming 200", cli("check").out)


def test_a_warning_that_rules_share_is_shown_once(package):
    (result,) = checks.check()
    outcomes = [replace(outcome, warnings=["Update it."]) for outcome in result.outcomes]
    assert reporting.text([replace(result, outcomes=outcomes)]).count("WARN  Update it.") == 1


@pytest.mark.slow
def test_how_the_data_were_read_is_said_unless_they_are_the_baselines(cli, folder, demo):
    words = dict(enumerate(("Never", "Rarely", "Sometimes", "Often", "Always"), 1))
    demo.responses.replace(words).to_csv("responses.csv", index=False)
    Path("scale.toml").write_text(SCALE)
    assert "were read as" in cli("check").out
    cli("check --update-baseline")
    assert "were read as" not in cli("check --markdown m.md").out
    assert "were read as" in Path("m.md").read_text("utf-8")
    demo.responses[5:].replace(words).to_csv("responses.csv", index=False)
    assert "were read as" in cli("check").out


@pytest.mark.parametrize("start", ["", "Our items\n\n", "sep=,\n"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r\r\n"])
@pytest.mark.parametrize("inner", ["\n", "\r"])
def test_an_items_line_is_the_one_that_git_shows(start, end, inner, tmp_path):
    text = f'{start}item,text,scale\nQ1,"One,{inner}like Q2",a\n\nQ2,Two,a\nQ10,Ten,b\n'
    path = tmp_path / "items.csv"
    path.write_bytes(codecs.BOM_UTF8 + text.replace("\n", end).encode())
    assert item_lines(path) == {name: line_of(f"{name},", path) for name in ("Q1", "Q2", "Q10")}


def test_a_failure_is_annotated_from_a_subfolder(cli, package, github, demo, monkeypatch):
    assert commands(cli("check").out) == []
    (package / "a, b").mkdir()
    demo.items.replace(TIDY, MESSY).to_csv("a, b/items.csv")
    Path("scale.toml").write_text(SCALE.replace("items.csv", "a, b/items.csv"))
    monkeypatch.chdir("a, b")
    expected = [("error", "a, b/items.csv", line_of(MESSY))]
    run = cli("check")
    assert (places(run.out), run.status) == (expected, 1)
    ((_, properties, message),) = commands(run.out)
    assert (properties["title"], MESSY in message) == ("demo: max_negated_items", True)
    run = cli("check --json")
    assert (places(run.err), run.json["passed"]) == (expected, False)
    monkeypatch.setenv("GITHUB_WORKSPACE", str(package / "out"))
    assert places(cli("check").out) == [("error", None, 0)]


@pytest.mark.slow
def test_a_workbook_is_annotated_without_a_line(cli, package, github, demo):
    demo.items.replace(TIDY, MESSY).to_excel("items.xlsx")
    Path("scale.toml").write_text(SCALE.replace("items.csv", "items.xlsx"))
    assert places(cli("check").out) == [("error", "items.xlsx", 0)]


@pytest.mark.slow
def test_a_translation_is_annotated_in_its_own_file(cli, folder, github, hub_model):
    hub_model("multilingual")
    broken = ROOT / "docs" / "example" / "broken"
    header, *rows = (broken / "items.de.csv").read_text("utf-8").splitlines()
    Path("de").mkdir(), Path("en").mkdir()
    kept = [row for row in rows[::-1] if not row.startswith("S1,")]
    Path("de/items.csv").write_text("\n".join([header, *kept]), "utf-8")
    for copy in ("items.csv", "en/items.csv"):
        Path(copy).write_bytes((broken / "items.csv").read_bytes())
    Path("scale.toml").write_text(SCALE + 'translations = {de="de/items.csv", en="en/items.csv"}')
    found = [place for place in places(cli("check").out) if place[1] == "de/items.csv"]
    named = {"O1,": "error", "O6,": "error", "C2,": "warning"}
    expected = [(level, "de/items.csv", line_of(n, "de/items.csv")) for n, level in named.items()]
    assert sorted(found) == sorted([*expected, ("error", "de/items.csv", 0)])


@pytest.mark.parametrize(
    ("changes", "lines"),
    [
        ({"warnings": ['Q10 once read "Q1 is here".']}, [3]),
        ({"warnings": ['The text "like Q10" of Q1 is doubtful, unlike Q10.']}, [2]),
        ({"warnings": ["These items are alike: 3, Q1."]}, [4, 2]),
        ({"warnings": ["3 items changed.", "The texts have 3 faults."]}, []),
        ({"passed": False, "items": ["gone", "texts"]}, [0, 5]),
        ({"passed": False}, [0]),
    ],
)
def test_only_the_items_concerned_are_annotated(changes, lines, folder, github):
    Path("scale.toml").write_text(SCALE)
    Path("items.csv").write_text("item,text\nQ1,a\nQ10,b\n3,c\ntexts,d\n")
    outcome = replace(Outcome("max_drifted_items", True, 0, 0, "0 items", []), **changes)
    result = ScaleResult("demo", 1, 1, 1, "", [outcome], {}, [], [])
    output = "\n".join(annotate(config.load()[0], result))
    assert [place[1:] for place in places(output)] == [("items.csv", line) for line in lines]


@pytest.mark.slow
def test_odd_names_and_texts_stay_text(cli, folder, github, demo):
    name, tail = "::notice::O1", " 5%0A ##[group]"
    items = demo.items.rename({"O1": name}).replace(TIDY, TIDY + tail)
    items.to_csv("items.csv")
    demo.responses.rename(columns={"O1": name}).to_csv("responses.csv", index=False)
    Path("scale.toml").write_text(SCALE)
    cli("check --update-baseline")
    items.replace(TIDY + tail, MESSY + tail).to_csv("items.csv")
    ((level, _, message),) = commands(cli("check").out)
    assert (level, message.startswith(name), MESSY + tail in message) == ("error", True, True)
    run = cli("check --json")
    assert (commands(run.out), run.json["scales"][0]["reworded"][name][1]) == ([], MESSY + tail)
    assert commands(cli("check --update-baseline").out) == []
    run = cli("check", "gone\n::notice::##[group].toml")
    assert (run.status, commands(run.err)) == (2, [])


@pytest.mark.slow
def test_pytest_annotates_too(package, github, demo):
    demo.items.replace(TIDY, MESSY).to_csv("items.csv")
    done = subprocess.run([sys.executable, "-m", "pytest", "-q"], capture_output=True, text=True)
    assert places(done.stdout) == [("error", "items.csv", line_of(MESSY))]


@linux
@pytest.mark.slow
@pytest.mark.parametrize("room", [0, 400])  # For no report, or only for that of an error.
def test_a_full_disk_leaves_no_pass(room, package):
    import resource

    done = subprocess.run(
        [sys.executable, "-m", "fa_rotations_priorimax", "check", "--junit", "out/j.xml"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert (done.returncode, "j.xml" in done.stderr, passes()) == (2, True, False)
    assert os.listdir("out") == (["j.xml"] if room else [])


@pytest.mark.parametrize("is_writable", [True, False])
def test_a_read_only_folder_leaves_no_pass_or_says_so(is_writable, cli, package, monkeypatch):
    def refuse(*_):  # Permissions would not stop root.
        raise OSError(errno.EROFS, "Read-only file system")

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", refuse)
        patch.setattr(Path, "unlink", refuse)
        if not is_writable:
            patch.setattr(os, "truncate", refuse)
        run = cli("check --junit out/j.xml")
    assert (run.status, "j.xml" in run.err, "Nothing was changed" in run.err) == (2, True, False)
    assert passes() is ("out of date" in run.err) is not is_writable


@pytest.mark.parametrize(
    ("more", "named"),
    [
        ("--markdown items.csv", "items.csv"),
        ("--markdown items.csv/m.md", "m.md"),
        ("--markdown out", "out"),
        pytest.param("--markdown /dev/full", "/dev/full", marks=linux),
        ("--scale other", "other"),
        ("--update-baseline gone.toml", "gone.toml"),
    ],
)
def test_any_refusal_takes_the_place_of_the_pass(more, named, cli, package):
    run = cli(f"check --junit out/j.xml {more}")
    assert (run.status, named in run.err) == (2, True)
    assert named in ElementTree.parse("out/j.xml").find("testcase/error").get("message")


def test_the_hook_has_no_filter_as_the_check_reads_any_ending(cli, folder):
    Path("items.csv").rename("items.anything")
    Path("scale.toml").write_text(SCALE.replace("items.csv", "items.anything"))
    assert cli("check").status == 0
    hook = dict(re.findall(r"^  (\w+): (.*)", (ROOT / ".pre-commit-hooks.yaml").read_text(), re.M))
    assert hook["always_run"] == "true"
    assert not hook.keys() & {"files", "exclude", "types", "types_or"}
