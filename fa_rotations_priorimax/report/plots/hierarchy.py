"""How the factors split as their number grows: Goldberg's (2006) bass-ackwards diagram.

References
----------
Goldberg, L. R. (2006). Doing it all bass-ackwards: the development of hierarchical factor
structures from the top down. *Journal of Research in Personality*, 40.
"""

from __future__ import annotations

import textwrap
import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from ...analysis.factor_numbers import counts_of
from ...analysis.findings import count
from ...core.arrays import Array
from ...core.errors import InputError, listing
from ...core.inputs import DataLike
from ...pipeline.counting import FactorCounts
from ...scoring.derived import score_weights
from ..style import COLOURS, axes, fonts_for, shortened

_MOST_COLUMNS = 6
_LEAST_ITEMS = 3
# Of a column's width and a row's height.
_BOX = (0.74, 0.86)
_INCHES = (1.95, 0.7)
_LETTERS, _LINES = 25, 3
_LABEL: dict[str, Any] = {
    "ha": "center",
    "va": "center",
    "size": 7.5,
    "linespacing": 1.1,
    "parse_math": False,
}


def splits(data: DataLike, ax: Axes | None = None, *, factors: Sequence[int] | None = None) -> Axes:
    """Draw how the factors split as their number grows, each with its leading item.

    A line joins each factor to the one that it correlates with most, in the solution before and
    in the one after. A factor with fewer than three items has a dashed box.

    Parameters
    ----------
    data : Analysis, result of `count_factors`, responses or correlations
    ax : Axes, optional
    factors : sequence of int, optional
        The numbers of factors to show. The default is up to six, around those that were chosen.

    See Also
    --------
    criteria : The criteria for the number of factors.

    Examples
    --------
    >>> import fa_rotations_priorimax as fp
    >>> demo = fp.datasets.load_demo()
    >>> from matplotlib.figure import Figure
    >>> counts = fp.count_factors(demo.responses, demo.items)
    >>> _ = splits(counts, Figure().subplots(), factors=[2, 3, 4])
    """
    counts = counts_of(data)
    if not counts.solutions:
        raise InputError("These items do not correlate, so there is no factor to draw.")
    levels = _levels(counts) if factors is None else np.unique(factors).tolist()
    if not levels or not set(levels) <= counts.solutions.keys():
        raise InputError(
            f"The solutions that were compared have {listing(counts.solutions, 40)} factors, so "
            f"{levels} cannot be shown.",
            "factors",
        )
    ax = axes(ax, _size(levels))
    top, heights = max(levels) / 2, np.zeros(0)
    for x, level in enumerate(levels):
        rows = (level - 1) / 2 - np.arange(level)
        if x:
            links = _score_correlations(counts, levels[x - 1], level)
            # Factors stand by their parents, so that few lines cross.
            pulls = links**8
            order = np.lexsort((-heights @ pulls / pulls.sum(axis=0), -heights[links.argmax(0)]))
            rows = rows[np.argsort(order)]
            _join(ax, x, heights, rows, links)
        _boxes(ax, x, rows, counts, level)
        heights = rows
        choosers = [name for name, choice in counts.choices.items() if choice == level]
        title = count(level, counts.solutions[level].noun)
        ax.text(x, top + 0.62, title, ha="center", va="bottom", fontsize=10, weight="bold")
        chosen = textwrap.fill(f"chosen by {', '.join(choosers)}" * bool(choosers), _LETTERS + 4)
        ax.text(x, top + 0.58, chosen, ha="center", va="top", fontsize=8, color=COLOURS[1])
    ax.set(xlim=(-0.4, len(levels) - 0.6), ylim=(-top, top + 0.9))
    ax.set_axis_off()
    return ax


def splits_size(data: Any) -> tuple[float, float]:
    """Return the size in inches at which `splits` is legible."""
    return _size(_levels(counts_of(data)))


def _size(levels: list[int]) -> tuple[float, float]:
    return _INCHES[0] * len(levels), _INCHES[1] * (max(levels) + 1)


def _levels(counts: FactorCounts) -> list[int]:
    """Return the choice of parallel analysis, and the numbers nearest to that of coherence."""
    centre = max(counts.n_factors, 1)
    chosen = {centre, counts.dimensions.parallel or centre}
    nearest = sorted(counts.solutions, key=lambda k: (k not in chosen, abs(k - centre), k))
    return sorted([k for k in nearest if k <= max(chosen) + 2][:_MOST_COLUMNS])


def _score_correlations(counts: FactorCounts, first: int, second: int) -> Array:
    """Return the sizes of the correlations between two solutions' regression scores."""
    matrix = counts.correlations.matrix.to_numpy()
    weights = [score_weights(matrix, counts.solutions[k].structure) for k in (first, second)]
    left, right = (w / np.sqrt((w * (matrix @ w)).sum(axis=0)) for w in weights)
    return np.abs(left.T @ matrix @ right)


def _join(ax: Axes, x: int, parents: Array, children: Array, links: Array) -> None:
    joined = (links == links.max(axis=0)) | (links == links.max(axis=1, keepdims=True))
    ends = np.array([x - 1 + _BOX[0] / 2, x - _BOX[0] / 2])
    for i, j in np.argwhere(joined):
        size, span = links[i, j], np.array([parents[i], children[j]])
        ax.plot(ends, span, color="0.55", linewidth=0.4 + 1.8 * size**4, zorder=1)
        box = {"facecolor": "white", "edgecolor": "none", "pad": 0.5}
        label, shares = f"{size:.2f}".removeprefix("0"), np.array([0.42, 0.58])
        ax.text(ends @ shares, span @ shares, label, size=6.5, ha="center", va="center", bbox=box)


def _boxes(ax: Axes, x: int, heights: Array, counts: FactorCounts, level: int) -> None:
    loadings = counts.solutions[level].to_frame().abs()
    main, (width, height) = loadings.idxmax(axis=1), _BOX
    texts = {} if counts.texts is None else counts.texts.to_dict()
    for factor, y in zip(loadings, heights, strict=True):
        own = loadings[factor][main == factor]
        item, is_thin = (own if len(own) else loadings[factor]).idxmax(), len(own) < _LEAST_ITEMS
        style: dict[str, Any] = {"facecolor": "#dcebf7", "edgecolor": COLOURS[0], "linewidth": 0.8}
        if is_thin:
            style |= {"facecolor": "white", "edgecolor": "0.45", "linestyle": "--"}
        ax.add_patch(Rectangle((x - width / 2, y - height / 2), width, height, **style))
        names = texts.get(item) or item, item, f"Item {loadings.index.get_loc(item) + 1}"
        name, fonts = next((n, fonts) for n in names if (fonts := fonts_for(shortened(n, 100))))
        label = f"{_wrapped(name)}\n({count(len(own), 'item')})"
        ax.text(x, y, label, family=fonts, **_LABEL)


def _wrapped(text: Any) -> str:
    line = shortened(text, _LETTERS * (_LINES + 1))
    is_wide = any(unicodedata.east_asian_width(letter) == "W" for letter in line)
    return textwrap.fill(line, _LETTERS // (1 + is_wide), max_lines=_LINES, placeholder="…")
