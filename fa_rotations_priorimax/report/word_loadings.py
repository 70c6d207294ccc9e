"""The Word file's tables of loadings and factor correlations, and of their intervals."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..analysis.findings import extraction_name, sample_size
from ..analysis.naming import SALIENT, salient_loadings
from ..analysis.result import Analysis
from ..core.solution import Solution
from . import numbers
from .apa import NUMBER_WIDTH, Paper, figure

_FACTORS_IN_A_TABLE, _INTERVALS_IN_A_TABLE = 7, 5
_LONGEST_HEADING = 4
_WIDE_COLUMN, _FEW_FACTORS, _LONGEST_WIDE_HEADING = 0.85, 3, 10
_INTERVAL_WIDTH = 0.95


def add_solution(paper: Paper, analysis: Analysis, solution: Solution) -> None:
    """Add the loadings and factor correlations of the solution, or of the unassisted one."""
    items, n = analysis.sorted_loadings().index, sample_size(analysis)
    loadings, texts = solution.to_frame(), analysis.instrument.texts
    cells = numbers.decimals(loadings).map(figure).loc[items]
    shared = (
        pd.Series(solution.communalities, loadings.index)[items].map(numbers.number).map(figure)
    )
    if texts is not None:
        codes = numbers.item_codes(analysis)
        cells.index = [". ".join(filter(None, (codes[item], texts[item]))) for item in items]
    headings, legend = _headings(analysis)
    note = (
        f"{f'N = {n:,}. ' if n else ''}Extraction: {extraction_name(analysis)}"
        f"{', assisted by the prior' * bool(solution.wording_weight)}. Rotation: "
        f"{analysis.methods.rotation}. Loadings of {figure(f'{SALIENT:.2f}')} or more in size are "
        f"in bold. h² = communality.{legend}"
    )
    if solution.phi is not None and loadings.abs().max(axis=None) > 1:
        note += " A pattern coefficient is a regression weight, and so can exceed 1."
    prefix = "" if solution is analysis.solution else "Unassisted "
    width = _WIDE_COLUMN if len(headings) <= _FEW_FACTORS else NUMBER_WIDTH
    for part, suffix in _parts(solution, _FACTORS_IN_A_TABLE):
        table = cells.iloc[:, part].set_axis(headings[part], axis=1).assign(**{"h²": list(shared)})
        bold = np.pad(salient_loadings(solution).loc[items].iloc[:, part], ((0, 0), (0, 1)))
        title = prefix + _title(solution) + suffix
        paper.table(title, "Item", table, note, bold, width, new_page=True)
    if solution.phi is not None:
        _correlations(paper, analysis, solution, prefix)


def add_intervals(paper: Paper, analysis: Analysis) -> None:
    """Add the bootstrap's intervals, if there are any."""
    if (result := analysis.bootstrap) is None:
        return
    solution, items = result.estimates, analysis.sorted_loadings().index
    prefix = "95% Bootstrap Intervals of the " + "Unassisted " * bool(numbers.unassisted(analysis))
    note = f"Percentile intervals from {len(result.omegas):,} resamples of the respondents."
    if (pairs := numbers.phi_interval_cells(analysis)) is not None:
        title = f"{prefix}{solution.noun.title()} Correlations"
        limit = f"{note} {figure(numbers.phi_interval_caution(analysis))}".strip()
        paper.table(title, "Pair", pairs.map(figure), limit, width=_INTERVAL_WIDTH)
    cells = numbers.interval_cells(result.loadings_interval, "[{}, {}]").map(figure).loc[items]
    headings, legend = _headings(analysis)
    note += f" Those of loadings of {figure(f'{SALIENT:.2f}')} or more in size are in bold.{legend}"
    for part, suffix in _parts(solution, _INTERVALS_IN_A_TABLE):
        table = cells.iloc[:, part].set_axis(headings[part], axis=1)
        bold = salient_loadings(solution).loc[items].iloc[:, part].to_numpy()
        title = prefix + _title(solution) + suffix
        paper.table(title, "Item", table, note, bold, _INTERVAL_WIDTH, new_page=True)


def _title(solution: Solution) -> str:
    return f"{solution.noun.title()} Loadings" if solution.phi is None else "Pattern Coefficients"


def _correlations(paper: Paper, analysis: Analysis, solution: Solution, prefix: str) -> None:
    cells = numbers.decimals(solution.phi).map(figure).to_numpy(object, copy=True)
    cells[np.triu_indices(len(cells))] = ""
    np.fill_diagonal(cells, "—")
    names = [f"{k}. {title}" for k, title in enumerate(numbers.factor_titles(analysis).values(), 1)]
    table = pd.DataFrame(cells, names, [str(k + 1) for k in range(len(names))])
    noun = solution.noun.title()
    for part, suffix in _parts(solution, _FACTORS_IN_A_TABLE):
        paper.table(
            f"{prefix}{noun} Correlations{suffix}", noun, table.iloc[part.start :, part], ""
        )


def _headings(analysis: Analysis) -> tuple[list[str], str]:
    """Return the factors' column headings, numbered if names would not fit, and their legend."""
    names, labels = list(analysis.labels.index), list(analysis.labels)
    longest = _LONGEST_WIDE_HEADING if len(names) <= _FEW_FACTORS else _LONGEST_HEADING
    if max(map(len, names)) > longest or "h²" in names:
        names = [str(k + 1) for k in range(len(names))]
    legend = "; ".join(
        f"{n} = {label}" for n, label in zip(names, labels, strict=True) if n != label
    )
    return names, legend and f" {analysis.solution.noun.title()}s: {legend}."


def _parts(solution: Solution, most: int) -> list[tuple[slice, str]]:
    """Split the factors over tables that fit the page, and say which each one has."""
    n_factors = solution.pattern.shape[1]
    if n_factors <= most:
        return [(slice(0, n_factors), "")]
    spans = [slice(start, min(start + most, n_factors)) for start in range(0, n_factors, most)]
    noun = solution.noun.title()
    return [
        (
            s,
            f" ({noun} {s.stop})"
            if s.stop == s.start + 1
            else f" ({noun}s {s.start + 1} to {s.stop})",
        )
        for s in spans
    ]
