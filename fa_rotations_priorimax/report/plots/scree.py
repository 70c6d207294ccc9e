"""The scree plot."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ...analysis.result import Analysis
from ...core.inputs import DataLike
from ...correlations.estimation import as_correlations
from ...extraction import Dimensions, dimensions
from ..style import COLOURS, axes

_LEAST_SHOWN = 15
_SHOWN_PAST_THE_LAST = 8


def scree(data: DataLike, ax: Axes | None = None) -> Axes:
    """Plot the leading eigenvalues beside those of random data (Cattell, 1966; Horn, 1965).

    Parallel analysis keeps the factors whose eigenvalues lie above the dashed line.

    Parameters
    ----------
    data : Analysis, extraction.Dimensions, responses or correlations
    ax : Axes, optional

    See Also
    --------
    extraction.dimensions : The numbers behind it.

    Examples
    --------
    >>> import fa_rotations_priorimax as fp
    >>> demo = fp.datasets.load_demo()
    >>> from matplotlib.figure import Figure
    >>> ax = Figure().subplots()
    >>> _ = scree(demo.responses, ax)
    """
    found = data.dimensions if isinstance(data, Analysis) else data
    if not isinstance(found, Dimensions):
        found = dimensions(as_correlations(data))
    noun = data.solution.noun if isinstance(data, Analysis) else "factor"
    last = max(found.parallel or 0, found.map or 0)
    shown = min(len(found.eigenvalues), max(_LEAST_SHOWN, last + _SHOWN_PAST_THE_LAST))
    x = np.arange(1, shown + 1)

    ax = axes(ax, (7.2, 4.0))
    ax.plot(x, found.eigenvalues[:shown], "o-", color=COLOURS[0], markersize=4, label="The data")
    if found.chance is not None:
        label = f"Random data; parallel analysis keeps {found.parallel}"
        label += " (a close call)" * bool(found.close_call)
        ax.plot(x, found.chance[:shown], "--", color=COLOURS[1], label=label)
    if found.map:
        ax.axvline(found.map, color=COLOURS[2], linestyle=":", label=f"MAP keeps {found.map}")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set(
        xlabel=f"{noun.title()} number",
        ylabel="Eigenvalue",
        xlim=(0.5, shown + 0.5),
        ylim=(0, None),
    )
    ax.legend(loc="upper right")
    return ax
