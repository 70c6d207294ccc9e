"""Which columns of a table are factors, and which say something else about the items."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...core.errors import InputError, listing
from ...core.labels import fold
from .summaries import is_row_maximum, summary_rows
from .table import Table
from .terms import factor_number, is_companion, words

# A standardised loading, or a communality, hardly gets this large.
_LARGEST = 1.2
# Every factor but a general one has items that it hardly loads on.
_SMALL = 0.15
# How nearly a column must match the sums of squares to be taken for communalities.
_SAME = 0.02


class Columns(NamedTuple):
    """A table's loadings, its stated communalities, and half a unit of each one's last digit."""

    loadings: pd.DataFrame
    communalities: pd.Series | None
    rounding: float
    stated_rounding: float
    remarks: list[str]


def split_columns(table: Table) -> Columns:
    """Tell the factors from the columns beside them, or refuse where that is in doubt."""
    frame = table.frame
    # psych's omega prints h2 twice.
    frame = frame.loc[
        :, ~(frame.columns.duplicated() & frame.columns.map(is_companion).to_numpy(bool))
    ]
    if len({factor_number(name) or name for name in frame}) < frame.shape[1]:
        raise InputError(
            "the table has two columns of one name or number. Export one solution in a table, and "
            "put several one below another, each with its own title and factor correlations."
        )
    kinds = {name: _kind(name, frame) for name in frame}

    def of_kind(kind: str) -> list[str]:
        return [name for name in frame if kinds[name] == kind]

    if len(of_kind("inference")) > 1:
        raise InputError(
            f"this lists a model's estimates ({listing(frame.columns, 4)}), not loadings by item "
            "and factor. Put the standardised loadings in a table with items in rows."
        )
    factors = [name for name in frame if kinds[name] in ("factor", "inference")]
    if not factors or len(frame) < 3:
        raise InputError("the table does not have factors in columns and three items in rows.")
    is_list = table.is_grouped or frame[factors[0]].isna().any()
    if len(factors) == 1 and factor_number(factors[0]) is None and is_list:
        raise InputError(
            "this has one column of loadings for what seem to be several factors. Give each factor "
            "a column, with 0 where the model has no loading. If there is one, head its column F1."
        )
    if len(of_kind("statistic")) > len(factors) and factor_number(factors[0]) is None:
        raise InputError(f"these are item statistics ({listing(frame.columns, 4)}), not loadings.")
    summaries = summary_rows(frame[factors])
    frame = frame.iloc[: len(frame) - len(summaries)]
    source = next(iter(of_kind("communality") + of_kind("uniqueness")), None)
    stated = None if source is None else frame[source]
    stated = 1 - frame[source] if source in of_kind("uniqueness") else stated
    strangers, doubtful = _strangers(frame[factors], checked=stated is not None)
    factors = [name for name in factors if name not in strangers]
    remarks = _remarks(factors, summaries, of_kind("statistic") + strangers, doubtful, table)
    shown = [table.decimals[name] for name in factors if table.decimals[name]]
    half_units = [
        0.5 * 10.0**-n for n in (min(shown, default=2), table.decimals.get(source or "", 2))
    ]
    return Columns(frame[factors], stated, half_units[0], half_units[1], remarks)


def _remarks(
    factors: list[str], summaries: list[str], left_out: list[str], doubtful: list[str], table: Table
) -> list[str]:
    apart = [name for name in table.apart if name in factors]
    has_gaps = max(factor_number(name) or 0 for name in factors) > len(factors)
    remarks = {
        "These rows sum up the loadings, and were left out: {}.": summaries,
        "These columns were not taken for factors: {}.": left_out,
        "These columns were taken for factors: {}. Drop any that is not.": doubtful,
        "Only the factors {} were read. Is a part of the table missing?": factors * has_gaps,
        "These columns stand apart, but were read as further factors of one solution: {}. If they "
        "are another, put them below it under a title of their own.": apart,
    }
    return [remark.format(listing(names)) for remark, names in remarks.items() if names]


def _kind(name: str, frame: pd.DataFrame) -> str:
    word = fold(name)
    if word.endswith("2") and f"{word[:-1]}1" in map(fold, frame.columns):
        return "factor"  # H2 beside H1
    if frame[name].isna().all() and factor_number(name) is None and not name.endswith("*"):
        return "statistic"
    if words("heading.counter").fullmatch(word):
        return "companion" if frame[name].max() >= 1 else "factor"
    if words("heading.initial").fullmatch(word) and frame[name].min() > 1:
        return "statistic"
    kinds = ("communality", "uniqueness", "companion", "statistic", "inference")
    return next((kind for kind in kinds if words(f"heading.{kind}").fullmatch(word)), "factor")


def _strangers(loadings: pd.DataFrame, checked: bool) -> tuple[list[str], list[str]]:
    """Return the columns that cannot be factors, and the factors with unlike names."""
    squares = loadings.fillna(0) ** 2
    others = squares.rsub(squares.sum(axis=1), axis=0)
    free = [name for name in loadings if factor_number(name) is None and loadings.shape[1] > 1]
    strangers = [
        name
        for name in free
        if any(np.allclose(loadings[name], v, atol=_SAME) for v in (others[name], 1 - others[name]))
        or is_row_maximum(loadings, name)
    ]
    numbered = loadings.columns.str.fullmatch(r".*\d\*?")
    odd = (
        [] if numbered.sum() < 2 else loadings.columns[~numbered].difference(strangers, sort=False)
    )
    odd = [name for name in odd if not words("heading.general").fullmatch(name)]
    strangers += [n for n in odd if loadings[n].abs().max() > _LARGEST or loadings[n].std() < 1e-9]
    doubtful = [name for name in odd if name not in strangers]
    too_large = squares.drop(columns=strangers).sum(axis=1) > _LARGEST
    for name in [] if checked else doubtful:
        if loadings[name].fillna(0).min() >= _SMALL and too_large.any():
            strangers.append(name)
        elif loadings[name].fillna(0).min() >= _SMALL:
            raise InputError(
                f"the column {name!r} may be a factor, or a statistic of the items. If it is a "
                "factor, number it like the others; if not, remove it."
            )
    if len(strangers) == loadings.shape[1]:
        return [], []
    return strangers, [name for name in doubtful if name not in strangers and not checked]
