"""Replacing and removing several files, all of them or none."""

from __future__ import annotations

import errno
import os
import re
import secrets
import shutil
import stat
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from ..core.errors import InputError, listing
from .locking import locked

UNCHANGED = "Nothing was changed."
# Releases up to 0.3.0 left out the mark, so theirs are known only by the name of their file.
_TEMPORARY = re.compile(r"\.(?P<name>.+?)(?P<mark>\.priorimax)?\.[0-9a-f]{8}\.tmp")


class LockedFileError(PermissionError, InputError):
    """A file cannot be replaced, as when it is open in another program on Windows."""


@contextmanager
def holding(paths: Collection[Path]) -> Iterator[None]:
    """Keep other runs out of these files' folders, and clear what a killed run left there."""
    names = {path.name for path in paths}
    present = filter(Path.is_dir, {path.parent for path in paths})
    folders = {(folder.stat().st_dev, folder.stat().st_ino): folder for folder in present}
    with ExitStack() as stack:
        for _, folder in sorted(folders.items()):  # In one order, or two runs wait for each other.
            held = stack.enter_context(locked(folder))
            for path in folder.glob(".*.tmp") if held else ():
                found = _TEMPORARY.fullmatch(path.name)
                if found and (found["mark"] or found["name"] in names):
                    _discard(path)
        yield


@contextmanager
def explaining(path: Path, outcome: str = UNCHANGED) -> Iterator[None]:
    """Say which file could not be written or replaced, and what to do about it."""
    try:
        yield
    except OSError as error:
        refused = isinstance(error, PermissionError) or error.errno == errno.EBUSY
        if refused and path.exists() and os.access(path.parent, os.W_OK):
            raise LockedFileError(
                f"Cannot replace {path}, which is open in another program or is protected. "
                f"Close it, then try again. {outcome}"
            ) from error
        cause = f"Cannot write {path}: {error.strerror or error}. {outcome}"
        raise (OSError(error.errno, cause) if error.errno else OSError(cause)) from error


def replace_all(files: Mapping[Path, bytes], stale: Iterable[Path]) -> None:
    """Put the files in place and remove the stale ones, or leave everything as it was.

    The old files are copied and not moved aside, so that one which is locked is never touched,
    and a run that is killed leaves no name without its file.
    """
    paths = [*files, *(path for path in stale if path not in files and os.path.lexists(path))]
    with ExitStack() as cleanup:

        def temporary(path: Path) -> Path:
            name = path.with_name(f".{path.name}.priorimax.{secrets.token_hex(4)}.tmp")
            cleanup.callback(_discard, name)
            return name

        new = {path: temporary(path) for path in files}
        undoable = paths if len(paths) > 1 else []  # A single step cannot stop halfway.
        old = {path: temporary(path) for path in undoable if os.path.lexists(path)}
        for path in paths:
            with explaining(path):
                if path in new:
                    _write(new[path], files[path], like=path)
                if path in old:
                    _copy(path, old[path])
        try:
            for path in paths:
                with explaining(path):
                    _put(new.get(path), path)
        except BaseException:
            done = [path for path in undoable if not os.path.lexists(new.get(path, path))]
            _undo(done, old)
            raise


def _write(path: Path, content: bytes, like: Path) -> None:
    with path.open("xb") as file:
        if like.exists():
            shutil.copymode(like, path)
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _copy(path: Path, copy: Path) -> None:
    if path.is_symlink():
        copy.symlink_to(os.readlink(path))
        return
    status = path.stat()
    _write(copy, path.read_bytes(), like=path)
    with suppress(OSError):
        os.utime(copy, ns=(status.st_atime_ns, status.st_mtime_ns))


def _put(source: Path | None, path: Path) -> None:
    if source is None:
        os.unlink(path)
    else:
        os.replace(source, path)


def _undo(paths: Iterable[Path], copies: Mapping[Path, Path]) -> None:
    stuck = []
    for path in paths:
        try:
            _put(copies.get(path), path)
        except OSError:
            stuck.append(path)
    if stuck:
        raise LockedFileError(
            f"Writing failed, and {listing(stuck)} could not be put back, so old and new files "
            "are mixed. Close any that are open in another program, then write them all again."
        )


def _discard(path: Path) -> None:
    with suppress(OSError):
        try:
            os.unlink(path)
        except PermissionError:  # Windows deletes no file that is read-only.
            if not path.is_symlink():
                path.chmod(stat.S_IWRITE)
            os.unlink(path)
