"""Writing files whole or not at all, and never over others unasked."""

from __future__ import annotations

import csv
import os
import re
import signal
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from numbers import Number
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from ..core.errors import ExistingFileError, InputError, listing
from .replacing import explaining, holding, replace_all

if TYPE_CHECKING:
    import pandas as pd

_STANDARD_STREAMS = {"/dev/stdout": "/dev/fd/1", "/dev/stderr": "/dev/fd/2"}


def csv_text(table: pd.DataFrame, corner: str) -> str:
    """Return a table as CSV at full precision, with text that no spreadsheet will run."""
    # The check reports a failure to load pandas through this module.
    import pandas as pd

    from .cells import protect

    def cell(value: Any) -> Any:
        if pd.isna(value):
            return ""
        return value if isinstance(value, Number) else protect(str(value))

    # Before Python 3.13, only the characters that end its lines make the writer quote a cell.
    lines: list[str] = []
    writer = csv.writer(SimpleNamespace(write=lines.append), lineterminator="\r\n")
    writer.writerow([corner, *map(cell, table.columns)])
    writer.writerows(map(cell, row) for row in table.itertuples(name=None))
    text = "".join(f"{line[:-2]}\n" for line in lines)
    return text if text.isascii() else "\ufeff" + text  # Excel needs the mark to see UTF-8.


def check_free(paths: Iterable[Path], remedy: str) -> None:
    """Refuse to go on if any of these files exists."""
    taken = [path for path in paths if os.path.lexists(path)]
    if taken:
        verb = "exists" if len(taken) == 1 else "exist"
        raise ExistingFileError(f"Not replacing {listing(taken)}, which already {verb}. {remedy}")


def check_folder(folder: Path) -> None:
    """Refuse, before long work begins, a folder that could not be made or written."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise InputError(f"Cannot write into {folder}: {nearest} is not a writable folder.")


def is_stream(path: Path) -> bool:
    """Tell whether a path is a pipe, a device or an open descriptor, which is never replaced."""
    return _descriptor(path) is not None or (
        path.exists() and not (path.is_file() or path.is_dir())
    )


def write_files(
    files: Mapping[Path, str | bytes],
    check: Callable[[], None] = lambda: None,
    stale: Callable[[], Iterable[Path]] = tuple,
) -> None:
    """Write all the files and remove those that `stale` names, or change nothing.

    `check` raises to refuse. Both are called once no other run can write into the folders.
    A pipe or a device is written to directly, once the files are in place.
    """
    contents = {p: text.encode() if isinstance(text, str) else text for p, text in files.items()}
    streams = {path: contents.pop(path) for path in files if is_stream(path)}
    targets = {path.resolve(): content for path, content in contents.items()}
    with _making_folders(targets), holding([*contents, *targets]):
        check()
        for path in filter(Path.is_dir, targets):
            raise InputError(f"Cannot write {path}, which is a folder. Give a file's name.")
        with _postponing_signals():
            replace_all(targets, stale())
    for path, content in streams.items():
        _append(path, content)


def append_text(path: Path, text: str) -> None:
    """Add a block of text to a file, after a blank line, or send it down a pipe."""
    with explaining(path):
        if not is_stream(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            text = f"\n{text}" if path.is_file() and path.stat().st_size else text
    _append(path, text.encode())


def withdraw(path: Path) -> bool:
    """Remove a file or, in a folder that forbids that, empty it. Tell whether either worked."""
    for step in (Path.unlink, lambda file: os.truncate(file, 0)):
        with suppress(OSError):
            step(path.resolve())
            return True
    return False


@contextmanager
def handling_termination(handler: Callable[[int, Any], None], *also: str) -> Iterator[None]:
    """Call a handler, for a while, when the process is told to end or loses its terminal."""
    is_main = threading.current_thread() is threading.main_thread()
    names = ("SIGTERM", "SIGHUP", *also) if is_main else ()
    with ExitStack() as stack:
        for number in [getattr(signal, name) for name in names if hasattr(signal, name)]:
            if (earlier := signal.getsignal(number)) not in (signal.SIG_IGN, None):
                stack.callback(signal.signal, number, earlier)
                signal.signal(number, handler)
        yield


@contextmanager
def _postponing_signals() -> Iterator[None]:
    def postpone(number: int, _: object) -> None:
        later.callback(signal.raise_signal, number)

    with ExitStack() as later, handling_termination(postpone, "SIGINT", "SIGBREAK"):
        yield


@contextmanager
def _making_folders(paths: Iterable[Path]) -> Iterator[None]:
    """Make the folders that these files need, and take them away again after a failure."""
    needs = {above: path for path in paths for above in path.parents if not os.path.exists(above)}
    missing = sorted(needs)
    try:
        for folder in missing:
            with explaining(needs[folder]):
                folder.mkdir(exist_ok=True)
        yield
    except BaseException:
        for folder in reversed(missing):
            with suppress(OSError):  # Another run may have filled it.
                folder.rmdir()
        raise


def _descriptor(path: Path) -> int | None:
    name = _STANDARD_STREAMS.get(path.as_posix(), path.as_posix())
    found = re.fullmatch(r"/(?:dev|proc/self)/fd/(\d+)", name)
    return int(found[1]) if found else None


def _append(path: Path, content: bytes) -> None:
    # Opened anew, a redirected standard output would lose its place in the file.
    descriptor = _descriptor(path)
    with (
        explaining(path, "It may be incomplete."),
        path.open("ab") if descriptor is None else open(os.dup(descriptor), "wb") as file,
    ):
        file.write(content)
