"""An output folder is wholly old or wholly new, and keeps no stray file."""

import errno
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import count
from pathlib import Path

import pytest

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.cli import main
from fa_rotations_priorimax.report import folder as report_folder
from fa_rotations_priorimax.simulation import Design, experiment
from fa_rotations_priorimax.tables import locking, writing

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, modes or links")
OLD = {"first": "old", "last": "old", "stale1": "old", "stale2": "old", "mine": "own"}
NEW = {"first": "new", "added": "new", "last": "new", "mine": "own"}


@pytest.fixture
def out(tmp_path):
    out = tmp_path / "out"
    out.mkdir()
    for name, text in OLD.items():
        (out / name).write_text(text)
    return out


def write(out):
    files = {out / name: "new" for name in ("first", "added", "last")}
    writing.write_files(files, stale=lambda: [out / "stale1", out / "stale2"])


def held(out):
    return {path.name: path.read_text("latin-1") for path in out.iterdir()}


def watch(patch, before, names=("replace", "rename", "unlink", "fsync")):
    """Call `before` with the arguments of each of these calls to the system."""

    def call(real, *arguments, **options):
        before(*arguments)
        return real(*arguments, **options)

    for name in names:
        patch.setattr(os, name, partial(call, getattr(os, name)))


def lock(patch, name, where=slice(None)):
    """Refuse to replace, rename or delete a file, as Windows does while it is open."""

    def refuse(*paths):
        if name in [Path(path).name for path in paths[where]]:
            raise PermissionError(errno.EACCES, "Access is denied")

    watch(patch, refuse, ("replace", "rename", "unlink"))


@pytest.mark.parametrize("where", [slice(None), slice(-1, None)])
@pytest.mark.parametrize("name", ["first", "last", "stale1", "stale2"])
def test_a_locked_file_changes_nothing(name, where, out, monkeypatch):
    os.utime(out / "first", (1e9, 1e9))
    lock(monkeypatch, name, where)
    with pytest.raises(fp.InputError, match=f"{name}, .*Close it.*Nothing was changed") as caught:
        write(out)
    assert isinstance(caught.value, PermissionError)
    assert (held(out), (out / "first").stat().st_mtime) == (OLD, 1e9)


def test_a_failed_undoing_is_admitted(out, monkeypatch):
    lock(monkeypatch, "last")
    watch(monkeypatch, lambda _, to: to.name == "last" and lock(monkeypatch, "first"), ["replace"])
    with pytest.raises(fp.InputError, match=r"first.* could not be put back"):
        write(out)
    assert held(out) == OLD | {"first": "new"}


@pytest.mark.parametrize("call", range(7))
def test_a_full_disk_changes_nothing(call, out, monkeypatch):
    calls = count()

    def fill_up(_):
        if next(calls) >= call:
            raise OSError(errno.ENOSPC, "No space left on device")

    watch(monkeypatch, fill_up, ["fsync"])
    with pytest.raises(OSError, match=r"No space left on device\. Nothing was changed") as caught:
        write(out)
    assert (held(out), caught.value.errno) == (OLD, errno.ENOSPC)
    with pytest.raises(OSError, match="No space"):
        write(out / "a" / "b")
    assert held(out) == OLD


@posix
@pytest.mark.parametrize("is_locked", [False, True])
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_signals_at_every_step_wait_until_the_folder_is_whole(name, is_locked, out, monkeypatch):
    number = getattr(signal, name)
    earlier = signal.signal(number, signal.default_int_handler)
    try:
        with monkeypatch.context() as patch:
            lock(patch, "stale2" if is_locked else "")
            watch(patch, lambda *_: signal.raise_signal(number))
            with pytest.raises(KeyboardInterrupt):
                write(out)
    finally:
        assert signal.signal(number, earlier) is signal.default_int_handler
    assert held(out) == (OLD if is_locked else NEW)


@posix
@pytest.mark.parametrize("is_locked", [False, True])
def test_modes_and_links_are_kept(is_locked, out, tmp_path, monkeypatch):
    (out / "last").chmod(0o600)
    for name in ("first", "stale1"):
        (out / name).rename(tmp_path / name)
        (out / name).symlink_to(tmp_path / name)
    if is_locked:
        lock(monkeypatch, "stale2")
        with pytest.raises(fp.InputError):
            write(out)
    else:
        write(out)
    assert held(out) == (OLD if is_locked else NEW)
    assert ((out / "first").is_symlink(), (out / "stale1").is_symlink()) == (True, is_locked)
    assert (out / "last").stat().st_mode & 0o777 == 0o600
    assert sorted(os.listdir(tmp_path)) == ["first", "out", "stale1"]


@pytest.mark.slow
@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize("then", ["write", "refuse", "simulate"])
def test_the_next_run_clears_up_after_a_killed_one(step, then, tmp_path):
    out = tmp_path / "out"
    program = f"""
import os, pathlib, sys
from fa_rotations_priorimax.tables.writing import write_files
os.{step} = lambda *_: os._exit(9)
write_files({{pathlib.Path(sys.argv[1], name): "answers" for name in "ab"}})
"""
    root = Path(fp.__file__).parents[1]
    assert subprocess.run([sys.executable, "-c", program, out], cwd=root).returncode == 9
    assert list(out.glob(".*.tmp"))
    if then == "write":
        writing.write_files({out / "left": ""})
    elif then == "simulate":
        experiment._claim(out, Design())
    else:
        (out / "report.html").touch()
        with pytest.raises(FileExistsError):
            report_folder.check_destination(out, False)
    assert len(os.listdir(out)) == 1


def test_only_our_temporary_files_are_cleared(tmp_path):
    others = [".notes.txt.0123abcd.tmp", ".scores.csv.tmp"]
    for name in (*others, ".scores.csv.0123abcd.tmp"):
        (tmp_path / name).touch()
    report_folder.check_destination(tmp_path, False)
    assert sorted(os.listdir(tmp_path)) == others


@pytest.mark.parametrize("as_on_windows", [False, True])
def test_runs_take_turns(as_on_windows, tmp_path, monkeypatch):
    out, inside = tmp_path / "new" / "out", []
    if as_on_windows:
        if not os.path.isdir("/proc/self/fd"):
            pytest.skip("needs a list of the open files")
        out.mkdir(parents=True)

        def refuse_if_open(path):
            if path.resolve() in [link.resolve() for link in Path("/proc/self/fd").iterdir()]:
                raise PermissionError

        monkeypatch.setattr(locking, "_lock", locking._by_open_file)
        watch(monkeypatch, refuse_if_open, ["unlink"])
        (out / locking.LOCK_FILE).touch()  # Of a run that was killed.

    def run(text, check=lambda: None):
        writing.write_files({out / "a": text, out / "b": text}, check)

    def start_another():
        inside.append(pool.submit(run, "second"))
        time.sleep(0.05)
        assert not inside[0].done()

    with ThreadPoolExecutor() as pool:
        run("first", start_another)
        inside[0].result()
    assert held(out) == {"a": "second", "b": "second"}


def test_nobody_waits_for_ever(out, monkeypatch):
    monkeypatch.setattr(locking, "_PATIENCE", 0)
    with locking.locked(out), pytest.raises(fp.InputError, match="Another run is writing"):
        write(out)
    assert held(out) == OLD


@posix
def test_a_disk_without_locks_is_still_written(out, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("fcntl.flock", unsupported)
    write(out)
    assert held(out) == NEW


def arrive_first(patch, rival):
    """Let another run write between this one's first look at the folder and its writing."""
    real = writing.holding

    def holding(paths):
        patch.setattr(writing, "holding", real)
        rival()
        return real(paths)

    patch.setattr(writing, "holding", holding)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("demo --out o", "o/items.csv"),
        ("columns responses.csv --out o/items.csv", "o/items.csv"),
        ("items items.csv --out o", "o/heatmap.png"),
        ("analyse responses.csv --items items.csv --out o", "o/report.html"),
        ("check --init o/scale.toml", "o/scale.toml"),
    ],
)
def test_the_later_of_two_runs_is_refused(command, name, folder, monkeypatch, capsys):
    arrive_first(monkeypatch, lambda: Path(name).write_text("rival"))
    assert main(command.split()) == 2
    assert "already exists" in capsys.readouterr().err
    assert held(folder / "o") == {Path(name).name: "rival"}


def test_two_designs_cannot_claim_one_folder(tmp_path, monkeypatch):
    arrive_first(monkeypatch, lambda: experiment._claim(tmp_path, Design(seed=1)))
    with pytest.raises(fp.InputError, match="seed"):
        experiment._claim(tmp_path, Design(seed=2))


@pytest.mark.slow
def test_a_report_replaces_another_whole_or_not_at_all(demo, tmp_path, monkeypatch):
    key = demo.items[["scale"]]
    old, new = fp.confirm(demo.responses, key), fp.analyse(demo.responses, key)
    out = tmp_path / "out"
    fp.report.save(old, out)
    before = held(out)
    with monkeypatch.context() as patch:
        lock(patch, report_folder.lavaan_files.DATA)
        with pytest.raises(fp.InputError, match="Close it"):
            fp.report.save(new, out, overwrite=True)
    assert held(out) == before
    arrive_first(monkeypatch, lambda: fp.report.save(old, tmp_path / "both"))
    fp.report.save(new, tmp_path / "both", overwrite=True)
    fp.report.save(new, tmp_path / "alone")
    assert held(tmp_path / "both").keys() == held(tmp_path / "alone").keys()
