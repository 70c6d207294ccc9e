"""Extract and rotate factors from a file of responses, and write a report."""

from __future__ import annotations

import argparse
import re
from pathlib import Path

from .options import add_prior_options
from .output import print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "responses",
        type=Path,
        metavar="RESPONSES",
        help="CSV, TSV, Excel, SPSS, Stata or Parquet; or a correlation matrix",
    )
    add_prior_options(parser)
    add = parser.add_argument_group("responses").add_argument
    add(
        "--missing", action="append", default=[], metavar="CODE", help="means no answer; repeatable"
    )
    add("--correlation", choices=("pearson", "polychoric"), default="pearson")
    add("--pairwise", action="store_true", help="use every answered pair, not only complete rows")
    add("--sample-size", type=int, metavar="N", help="the respondents behind a correlation matrix")
    add = parser.add_argument_group("rotation").add_argument
    add(
        "--factors", type=int, metavar="N", help="default: the key's scales, else parallel analysis"
    )
    add("--rotation", default="priorimax", metavar="NAME", help="default: priorimax")
    add("--oblique", action="store_true", help="let a priorimax method's factors correlate")
    add("--weight", type=float, metavar="W", help="the prior's weight in priorimax_simple, 0 to 1")
    add("--starts", type=int, metavar="N", help="starts of the search")
    add("--seed", type=int, metavar="N", help="of the random starts (default: 0)")
    add = parser.add_argument_group("output").add_argument
    add("--out", type=Path, metavar="DIR", help="write CSV tables and report.html here")
    add("--overwrite", action="store_true", help="replace the files of an earlier --out")


def run(args: argparse.Namespace) -> int:
    from ..files.study import Reading, Sources, read_study
    from ..files.writing import write_files
    from ..plugin import find_rotation
    from ..report.analysis import CAVEAT, Settings, analyse
    from ..report.text import analysis_text

    find_rotation(args.rotation)
    if args.out:
        _check_destination(args)
    codes = [code for given in args.missing for code in re.split(r",\s*", given)]
    instrument, correlations = read_study(
        args.responses,
        Sources(args.items, args.prior, args.encoder, args.encoding),
        Reading(
            codes, args.correlation, "pairwise" if args.pairwise else "complete", args.sample_size
        ),
    )
    if correlations.n_observations is None:
        raise ValueError(f"{args.responses} is a correlation matrix. Give its --sample-size.")
    given = {
        "oblique": args.oblique or None,
        "weight": args.weight,
        "n_starts": args.starts,
        "random_state": args.seed,
    }
    options = {name: value for name, value in given.items() if value is not None}
    settings = Settings(args.factors, args.rotation, options, args.tau_weight)
    analysis = analyse(instrument, correlations, settings)

    if args.out:
        from ..report.folder import folder_files

        files = folder_files(analysis, args.command_line, args.warnings)
        write_files({args.out / name: content for name, content in files.items()})
    if args.json:
        print_json({**analysis.to_dict(), "warnings": args.warnings})
    else:
        print(analysis_text(analysis, CAVEAT))
        if args.out:
            print(f"\nThe report is {args.out / 'report.html'}, with the tables beside it.")
    return 0


def _check_destination(args: argparse.Namespace) -> None:
    from ..files.writing import check_folder, check_free
    from ..report.folder import NAMES

    check_folder(args.out)
    targets = [args.out / name for name in NAMES]
    inputs = {path.resolve() for path in (args.responses, args.items, args.prior) if path}
    own = [target for target in targets if target.resolve() in inputs]
    check_free(own, "It is one of this command's inputs: choose another --out.")
    if not args.overwrite:
        check_free(targets, "Pass --overwrite, or choose another --out.")
