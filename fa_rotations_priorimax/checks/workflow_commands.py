"""The lines of output that GitHub Actions obeys. Every start of the command loads this."""

from __future__ import annotations

import os
import re
from pathlib import Path

PROPERTY = "priorimax_annotation"  # Of a test under pytest.

_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def is_github() -> bool:
    """Whether this is a step of a job in GitHub Actions."""
    return os.environ.get("GITHUB_ACTIONS") == "true"


def annotation(level: str, path: Path | None, line: int | None, title: str, message: str) -> str:
    """Return the command for an "error" or a "warning". A file outside the repository is left out.

    Examples
    --------
    >>> annotation("error", None, None, "a: b", "100%")
    '::error title=a%3A b::100%25'
    """
    root = Path(os.environ.get("GITHUB_WORKSPACE", "")).resolve()
    fields: dict[str, object] = {}
    if path and path.resolve().is_relative_to(root):
        fields = {"file": path.resolve().relative_to(root).as_posix(), "line": line}
    fields["title"] = title
    pairs = (
        f"{key}={str(value).translate(_IN_PROPERTY)}" for key, value in fields.items() if value
    )
    return f"::{level} {','.join(pairs)}::{message.translate(_IN_MESSAGE)}"


def inert(text: str) -> str:
    """Keep output from being obeyed: "::" is a command at the start of a line, "##[" anywhere."""
    if not is_github():
        return text
    return re.sub(r"((?:^|[\r\n])\s*)::", r"\1\\::", text).replace("##[", "##\\[")
