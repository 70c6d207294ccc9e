"""Rank files of loadings from R, SPSS, Mplus, Stata and others by omega."""

from __future__ import annotations

import argparse
from pathlib import Path

from ..pipeline.settings import Settings
from .options import add_prior_options, given_settings
from .output import print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="tables of loadings")
    add_prior_options(parser)
    group = parser.add_argument_group("reading the loadings")
    kind = group.add_mutually_exclusive_group()
    kind.add_argument(
        "--phi", type=Path, metavar="FILE", help="the factor correlations of a single FILE"
    )
    kind.add_argument(
        "--orthogonal",
        action="store_true",
        help="take tables with no factor correlations as they are",
    )
    group.add_argument(
        "--blanks-as-zero", action="store_true", help="read suppressed loadings as zero"
    )


def run(args: argparse.Namespace) -> int:
    from ..files.stored.loadings_file import phi_path
    from ..files.study import read_instrument
    from ..report.ranking_table import ranking_text
    from ..scoring.scorer import rank

    # A shell pattern such as *.csv also catches the files that hold another file's Φ.
    companions = {phi_path(Path(name)) for name in args.files if Path(name).name}
    files = [name for name in dict.fromkeys(args.files) if Path(name) not in companions]
    settings = Settings.of(**given_settings(args))
    instrument = read_instrument(args.items, args.prior, settings)
    ranking = rank(
        files,
        instrument.prior,
        settings.h,
        key=instrument.key,
        phi=args.phi,
        orthogonal=args.orthogonal,
        blanks_as_zero=args.blanks_as_zero,
        encoding=args.encoding,
    )
    if args.json:
        print_json(ranking.reset_index().to_dict("records"))
    else:
        print(ranking_text(ranking))
    scored = ranking.index[ranking["omega"].notna()]
    every_file = all(any(n == f or n.startswith(f"{f}: ") for n in scored) for f in files)
    return 0 if every_file else 2
