"""The pytest plugin. Every run loads it, so it imports nothing until it meets a scale file."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

# Other tools may have files of these names, so the text has to mention ours.
_MARKS = {"scale.toml": rb"scales", "pyproject.toml": rb"tool\.priorimax\b|priorimax\.scales"}


def pytest_collect_file(file_path: Path, parent: Any) -> Any:
    """Turn each rule of a scale file into a test."""
    mark = _MARKS.get(file_path.name)
    if mark is None or not re.search(mark, file_path.read_bytes().replace(b"\0", b"")):
        return None
    from .pytest_items import ScaleFile

    return ScaleFile.from_parent(parent, path=file_path)
