"""Rank files of loadings from R, SPSS, Mplus, Stata and others by omega or coherence."""

from __future__ import annotations

import argparse
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ..core.errors import InputError, warn
from ..pipeline.settings import NO_ROTATION, OPTIONS, Settings
from .options import add_prior_options, add_setting, given_settings
from .output import print_json

if TYPE_CHECKING:
    from ..extraction import Correlations
    from ..files.study import Instrument

_FOR_RESPONSES = ("missing", "answers", "battery", "rows")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="tables of loadings")
    add_prior_options(parser)
    group = parser.add_argument_group("coherence")
    group.add_argument(
        "--by", choices=("omega", "coherence"), default="omega", help="the order (default: omega)"
    )
    group.add_argument(
        "--correlations",
        type=Path,
        metavar="FILE",
        help="responses or their correlations, to count in the coherence beside the prior",
    )
    for name in _FOR_RESPONSES:
        add_setting(group, name)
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
    from ..report.ranking_table import ranking_text
    from ..report.reported_omega import other_omega
    from ..scoring.scorer import rank

    # A shell pattern such as *.csv also catches the files that hold another file's Φ.
    companions = {phi_path(Path(name)) for name in args.files if Path(name).name}
    files = [name for name in dict.fromkeys(args.files) if Path(name) not in companions]
    settings = Settings.of(**given_settings(args))
    instrument, correlations = _sources(args, settings)
    ranking = rank(
        files,
        instrument.prior,
        settings.h,
        key=instrument.key,
        by=args.by,
        correlations=correlations,
        phi=args.phi,
        orthogonal=args.orthogonal,
        blanks_as_zero=args.blanks_as_zero,
        encoding=args.encoding,
    )
    for name in ranking.index.intersection(files):
        if remark := other_omega(
            Path(name), ranking.at[name, "omega"], instrument.prior, settings.h
        ):
            warn(remark)
    if args.json:
        print_json(ranking.reset_index().to_dict("records"))
    else:
        print(ranking_text(ranking, by=args.by))
    scored = ranking.index[ranking["omega"].notna()]
    every_file = all(any(n == f or n.startswith(f"{f}: ") for n in scored) for f in files)
    return 0 if every_file else 2


def _sources(
    args: argparse.Namespace, settings: Settings
) -> tuple[Instrument, Correlations | None]:
    """Read the items with their prior, and any responses or correlations."""
    from ..files.study import read_instrument, read_study
    from ..files.surveys.doubts import warn_of_doubts
    from ..pipeline.fitting import correlations_of
    from ..priors import from_correlation

    if args.correlations is None:
        if given := [OPTIONS[name].flag for name in _FOR_RESPONSES if getattr(args, name)]:
            raise InputError(f"{given[0]} is for the responses in --correlations. Give those too.")
        return read_instrument(args.items, args.prior, settings), None
    reading = replace(settings, rotation=NO_ROTATION)
    study = read_study(args.correlations, args.items, args.prior, reading, allow_drafts=True)
    warn_of_doubts(study.doubts)
    instrument, correlations = (
        study.instrument,
        correlations_of(study.table, settings, study.is_correlation),
    )
    if instrument.prior is None:
        warn("There are no item texts, so the absolute correlations stand in as the prior.")
        instrument = replace(instrument, prior=from_correlation(correlations.matrix, absolute=True))
    return instrument, correlations
