"""The vetting of a pool of items, for a terminal."""

from __future__ import annotations

import textwrap

import pandas as pd

from ..analysis.pool import ItemVetting
from .text_tables import printable, table_text

WIDTH = 100


def vetting_text(vetting: ItemVetting) -> str:
    """Return what ``priorimax items`` prints."""
    items = vetting.items
    cells = items[["scale", "nearest_scale", "margin", "clarity", "nearest_item"]].dropna(
        axis=1, how="all"
    )
    cells = cells.map(lambda v: "-" if pd.isna(v) else f"{v:.2f}" if isinstance(v, float) else v)
    cells.columns = [name.replace("_", " ") for name in cells]
    texts = [textwrap.shorten(text, WIDTH // 2, placeholder="…") for text in items["text"]]
    concerns = [f"  {name} {concern}." for name, concern in vetting.concerns.items()]
    pairs = [f"  {a} and {b} ({cosine:.2f})" for a, b, cosine in vetting.duplicates.to_numpy()]
    parts = [
        table_text(cells, texts).replace("\n", "  the item's own text\n", 1),
        _section("Worth a second look", concerns) or "No item gives cause for a second look.",
        _section("Near-duplicates, with their cosines", pairs),
        textwrap.fill(_summary(vetting), WIDTH, break_on_hyphens=False),
    ]
    return "\n\n".join(filter(None, parts))


def _section(title: str, lines: list[str]) -> str:
    return "\n".join([title, *map(printable, lines)]) if lines else ""


def _summary(vetting: ItemVetting) -> str:
    judged = vetting.items.dropna(subset=["scale", "nearest_scale"])
    if judged.empty:
        here = "For each item's nearest scale, name at least two scales in a column 'scale'."
    else:
        agreeing = (judged["scale"] == judged["nearest_scale"]).sum()
        here = f"Here, {agreeing} of {len(judged)} items are nearest to their own scale."
    return f"{here} The encoder is {vetting.encoder}. {vetting.accuracy}"
