"""Check a questionnaire's wording, key and data, and name the items that broke."""

from __future__ import annotations

import argparse
import sys
from contextlib import suppress
from pathlib import Path

from ..checks.workflow_commands import inert, is_github
from ..core.errors import InputError
from ..tables.replacing import UNCHANGED
from ..tables.writing import append_text, is_stream, withdraw, write_files
from .memory import reserve_for_linear_algebra
from .output import print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", nargs="?", type=Path, metavar="FILE", help="default: the nearest scale.toml")
    add("--scale", action="append", metavar="NAME", help="check only this scale; repeatable")
    action = parser.add_mutually_exclusive_group().add_argument
    action("--init", action="store_true", help="write a commented starter file")
    action("--update-baseline", action="store_true", help="record today's results as the baseline")
    add("--junit", type=Path, metavar="FILE", help="also write JUnit XML")
    add("--markdown", type=Path, metavar="FILE", help="also append a Markdown job summary")
    add("--jobs", type=int, metavar="N", help="workers for the permutations (default: 1)")


def run(args: argparse.Namespace) -> int:
    junit = args.junit
    if junit and _has_content(junit) and b"<testsuite" not in junit.read_bytes()[:500]:
        raise InputError(f"{junit} is not a JUnit report, so it is not replaced. Name another.")
    is_update = args.init or args.update_baseline
    # Even a run that is killed outright must not leave an earlier pass standing.
    if junit and not is_update and not is_stream(junit):
        _write_error(junit, "The check did not finish.")
    try:
        reserve_for_linear_algebra()
        return _write(args) if is_update else _check(args)
    except BrokenPipeError:  # A reader has seen enough, which says nothing of the scale.
        raise
    except Exception as error:
        if args.junit:
            with suppress(OSError, InputError):  # The first error is the one to report.
                _write_error(args.junit, str(error) or type(error).__name__)
        raise


def _check(args: argparse.Namespace) -> int:
    summary = args.markdown  # GitHub's summary file has no ending.
    if summary and _has_content(summary) and summary.suffix.lower() not in ("", ".md", ".markdown"):
        raise InputError(f"{summary} is not a Markdown file, so nothing is added. Name another.")
    from ..checks import config, reporting
    from ..checks.annotating import annotate
    from ..checks.runner import result_of

    scales = config.load(args.file, args.scale)
    results = [result_of(scale, args.jobs, with_p=args.json) for scale in scales]
    if args.junit:
        write_files({args.junit: reporting.junit(results)})
        if is_stream(args.junit):  # A pipe takes one report, whatever happens next.
            args.junit = None
    if summary:  # Appended, because a job's steps share one summary file.
        append_text(summary, reporting.markdown(results))
    if args.json:
        print_json({**reporting.plain_data(results), "warnings": args.warnings})
    else:
        print(inert(reporting.text(results)))
    for scale, result in zip(scales, results, strict=True) if is_github() else ():
        for line in annotate(scale, result):
            print(line, file=sys.stderr if args.json else sys.stdout)
    sys.stdout.flush()
    return 0 if all(result.passed for result in results) else 1


def _write(args: argparse.Namespace) -> int:
    from ..checks import config
    from ..checks.updating import accept
    from ..report.text_tables import printable

    if args.init:
        written: dict[Path, list[str]] = {config.write_starter(args.file or Path()): []}
        next_step = "Name your files in it, then run `priorimax check`."
    else:
        written = accept(config.load(args.file, args.scale))
        next_step = "Commit it with the scale."
    if args.json:
        accepted = [line for lines in written.values() for line in lines]
        paths = [str(path) for path in written]
        print_json({"written": paths, "accepted": accepted, "warnings": args.warnings})
        return 0
    for path, lines in written.items():
        print(inert("\n  ".join([f"Wrote {path}. {next_step}", *map(printable, lines)])))
    return 0


def _write_error(path: Path, message: str) -> None:
    """Put an error in the place of a JUnit report or, failing that, take the report away."""
    try:
        write_files({path: _junit_error(message)})
    except (OSError, InputError) as error:
        if not _has_content(path):
            raise
        fate = "was discarded" if withdraw(path) else "could not be removed, and is out of date"
        cause = str(error).removesuffix(UNCHANGED).strip()
        raise InputError(f"{cause} The earlier report in {path} {fate}.") from error


def _junit_error(message: str) -> bytes:
    """Return the report of a check that could not run. It needs no NumPy, which may be to blame."""
    from xml.etree import ElementTree

    counts = {"tests": "1", "failures": "0", "errors": "1"}
    suite = ElementTree.Element("testsuite", counts, name="priorimax")
    case = ElementTree.SubElement(suite, "testcase", classname="priorimax", name="input")
    ElementTree.SubElement(case, "error", message="".join(filter(str.isprintable, message)))
    return ElementTree.tostring(suite, "utf-8", xml_declaration=True) + b"\n"


def _has_content(path: Path) -> bool:
    return not is_stream(path) and path.is_file() and path.stat().st_size > 0
