"""Four criteria for the number of factors, side by side."""

from __future__ import annotations

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ...analysis.factor_numbers import counts_of
from ...core.inputs import DataLike
from ...pipeline.counting import FactorCounts
from ..style import COLOURS, axes

# Each panel's column of the table, criterion, axis label and place.
_PANELS = (
    ("eigenvalue", "parallel analysis", "Eigenvalue", (0.01, 0.59)),
    ("map", "MAP", "MAP (lower is better)", (0.58, 0.59)),
    ("bic", "BIC", "BIC (lower is better)", (0.01, 0.0)),
    ("coherence", "coherence", "Coherence (higher is better)", (0.58, 0.0)),
)
_PANEL_SIZE = (0.42, 0.41)


def criteria(data: DataLike, ax: Axes | None = None) -> Axes:
    """Plot parallel analysis, MAP, BIC and coherence over the number of factors.

    Parameters
    ----------
    data : Analysis, result of `count_factors`, responses or correlations
    ax : Axes, optional

    See Also
    --------
    count_factors : The numbers behind it.
    splits : What the factors mean at each number.

    Examples
    --------
    >>> import fa_rotations_priorimax as fp
    >>> from matplotlib.figure import Figure
    >>> _ = criteria(fp.datasets.load_demo().responses, Figure().subplots())
    """
    counts = counts_of(data)
    ax = axes(ax, (9.6, 5.6))
    ax.set_axis_off()
    for column, name, label, corner in _PANELS:
        panel = ax.inset_axes((*corner, *_PANEL_SIZE))
        _draw(panel, counts, column, name)
        panel.set_ylabel(label, fontsize=9)
    return ax


def _draw(panel: Axes, counts: FactorCounts, column: str, name: str) -> None:
    table, choice = counts.table, counts.choices.get(name)
    values = table[column].dropna()
    panel.plot(values, "o-", color=COLOURS[0], markersize=4)
    if column == "eigenvalue" and table["chance"].count():
        panel.plot(table["chance"], "--", color="0.35", label="Random data")
        panel.legend(fontsize=8)
    close = values[table["close"] & (table.index != choice)] if column == "coherence" else ()
    if len(close) and counts.n_factors > 1:
        panel.plot(
            close, "o", color=COLOURS[1], markersize=8, fillstyle="none", label="Nearly as high"
        )
        panel.legend(fontsize=8)
    if choice:
        panel.axvline(choice, color=COLOURS[1], linestyle=":")
    if choice is not None:
        verdict = f"chooses {choice or 'none'}"
    else:
        verdict = "may fall further" if column == "bic" and len(values) else "is not available"
    if values.empty:
        panel.set_yticks([])
    noun = counts.solutions[1].noun if counts.solutions else "factor"
    panel.set_title(f"{name[0].upper()}{name[1:]} {verdict}", fontsize=10)
    panel.set_xlabel(f"Number of {noun}s", fontsize=9)
    panel.set_xlim(0.5, max(table.index, default=1) + 0.5)
    panel.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    panel.tick_params(labelsize=8)
