"""How the check behaves as a step of a build: errors, signals, pipes, and other tools' files."""

import os
import stat
from pathlib import Path
from xml.etree import ElementTree

import pytest

from fa_rotations_priorimax.checks.locating import is_ours
from fa_rotations_priorimax.checks.state import context

from .test_check import configure

QUICK = 'rotation = "varimax"'
posix = pytest.mark.skipif(os.name != "posix", reason="needs named pipes and signals")


@pytest.mark.parametrize(("error", "words"), [(MemoryError, "memory"), (KeyError, "unexpected")])
def test_any_error_exits_2_and_leaves_no_pass_standing(error, words, cli, folder, monkeypatch):
    configure(QUICK)
    assert cli("check --junit j.xml").status == 0

    def fail(*_):
        assert ElementTree.parse("j.xml").getroot().get("errors") == "1"  # In case of a kill.
        raise error

    monkeypatch.setattr(context, "measure", fail)
    run = cli("check --junit j.xml")
    assert (run.status, words in run.err) == (2, True)
    assert ElementTree.parse("j.xml").find("testcase/error").get("message") == error.__name__


@posix
@pytest.mark.parametrize(("flag", "start"), [("--junit", b"<?xml"), ("--markdown", b"### demo")])
def test_reports_go_down_a_named_pipe(flag, start, cli, folder):
    configure(QUICK)
    os.mkfifo("pipe")
    reader = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
    assert cli("check", flag, "pipe").status == 0
    received = os.read(reader, 50_000)
    os.close(reader)
    assert (received.startswith(start), received.count(start)) == (True, 1)
    assert stat.S_ISFIFO(os.stat("pipe").st_mode)


@posix
def test_termination_while_writing_leaves_no_temporary_file(python, tmp_path):
    status = python("""
import os, signal
from fa_rotations_priorimax.cli import main
os.fsync = lambda _: os.kill(os.getpid(), signal.SIGTERM)
print(main(["check", "--junit", "out/j.xml"]))
""")
    assert (status, os.listdir(tmp_path / "out")) == ("143", ["j.xml"])


def test_the_scale_file_is_found_from_a_subfolder(cli, folder, monkeypatch):
    configure(QUICK)
    (folder / "a" / "b").mkdir(parents=True)
    (folder / "a" / "pyproject.toml").write_text("[project]\nname = 'other'")
    monkeypatch.chdir(folder / "a" / "b")
    assert cli("check --update-baseline").status == 0
    assert (folder / "demo.baseline.json").exists()
    (folder / "a" / ".git").mkdir()
    assert "--init" in cli("check").err


def test_warnings_name_keys_and_not_flags(cli, folder, demo):
    demo.responses.iloc[::40, :3] = 99
    demo.responses.to_csv("responses.csv", index=False)
    configure(QUICK)
    run = cli("check")
    assert "missing = [99]" in run.err
    assert "--missing" not in run.err
    words = dict(zip(range(1, 6), ("ant", "bee", "cow", "dog", "eel"), strict=True))
    demo.responses.replace(99, 1).replace(words).to_csv("responses.csv", index=False)
    run = cli("check")
    assert ("answers = [" in run.err, "--" in run.err) == (True, False)
    configure(QUICK, f"answers = {list(words.values())}")
    assert cli("check").status == 0


def test_an_update_says_what_it_accepts(cli, folder, demo):
    configure(QUICK)
    assert "18 items" in cli("check --update-baseline").out
    assert "Nothing has changed" in cli("check --update-baseline").out
    demo.items.replace("I keep my desk tidy.", "I keep my desk messy.")[1:].to_csv("items.csv")
    accepted = "\n".join(cli("check --update-baseline --json").json["accepted"])
    for words in ("Removed since the baseline: S1", "desk messy", "opposite: O1", "Omega was"):
        assert words in accepted


@pytest.mark.parametrize(
    ("name", "text", "ours"),
    [
        ("scale.toml", "[scales.kitchen]\nunit = 'g'\nitems = 'flour'", False),
        ("scale.toml", "scales = ['major', 'minor']", False),
        ("scale.toml", "[scales\nnot toml", False),
        ("pyproject.toml", "# [tool.priorimax]\n# [tool.priorimax.scales.a]", False),
        ("scale.toml", "[scales.a]\nresponse = 'r.csv'\nitems = 'i.csv'", True),
        ("scale.toml", "[scales.a]\nresponses = r.csv", True),
        ("pyproject.toml", "[tool]\npriorimax.scales.a.items = 'i.csv'", True),
    ],
)
def test_only_our_files_are_collected(name, text, ours, tmp_path):
    (tmp_path / name).write_text(text)
    assert is_ours(tmp_path / name) is ours


@pytest.mark.slow
def test_a_faulty_scale_file_does_not_stop_other_tests(pytester):
    pytester.makepyfile("def test_other(): assert 1 + 1 == 2")
    pytester.makepyprojecttoml("# [tool.priorimax]")
    Path("scale.toml").write_text("[scales.a]\nresponse = 'r.csv'\nitems = 'i.csv'")
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(passed=1, failed=1)
    result.stdout.fnmatch_lines(["*Did you mean 'responses'*"])


@pytest.mark.slow
def test_a_repeated_check_imports_nothing_heavy(cli, folder, python):
    configure()
    cli("check --update-baseline")
    loaded = python("""
import sys
from fa_rotations_priorimax.cli import main
assert main(["check", "--junit", "j.xml"]) == 0
print({"scipy.stats", "sklearn", "matplotlib", "joblib", "factor_analyzer"} & set(sys.modules))
""")
    assert loaded.endswith("set()")
