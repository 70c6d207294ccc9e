"""The pytest plugin. Every run loads it, so it imports nothing heavy until it meets our file."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from .locating import FILE_NAMES, is_ours
from .workflow_commands import PROPERTY


def pytest_collect_file(file_path: Path, parent: Any) -> Any:
    """Turn each rule of a scale file into a test."""
    if file_path.name not in FILE_NAMES or not is_ours(file_path):
        return None
    from .pytest_items import ScaleFile

    return ScaleFile.from_parent(parent, path=file_path)


def pytest_terminal_summary(terminalreporter: Any) -> None:
    """Print the rules' annotations. They come with the reports, as those may be a worker's."""
    reports = [*terminalreporter.getreports("failed"), *terminalreporter.getreports("passed")]
    properties = [pair for report in reports for pair in getattr(report, "user_properties", ())]
    if lines := [value for name, value in properties if name == PROPERTY]:
        terminalreporter.write_line("\n".join(["", *dict.fromkeys(lines)]))
