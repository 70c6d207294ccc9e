"""The package's errors and warnings, and the phrases that their messages share."""

from __future__ import annotations

import difflib
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from importlib import import_module
from numbers import Integral
from types import FrameType, ModuleType
from typing import Any

from .spelling import FLAG_NAMES

# This package, and those in which its functions may run.
_NOT_THE_USERS = (__name__.partition(".")[0], "contextlib", "pluggy", "sklearn", "factor_analyzer")
_QUIET = ContextVar("quiet", default=False)
_RECORD: ContextVar[list[str] | None] = ContextVar("record", default=None)
_NOTES: ContextVar[list[str] | None] = ContextVar("notes", default=None)


class PriorimaxWarning(UserWarning):
    """A result was produced, but something about it needs the user's attention."""


class InputError(ValueError):
    """The user's data, files or settings cannot be used. The message names the cause.

    Attributes
    ----------
    setting : str or None
        The setting at fault under its flag's name, such as ``sample_size``, where that is known.
    """

    setting: str | None = None

    def __init__(self, message: str = "", setting: str | None = None) -> None:
        super().__init__(message)
        self.setting = setting


class MissingFileError(FileNotFoundError, InputError):
    """A path that the user gave leads to no file."""


class ExistingFileError(FileExistsError, InputError):
    """Writing would replace a file that the user did not ask to replace."""


class MissingExtraError(ImportError, InputError):
    """What the user asked for needs an optional dependency."""


def warn(message: str) -> None:
    """Issue a `PriorimaxWarning` that points at the caller's line, not at this package."""
    if _QUIET.get():
        return
    if (record := _RECORD.get()) is not None:
        if message in record:
            return
        record.append(message)
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _NOT_THE_USERS:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, PriorimaxWarning, stacklevel=level)


def caution(message: str) -> None:
    """`warn` of what need not be a fault, unless `as_notes` takes that."""
    if (notes := _NOTES.get()) is None or _QUIET.get():
        warn(message)
    else:
        notes.append(message)


@contextmanager
def as_notes() -> Iterator[list[str]]:
    """Collect the messages of `caution`, so that none fails a build where warnings are errors."""
    notes: list[str] = []
    token = _NOTES.set(notes)
    try:
        yield notes
    finally:
        _NOTES.reset(token)


@contextmanager
def quiet() -> Iterator[None]:
    """Silence `warn` in this thread, for resamples that would each repeat the data's warnings."""
    token = _QUIET.set(True)
    try:
        yield
    finally:
        _QUIET.reset(token)


def is_quiet() -> bool:
    """Whether `warn` is silenced, so that a search for something to warn of can be spared."""
    return _QUIET.get()


@contextmanager
def recorded() -> Iterator[list[str]]:
    """Collect the messages of `warn` in this thread. Each is still issued, but only once."""
    messages: list[str] = []
    token = _RECORD.set(messages)
    try:
        yield messages
    finally:
        _RECORD.reset(token)


def each_warning_once() -> AbstractContextManager[object]:
    """Keep `warn` from repeating itself, and leave the messages to any outer `recorded`."""
    return recorded() if _RECORD.get() is None else nullcontext()


def require(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        package = module.partition(".")[0].replace("_", "-")
        raise MissingExtraError(
            f"{module} is needed here, but cannot be imported ({error}). Install it with "
            f"`pip install {package}`, or install the extra fa-rotations-priorimax[{extra}]."
        ) from error


def listing(names: Iterable[object], most: int = 12) -> str:
    """Join names for a message, counting those past the first ``most``."""
    texts = [str(name) for name in names]
    rest = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def suggestion(word: object, known: Iterable[str]) -> str:
    """Return ``" Did you mean 'x'?"`` for the closest known word, or nothing."""
    close = difflib.get_close_matches(str(word), list(known), n=1)
    return f" Did you mean {close[0]!r}?" if close else ""


def check_count(name: str, value: object, least: int = 1) -> int:
    """Return ``value`` if it is a whole number of at least ``least``."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        hint = " Here, pass count_factors(data).n_factors." * (str(value) == "coherence")
        raise InputError(
            f"{_both_names(name)} must be a whole number of at least {least}; got {value!r}.{hint}",
            _setting(name),
        )
    return int(value)


def check_flag(name: str, value: object) -> bool:
    """Return ``value`` if it is True or False. The text "false" would otherwise count as true."""
    if value not in (True, False):
        raise InputError(
            f"{_both_names(name)} must be True or False; got {value!r}.", _setting(name)
        )
    return bool(value)


def check_choice(name: str, value: Any, choices: Sequence[str]) -> str:
    """Return ``value`` if it is one of the choices."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(
            f"{_both_names(name)} must be {' or '.join(map(repr, choices))}; got {value!r}.",
            _setting(name),
        )
    return value


def _setting(name: str) -> str | None:
    """Return the flag's name of a setting that a message calls by its name, or by a phrase."""
    name = name.lower().removeprefix("the ").removeprefix("number of ").replace(" ", "_")
    if flag_name := FLAG_NAMES.get(name) or FLAG_NAMES.get(f"n_{name}"):
        return flag_name
    return name if name in FLAG_NAMES.values() or "_" not in name else None


def _both_names(name: str) -> str:
    return f"{FLAG_NAMES[name]} or {name}" if name in FLAG_NAMES and name != "rows" else name
