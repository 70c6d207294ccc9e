"""The path diagram of a confirmatory model."""

from __future__ import annotations

import textwrap
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Ellipse, Rectangle

from ...analysis.confirmation import Confirmation
from ...analysis.result import Analysis
from ...core.errors import InputError
from ..further_tables import item_titles
from ..style import COLOURS, axes, fonts_for, shortened

# Across the page, in inches: the factors, the start of the items' boxes, and their end.
_FACTORS, _ITEMS, _WIDTH = 1.6, 3.05, 6.5
_FACTOR_WIDTH, _ARCS_WIDTH = 1.0, 1.0
_LEAST_ROW, _MOST_ROW, _PAGE_HEIGHT = 0.15, 0.3, 8.0
_MOST_CORRELATED = 6
_LETTERS = 62
_BACKING = {"facecolor": "white", "edgecolor": "none", "pad": 0.6}


def paths(result: Confirmation | Analysis, ax: Axes | None = None) -> Axes:
    """Draw a confirmatory model, with its standardised loadings and factor correlations.

    The items run down the page, so that 50 fit on one. With more than six factors, their
    correlations are left to the table. The residuals are not drawn.

    Parameters
    ----------
    result : Confirmation, or an Analysis that has one
    ax : Axes, optional

    See Also
    --------
    confirm : Fit the model.

    Examples
    --------
    >>> import fa_rotations_priorimax as fp
    >>> from matplotlib.figure import Figure
    >>> demo = fp.datasets.load_demo()
    >>> _ = paths(fp.confirm(demo.responses, demo.items), Figure().subplots())
    """
    found = result.confirmation if isinstance(result, Analysis) else result
    if not isinstance(found, Confirmation):
        raise InputError("A path diagram needs the result of confirm, or of analyse with holdout.")
    ax, titles, centres, top = axes(ax, paths_size(found)), item_titles(found), {}, 0.0
    row_height = paths_size(found)[1] / _rows(found)
    for number, (scale, own) in enumerate(found.loadings.groupby("scale", sort=False), 1):
        rows, top = top + 0.75 + np.arange(len(own)), top + len(own) + 0.5
        centres[scale] = centre = rows.mean()
        height = min(0.55 / row_height, len(own))
        ax.add_patch(
            Ellipse(
                (_FACTORS, centre), _FACTOR_WIDTH, height, fc="#dcebf7", ec=COLOURS[0], zorder=3
            )
        )
        label = textwrap.fill(shortened(scale, 42), 15, max_lines=3, placeholder="…")
        _write(ax, _FACTORS, centre, label, f"Factor {number}", ha="center", zorder=4)
        for y, (item, loading) in zip(rows, own["loading"].items(), strict=True):
            ax.add_patch(
                Rectangle(
                    (_ITEMS, y - 0.45), _WIDTH - _ITEMS - 0.02, 0.9, fc="white", ec="0.5", lw=0.5
                )
            )
            _write(
                ax,
                _ITEMS + 0.05,
                y,
                shortened(titles[item], _LETTERS),
                f"Item {found.loadings.index.get_loc(item) + 1}",
            )
            ax.plot(
                [_FACTORS + _FACTOR_WIDTH / 2, _ITEMS - 0.5, _ITEMS - 0.04],
                [centre, y, y],
                color="0.35",
                lw=0.6,
            )
            ax.plot(_ITEMS - 0.04, y, ">", color="0.35", markersize=3)
            ax.text(
                _ITEMS - 0.27,
                y,
                f" {_figure(loading)} ",
                size=7,
                ha="center",
                va="center",
                bbox=_BACKING,
            )
    if len(centres) <= _MOST_CORRELATED:
        _correlations(ax, found.phi, centres)
    ax.set(xlim=(0, _WIDTH), ylim=(top, 0))
    ax.set_axis_off()
    return ax


def paths_size(result: Confirmation) -> tuple[float, float]:
    """Return the size in inches at which `paths` is legible."""
    rows = _rows(result)
    return _WIDTH, float(rows * np.clip(_PAGE_HEIGHT / rows, _LEAST_ROW, _MOST_ROW))


def _rows(result: Confirmation) -> float:
    return len(result.loadings) + len(result.phi) / 2


def _correlations(ax: Axes, phi: pd.DataFrame, centres: dict[Any, float]) -> None:
    angles, edge = np.linspace(0, np.pi, 60), _FACTORS - _FACTOR_WIDTH / 2
    for (i, first), (j, second) in combinations(enumerate(centres), 2):
        depth = _ARCS_WIDTH * (j - i) / max(len(centres) - 1, 2) * 0.95
        middle, half = (
            (centres[first] + centres[second]) / 2,
            (centres[second] - centres[first]) / 2,
        )
        ax.plot(edge - depth * np.sin(angles), middle + half * np.cos(angles), color="0.6", lw=0.6)
        text = _figure(phi.loc[first, second])
        ax.text(edge - depth, middle, text, size=7, ha="center", va="center", bbox=_BACKING)


def _write(ax: Axes, x: float, y: float, text: str, otherwise: str, **style: Any) -> None:
    fonts = fonts_for(text.replace("\n", ""))
    text, fonts = (text, fonts) if fonts else (otherwise, fonts_for(otherwise))
    ax.text(x, y, text, size=7, va="center", family=fonts, parse_math=False, clip_on=True, **style)


def _figure(value: float) -> str:
    return f"{value:.2f}".replace("0.", ".").replace("-", "−")
