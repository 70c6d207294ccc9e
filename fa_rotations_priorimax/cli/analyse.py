"""Run a whole factor analysis with the recommended defaults, and write a report."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ..core.errors import InputError
from ..pipeline.settings import EXTRACTION, RESPONSES, ROTATION, Settings
from .options import add_output_options, add_prior_options, add_settings, given_settings
from .output import save_and_print

if TYPE_CHECKING:
    from ..files.surveys.doubts import DoubtfulColumn


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "responses",
        type=Path,
        metavar="RESPONSES",
        help="a survey export or data file (CSV, Excel, SPSS, Stata, R, Parquet), or correlations",
    )
    add_prior_options(parser)
    for title in (RESPONSES, EXTRACTION, ROTATION):
        add_settings(parser, title)
    add = parser.add_argument_group("inference").add_argument
    add("--permutations", type=int, metavar="N", help="for the test of omega; 0 leaves it out")
    add("--bootstrap", type=int, default=0, metavar="N", help="resamples, for intervals")
    add("--jobs", type=int, metavar="N", help="workers for both (default: 1)")
    add("--group", metavar="COLUMN", help="fit each group too, and compare their loadings")
    add(
        "--holdout",
        type=float,
        metavar="X",
        help="the share of rows on which to confirm, such as 0.5",
    )
    add("--sealed", action="store_true", help="show nothing of the rows that are held out")
    add_output_options(parser)


def run(args: argparse.Namespace) -> int:
    from ..analysis.driver import recommended

    return run_with(args, recommended(**given_settings(args)), name_factors=True)


def run_with(args: argparse.Namespace, settings: Settings, name_factors: bool) -> int:
    """Analyse, save and print. ``rotate`` calls this too, with the paper's defaults."""
    from ..analysis import driver
    from ..report import folder
    from ..report.terminal import analysis_text

    if args.out:
        folder.check_destination(args.out, args.overwrite, (args.responses, args.items, args.prior))
    inference = driver.InferenceSettings(
        args.permutations, args.bootstrap, args.jobs, args.holdout, args.sealed
    )
    settings = replace(settings, group=args.group)
    sources = args.responses, args.items, args.prior
    analysis = driver.run(*sources, settings, inference, name_factors, partial(_review, args))
    if analysis.correlations.n_observations is None:
        raise InputError(f"{args.responses} is a correlation matrix. Give its --sample-size.")
    save_and_print(args, analysis, analysis_text, "the tables")
    return 0


def _review(args: argparse.Namespace, doubts: Sequence[DoubtfulColumn]) -> None:
    """Ask someone at a terminal whether to go on. A script goes on, and its output has the list."""
    from ..report.terminal import doubts_text

    is_watched = all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr))
    if is_watched or args.json:
        print(doubts_text(doubts), file=sys.stderr)
    if is_watched:
        print(
            "Go on with the columns as they were taken? [y/N] ", end="", file=sys.stderr, flush=True
        )
        if sys.stdin.readline().strip().lower() not in ("y", "yes"):
            raise InputError("Stopped because of the doubtful columns. Nothing was written.")
