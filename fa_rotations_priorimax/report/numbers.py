"""Results as tables of text, shared by the terminal, the page and the Word file."""

from __future__ import annotations

from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from ..analysis.direction import meanings
from ..analysis.findings import coefficients
from ..analysis.naming import item_list
from ..analysis.result import Analysis
from ..core.encoder_names import by_encoder
from ..core.errors import listing
from ..core.labels import normal_text
from ..core.pvalues import p_value
from ..core.solution import Solution
from ..inference import Interval

ABSENT = "-"
# In simulations, intervals cover a factor correlation of 0.5 well enough, and one of 0.7 do not.
_HIGH_PHI = 0.55

_ITEM_HEADINGS = {
    "communality": "Communality",
    "uniqueness": "Uniqueness",
    "complexity": "Complexity",
    "msa": "MSA",
    "stability": "Stays",
    "r_rest": "r with rest",
    "alpha_if_dropped": "α if dropped",
    "n": "n",
    "missing": "Missing",
    "mean": "Mean",
    "sd": "SD",
    "skew": "Skew",
    "kurtosis": "Kurtosis",
    "min": "Min",
    "max": "Max",
}
_ITEM_FORMATS = {"stability": ".0%", "n": ",", "missing": ",", "min": "g", "max": "g"}


def number(value: Any, spec: str = ".2f") -> str:
    """Return a number as text, with no sign on a zero."""
    if pd.isna(value):
        return ABSENT
    text = format(value, spec)
    return text if text.strip("-0.%") else text.lstrip("-")


def decimals(table: pd.DataFrame) -> pd.DataFrame:
    """Return numbers as text with two decimals."""
    return table.map(number)


def factor_titles(analysis: Analysis) -> dict[str, str]:
    """Map each factor to its name with, if that says more, its label."""
    return {f: f if f == label else f"{f} ({label})" for f, label in analysis.labels.items()}


def item_codes(analysis: Analysis) -> dict[str, str]:
    """Map each item to the name shown beside its text: none, if the name is the question itself."""
    texts = None if analysis.instrument.texts is None else analysis.instrument.texts.to_dict()
    return {
        item: "" if texts is not None and texts[item] in normal_text(str(item)) else str(item)
        for item in analysis.solution.to_frame().index
    }


def item_cells(analysis: Analysis) -> pd.DataFrame:
    """Return each item's statistics."""
    items = analysis.items
    return pd.DataFrame(
        {
            heading: [number(value, _ITEM_FORMATS.get(name, ".2f")) for value in items[name]]
            for name, heading in _ITEM_HEADINGS.items()
            if name in items
        },
        items.index,
    )


def item_rest_cells(analysis: Analysis) -> pd.DataFrame:
    """Return what each item adds to its scale, scale by scale."""
    scales = analysis.scales.dropna()
    cells = item_cells(analysis).loc[scales.index, ["r with rest", "α if dropped"]]
    cells.insert(0, "Scale", scales.map(str))
    return cells.iloc[pd.factorize(scales)[0].argsort(kind="stable")]


def variance_cells(analysis: Analysis) -> pd.DataFrame:
    """Return the variance that each factor explains."""
    variance = analysis.variance.rename(factor_titles(analysis))
    shares = variance[["proportion", "cumulative"]].map(number, spec=".1%")
    return pd.concat([decimals(variance[["explained"]]), shares], axis=1).rename(columns=str.title)


def reliability_cells(analysis: Analysis) -> pd.DataFrame:
    """Return each scale's reliability. McDonald's coefficient is never called omega here."""
    table = analysis.reliability
    names = {
        column: (name[0].upper() + name[1:]).replace("α", "alpha")
        for column, name in coefficients(analysis).items()
    }
    cells = decimals(table[list(names)]).rename(columns=names)
    cells.insert(0, "Items", table["n_items"].map(str))
    return cells


def direction_sentences(analysis: Analysis) -> list[str]:
    """Say what set the factors' directions, and what a high score on each means."""
    table, noun = analysis.directions, analysis.solution.noun
    if table["settled"].all():
        lead = f"Each {noun} points the way that the reverse marks say."
    else:
        names = listing(table.index[~table["settled"]])
        lead = f"The direction of {names} is arbitrary, because no reverse marks settle it."
    return [lead, *meanings(table, analysis.study).values()]


def interval_cells(interval: Interval, form: str = "{} to {}") -> pd.DataFrame:
    """Return a table of intervals as text."""
    low, high = map(decimals, interval)
    return pd.DataFrame(np.vectorize(form.format)(low, high), low.index, low.columns)


def phi_interval_cells(analysis: Analysis) -> pd.DataFrame | None:
    """Return each pair of factors with its correlation and its bootstrap interval, if any."""
    result = analysis.bootstrap
    if result is None or result.phi_interval is None:
        return None
    phi, (low, high) = result.estimates.phi, result.phi_interval
    pairs = {
        f"{a} with {b}": [t.loc[a, b] for t in (phi, low, high)] for a, b in combinations(phi, 2)
    }
    return decimals(pd.DataFrame(pairs, ["Correlation", "95% low", "95% high"]).T)


def phi_interval_caution(analysis: Analysis) -> str:
    """Return the limit of the correlations' intervals, where it applies."""
    result = analysis.bootstrap
    if not result or not result.phi_interval:
        return ""
    if np.abs(np.triu(np.asarray(result.estimates.phi), 1)).max() <= _HIGH_PHI:
        return ""
    return (
        f"Correlations between {analysis.solution.noun}s that exceed {_HIGH_PHI:.2f} tend to be "
        "underestimated, so their intervals hold the true value less often than 95% of the time."
    )


def unassisted(analysis: Analysis) -> Solution | None:
    """Return the solution from the data alone, if the wording made a different one."""
    helped = analysis.assistance
    return helped.unassisted if helped and helped.weight else None


def rotation_title(analysis: Analysis) -> str:
    """Return the rotation's name as it is typed, or "no rotation"."""
    return "no rotation" if analysis.methods.rotation == "none" else str(analysis.solution.method)


def reversed_items(analysis: Analysis) -> list[str]:
    """Return, for each scale, the items that were reversed before its reliability was computed."""
    return [item_list(items, len(items)) for items in analysis.reliability["reversed"]]


def fit_sentence(analysis: Analysis) -> str:
    """Return the fit indices that are defined."""
    fit = analysis.model_fit
    interval = f"90% interval {fit.rmsea_low:.3f} to {fit.rmsea_high:.3f}"
    parts = (
        (fit.p, f"chi-square({fit.df:.0f}) = {fit.chi2:,.1f}, {p_value(fit.p)}"),
        (fit.rmsea, f"RMSEA = {fit.rmsea:.3f} ({interval})"),
        (fit.tli, f"TLI = {fit.tli:.3f}"),
        (fit.rmsr, f"RMSR = {fit.rmsr:.3f}"),
        (fit.bic, f"BIC = {fit.bic:,.1f}"),
    )
    return "; ".join(text for value, text in parts if np.isfinite(value)) + "."


def bootstrap_sentence(analysis: Analysis) -> str:
    """Return what the bootstrap shows, if there was one."""
    result = analysis.bootstrap
    if result is None:
        return ""
    low, high = result.loadings_interval
    text = (
        f"In {len(result.omegas):,} bootstrap resamples, the typical 95% interval of a loading is "
        f"{np.median(high - low):.2f} wide."
    )
    if unassisted(analysis):
        text += f" All intervals are for the unassisted solution, whose ω is {result.omega:.3f}."
    if analysis.solution.score:
        text += " The 95% interval of ω is {:.3f} to {:.3f}".format(*result.omega_interval)
        text += f"{by_encoder(analysis.instrument.encoder)}."
    if result.difference is not None and result.difference_interval:
        text += " That ω differs from {}'s by {:+.3f} ({:+.3f} to {:+.3f}).".format(
            result.versus, result.difference, *result.difference_interval
        )
    return f"{text} {phi_interval_caution(analysis)}".strip()
