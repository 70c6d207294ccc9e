"""The pictures of a report, as PNG."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from matplotlib.figure import Figure

from ..analysis.confirmation import Confirmation
from ..analysis.result import Analysis
from . import plots
from .plots.hierarchy import splits_size
from .plots.path_diagram import paths_size
from .style import png


def pictures(analysis: Analysis) -> dict[str, bytes]:
    """Return the pictures that apply to an analysis, by name."""
    solution, prior, h = analysis.solution, analysis.instrument.prior, analysis.settings.h
    counts = analysis.factor_counts
    if counts and len(counts.table) > 1:
        found = {
            "criteria": _plot((9.6, 5.6), plots.criteria, analysis),
            "splits": png(_diagram(splits_size(analysis), plots.splits, analysis)),
        }
    else:
        found = {"scree": _plot((7.2, 3.8), plots.scree, analysis)}
    if prior is not None:
        found["isoquant"] = _plot((7.2, 4.4), plots.isoquant, analysis.ranking, h=h)
        found["pairs"] = _plot((7.2, 4.4), plots.interpretability, solution, prior, h=h)
        found["matrices"] = _plot((9.6, 4.5), plots.similarities, solution, prior)
    if analysis.confirmation:
        found["paths"] = path_diagram(analysis.confirmation)
    return found


def path_diagram(result: Confirmation) -> bytes:
    """Return the path diagram, fine enough to print."""
    return png(_diagram(paths_size(result), plots.paths, result), dpi=200)


def _plot(size: tuple[float, float], plot: Callable[..., Any], *args: Any, **options: Any) -> bytes:
    figure = Figure(figsize=size)
    width, height = size
    # Fixed margins, in inches, spare the two extra passes of an automatic layout.
    figure.subplots_adjust(0.75 / width, 0.6 / height, 1 - 0.2 / width, 1 - 0.35 / height)
    plot(*args, ax=figure.subplots(), **options)
    return png(figure)


def _diagram(size: tuple[float, float], plot: Callable[..., Any], source: Any) -> Figure:
    figure = Figure(figsize=size)
    plot(source, ax=figure.add_axes((0.005, 0.005, 0.99, 0.99)))
    return figure
