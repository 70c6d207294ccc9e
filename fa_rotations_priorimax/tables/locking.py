"""Letting one run at a time into a folder. A lock ends with its process, however that ends."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from ..core.errors import InputError

LOCK_FILE = ".priorimax.lock"  # Only on Windows, and only while the folder is held.
_PATIENCE = 30  # Seconds.


@contextmanager
def locked(folder: Path) -> Iterator[bool]:
    """Wait for a folder and hold it. Yield False where it cannot be locked, and go on without."""
    deadline = time.monotonic() + _PATIENCE
    with ExitStack() as stack:
        while True:
            try:
                held = stack.enter_context(_lock(folder))
            except (BlockingIOError, FileExistsError):
                if time.monotonic() < deadline:
                    time.sleep(0.02)
                    continue
                raise InputError(
                    f"Another run is writing into {folder}. Let it finish, then try again."
                ) from None
            except OSError:
                held = False
            break
        yield held


@contextmanager
def _by_open_file(folder: Path) -> Iterator[bool]:
    """Windows deletes no file that is open, so a lock file that can be deleted has no owner."""
    path = folder / LOCK_FILE
    with suppress(OSError):
        os.unlink(path)
    try:
        with path.open("xb"):
            yield True
    finally:
        with suppress(OSError):
            os.unlink(path)


if sys.platform == "win32":
    _lock = _by_open_file
else:
    import fcntl

    @contextmanager
    def _lock(folder: Path) -> Iterator[bool]:
        with ExitStack() as stack:
            descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
            stack.callback(os.close, descriptor)
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            stack.callback(fcntl.flock, descriptor, fcntl.LOCK_UN)  # A forked child shares it.
            yield True
