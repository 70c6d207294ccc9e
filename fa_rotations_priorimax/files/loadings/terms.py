"""The word lists of ``words.toml``, and what a table's words say of it."""

from __future__ import annotations

import re
import sys
from functools import cache
from importlib.resources import files

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib


@cache
def _lists() -> dict[str, dict[str, list[str]]]:
    return tomllib.loads(files(__package__).joinpath("words.toml").read_text("utf-8"))


@cache
def words(name: str) -> re.Pattern[str]:
    """Return a list, such as ``"title.loadings"``, as one pattern that matches any of its words."""
    section, key = name.split(".")
    return re.compile(f"(?:{'|'.join(_lists()[section][key])})", re.IGNORECASE)


def is_oblique(text: str) -> bool | None:
    """Return what some words say about the rotation, if anything. In doubt, it is oblique."""
    if words("rotation.oblique").search(text):
        return True
    if words("rotation.orthogonal").search(text):
        return False
    return True if "pattern" in text.lower() else None


def factor_number(heading: str) -> int | None:
    """Return the number in a name that programs give to factors, such as ``MR2`` or ``[,2]``."""
    stems = f"{words('heading.factor_word').pattern}|{words('heading.factor_prefix').pattern}"
    found = re.fullmatch(rf"(?:{stems})?[ ._]?\[?,?(?P<n>\d+),?[\]*]?", heading, re.IGNORECASE)
    return int(found["n"]) if found else None


def is_companion(heading: str) -> bool:
    """Whether a heading names one of the columns that programs print beside the factors."""
    kinds = ("communality", "uniqueness", "companion", "counter")
    return any(words(f"heading.{kind}").fullmatch(heading) for kind in kinds)
