"""Parsing the command line, and turning errors and warnings into messages and exit statuses."""

from __future__ import annotations

import argparse
import io
import os
import shlex
import sys
import traceback
import warnings
from collections.abc import Sequence
from importlib import import_module

from .. import __version__
from ..checks.workflow_commands import inert
from ..tables.writing import handling_termination
from . import check
from .memory import is_shortage, reserve_for_linear_algebra

COMMANDS = ("demo", "columns", "analyse", "rotate", "confirm", "rank", "check", "items", "simulate")

ERROR = 2
INTERRUPTED = 130
PIPE_CLOSED = 141
SIGNALLED = 128  # Plus the signal's number, as in a shell.


class Terminated(KeyboardInterrupt):
    """The process was told to end. It cleans up as it does after Ctrl-C."""


def _terminate(number: int, _: object) -> None:
    raise Terminated(number)


def build_parser() -> argparse.ArgumentParser:
    """Return the parser of the whole command."""
    parser = argparse.ArgumentParser(
        prog="priorimax",
        description="Rotate factors towards a prior of item similarities, and rank solutions by "
        "their agreement with it (omega, which is not McDonald's reliability coefficient).",
        epilog="Exit status: 0 success, 1 a failed check, 2 bad input or any other error.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in COMMANDS:
        module = import_module(f".{name}", __package__)
        summary = (module.__doc__ or "").partition("\n")[0]
        command = commands.add_parser(name, help=summary, description=summary)
        module.add_arguments(command)
        command.add_argument("--json", action="store_true", help="print one JSON document")
        command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # A legacy code page has no ω.
            stream.reconfigure(errors="backslashreplace")
    args = build_parser().parse_args(argv)
    args.command_line = shlex.join(["priorimax", *(sys.argv[1:] if argv is None else argv)])
    args.warnings = []

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in args.warnings:
            args.warnings.append(str(message))
            print(inert(f"warning: {message}"), file=sys.stderr)

    try:
        with warnings.catch_warnings(), handling_termination(_terminate):
            warnings.showwarning = show
            if args.run.__module__ != check.__name__:  # It first clears its JUnit file.
                reserve_for_linear_algebra()
            status: int = args.run(args)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except Terminated as signal:
        print("terminated", file=sys.stderr)
        return SIGNALLED + int(signal.args[0])
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return INTERRUPTED
    except Exception as error:  # Python's own status would be 1, which means a failed check.
        print(inert(f"error: {_explanation(error, args)}"), file=sys.stderr)
        return ERROR
    return status


def _explanation(error: Exception, args: argparse.Namespace) -> str:
    if is_shortage(error):
        fewer = "rows, items or --jobs" if "jobs" in args else "rows or items"
        return f"The memory ran out. Allow the job more, or give it fewer {fewer}."
    if isinstance(error, ValueError | OSError):
        return str(error)
    trace = "".join(traceback.format_exception(error)).rstrip()
    return f"Something unexpected went wrong. Please report it, with what follows.\n{trace}"
