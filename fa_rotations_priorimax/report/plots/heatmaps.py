"""Heatmaps of loadings and of similarity matrices."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes

from ...core.index import loading_similarity
from ...core.inputs import PriorLike, SolutionLike, Texts
from ...core.labels import match, names_of
from ...plugin import as_solution
from ...scoring.compare import reading_order
from ...scoring.scorer import prior_for
from ..style import axes, shortened

_MOST_NAMED_ROWS = 200
_MOST_NAMED_CELLS = 60
_MOST_NUMBERED_FACTORS = 12


def loadings_size(n_items: int, n_factors: int) -> tuple[float, float]:
    """Return the size in inches at which `loadings` is legible."""
    height = 1.2 + 0.19 * n_items if n_items <= _MOST_NAMED_ROWS else 10
    return 5.8 + 0.5 * min(n_factors, 16), max(height, 3)


def loadings(solution: SolutionLike, texts: Texts | None = None, ax: Axes | None = None) -> Axes:
    """Draw the loadings, with items sorted by their main factor.

    Parameters
    ----------
    solution
        As for `score`.
    texts : mapping, Series or sequence of str, optional
        Item texts, to stand beside the names. Above 200 items, rows are not labelled.
    ax : Axes, optional

    See Also
    --------
    similarities : How alike the items load.

    Examples
    --------
    >>> import fa_rotations_priorimax as fp
    >>> demo = fp.datasets.load_demo()
    >>> solution = fp.rotate(fp.extraction.extract(demo.responses, 3), "varimax")
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> _ = loadings(solution, demo.items["text"], ax)
    """
    solution = as_solution(solution)
    table, (n_items, n_factors) = solution.to_frame(), solution.pattern.shape
    labels = [str(name) for name in table.index]
    if texts is not None:
        by_item = pd.Series(dict(texts) if isinstance(texts, Mapping) else texts)
        sizes, sides = (n_items, len(by_item)), ("the loadings", "the texts")
        places = match(solution.items, names_of(by_item.index, sides[1]), sizes, sides)
        ordered = by_item.iloc[places]
        labels = [
            f"{shortened(t, 62)}  {shortened(n, 14)}" if t else n
            for n, t in zip(labels, ordered, strict=True)
        ]
    order = reading_order(solution)
    values = solution.pattern[order]

    ax = axes(ax, loadings_size(n_items, n_factors))
    image = ax.imshow(values, cmap="RdBu", vmin=-1, vmax=1, aspect="auto", interpolation="nearest")
    names = [shortened(name, 12) for name in table.columns]
    upright = n_factors <= 16
    ax.set_xticks(
        range(n_factors), names, fontsize=8, rotation=0 if upright else 90, parse_math=False
    )
    ax.xaxis.tick_top()
    ax.tick_params(length=0)
    rows = order if n_items <= _MOST_NAMED_ROWS else order[:0]
    ax.set_yticks(range(len(rows)), [labels[i] for i in rows], fontsize=8, parse_math=False)
    if len(rows) and n_factors <= _MOST_NUMBERED_FACTORS:
        for i, k in np.argwhere(np.abs(values) >= 0.3):
            colour = "white" if abs(values[i, k]) > 0.6 else "black"
            ax.text(k, i, f"{values[i, k]:.2f}", ha="center", va="center", fontsize=7, color=colour)
    ax.figure.colorbar(
        image, ax=ax, label="Loading", shrink=min(1, 20 / max(len(rows), 1)), anchor=(0, 1)
    )
    return ax


def similarities(solution: SolutionLike, prior: PriorLike, ax: Axes | None = None) -> Axes:
    """Draw the prior and the loading similarities side by side, items sorted by their main factor.

    Each has its own colour scale, since ω does not ask the two to be equal. Grey is unspecified.

    Parameters
    ----------
    solution, prior
        As for `score`.
    ax : Axes, optional
        The two matrices become its ``child_axes``.

    See Also
    --------
    interpretability : The same pairs as a scatter plot.

    Examples
    --------
    >>> import fa_rotations_priorimax as fp
    >>> demo = fp.datasets.load_demo()
    >>> solution = fp.rotate(fp.extraction.extract(demo.responses, 3), "varimax")
    >>> from matplotlib.figure import Figure
    >>> _ = similarities(solution, demo.items["text"], Figure().subplots())
    """
    solution = as_solution(solution)
    order = reading_order(solution)
    names = [shortened(name, 10) for name in solution.to_frame().index[order]]
    ticks = range(len(order)) if len(order) <= _MOST_NAMED_CELLS else range(0)
    matrices = {
        "Prior similarity": prior_for(solution, prior),
        "Loading similarity": loading_similarity(solution.structure),
    }
    ax = axes(ax, (11.5, 5.4))
    ax.set_axis_off()
    shades = colormaps["viridis"].with_extremes(bad="0.85")
    for left, (title, matrix) in zip((0.0, 0.53), matrices.items(), strict=True):
        np.fill_diagonal(matrix, np.nan)
        panel = ax.inset_axes((left, 0, 0.4, 1))
        image = panel.imshow(matrix[np.ix_(order, order)], cmap=shades, interpolation="antialiased")
        style: dict[str, Any] = {"fontsize": min(8, 280 / len(order)), "parse_math": False}
        panel.set_xticks(ticks, names[: len(ticks)], rotation=90, **style)
        panel.set_yticks(ticks, names[: len(ticks)], **style)
        panel.tick_params(length=0)
        panel.set_title(title)
        ax.figure.colorbar(image, cax=panel.inset_axes((1.03, 0, 0.035, 1))).ax.tick_params(
            labelsize=8
        )
    return ax
