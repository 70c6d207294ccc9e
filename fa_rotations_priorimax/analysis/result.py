"""The result of a whole analysis."""

from __future__ import annotations

import html
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from ..files.surveys.doubts import doubts_message
from . import cautions, findings, methods, record
from .estimates import Estimates


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Analysis(Estimates):
    """A factor solution, with everything that a reader needs to judge it.

    `analyse` makes one. ``print`` it for a summary, let a notebook display it, or write its
    report with `report.save`.

    Attributes
    ----------
    solution : Solution
        The rotated loadings, the factor correlations, and ω if there is a prior.
    labels : Series
        What each factor stands for: its scale or, failing that, its strongest items.
    reliability : DataFrame
        By scale: Cronbach's ``alpha``, McDonald's coefficient ``mcdonald``, and the items that
        were ``reversed`` first. With no key, each factor's items with a loading of 0.3 or more
        count as a scale. See `extraction.reliability` for polychoric correlations and matrices.
    correlations : extraction.Correlations
    adequacy : extraction.Adequacy
        KMO and Bartlett's test.
    dimensions : extraction.Dimensions
        The eigenvalues, and the number of factors by parallel analysis and by MAP.
    factor_counts : types.FactorCounts or None
        The numbers of factors compared, if there is no key or coherence chose the number.
    factors_from : str
        How the number of factors was chosen.
    model_fit : extraction.ModelFit
        The numbers of `fit`, with the largest ``residuals`` and ``notes`` on what is not valid.
    test : PermutationResult or None
        Whether ω is higher than shuffled items would give.
    ranking : DataFrame or None
        The usual rotations beside the chosen one, as `rank_rotations` gives them.
    assistance : Assistance or None
        After a wording-assisted extraction: the unassisted solution, and what the wording changed.
    bootstrap : BootstrapResult or None
        Intervals and stability, if resamples were asked for. Intervals are always those of the
        unassisted fit.
    groups : types.GroupComparison or None
    confirmation : Confirmation or None
        With ``holdout``, the solution's fit in the rows that were held out. Everything else but
        the scores then describes the other rows alone.
    held_out : Series of bool or None
        Which rows those were. If they are ``sealed``, they have no confirmation and no scores.
    advice, warnings : list of str
        Where the rotation departs far from the usual one, and the warnings that were issued.
    study, settings
        What was analysed, and how.
    version : str
        The release that computed it.
    """

    @cached_property
    def summary(self) -> list[str]:
        """What was found, in a few plain sentences."""
        return findings.summary(self)

    @cached_property
    def attention(self) -> list[str]:
        """What deserves a second look, a sentence or two each."""
        return cautions.attention(self)

    @cached_property
    def methods(self) -> methods.Methods:
        """A methods ``paragraph`` that says what was done, and its ``references``."""
        return methods.describe(self)

    def to_dict(self) -> dict[str, Any]:
        """Return the analysis as plain data: the document that ``--json`` prints."""
        return record.plain_data(self)

    def __repr__(self) -> str:
        doubts = [doubts_message(self.study.doubts)] if self.study.doubts else []
        return "\n".join([*doubts, *self.summary, *(f"- {point}" for point in self.attention)])

    def _repr_html_(self) -> str:
        loadings = self.sorted_loadings()
        texts = self.instrument.texts
        named_by_text = texts is None or list(texts) == list(texts.index)
        beside = [None if named_by_text else texts, loadings, self.communalities]
        tables = {
            "Loadings": pd.concat(beside, axis=1).loc[loadings.index],
            "Unassisted loadings": self.assistance
            and self.assistance.unassisted.loadings.loc[loadings.index],
            f"{self.solution.noun.title()} correlations": self.solution.phi,
            "Variance explained": self.variance,
            "Fit": self.fit.dropna().to_frame("").T,
            "Reliability": self.reliability.dropna(axis=1, how="all").rename(
                columns=findings.coefficients(self)
            ),
        }
        doubts = (f"Doubtful column. {doubt}" for doubt in self.study.doubts)
        points = "".join(f"<li>{html.escape(point)}</li>" for point in (*doubts, *self.attention))
        return f"<p>{html.escape(' '.join(self.summary))}</p><ul>{points}</ul>" + "".join(
            f"<p><b>{title}</b></p>{table.to_html(float_format='{:.2f}'.format, max_rows=200)}"
            for title, table in tables.items()
            if table is not None
        )
