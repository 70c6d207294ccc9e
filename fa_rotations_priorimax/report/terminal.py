"""An analysis as text for a terminal."""

from __future__ import annotations

import shutil
import textwrap
from collections.abc import Sequence

import pandas as pd

from ..analysis import findings
from ..analysis.confirmation import Confirmation
from ..analysis.result import Analysis
from ..core.solution import Solution
from ..files.surveys.doubts import REMEDY, DoubtfulColumn
from . import numbers
from .count_table import count_cells, count_legend, count_remarks
from .further_tables import Table, confirmation_tables, group_tables
from .ranking_table import ranking_text
from .text_tables import printable, table_text

_LONGEST_STUB = 100


def analysis_text(analysis: Analysis) -> str:
    """Return what ``priorimax analyse`` and ``priorimax rotate`` print."""
    solution, noun = analysis.solution, analysis.solution.noun
    reversals = [items and f"reversed: {items}" for items in numbers.reversed_items(analysis)]
    plain, intervals = numbers.unassisted(analysis), numbers.phi_interval_cells(analysis)
    # A direction that is in doubt is told below, among the points to attend to.
    lead, *meanings = numbers.direction_sentences(analysis)
    meanings = [line for line in meanings if line not in " ".join(analysis.attention)]
    stays = f"“Stays” is how often an item stayed on its {noun}."
    parts = [
        doubts_text(analysis.doubtful_columns),
        wrapped(findings.facts(analysis)),
        _counts(analysis),
        f"Loadings after {numbers.rotation_title(analysis)}\n{_loadings(analysis, solution)}",
        _correlations(f"{noun.title()} correlations", solution),
        plain and f"Unassisted loadings, from the data alone\n{_loadings(analysis, plain)}",
        plain and _correlations(f"Unassisted {noun} correlations", plain),
        meanings and wrapped([lead, *meanings]),
        "Variance explained\n" + table_text(numbers.variance_cells(analysis)),
        "Reliability\n" + table_text(numbers.reliability_cells(analysis), reversals),
        "Items within their scales\n" + table_text(numbers.item_rest_cells(analysis)),
        wrapped([f"Fit: {numbers.fit_sentence(analysis)}", *analysis.model_fit.notes]),
        analysis.bootstrap and wrapped([f"{numbers.bootstrap_sentence(analysis)} {stays}"]),
        intervals is not None and table_text(intervals),
    ]
    if analysis.ranking is not None:
        parts.append(
            "Rotations ranked by omega\n" + ranking_text(analysis.ranking, solution.method)
        )
        parts.append(wrapped([findings.CAVEAT]))
    parts += map(_table, group_tables(analysis.groups) if analysis.groups else ())
    if analysis.confirmation:
        parts += _confirmation(analysis.confirmation)
    return "\n\n".join(part for part in [*parts, *_closing(analysis)] if part)


def confirmation_text(result: Confirmation) -> str:
    """Return what ``priorimax confirm`` prints."""
    opening = doubts_text(result.doubtful_columns), wrapped(result.study.notes)
    return "\n\n".join(filter(None, [*opening, *_confirmation(result), *_closing(result)]))


def _confirmation(result: Confirmation) -> list[str]:
    return [*map(_table, confirmation_tables(result)), wrapped(result.notes)]


def _table(table: Table) -> str:
    cells = table.cells.rename(
        lambda name: textwrap.shorten(str(name), _LONGEST_STUB, placeholder="…")
    )
    return f"{table.title}\n{table_text(cells)}\n{wrapped([table.note])}"


def _closing(result: Analysis | Confirmation) -> list[str]:
    points = "Worth a second look\n" + wrapped(result.attention, "- ")
    return ["Summary\n" + wrapped([" ".join(result.summary)]), points * bool(result.attention)]


def doubts_text(doubts: Sequence[DoubtfulColumn]) -> str:
    """Return the list of doubtful columns with its remedy, or "" if there are none."""
    parts = "Doubtful columns", wrapped(list(map(str, doubts)), "- "), wrapped([REMEDY])
    return "\n".join(parts) if doubts else ""


def _counts(analysis: Analysis) -> str:
    if (counts := analysis.factor_counts) is None:
        return ""
    table = table_text(count_cells(counts), count_remarks(counts))
    return f"Number of {analysis.solution.noun}s\n{table}\n{wrapped([count_legend(counts)])}"


def _correlations(title: str, solution: Solution) -> str:
    return "" if solution.phi is None else f"{title}\n{table_text(numbers.decimals(solution.phi))}"


def _loadings(analysis: Analysis, solution: Solution) -> str:
    loadings, texts = solution.to_frame(), analysis.instrument.texts
    beside = pd.DataFrame({"h2": solution.communalities}, loadings.index)
    if analysis.bootstrap and solution is analysis.solution:
        beside["stays"] = analysis.bootstrap.item_stability
    order = analysis.sorted_loadings().index
    cells = numbers.decimals(pd.concat([loadings, beside], axis=1).loc[order])
    cells = cells.rename(numbers.item_codes(analysis))
    return table_text(cells, None if texts is None else list(texts[order]))


def wrapped(paragraphs: Sequence[str], bullet: str = "") -> str:
    """Return paragraphs that fit the terminal."""
    width = min(shutil.get_terminal_size((100, 24)).columns or 100, 100)
    wrapper = textwrap.TextWrapper(width, bullet, " " * len(bullet), break_on_hyphens=False)
    return "\n".join(wrapper.fill(printable(paragraph)) for paragraph in paragraphs)
