"""What each setting is called: the one table of names, and how a message writes them."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import contextmanager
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


def spelled(name: str, value: object = None) -> str:
    """Return how the user writes a setting, with a value for it if one is suggested.

    Examples
    --------
    >>> spelled("missing", [99]), spelled("orthogonal", True)
    ('--missing 99', '--orthogonal (orthogonal=True)')
    >>> with as_keys_of("scale.toml"):
    ...     spelled("missing", [99]), spelled("n_factors")
    ('missing = [99] in scale.toml', 'the key factors in scale.toml')
    """
    word = FLAG_NAMES.get(name, name)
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
    # argparse takes -1,0,1 for a flag, unless it follows an equals sign.
    return f"{flag}{'=' if typed.startswith('-') and ',' in typed else ' '}{typed}"


@contextmanager
def as_keys_of(file: str) -> Iterator[None]:
    """Have `spelled` write settings as the keys of a file, and not as flags, in this thread."""
    token = _FILE_OF_KEYS.set(file)
    try:
        yield
    finally:
        _FILE_OF_KEYS.reset(token)
