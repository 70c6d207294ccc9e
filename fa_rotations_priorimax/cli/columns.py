"""Show which columns of an export are taken as the items, and write them to a file to edit."""

from __future__ import annotations

import argparse
from dataclasses import asdict
from pathlib import Path

from ..core.spelling import respelled
from ..pipeline.settings import OPTIONS, Settings
from ..tables.writing import check_free, csv_text, write_files
from .options import add_setting, given_settings
from .output import print_json

_SETTINGS = ("battery", "missing", "answers", "id", "encoding")
_ITEMS = "--items of `priorimax analyse`"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("responses", type=Path, metavar="RESPONSES", help="a survey export or data file")
    for name in _SETTINGS:
        add_setting(parser, name)
    add("--strict", action="store_true", dest="fail_on_doubt", help=OPTIONS["strict"].help)
    add("--out", type=Path, metavar="FILE", help="write the items here, as in items_used.csv")
    add("--overwrite", action="store_true", help="replace that file if it exists")


def run(args: argparse.Namespace) -> int:
    from ..files.study import read_columns
    from ..report.terminal import doubts_text, wrapped

    def check() -> None:
        is_input = args.out.resolve() == args.responses.resolve()
        check_free([args.out] if is_input else [], "It is the input, so name another file.")
        check_free([] if args.overwrite else [args.out], "Add --overwrite, or name another file.")

    if args.out:
        check()
    with respelled(_ITEMS, "items"):
        table, doubts, notes = read_columns(args.responses, Settings.of(**given_settings(args)))
    if args.out:
        write_files({args.out: csv_text(table, "item")}, check)
    if args.json:
        taken = table.index[table["use_as_item"] == "yes"] if doubts else table.index
        found = {"items": list(taken), "doubtful_columns": list(map(asdict, doubts))}
        print_json({**found, "notes": notes, "warnings": args.warnings})
    else:
        where = f"Edit {args.out}, and pass it as {_ITEMS}." if args.out else ""
        parts = doubts_text(doubts), wrapped(notes), where or "To save the list, add --out FILE."
        print("\n\n".join(filter(None, parts)))
    return 2 if args.fail_on_doubt and doubts else 0
