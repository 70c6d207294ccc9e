"""Fit the scoring key's model by confirmatory factor analysis, with semopy."""

from __future__ import annotations

import argparse
from pathlib import Path

from .options import add_output_options, add_setting, given_settings
from .output import save_and_print

_READING = ("missing", "answers", "recoded", "battery", "id", "encoding", "n_observations", "drop")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "responses",
        type=Path,
        metavar="RESPONSES",
        help="a survey export, data file or correlations",
    )
    add(
        "--items",
        type=Path,
        metavar="FILE",
        required=True,
        help="a table with the columns item and scale",
    )
    add("--group", metavar="COLUMN", help="groups, for measurement invariance in the R script")
    add(
        "--halves",
        type=Path,
        metavar="FILE",
        help="an analysis's halves.csv: take its confirming rows",
    )
    for name in _READING:
        add_setting(parser, name)
    add_output_options(parser)


def run(args: argparse.Namespace) -> int:
    from ..analysis.confirming import confirm
    from ..report import folder
    from ..report.terminal import confirmation_text

    if args.out:
        folder.check_destination(
            args.out, args.overwrite, (args.responses, args.items, args.halves)
        )
    result = confirm(
        args.responses, args.items, group=args.group, halves=args.halves, **given_settings(args)
    )
    save_and_print(args, result, confirmation_text, "the model for lavaan")
    return 0
