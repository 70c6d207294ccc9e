"""The result of a confirmatory factor analysis, in numbers and in sentences."""

from __future__ import annotations

import html
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from importlib.metadata import version
from itertools import combinations
from typing import Any

import pandas as pd

from .. import __version__
from ..confirmation.lavaan import lavaan_syntax
from ..core.errors import listing
from ..core.json_values import plain
from ..core.pvalues import p_value
from ..core.solution import Solution
from ..files.study import Study
from ..files.surveys.doubts import DoubtfulColumn
from . import direction, people, reading
from .citing import Methods, with_references
from .naming import SALIENT, item_list, span

KEY, SOLUTION, ONE_FACTOR = "the key", "the solution", "one factor"
# The usual rules of thumb. None is a test, so each only asks for a second look.
_LEAST_CFI, _MOST_RMSEA, _MOST_SRMR = 0.9, 0.08, 0.08
_LEAST_RELIABILITY, _LEAST_AVE, _MOST_HTMT = 0.7, 0.5, 0.85


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Confirmation:
    """A confirmatory factor analysis. `confirm` makes one, and `report.save` writes its report.

    Attributes
    ----------
    fit : Series
        ``chi2``, ``df``, ``p``, ``cfi``, ``tli``, ``rmsea`` with its 90% interval (``rmsea_low``
        and ``rmsea_high``), ``srmr``, ``aic`` and ``bic``.
    scaled_fit : Series or None
        The same, as far as RMSEA's interval, from the Satorra–Bentler χ², and its
        ``scaling_factor``. None for a correlation matrix.
    loadings : DataFrame
        By item: its ``scale``, its standardised ``loading``, and that loading's standard error,
        for normal answers (``se``) and for any (``se_robust``).
    phi, htmt : DataFrame
        The factor correlations, and the heterotrait–monotrait ratios.
    validity : DataFrame
        By scale: ``n_items``, ``ave`` (average variance extracted) and the
        ``composite_reliability`` of its keyed sum.
    modification_indices : DataFrame
        The largest: their ``kind``, the ``item``, the item or scale that it would go ``with``, the
        fall in χ² (``mi``), and the ``expected`` standardised value.
    comparison : DataFrame
        The `fit` of this model, of one factor and, if it differs, of the key. ``problem`` says why
        a model has none.
    source : str
        Whose model this is: "the key" or "the solution".
    n_observations : int
    study : Study
        What was analysed.
    notes, warnings : list of str
    held_out_of : int or None
        With ``halves``, the number of rows in both.
    """

    fit: pd.Series
    scaled_fit: pd.Series | None
    loadings: pd.DataFrame
    phi: pd.DataFrame
    htmt: pd.DataFrame
    validity: pd.DataFrame
    modification_indices: pd.DataFrame
    comparison: pd.DataFrame
    source: str
    n_observations: int
    study: Study
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    version: str = __version__
    held_out_of: int | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        if self.study.keying is None:  # Before 0.4.0, a confirmation took the marks as they stood.
            marks = self.study.instrument.reverse
            turned = pd.DataFrame(
                {"reversed": [[] if marks is None else list(map(str, marks.index[marks]))]}
            )
            self.__dict__["study"] = reading.as_released(self.study, self.loadings["scale"], turned)

    @property
    def solution(self) -> Solution:
        """The standardised loadings and the factor correlations, which `score` reads."""
        own = pd.get_dummies(self.loadings["scale"], dtype=float)[list(self.phi)]
        phi = self.phi if len(self.phi) > 1 else None
        return Solution(own.mul(self.loadings["loading"], axis=0) + 0.0, phi, selects_items=True)

    @property
    def lavaan(self) -> str:
        """The model in lavaan's syntax."""
        return lavaan_syntax(self.loadings["scale"], self.loadings["loading"])

    @property
    def doubtful_columns(self) -> list[DoubtfulColumn]:
        """The columns that may have been wrongly taken as items, or wrongly left out."""
        return list(self.study.doubts)

    @property
    def summary(self) -> list[str]:
        """What was found, in a few plain sentences."""
        return list(_summary(self))

    @property
    def attention(self) -> list[str]:
        """What deserves a second look."""
        table = direction.directions(self.solution, self.study)
        doubts = direction.doubts(table, self.study)
        return [*on_model(self), *doubts, *people.cautions(self.study)]

    @property
    def methods(self) -> Methods:
        """A methods ``paragraph`` that says what was done, and its ``references``."""
        return with_references(
            " ".join([*dropping(self.study), *_halving(self), *methods_sentences(self)])
        )

    def to_dict(self) -> dict[str, Any]:
        """Return the result as plain data: the document that ``--json`` prints."""
        loadings, methods = self.loadings, self.methods
        return plain(
            {
                "model_from": self.source,
                "n_observations": self.n_observations,
                "fit": self.fit.to_dict(),
                "scaled_fit": None if self.scaled_fit is None else self.scaled_fit.to_dict(),
                "factors": self.phi.index,
                "scales": loadings["scale"].to_dict(),
                "loadings": loadings["loading"].to_dict(),
                "loadings_se": loadings["se"].to_dict(),
                "loadings_se_robust": loadings["se_robust"].to_dict(),
                "phi": self.phi.to_dict(),
                **self.validity[["ave", "composite_reliability"]].to_dict(),
                "htmt": self.htmt.to_dict(),
                "modification_indices": self.modification_indices.to_dict("records"),
                "comparison": self.comparison.to_dict("index"),
                "lavaan": self.lavaan,
                "dropped": self.study.dropped,
                "doubtful_columns": list(map(asdict, self.doubtful_columns)),
                "summary": self.summary,
                "attention": self.attention,
                "notes": [*self.study.notes, *self.notes],
                "warnings": self.warnings,
                "methods": methods.paragraph,
                "references": [str(reference) for reference in methods.references],
                "versions": {"fa-rotations-priorimax": self.version, "semopy": version("semopy")},
            }
        )

    def __repr__(self) -> str:
        return "\n".join([*self.summary, *(f"- {point}" for point in self.attention)])

    def _repr_html_(self) -> str:
        points = "".join(f"<li>{html.escape(point)}</li>" for point in self.attention)
        tables = (self.comparison.dropna(axis=1, how="all"), self.loadings, self.phi, self.validity)
        body = "".join(table.to_html(float_format="{:.3f}".format, na_rep="") for table in tables)
        return f"<p>{html.escape(' '.join(self.summary))}</p><ul>{points}</ul>{body}"


def dropping(study: Study) -> Iterator[str]:
    """Say which items the user dropped, if any."""
    if dropped := study.dropped:
        items = "the item" if len(dropped) == 1 else f"{len(dropped)} items:"
        sentence = f"Before the analysis, we dropped {items} {item_list(dropped, len(dropped))}."
        yield sentence.replace(".”.", ".”")


def _halving(result: Confirmation) -> Iterator[str]:
    if result.held_out_of:
        yield (
            f"Of the {result.held_out_of:,} rows, only the {len(result.study.table):,} that had "
            "been held out of the exploratory analysis were used."
        )


def methods_sentences(result: Confirmation) -> Iterator[str]:
    """Say how the confirmation was done."""
    n, n_rows, n_factors = result.n_observations, len(result.study.table), len(result.phi)
    place = {
        KEY: "its scale in the scoring key",
        SOLUTION: "its main factor in the exploratory solution",
    }
    left = f", after leaving out {n_rows - n:,} with a missing answer" * (n_rows > n)
    data = "a given correlation matrix" if result.study.is_correlation else "the answers"
    yield (
        f"A confirmatory factor analysis of {len(result.loadings)} items was fitted by maximum "
        f"likelihood to {data} of {_who(result)}{left * (not result.study.is_correlation)}, "
        f"with semopy {version('semopy')} (Igolkina & Meshcheryakov, 2020) through "
        f"fa-rotations-priorimax {result.version}."
    )
    model = "All items loaded on one factor"
    if n_factors > 1:
        model = f"Each item loaded only on {place[result.source]}, the factors could correlate"
    yield f"{model}, and the residuals were uncorrelated."
    scaled = ", and by those of the scaled χ² (Satorra & Bentler, 1994)" * (
        result.scaled_fit is not None
    )
    yield (
        "Fit was judged by χ², CFI (Bentler, 1990), TLI (Tucker & Lewis, 1973), RMSEA (Steiger, "
        f"1990) and SRMR{scaled}."
    )
    if len(others := result.comparison.index[1:]):
        yield f"The model was compared with {' and with '.join(others)} by AIC and BIC."
    ratio = ", and discriminant validity by the heterotrait–monotrait ratio (Henseler et al., 2015)"
    yield (
        "Each scale was described by its average variance extracted and its composite reliability "
        f"(Fornell & Larcker, 1981){ratio * (n_factors > 1)}."
    )


def _who(result: Confirmation) -> str:
    return people.respondents(result.study, result.n_observations, result.loadings.index)


def _indices(fit: pd.Series) -> str:
    return (
        f"χ²({fit['df']:.0f}) = {fit['chi2']:,.1f}, "
        f"{p_value(fit['p'])}, "
        f"CFI = {fit['cfi']:.3f}, TLI = {fit['tli']:.3f}, RMSEA = {fit['rmsea']:.3f} (90% interval "
        f"{fit['rmsea_low']:.3f} to {fit['rmsea_high']:.3f})"
    )


def _summary(result: Confirmation) -> Iterator[str]:
    fit, model = (
        result.fit,
        f"In {_who(result)}, the confirmatory model of {result.source}",
    )
    yield from _halving(result)
    if not fit["df"]:
        yield f"{model} has no degrees of freedom, so its fit cannot be tested."
    else:
        yield f"{model} has {_indices(fit)} and SRMR = {fit['srmr']:.3f}."
        if result.scaled_fit is not None:
            yield f"Scaled for non-normality, {_indices(result.scaled_fit)}."
    yield (
        f"The size of the loadings {span(result.loadings['loading'].abs())}, and composite "
        f"reliability {span(result.validity['composite_reliability'])}."
    )
    for name, bic in result.comparison["bic"].iloc[1:].dropna().items():
        side = "better" if fit["bic"] < bic else "worse"
        yield f"It fits {side} than {name}, by {abs(bic - fit['bic']):,.1f} in BIC."


def on_model(result: Confirmation) -> Iterator[str]:
    """Say what deserves a second look in the fit and in the scales."""
    yield from _on_fit(result)
    yield from _on_scales(result)


def _on_fit(result: Confirmation) -> Iterator[str]:
    is_scaled = result.scaled_fit is not None
    fit = result.fit if result.scaled_fit is None else result.scaled_fit.combine_first(result.fit)
    limits = {
        f"CFI is {fit['cfi']:.3f} (below {_LEAST_CFI})": fit["cfi"] < _LEAST_CFI,
        f"RMSEA is {fit['rmsea']:.3f} (above {_MOST_RMSEA})": fit["rmsea"] > _MOST_RMSEA,
        f"SRMR is {fit['srmr']:.3f} (above {_MOST_SRMR})": fit["srmr"] > _MOST_SRMR,
    }
    if poor := [words for words, applies in limits.items() if applies]:
        yield (
            f"The {'scaled ' * is_scaled}confirmatory fit falls short of the usual standard: "
            f"{' and '.join(poor)}. A model that is changed by its modification indices must be "
            "confirmed in new data."
        )
    for name, row in result.comparison.iloc[1:].iterrows():
        if pd.notna(row["problem"]):
            yield f"The model of {name} could not be compared. {row['problem']}"
        elif row["bic"] < result.fit["bic"]:
            yield f"By BIC, the model of {name} fits better than that of {result.source}."


def _on_scales(result: Confirmation) -> Iterator[str]:
    loadings, table = result.loadings["loading"], result.validity
    if len(weak := loadings.index[loadings.abs().round(2) < SALIENT]):
        yield f"The confirmatory loading is below {SALIENT:.2f} in size for {item_list(weak)}."
    for column, name, least in (
        ("composite_reliability", "Composite reliability", _LEAST_RELIABILITY),
        ("ave", "The average variance extracted", _LEAST_AVE),
    ):
        if len(low := table[column][table[column].round(2) < least]):
            scales = listing(f"{scale} ({value:.2f})" for scale, value in low.items())
            yield f"{name} is below {least:.2f} for {scales}."
    ratios = {f"{a} with {b}": result.htmt.loc[a, b] for a, b in combinations(result.htmt, 2)}
    if alike := [f"{pair} ({ratio:.2f})" for pair, ratio in ratios.items() if ratio > _MOST_HTMT]:
        yield f"HTMT is above {_MOST_HTMT}, so these scales may not be distinct: {listing(alike)}."
