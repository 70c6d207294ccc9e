"""What the figures share."""

from __future__ import annotations

import io
import warnings
from functools import cache
from typing import Any

from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's palette, which colour-blind readers can tell apart. Markers differ too.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = ("o", "s", "^", "D", "v", "P", "X")


def axes(ax: Axes | None, size: tuple[float, float]) -> Axes:
    """Return the given axes, or those of a new pyplot figure."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(figsize=size, layout="constrained")[1]


def shortened(text: Any, width: int) -> str:
    """Return text on one line, cut to a width."""
    line = " ".join(str(text).split())
    return line if len(line) <= width else line[: width - 1] + "…"


def fonts_for(text: str) -> list[str]:
    """Return the usual font, then any others that a text needs; or none if it cannot be drawn."""
    usual = font_manager.FontProperties()
    lacking = set(map(ord, text)) - _letters(font_manager.findfont(usual))
    families = [usual.get_name()]
    for font in font_manager.fontManager.ttflist:
        if not lacking:
            break
        is_plain = font.style == "normal" and "resort" not in font.name.lower()
        if is_plain and lacking & _letters(font.fname):
            families.append(font.name)
            lacking -= _letters(font.fname)
    return [] if lacking else families


@cache
def _letters(path: str) -> frozenset[int]:
    try:
        return frozenset(font_manager.get_font(path).get_charmap())
    except (OSError, RuntimeError):  # The font has gone since matplotlib listed it.
        return frozenset()


def png(figure: Figure, dpi: int = 110) -> bytes:
    """Render a figure."""
    buffer = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # One for each letter that the font lacks.
        figure.savefig(buffer, format="png", dpi=dpi, metadata={"Software": None})
    return buffer.getvalue()
