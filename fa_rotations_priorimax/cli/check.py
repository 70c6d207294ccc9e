"""Check a questionnaire's wording, key and data, and name the items that broke."""

from __future__ import annotations

import argparse
from pathlib import Path

from ..core.errors import InputError
from ..tables.writing import append_text, is_stream, write_files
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
    if args.init or args.update_baseline:
        reserve_for_linear_algebra()
        return _write(args)
    _check_destinations(args)
    try:
        # Even a run that is killed outright must not leave an earlier pass standing.
        if args.junit and not is_stream(args.junit):
            write_files({args.junit: _junit_error("The check did not finish.")})
        reserve_for_linear_algebra()
        from ..checks import check_scale, config, reporting

        results = [check_scale(scale, args.jobs) for scale in config.load(args.file, args.scale)]
    except Exception as error:
        if args.junit:
            write_files({args.junit: _junit_error(str(error) or type(error).__name__)})
        raise
    if args.junit:
        write_files({args.junit: reporting.junit(results)})
    if args.markdown:  # Appended, because a job's steps share one summary file.
        append_text(args.markdown, reporting.markdown(results))
    if args.json:
        print_json({**reporting.plain_data(results), "warnings": args.warnings})
    else:
        print(reporting.text(results))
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
        print(f"Wrote {path}. {next_step}", *map(printable, lines), sep="\n  ")
    return 0


def _junit_error(message: str) -> bytes:
    """Return the report of a check that could not run. It needs no NumPy, which may be to blame."""
    from xml.etree import ElementTree

    counts = {"tests": "1", "failures": "0", "errors": "1"}
    suite = ElementTree.Element("testsuite", counts, name="priorimax")
    case = ElementTree.SubElement(suite, "testcase", classname="priorimax", name="input")
    ElementTree.SubElement(case, "error", message="".join(filter(str.isprintable, message)))
    return ElementTree.tostring(suite, "utf-8", xml_declaration=True) + b"\n"


def _check_destinations(args: argparse.Namespace) -> None:
    """Refuse to write a report into a file that holds something else."""
    junit, summary = args.junit, args.markdown
    if junit and _has_content(junit) and b"<testsuite" not in junit.read_bytes()[:500]:
        raise InputError(f"{junit} is not a JUnit report, so it is not replaced. Name another.")
    # GitHub's summary file has no ending.
    if summary and _has_content(summary) and summary.suffix.lower() not in ("", ".md", ".markdown"):
        raise InputError(f"{summary} is not a Markdown file, so nothing is added. Name another.")


def _has_content(path: Path) -> bool:
    return not is_stream(path) and path.is_file() and path.stat().st_size > 0
