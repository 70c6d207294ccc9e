"""The tables of a confirmation and of groups, which the terminal, the page and Word all show."""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

import pandas as pd

from ..analysis.confirmation import Confirmation
from ..analysis.naming import item_list
from ..core.labels import normal_text
from ..inference.groups import GroupComparison
from .numbers import ABSENT, decimals, number

_FIT = {
    "chi2": ("χ²", ",.1f"),
    "df": ("df", ",.0f"),
    "p": ("p", ".3f"),
    "cfi": ("CFI", ".3f"),
    "tli": ("TLI", ".3f"),
    "rmsea": ("RMSEA", ".3f"),
    "rmsea_low": ("RMSEA, 90% low", ".3f"),
    "rmsea_high": ("RMSEA, 90% high", ".3f"),
    "srmr": ("SRMR", ".3f"),
    "aic": ("AIC", ",.1f"),
    "bic": ("BIC", ",.1f"),
}


class Table(NamedTuple):
    """A table of text, with its title, the heading of its first column, and a note."""

    title: str
    stub: str
    cells: pd.DataFrame
    note: str = ""


def item_titles(result: Confirmation) -> dict[str, str]:
    """Map each item to its name and its wording, or to one of them if they are the same."""
    texts, titles = result.study.instrument.texts, {}
    for item in result.loadings.index:
        text = "" if texts is None else texts[item]
        titles[item] = (
            f"{item}. {text}" if text not in normal_text(str(item)) else text or str(item)
        )
    return titles


def confirmation_tables(result: Confirmation) -> list[Table]:
    """Return the fit, the loadings, the scales and the modification indices."""
    loadings, is_robust = result.loadings, result.scaled_fit is not None
    by_item = pd.DataFrame({"Scale": loadings["scale"], "Loading": loadings["loading"].map(number)})
    for name, heading in {"se": "SE", "se_robust": "Robust SE"}.items():
        if loadings[name].count():
            by_item[heading] = loadings[name].map(lambda value: number(value, ".3f"))
    by_item = by_item.iloc[pd.factorize(loadings["scale"])[0].argsort(kind="stable")]
    scales = decimals(result.validity[["ave", "composite_reliability"]])
    scales = scales.set_axis(["AVE", "Composite reliability"], axis=1)
    scales.insert(0, "Items", result.validity["n_items"].map(str))
    pairs = {
        f"{a} with {b}": (result.phi.loc[a, b], result.htmt.loc[a, b])
        for a, b in combinations(result.phi, 2)
    }
    changes = {
        f"{item_list([item])} {'on' if kind == 'cross-loading' else 'with'} {item_list([other])}": (
            number(mi, ",.1f"),
            number(value),
        )
        for kind, item, other, mi, value in result.modification_indices.itertuples(index=False)
    }
    tables = [
        _fit(result),
        Table(
            "Standardised Confirmatory Loadings",
            "Item",
            by_item.rename(item_titles(result)),
            "SE = standard error for normal answers."
            + " The robust one holds for any." * is_robust,
        ),
        Table("Convergent Validity", "Scale", scales, "AVE = average variance extracted."),
        Table(
            "Confirmatory Factor Correlations",
            "Pair",
            decimals(pd.DataFrame(pairs, ["Correlation", "HTMT"]).T),
            "HTMT = heterotrait–monotrait ratio of the items' absolute correlations.",
        ),
        Table(
            "Largest Modification Indices",
            "Further parameter",
            pd.DataFrame(changes, ["Fall in χ²", "Expected value"]).T,
            "An item on a scale is a cross-loading. An item with another is a correlation of their "
            "residuals. The expected values are standardised.",
        ),
    ]
    return [table for table in tables if len(table.cells)]


def _fit(result: Confirmation) -> Table:
    (name, own), *others = result.comparison.iterrows()
    columns = {name.capitalize(): own}
    if result.scaled_fit is not None:
        columns[f"{name.capitalize()}, scaled"] = result.scaled_fit
    columns |= {other.capitalize(): row for other, row in others if pd.isna(row["problem"])}
    cells = pd.DataFrame(
        {
            title: [number(fit.get(index), spec) for index, (_, spec) in _FIT.items()]
            for title, fit in columns.items()
        },
        [heading for heading, _ in _FIT.values()],
    )
    cells.loc["p"] = cells.loc["p"].replace("0.000", "< 0.001")
    note = f"N = {result.n_observations:,}. Lower AIC and BIC are better."
    if result.scaled_fit is not None and result.fit["df"]:
        factor = result.scaled_fit["scaling_factor"]
        note += f" Scaled = Satorra–Bentler, with a factor of {factor:.3f}."
    return Table("Confirmatory Fit", "Index", cells[(cells != ABSENT).any(axis=1)], note)


def group_tables(groups: GroupComparison) -> list[Table]:
    """Return how far each group, each of its factors and its most different items depart."""

    def cells(table: pd.DataFrame, headings: dict[str, str]) -> pd.DataFrame:
        specs = {"n": ",", "factor": ""}
        shown = {h: [number(v, specs.get(n, ".3f")) for v in table[n]] for n, h in headings.items()}
        names = [": ".join(map(str, row)) if isinstance(row, tuple) else row for row in table.index]
        return pd.DataFrame(shown, names)

    chance = (
        f"By chance = the median in {groups.n_permutations} resamples with shared loadings, which "
        "also give p. It weighs the largest differences most, and does not allow for the number "
        "of groups."
    )
    return [
        Table(
            f"Groups of {groups.column}",
            "Group",
            cells(
                groups.summary,
                {"n": "n", "difference": "Difference", "chance": "By chance", "p": "p"},
            ),
            "Difference = root mean square difference from the loadings that are pooled within "
            f"the groups. {chance if groups.n_permutations else ''}".strip(),
        ),
        Table(
            "Congruence With the Pooled Loadings",
            "Group: factor",
            cells(groups.congruence, {"congruence": "Congruence", "chance": "By chance", "p": "p"}),
            "A congruence of 1 means the same shape. A small group has less by chance alone.",
        ),
        Table(
            "Items That Differ Most",
            "Group: item",
            cells(
                groups.items,
                {"factor": "Factor", "in_group": "In the group", "in_all": "Pooled", "p": "p"},
            ),
            "Each row is the item's most different loading, in the units of the pooled ones. Its "
            "p allows for the number of loadings.",
        ),
    ]
