"""What each setting is called: the one table of names, and how a message writes them."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

# The settings whose flag is not their name in the code. The flag of sample_size is --sample-size.
FLAG_NAMES = {
    "correct": "continuity",
    "h": "tau_weight",
    "n_factors": "factors",
    "n_jobs": "jobs",
    "n_observations": "sample_size",
    "n_permutations": "permutations",
    "n_resamples": "bootstrap",
    "n_starts": "starts",
    "random_state": "seed",
    "rows": "pairwise",
}
# What a flag that is only off or on stands for.
SWITCHES = {"rows": ("complete", "pairwise")}

_FILE_OF_KEYS: ContextVar[str | None] = ContextVar("file_of_keys", default=None)
_FORMS: ContextVar[dict[str, str] | None] = ContextVar("forms", default=None)


def spelled(name: str, value: object = None) -> str:
    """Return how the user writes a setting, with a value for it if one is suggested.

    Examples
    --------
    >>> spelled("missing", [99]), spelled("orthogonal", True)
    ('--missing 99', '--orthogonal (orthogonal=True)')
    >>> with as_keys_of("scale.toml"):
    ...     spelled("missing", [99]), spelled("n_factors")
    ('missing = [99] in scale.toml', 'the key factors in scale.toml')
    >>> with through("extraction.correlate", "rows"):
    ...     spelled("rows", True)
    'pairwise=True in fp.extraction.correlate (pass its result here)'
    """
    word, form = FLAG_NAMES.get(name, name), (_FORMS.get() or {}).get(name, "{usual}")
    keyword = f"{word}={'' if value is None else repr(value)}"
    return form.format(usual=_usual(name, word, value), keyword=keyword, name=name, value=value)


def _usual(name: str, word: str, value: object) -> str:
    if file := _FILE_OF_KEYS.get():
        typed = json.dumps(value, ensure_ascii=False)
        return f"the key {word} in {file}" if value is None else f"{word} = {typed} in {file}"
    flag = f"--{word.replace('_', '-')}"
    if isinstance(value, bool):
        return f"{flag if value else f'--no-{flag[2:]}'} ({word}={value})"
    if word == "rotation" and value:  # Some hosts call it the method.
        return f'the rotation "{value}" ({flag} {value})'
    if value is None:
        return f"{flag} ({' or '.join(f'{own}=' for own in dict.fromkeys((word, name)))})"
    if isinstance(value, list) and isinstance(value[0], str):
        return f'{flag} "{"|".join(value)}"'
    typed = ",".join(map(str, value)) if isinstance(value, list) else str(value)
    # argparse takes -1,0,1 and -1e-05 for flags, unless they follow an equals sign.
    return f"{flag}{'=' if re.match('-.*[,e]', typed) else ' '}{typed}"


@contextmanager
def respelled(form: str, *names: str) -> Iterator[None]:
    """Have `spelled` write in another form some settings that the caller lacks, in this thread.

    The form may hold {usual}, {keyword}, {name} and {value}. It is empty where the setting cannot
    be given at all. The outermost caller, which is the user's, has the last word.
    """
    token = _FORMS.set(dict.fromkeys(names, form) | (_FORMS.get() or {}))
    try:
        yield
    finally:
        _FORMS.reset(token)


def through(function: str, *names: str) -> AbstractContextManager[None]:
    """Have `spelled` send the user to a function that has these settings, and prepares an input."""
    return respelled(f"{{keyword}} in fp.{function} (pass its result here)", *names)


@contextmanager
def as_keys_of(file: str) -> Iterator[None]:
    """Have `spelled` write settings as the keys of a file, and not as flags, in this thread."""
    token = _FILE_OF_KEYS.set(file)
    try:
        yield
    finally:
        _FILE_OF_KEYS.reset(token)
