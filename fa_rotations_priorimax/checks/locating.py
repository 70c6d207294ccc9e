"""Finding a scale file, and telling ours from another tool's. pytest may load this in any run."""

from __future__ import annotations

import re
import shlex
import sys
from pathlib import Path
from typing import Any

from ..core.errors import MissingFileError

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

FILE_NAME = "scale.toml"
FILE_NAMES = (FILE_NAME, "pyproject.toml")
SOURCES = ("responses", "correlations", "loadings")

_NAMES_A_FILE = re.compile(r".+\.\w{2,8}")
_OUR_HEADING = re.compile(r"^\s*\[\s*tool\.priorimax\b", re.MULTILINE)
_OUR_TABLE = re.compile(rf"^\s*\[scales\..*^\s*({'|'.join(SOURCES)})\s*=", re.MULTILINE | re.DOTALL)


def locate(folder: Path | None) -> Path:
    """Return the scale file of a folder.

    With no folder, look in the working folder and then upwards, as far as the repository's root.
    """
    start = folder or Path()
    folders = [start]
    while folder is None and not (folders[-1] / ".git").exists():
        if (above := folders[-1] / "..").resolve() == folders[-1].resolve():
            break
        folders.append(above)
    found = [place / name for place in folders for name in FILE_NAMES if (place / name).is_file()]
    # A faulty file at hand must be reported, and not passed over for a sound one further up.
    at_hand = [path for path in found if path.parent == start and path.name == FILE_NAME]
    candidates = [path for path in found if is_ours(path)]
    if at_hand and not (candidates and candidates[0].parent == start):
        return at_hand[0]
    if candidates:
        return candidates[0]
    where = "" if folder is None else f" {shlex.quote(str(folder))}"
    raise MissingFileError(
        f"There is no {FILE_NAME}, and no pyproject.toml with [tool.priorimax], in "
        f"{start.resolve()}{' or above it' * (folder is None)}. Run "
        f"`priorimax check --init{where}` to start one."
    )


def is_ours(path: Path) -> bool:
    """Tell whether a TOML file is meant to describe scales, even if it has mistakes."""
    try:
        text = path.read_bytes().replace(b"\0", b"").decode("utf-8-sig", errors="ignore")
    except OSError:
        return False
    if "priorimax" not in text and "scales" not in text:
        return False
    try:
        document = tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        return bool(_OUR_HEADING.search(text) or _OUR_TABLE.search(text))
    if "priorimax" in _table(document.get("tool")):
        return bool(document["tool"]["priorimax"])
    return path.name != "pyproject.toml" and any(
        _NAMES_A_FILE.fullmatch(value)
        for scale in _table(document.get("scales")).values()
        for key, value in _table(scale).items()
        if key in (*SOURCES, "items", "prior") and isinstance(value, str)
    )


def _table(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}
