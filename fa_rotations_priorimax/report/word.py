"""The methods paragraph, the results and APA-style tables, as a Word file."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..analysis.confirmation import Confirmation
from ..analysis.findings import close_call, count, opinions
from ..analysis.methods import chance_wording
from ..analysis.result import Analysis
from ..files.surveys.doubts import REMEDY
from . import numbers, word_loadings
from .apa import Paper, figure
from .count_table import count_cells
from .further_tables import Table, confirmation_tables, group_tables

_WIDTH, _NARROW = 1.1, 0.9
_EIGENVALUES_PAST_THE_LAST = 2


def word_file(analysis: Analysis, warnings: Sequence[str] = ()) -> bytes:
    """Return the file's content."""
    paper = Paper(
        "Principal component analysis" if analysis.solution.components else "Factor analysis"
    )
    resampled = figure(numbers.bootstrap_sentence(analysis), below_one=False)
    results = " ".join([*analysis.summary, resampled]).strip()
    _prose(paper, analysis, warnings, [results, " ".join(numbers.direction_sentences(analysis))])
    word_loadings.add_solution(paper, analysis, analysis.solution)
    for add in (_reliability, _variance, _fit, _eigenvalues):
        add(paper, analysis)
    if plain := numbers.unassisted(analysis):
        word_loadings.add_solution(paper, analysis, plain)
    word_loadings.add_intervals(paper, analysis)
    note = "r with rest = correlation with the sum of the scale's other items, after reversing."
    _add(paper, Table("Items Within Their Scales", "Item", numbers.item_rest_cells(analysis), note))
    for table in group_tables(analysis.groups) if analysis.groups else ():
        _add(paper, table)
    if analysis.confirmation:
        _confirmation(paper, analysis.confirmation)
    return paper.content()


def confirmation_file(result: Confirmation, warnings: Sequence[str] = ()) -> bytes:
    """Return the content of the file for a confirmation alone."""
    paper = Paper("Confirmatory factor analysis")
    _prose(paper, result, warnings, [" ".join(result.summary)])
    _confirmation(paper, result)
    return paper.content()


def _prose(
    paper: Paper, result: Analysis | Confirmation, warnings: Sequence[str], findings: list[str]
) -> None:
    if doubts := result.doubtful_columns:
        paper.heading("Doubtful Columns")
        for doubt in doubts:
            paper.bullet(str(doubt))
        paper.text(REMEDY)
    confirmation = result.confirmation if isinstance(result, Analysis) else result
    if points := [*warnings, *result.attention, *(confirmation.notes if confirmation else ())]:
        paper.heading("Worth a Second Look")
        paper.text("These notes are for you, and not for your paper. Read them before you use it.")
        for point in points:
            paper.bullet(point)
    paper.heading("Method", new_page=bool(points or doubts))
    paper.text(result.methods.paragraph)
    paper.heading("Results")
    for paragraph in findings:
        paper.text(paragraph)
    paper.heading("References")
    for reference in result.methods.references:
        paper.reference(reference.before, reference.italic, reference.after)


def _confirmation(paper: Paper, result: Confirmation) -> None:
    from .pictures import path_diagram

    for place, table in enumerate(confirmation_tables(result)):
        _add(paper, table, new_page=not place)
    note = "All values are standardised. The residuals are not drawn."
    paper.figure("The Confirmatory Model", path_diagram(result), note)


def _add(paper: Paper, table: Table, new_page: bool = False) -> None:
    cells = table.cells.copy()
    for name in cells.columns.difference(["Scale", "Factor"]):  # Those hold the user's words.
        cells[name] = [figure(cell, below_one=name != "Fall in χ²") for cell in cells[name]]
    width = min(_WIDTH, 4.4 / cells.shape[1]) if table.stub != "Item" else _NARROW
    paper.table(table.title, table.stub, cells, table.note, width=width, new_page=new_page)


def _reliability(paper: Paper, analysis: Analysis) -> None:
    cells = numbers.reliability_cells(analysis).map(figure)
    reverse = [items for items in numbers.reversed_items(analysis) if items]
    note = f"Reversed first: {', '.join(reverse)}." if reverse else "No item was reversed."
    if "alpha_ordinal" in analysis.reliability:
        note += (
            " The ordinal coefficients describe the traits behind the answers, and not their sum."
        )
    paper.table("Reliability", "Scale", cells, note, width=min(_WIDTH, 4.5 / cells.shape[1]))


def _variance(paper: Paper, analysis: Analysis) -> None:
    noun, cells = analysis.solution.noun, numbers.variance_cells(analysis)
    what = "the sum of its squared loadings"
    if analysis.solution.phi is not None:
        what = "the sum of its pattern coefficients times its structure coefficients"
    note = f"The variance that a {noun} explains is {what}, in units of one item's variance."
    cells = cells.map(figure, below_one=False)
    paper.table("Variance Explained", noun.title(), cells, note, width=_WIDTH)


def _fit(paper: Paper, analysis: Analysis) -> None:
    fit = analysis.model_fit
    rows = (
        ("χ²", fit.chi2, f"{fit.chi2:,.1f}"),
        ("df", fit.chi2, f"{fit.df:,.0f}"),
        ("p", fit.p, "< .001" if fit.p < 0.001 else figure(f"{fit.p:.3f}")),
        ("RMSEA", fit.rmsea, figure(f"{fit.rmsea:.3f}")),
        ("90% CI of RMSEA", fit.rmsea, figure(f"[{fit.rmsea_low:.3f}, {fit.rmsea_high:.3f}]")),
        ("TLI", fit.tli, figure(f"{fit.tli:.3f}")),
        ("RMSR", fit.rmsr, figure(f"{fit.rmsr:.3f}")),
        ("BIC", fit.bic, figure(f"{fit.bic:,.1f}", below_one=False)),
    )
    cells = pd.Series({name: text for name, value, text in rows if np.isfinite(value)})
    notes = ["RMSR = root mean square of the residual correlations."]
    notes += ["BIC = χ² − df · ln N."] * ("BIC" in cells) + fit.notes
    paper.table("Fit", "Index", cells.to_frame("Value"), " ".join(notes), width=_WIDTH)


def _eigenvalues(paper: Paper, analysis: Analysis) -> None:
    found = analysis.dimensions
    last = max(len(analysis.labels), found.parallel or 0, *(found.close_call or ()))
    table = pd.DataFrame({"Eigenvalue": found.eigenvalues}, range(1, len(found.eigenvalues) + 1))
    title, note = "Eigenvalues", "These are the first eigenvalues of the correlation matrix."
    if found.chance is not None:
        table["Chance"] = found.chance
        title += " and Parallel Analysis"
        note += f" Chance = {chance_wording(analysis)}."
    cells = table.head(last + _EIGENVALUES_PAST_THE_LAST).map(numbers.number, spec=".3f")
    note = " ".join(filter(None, (note, opinions(analysis), close_call(analysis))))
    if counts := analysis.factor_counts:
        noun, criteria = analysis.solution.noun, count_cells(counts)
        cells = criteria.combine_first(cells)[criteria.columns].fillna(numbers.ABSENT)
        cells = cells.map(figure, below_one=False)
        title = f"Criteria for the Number of {noun.title()}s"
        note += f" Coherence suggests {count(counts.n_factors, noun)}."
    paper.table(title, "Number", cells, note, width=min(_WIDTH, 5 / cells.shape[1]))
