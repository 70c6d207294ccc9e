"""Saving and printing that the subcommands share."""

from __future__ import annotations

import argparse
import json
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from ..core.json_values import plain

if TYPE_CHECKING:
    from ..analysis.confirmation import Confirmation
    from ..analysis.result import Analysis

_Result = TypeVar("_Result", "Analysis", "Confirmation")


def print_json(document: Any) -> None:
    """Print one strict JSON document, in which NaN and infinities are null."""
    text = json.dumps(plain(document), indent=2, allow_nan=False)
    print(text.replace("##[", r"##\u005b"))  # The same value, but no command to a build's runner.


def save_and_print(
    args: argparse.Namespace, result: _Result, text: Callable[[_Result], str], beside: str
) -> None:
    """Write the report if one was asked for, then print the result as JSON or as its ``text``.

    ``beside`` names what the report's folder holds besides the page and the Word file.
    """
    from ..report import folder

    if args.out:
        page = folder.save(
            result, args.out, args.overwrite, command=args.command_line, warnings=args.warnings
        )
    if args.json:
        print_json({**result.to_dict(), "warnings": args.warnings})
    else:
        print(text(result))
        if args.out:
            print(f"\nThe report is {page}, with a Word file and {beside} beside it.")
