"""Writing files whole or not at all, and never over others unasked."""

from __future__ import annotations

import csv
import io
import os
import re
import secrets
import shutil
import signal
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from numbers import Number
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..core.errors import ExistingFileError, InputError, listing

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

    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow([corner, *map(cell, table.columns)])
    writer.writerows(map(cell, row) for row in table.itertuples(name=None))
    text = buffer.getvalue()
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


def write_files(files: Mapping[Path, str | bytes]) -> None:
    """Write every file under a temporary name, then move them all into place.

    A pipe or a device is written to directly, once the files are in place.
    """
    contents = {p: text.encode() if isinstance(text, str) else text for p, text in files.items()}
    streams = {path: contents.pop(path) for path in files if is_stream(path)}
    postponed: list[int] = []
    try:  # To end halfway would leave temporary files behind.
        with handling_termination(lambda number, _: postponed.append(number)):
            _replace(contents)
    finally:
        if postponed:
            signal.raise_signal(postponed[0])
    for path, content in streams.items():
        _append(path, content)


def append_text(path: Path, text: str) -> None:
    """Add a block of text to a file, after a blank line, or send it down a pipe."""
    if not is_stream(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        text = "\n" * (path.is_file() and path.stat().st_size > 0) + text
    _append(path, text.encode())


@contextmanager
def handling_termination(handler: Callable[[int, Any], None]) -> Iterator[None]:
    """Call a handler, for a while, when the process is told to end or loses its terminal."""
    names = ("SIGTERM", "SIGHUP") if threading.current_thread() is threading.main_thread() else ()
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    previous = {
        number: signal.signal(number, handler)
        for number in numbers
        if signal.getsignal(number) not in (signal.SIG_IGN, None)
    }
    try:
        yield
    finally:
        for number, earlier in previous.items():
            signal.signal(number, earlier)


def _descriptor(path: Path) -> int | None:
    name = _STANDARD_STREAMS.get(path.as_posix(), path.as_posix())
    found = re.fullmatch(r"/(?:dev|proc/self)/fd/(\d+)", name)
    return int(found[1]) if found else None


def _append(path: Path, content: bytes) -> None:
    # Opened anew, a redirected standard output would lose its place in the file.
    descriptor = _descriptor(path)
    with path.open("ab") if descriptor is None else open(os.dup(descriptor), "wb") as file:
        file.write(content)


def _replace(files: Mapping[Path, bytes]) -> None:
    staged: dict[Path, Path] = {}
    made: list[Path] = []
    try:
        for path, content in files.items():
            path = path.resolve()
            if path.is_dir():
                raise InputError(f"Cannot write {path}, which is a folder. Give a file's name.")
            for folder in reversed([p for p in path.parents if not p.exists()]):
                folder.mkdir()
                made.append(folder)
            staged[path] = path.with_name(f".{path.name}.{secrets.token_hex(4)}.tmp")
            with staged[path].open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if path.exists():
                shutil.copymode(path, staged[path])
    except BaseException:
        for temporary in staged.values():
            temporary.unlink(missing_ok=True)
        for folder in reversed(made):
            folder.rmdir()
        raise
    try:
        _move(staged)
    except KeyboardInterrupt:  # Too late to stop: a mix of old and new files would mislead.
        _move(staged)
        raise


def _move(staged: Mapping[Path, Path]) -> None:
    for path, temporary in staged.items():
        if temporary.exists():
            temporary.replace(path)
