"""Vet a pool of items by their wording, before there are any responses."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from ..pipeline.settings import OPTIONS
from ..tables.replacing import holding
from ..tables.writing import check_folder, check_free, csv_text, write_files
from .output import print_json

if TYPE_CHECKING:
    from ..analysis.pool import ItemVetting

FILES = ("vetting.csv", "duplicates.csv", "heatmap.png")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="a table with the columns item, text and scale")
    for name in ("encoder", "encoding"):
        add(OPTIONS[name].flag, metavar="NAME", help=OPTIONS[name].help)
    add("--out", type=Path, metavar="DIR", help="write the tables and a heatmap into this folder")
    add("--overwrite", action="store_true", help="replace those files if they exist")
    add("--strict", action="store_true", help="exit with status 1 if any item is in doubt")


def run(args: argparse.Namespace) -> int:
    from ..analysis.pool import vet_items
    from ..report.vetting import vetting_text

    paths = [args.out / name for name in FILES] if args.out else []

    def check() -> None:
        check_folder(args.out)
        inputs = [path for path in paths if path.resolve() == args.file.resolve()]
        check_free(inputs, "It is the input, so name another folder.")
        check_free(() if args.overwrite else paths, "Add --overwrite, or name another folder.")

    if paths:
        with holding(paths):
            check()
    vetting = vet_items(args.file, args.encoder, encoding=args.encoding)
    if paths:
        write_files(dict(zip(paths, _contents(vetting), strict=True)), check)
    if args.json:
        table = vetting.items.rename_axis("item").reset_index().astype(object)
        print_json(
            {
                "items": table.where(table.notna(), None).to_dict("records"),
                "duplicates": vetting.duplicates.to_dict("records"),
                "encoder": vetting.encoder,
                "accuracy": vetting.accuracy,
                "written": [str(path) for path in paths],
                "warnings": args.warnings,
            }
        )
    else:
        where = f"Wrote {', '.join(map(str, paths))}." if paths else "For a heatmap, add --out DIR."
        print(vetting_text(vetting), where, sep="\n\n")
    return int(args.strict and len(vetting.concerns) > 0)


def _contents(vetting: ItemVetting) -> list[str | bytes]:
    from matplotlib.figure import Figure

    from ..report.plots.pool import pool, pool_size
    from ..report.style import png

    figure = Figure(pool_size(len(vetting.items)), layout="constrained")
    pool(vetting, figure.subplots())
    pairs = vetting.duplicates.set_index("first")
    return [csv_text(vetting.items, "item"), csv_text(pairs, "first"), png(figure)]
