"""Messages from the shared readers, reworded to name a scale file's keys and not flags."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from ..core.errors import PriorimaxWarning, warn
from ..pipeline.settings import OPTIONS
from .config import KEYS
from .locating import FILE_NAME
from .state.scale_spec import ScaleSpec

_KEY_OF = {f"--{key.replace('_', '-')}": key for key in KEYS} | {
    option.flag: option.key for option in OPTIONS.values()
}
_PYTHON = r"\w+=(?:'[^']*'|\[[^\]]*\]|[\w.]*\w)?"
_VALUE = r"""'[^']*'|"[^"]*"|-?\d+(?:\.\d+)?(?:,-?\d+(?:\.\d+)?)*\b|all\b"""
# A flag, with the other spellings that a message gives before or after it.
_FLAG = re.compile(
    rf"(?:(?:{_PYTHON}|\b\w+_\w+),? or )?(?<![\w-])(?P<flag>--[a-z][a-z-]+)"
    rf"(?: (?P<value>{_VALUE}))?"
    rf"(?: in the command|,? or {_PYTHON}| \((?:{_PYTHON}|in (?:a scale file|scale.toml)[^)]*)\))*"
)
# An option on a line of its own, which the message goes on to spell as a key.
_TO_PASTE = re.compile(r"in this option:\n +--.*\nIn scale.toml or Python it is ")


def in_keys(message: str) -> str:
    """Return a message with each flag that ``check`` lacks replaced by its key.

    Examples
    --------
    >>> in_keys("If so, add --missing 99.")
    'If so, add missing = [99] in scale.toml.'
    """
    once = iter([f" in {FILE_NAME}"])

    def key_for(found: re.Match[str]) -> str:
        key, value = _KEY_OF.get(found["flag"]), found["value"]
        if key is None:
            return found[0]
        if KEYS[key] is bool:
            value = "true"
        elif value and KEYS[key] is list:
            value = f"[{value}]"
        elif value and KEYS[key] is str and value[0] not in "'\"":
            value = f'"{value}"'
        where = next(once, "")
        return f"{key} = {value}{where}" if value else f"the key {key}{where}"

    return _FLAG.sub(key_for, _TO_PASTE.sub(f"in {FILE_NAME}: ", message))


@contextmanager
def speaking_of(scale: ScaleSpec) -> Iterator[None]:
    """Name the scale in errors, and its file's keys in errors and warnings."""
    caught: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", PriorimaxWarning)
            yield
    except ValueError as error:
        raise ValueError(f"Scale {scale.name}: {in_keys(str(error))}") from error
    finally:
        for one in caught:
            if issubclass(one.category, PriorimaxWarning):
                warn(in_keys(str(one.message)))
            else:
                warnings.warn_explicit(one.message, one.category, one.filename, one.lineno)
