"""The heatmap of a pool of items."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes

from ...core.arrays import Array
from ..style import COLOURS, axes, shortened

if TYPE_CHECKING:
    from ...analysis.pool import ItemVetting

_MOST_NAMED = 120


def pool_size(n_items: int) -> tuple[float, float]:
    """Return the size in inches at which `pool` is legible."""
    side = max(4.0, 0.15 * n_items) if n_items <= _MOST_NAMED else 10
    return side + (5 if n_items <= _MOST_NAMED else 1.5), side + 1.4


def pool(vetting: ItemVetting, ax: Axes | None = None) -> Axes:
    """Draw how alike the items' texts are, scale by scale.

    An item with no scale stands with its nearest one. Items in doubt are starred and coloured.
    Above 120 items, only the scales are labelled.

    Parameters
    ----------
    vetting : ItemVetting
        From `vet_items`.
    ax : Axes, optional

    See Also
    --------
    vet_items : What this draws.

    Examples
    --------
    >>> import fa_rotations_priorimax as fp
    >>> demo = fp.datasets.load_demo()
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> _ = pool(fp.vet_items(demo.items), ax)
    """
    items, cosines = vetting.items, vetting.similarity.to_numpy(copy=True)
    homes = items["scale"].where(items["scale"].notna(), items["nearest_scale"])
    codes, scales = pd.factorize(homes)
    order = np.lexsort((_places_by_likeness(cosines), codes))
    np.fill_diagonal(cosines, np.nan)

    ax = axes(ax, pool_size(len(items)))
    shades = colormaps["viridis"].with_extremes(bad="0.85")
    image = ax.imshow(
        cosines[np.ix_(order, order)], cmap=shades, aspect="auto", interpolation="nearest"
    )
    shown = items.iloc[order if len(items) <= _MOST_NAMED else []]
    names = [shortened(name, 14) for name in shown.index]
    labels = [
        f"{'* ' * doubtful}{shortened(text, 55)}  {name}"
        for name, text, doubtful in zip(names, shown["text"], shown["concern"].notna(), strict=True)
    ]
    ax.set_xticks(range(len(shown)), names, rotation=90, fontsize=7, parse_math=False)
    ax.set_yticks(range(len(shown)), labels, fontsize=7, parse_math=False)
    for label, doubtful in zip(ax.get_yticklabels(), shown["concern"].notna(), strict=True):
        label.set_color(COLOURS[1] if doubtful else "black")
    ax.tick_params(length=0)
    _mark_scales(ax, codes[order], scales)
    ax.figure.colorbar(image, ax=ax, label="Similarity of the wording (cosine)", shrink=0.6)
    if shown["concern"].notna().any():
        ax.set_xlabel("* worth a second look", color=COLOURS[1], fontsize=8)
    return ax


def _places_by_likeness(cosines: Array) -> Array:
    """Return each item's place in an order that keeps similar items together."""
    from scipy.cluster.hierarchy import leaves_list, linkage

    distances = np.maximum(1 - cosines[np.triu_indices(len(cosines), 1)], 0)
    return np.argsort(leaves_list(linkage(distances, "average")))


def _mark_scales(ax: Axes, codes: Array, scales: pd.Index) -> None:
    for edge in np.flatnonzero(np.diff(codes)) + 0.5:
        ax.axhline(edge, color="white", linewidth=1.2)
        ax.axvline(edge, color="white", linewidth=1.2)
    top = ax.secondary_xaxis("top")
    top.set_xticks(
        [np.flatnonzero(codes == code).mean() for code in range(len(scales))],
        [shortened(scale, 18) for scale in scales],
        fontsize=8,
        rotation=0 if len(scales) <= 3 else 90,
        parse_math=False,
    )
    top.tick_params(length=0)
