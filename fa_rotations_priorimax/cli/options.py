"""Options that several subcommands take. All but the files come from `pipeline.settings`."""

from __future__ import annotations

import argparse
from functools import partial
from pathlib import Path
from typing import Any

from ..pipeline.settings import OPTIONS, PRIOR

_PLACEHOLDERS = {int: "N", float: "X", str: "NAME", list: "LIST"}


def add_prior_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that say where the items and the prior come from."""
    add = add_settings(parser, PRIOR).add_argument
    add("--items", type=Path, metavar="FILE", help="a table with the columns item, text and scale")
    add("--prior", type=Path, metavar="FILE", help="item similarities, in place of the texts' own")


def add_output_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that say where a report goes."""
    add = parser.add_argument_group("output").add_argument
    add("--out", type=Path, metavar="DIR", help="write a web page, a Word file and CSV tables here")
    add("--overwrite", action="store_true", help="replace the files of an earlier --out")


def add_settings(parser: argparse.ArgumentParser, title: str) -> argparse._ArgumentGroup:
    """Add the flag of every setting in one group, and return the group."""
    group = parser.add_argument_group(title)
    for name, option in OPTIONS.items():
        if option.group == title:
            add_setting(group, name)
    return group


def add_setting(parser: argparse._ActionsContainer, name: str) -> None:
    """Add the flag of one setting."""
    option = OPTIONS[name]
    how: dict[str, Any] = {"type": option.kind, "metavar": _PLACEHOLDERS.get(option.kind)}
    if option.word:
        how["type"] = partial(_number_or, option.word)
    elif option.kind is list:
        how |= {"type": str, "action": "append"}
    elif option.kind is bool:
        negatable = name in ("normalize", "oblique", "recoded")  # Their defaults vary.
        how = {"action": argparse.BooleanOptionalAction if negatable else "store_true"}
    parser.add_argument(option.flag, dest=name, default=None, help=option.help, **how)


def _number_or(word: str, typed: str) -> int | str:
    try:
        return word if typed == word else int(typed)
    except ValueError:
        raise argparse.ArgumentTypeError(f"give a whole number or {word}, not {typed!r}") from None


def given_settings(args: argparse.Namespace) -> dict[str, Any]:
    """Return the settings that the user typed, by their names in Python."""
    typed = {name: getattr(args, name, None) for name in OPTIONS}
    if typed["missing"]:
        typed["missing"] = [code.strip() for codes in typed["missing"] for code in codes.split(",")]
    return {name: OPTIONS[name].value(value) for name, value in typed.items() if value is not None}
