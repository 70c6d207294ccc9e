"""The numbers of a whole analysis. The modules that put them into words build on these."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from .. import __version__, extraction
from ..core.solution import Solution
from ..files.stored.halves_file import Halves
from ..files.study import Instrument, Study
from ..files.surveys.doubts import DoubtfulColumn
from ..inference import BootstrapResult, PermutationResult
from ..inference.groups import GroupComparison
from ..pipeline.counting import FactorCounts
from ..pipeline.settings import Settings
from ..scoring import compare
from ..scoring.derived import explained_variance
from ..scoring.diagnostics import Diagnosis, diagnose
from . import direction, reading, respondents, scale_sums
from .confirmation import Confirmation
from .evidence import Assistance
from .naming import factors_as_scales, main_factors

_FIT_INDICES = ("chi2", "df", "p", "rmsea", "rmsea_low", "rmsea_high", "tli", "rmsr", "bic")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Estimates:
    """All of an `Analysis` but its sentences. That class describes the attributes."""

    study: Study
    settings: Settings
    correlations: extraction.Correlations
    solution: Solution
    factors_from: str
    labels: pd.Series
    adequacy: extraction.Adequacy
    dimensions: extraction.Dimensions
    model_fit: extraction.ModelFit
    reliability: pd.DataFrame
    ranking: pd.DataFrame | None
    advice: list[str]
    test: PermutationResult | None
    assistance: Assistance | None
    bootstrap: BootstrapResult | None
    warnings: list[str]
    version: str = __version__
    factor_counts: FactorCounts | None = None
    groups: GroupComparison | None = None
    confirmation: Confirmation | None = None
    held_out: pd.Series | None = None
    whole_study: Study | None = None
    halves: Halves | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update({"version": "0.2.0"} | state)
        self.__dict__.pop("items", None)  # A table that an earlier release cached lacks columns.
        if self.study.keying is None:
            whole = reading.as_released(self.every_row, self.scales, self.reliability)
            self.__dict__["study"] = replace(self.study, keying=whole.keying, ends=whole.ends)
            if self.held_out is not None:
                self.__dict__["halves"] = Halves.of(whole, self.held_out.to_numpy())

    @property
    def instrument(self) -> Instrument:
        """The items, with their texts, key and prior."""
        return self.study.instrument

    @property
    def every_row(self) -> Study:
        """The study with all its respondents: those held out too, unless they are sealed."""
        return self.whole_study or self.study

    @property
    def sealed(self) -> bool:
        """Whether rows were held out and left unread."""
        return self.held_out is not None and self.whole_study is None

    @property
    def scales(self) -> pd.Series:
        """Each item's scale in the key or, with no key, the factor for whose sum it counts."""
        if self.instrument.key is not None:
            return self.instrument.key
        return factors_as_scales(self.assistance.unassisted if self.assistance else self.solution)

    @property
    def doubtful_columns(self) -> list[DoubtfulColumn]:
        """The columns that may have been wrongly taken as items, or wrongly left out."""
        return list(self.study.doubts)

    @property
    def communalities(self) -> pd.Series:
        """The share of each item's variance that the factors explain."""
        items = self.solution.to_frame().index
        return pd.Series(self.solution.communalities, items, name="communality")

    @property
    def variance(self) -> pd.DataFrame:
        """By factor: the variance ``explained``, its ``proportion`` of all, and the running sum."""
        explained = explained_variance(self.solution.pattern, self.solution.structure)
        share = explained / len(self.solution.pattern)
        columns = {"explained": explained, "proportion": share, "cumulative": share.cumsum()}
        return pd.DataFrame(columns, self.labels.index)

    @property
    def fit(self) -> pd.Series:
        """χ² with ``df`` and ``p``, ``rmsea`` with its 90% interval, ``tli``, ``rmsr``, ``bic``."""
        return pd.Series({n: getattr(self.model_fit, n) for n in _FIT_INDICES}, dtype=float)

    @cached_property
    def items(self) -> pd.DataFrame:
        """By item: its main factor, communality, complexity, sampling adequacy and descriptives.

        ``r_rest`` is its correlation with the rest of its scale, and ``alpha_if_dropped`` is the
        scale's α without it.
        """
        columns = [
            main_factors(self.solution).rename("factor"),
            self.communalities,
            (1 - self.communalities).rename("uniqueness"),
            compare.complexity(self.solution),
            extraction.item_adequacy(self.correlations).rename("msa"),
        ]
        if self.bootstrap:
            columns.append(self.bootstrap.item_stability)
        if not self.study.is_correlation:
            columns.append(respondents.descriptives(self.study.table))
        signs = reading.signs_of(self.study)
        columns.append(scale_sums.item_rest(self.correlations, self.scales, signs))
        return pd.concat(columns, axis=1).rename_axis("item")

    @cached_property
    def scores(self) -> pd.DataFrame | None:
        """Regression scores, in the rows' original order; None for a correlation matrix.

        The index is that of your frame, or of the frame that pandas reads from your file. A
        file's ID column, or the one named by ``id``, follows the scores as the last column.

        A missing answer is predicted from the respondent's other answers. A respondent who
        answered fewer than half of the items has NaN.
        """
        if self.study.is_correlation:
            return None
        scores = respondents.factor_scores(self.every_row.table, self.correlations, self.solution)
        return respondents.scores_for_joining(scores, self.every_row, self.settings.id is not None)

    @cached_property
    def scale_scores(self) -> pd.DataFrame | None:
        """Each respondent's mean answer by scale, with reversed items turned round.

        The rows are labelled as those of `scores`. A respondent who answered fewer than half of a
        scale's items has NaN for it.
        """
        if (ends := self.study.ends) is None:
            return None
        signs = reading.signs_of(self.study)
        means = scale_sums.scale_means(self.every_row.table, self.scales, signs, ends)
        return respondents.scores_for_joining(means, self.every_row, self.settings.id is not None)

    @cached_property
    def directions(self) -> pd.DataFrame:
        """By factor: what a high score means, and whether reverse marks have ``settled`` that.

        A high score ``agrees`` with one list of its main items, and ``disagrees`` with the other.
        That goes by their wording, also where their answers were recoded.
        """
        return direction.directions(self.solution, self.study)

    @cached_property
    def diagnosis(self) -> Diagnosis | None:
        """The items and pairs that disagree most with the prior, if there is one."""
        prior = self.instrument.prior
        return None if prior is None else diagnose(self.solution, prior)

    def sorted_loadings(self) -> pd.DataFrame:
        """Return the loadings, grouped by each item's main factor and strongest first."""
        return self.solution.to_frame().iloc[compare.reading_order(self.solution)]
