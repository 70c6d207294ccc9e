"""Rotate a small made-up questionnaire, and rank the rotations."""

from __future__ import annotations

import argparse
from pathlib import Path

from ..pipeline.settings import Settings
from .output import print_json

_ABOUT = "Demo: 18 items written for this package, with simulated responses. It measures nobody."
_NEXT = "For your own data, run: priorimax analyse RESPONSES --items ITEMS --out report"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="save responses.csv and items.csv, to practise on"
    )
    parser.add_argument(
        "--export", type=Path, metavar="FILE", help="save the answers as a survey tool would"
    )


def run(args: argparse.Namespace) -> int:
    from .. import datasets
    from ..analysis import driver
    from ..report.terminal import analysis_text
    from ..tables.writing import check_free, csv_text, write_files

    demo = datasets.load_demo()
    files = {}
    if args.out:
        files[args.out / "responses.csv"] = csv_text(demo.responses, "simulated_id")
        files[args.out / "items.csv"] = csv_text(demo.items, "item")
    if args.export:
        files[args.export] = datasets.as_survey_export(demo).to_csv(index=False)
    write_files(files, lambda: check_free(files, "Choose another place for it."))
    analysis = driver.run(demo.responses, demo.items, None, Settings(), driver.InferenceSettings())
    if args.json:
        print_json({"about": _ABOUT, **analysis.to_dict()})
    else:
        print(f"{_ABOUT}\n\n{analysis_text(analysis)}\n\n{_NEXT}")
    return 0
