"""The paper's three figures, from a summary of results."""

from __future__ import annotations

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ..report.style import COLOURS, MARKERS
from .design import CORRELATION_PRIOR

_LABELS = {"omega": "ω", "rmse": "Scaled adjusted RMSE"}


def draw_figures(summary: pd.DataFrame) -> dict[str, Figure]:
    """Return, by name, each of the figures that the design's methods allow."""
    methods = list(summary["method"].unique())
    classical = [method for method in methods if not method.startswith("priorimax")]
    figures = {}
    if "priorimax" in methods:
        figures["performance"] = _performance(summary[summary["method"] == "priorimax"])
    least = summary["perturbation"].min()
    exact = summary[summary["perturbation"] == least]
    if others := [method for method in methods if method != CORRELATION_PRIOR]:
        title = f"Recovery by rotation, with a prior of perturbation {least:g}"
        figures["rotations"] = _comparison(exact, others, title)
    if CORRELATION_PRIOR in methods:
        title = "Recovery with the sample correlation matrix as the prior"
        figures["correlation-prior"] = _comparison(exact, [CORRELATION_PRIOR, *classical], title)
    return figures


def _performance(summary: pd.DataFrame) -> Figure:
    kinds = summary["loadings"].unique()
    figure = Figure(figsize=(4.6 * len(kinds) + 1, 7), layout="constrained")
    axes = figure.subplots(2, len(kinds), sharex=True, sharey="row", squeeze=False)
    for row, measure in zip(axes, _LABELS, strict=True):
        for ax, kind in zip(row, kinds, strict=True):
            groups = summary[summary["loadings"] == kind].groupby("variance", sort=False)
            for place, (variance, rows) in enumerate(groups):
                _series(
                    ax, rows.sort_values("perturbation"), "perturbation", measure, variance, place
                )
            ax.set(title=f"{kind.capitalize()} loadings", xlabel="Perturbation of the prior")
            ax.set(ylabel=_LABELS[measure])
            ax.label_outer()
    return _finished(figure, "Priorimax as the prior gets noisier", "Specific\nvariance")


def _comparison(summary: pd.DataFrame, methods: list[str], title: str) -> Figure:
    kinds = summary["loadings"].unique()
    figure = Figure(figsize=(4.6 * len(kinds) + 2, 4.4), layout="constrained")
    axes = figure.subplots(1, len(kinds), sharey=True, squeeze=False)[0]
    order = list(summary["method"].unique())
    for ax, kind in zip(axes, kinds, strict=True):
        for method in methods:
            rows = summary[(summary["loadings"] == kind) & (summary["method"] == method)]
            _series(ax, rows, "variance", "rmse", method, order.index(method))
        ax.set(title=f"{kind.capitalize()} loadings", xlabel="Specific variance")
    axes[0].set(ylabel=_LABELS["rmse"], ylim=(0, None))
    return _finished(figure, title, "Rotation")


def _series(ax: Any, rows: pd.DataFrame, x: str, measure: str, label: Any, place: int) -> None:
    colour, marker = COLOURS[place % len(COLOURS)], MARKERS[place % len(MARKERS)]
    quartiles = rows[f"{measure}_q1"], rows[f"{measure}_q3"]
    ax.fill_between(list(rows[x]), *quartiles, color=colour, alpha=0.13, linewidth=0)
    ax.plot(
        list(rows[x]), rows[measure], color=colour, marker=marker, fillstyle="none", label=label
    )
    ax.grid(alpha=0.25)


def _finished(figure: Figure, title: str, legend: str) -> Figure:
    figure.suptitle(f"{title} (means, with bands between the quartiles)")
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, title=legend, loc="outside right center", frameon=False)
    return figure
