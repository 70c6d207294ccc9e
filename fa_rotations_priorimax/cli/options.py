"""Options that several subcommands take."""

from __future__ import annotations

import argparse
from pathlib import Path


def add_prior_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that say where the items and the prior come from."""
    group = parser.add_argument_group("items and prior")
    group.add_argument(
        "--items", type=Path, metavar="FILE", help="a table with the columns item, text and scale"
    )
    group.add_argument(
        "--prior",
        type=Path,
        metavar="FILE",
        help="item similarities, in place of those of the texts",
    )
    group.add_argument(
        "--encoder",
        metavar="NAME",
        help="use (the default, offline), or a sentence-transformers model or folder",
    )
    group.add_argument(
        "--encoding", metavar="NAME", help="for text files that are not Unicode, such as cp1251"
    )
    group.add_argument(
        "--tau-weight", type=float, default=0.5, metavar="H", help="h in omega (default: 0.5)"
    )
