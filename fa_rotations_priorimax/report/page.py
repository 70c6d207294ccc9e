"""An analysis as one web page that needs no other file and no network."""

from __future__ import annotations

import base64
from collections.abc import Callable, Sequence
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..analysis import findings
from ..analysis.naming import SALIENT
from ..analysis.record import provenance
from ..analysis.result import Analysis
from ..core.solution import Solution
from ..files.surveys.doubts import REMEDY
from . import count_table, numbers
from .ranking_table import disagreement, ranking_cells, ranking_remarks

_WORST = 10
# Past this many factors the full table does not fit on paper, so a compact one is printed.
_MOST_PRINTED_FACTORS = 9


class _Row(NamedTuple):
    """One item in the table of loadings."""

    item: str
    cells: list[tuple[str, str, str]]  # The loading, its CSS classes, and its interval.
    salient: str
    communality: str
    starts_group: bool


def page(analysis: Analysis, command: str = "", warnings: Sequence[str] = ()) -> str:
    """Return the page's HTML."""
    import jinja2

    texts, key, ranking = analysis.instrument.texts, analysis.instrument.key, analysis.ranking
    diagnosis, phi, home = analysis.diagnosis, analysis.solution.phi, files(__package__)
    plain = numbers.unassisted(analysis)
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters["number"] = numbers.number
    return environment.from_string(home.joinpath("page.html").read_text("utf-8")).render(
        analysis=analysis,
        findings=findings,
        numbers=numbers,
        count_table=count_table,
        style=home.joinpath("page.css").read_text("utf-8"),
        command=command,
        warnings=warnings,
        remedy=REMEDY,
        pictures=_pictures(analysis),
        texts={} if texts is None else texts.to_dict(),
        codes=numbers.item_codes(analysis),
        key={} if key is None else key.dropna().to_dict(),
        noun=analysis.solution.noun,
        rows=_rows(analysis, analysis.solution),
        plain=plain,
        plain_rows=plain and _rows(analysis, plain),
        wide=len(analysis.labels) > _MOST_PRINTED_FACTORS,
        phi=None if phi is None else numbers.decimals(phi),
        remarks=None if ranking is None else ranking_remarks(ranking),
        ranking=None if ranking is None else ranking_cells(ranking),
        disagreement=ranking is not None and disagreement(ranking),
        worst_items=diagnosis and diagnosis.items.dropna(subset="agreement").head(_WORST),
        worst_pairs=diagnosis and diagnosis.pairs.head(_WORST),
        provenance=provenance(analysis),
    )


def _rows(analysis: Analysis, solution: Solution) -> list[_Row]:
    ordered, result = analysis.sorted_loadings(), analysis.bootstrap
    loadings = solution.to_frame().loc[ordered.index]
    values, factors = loadings.to_numpy(), loadings.columns
    shared = pd.Series(solution.communalities, solution.to_frame().index)
    main, groups = np.abs(values).argmax(axis=1), np.abs(ordered.to_numpy()).argmax(axis=1)
    intervals = np.full(values.shape, "", object)
    if result and solution is (numbers.unassisted(analysis) or analysis.solution):
        intervals = numbers.interval_cells(result.loadings_interval).loc[ordered.index].to_numpy()
    rows = []
    for i, item in enumerate(loadings.index):
        shown = [numbers.number(value) for value in values[i]]
        order = np.argsort(-np.abs(values[i]))
        salient = [k for k in order if k == main[i] or _shade(values[i, k]) != "faint"]
        rows.append(
            _Row(
                item,
                list(zip(shown, map(_shade, values[i]), intervals[i], strict=True)),
                "; ".join(f"{factors[k]}: {shown[k]}" for k in salient),
                numbers.number(shared[item]),
                i > 0 and groups[i] != groups[i - 1],
            )
        )
    return rows


def _shade(loading: float) -> str:
    size = abs(round(loading, 2))
    if size < SALIENT:
        return "faint"
    return ("up" if loading > 0 else "down") + (" strong" if size >= 2 * SALIENT else "")


def _pictures(analysis: Analysis) -> dict[str, str]:
    from . import plots
    from .plots.hierarchy import splits_size

    solution, prior, h = analysis.solution, analysis.instrument.prior, analysis.settings.h
    counts = analysis.factor_counts
    if counts and len(counts.table) > 1:
        pictures = {
            "criteria": _picture((9.6, 5.6), plots.criteria, analysis),
            "splits": _picture(splits_size(analysis), plots.splits, analysis),
        }
    else:
        pictures = {"scree": _picture((7.2, 3.8), plots.scree, analysis)}
    if prior is not None:
        pictures["isoquant"] = _picture((7.2, 4.4), plots.isoquant, analysis.ranking, h=h)
        pictures["pairs"] = _picture((7.2, 4.4), plots.interpretability, solution, prior, h=h)
        pictures["matrices"] = _picture((9.6, 4.5), plots.similarities, solution, prior)
    return pictures


def _picture(
    size: tuple[float, float], plot: Callable[..., Any], *args: Any, **options: Any
) -> str:
    from matplotlib.figure import Figure

    from .style import png

    figure = Figure(figsize=size)
    width, height = size
    # Fixed margins, in inches, spare the two extra passes of an automatic layout.
    figure.subplots_adjust(0.75 / width, 0.6 / height, 1 - 0.2 / width, 1 - 0.35 / height)
    if plot.__name__ == "splits":  # It has no axes to label.
        figure.subplots_adjust(0.005, 0.005, 0.995, 0.995)
    plot(*args, ax=figure.subplots(), **options)
    return "data:image/png;base64," + base64.b64encode(png(figure)).decode()
