"""The reliability of each scale's sum score: Cronbach's α and McDonald's coefficient."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Array
from ..core.errors import InputError, check_flag, listing
from ..core.inputs import DataLike, KeyLike
from ..core.labels import display_names, fold, match, names_of
from ..correlations.estimation import Correlations, as_correlations
from .keying import first_factor, keying

_COLUMNS = ["n_items", "alpha", "alpha_standardised", "mcdonald", "reversed"]


def reliability(
    correlations: DataLike,
    key: KeyLike,
    reverse: Any = None,
    deviations: Any = None,
    *,
    recoded: bool | None = None,
) -> pd.DataFrame:
    """Return the reliability of each scale, after reversing the items that need it.

    Parameters
    ----------
    correlations : Correlations, responses or a correlation matrix
    key : Series or mapping
        Each item's scale. Items without one are left out.
    reverse : Series or mapping of bool, optional
        Whether each item is reverse-keyed. An item that is False or absent is never reversed.
        Marks that contradict the data get a warning. With no marks at all, the items that load
        against most of their scale are reversed.
    deviations : Series or mapping, optional
        The items' standard deviations. `Correlations` made from responses know their own.
    recoded : bool, optional
        As for `analyse`.

    Returns
    -------
    DataFrame
        By scale: ``n_items``; Cronbach's (1951) ``alpha`` and McDonald's (1999) omega total,
        ``mcdonald``, both for the sum of the raw answers; ``alpha_standardised``; and the list of
        items ``reversed``. Where the deviations are unknown, all are for standardised items.
        If marked items had been ``recoded`` already, a further column lists them.
        Polychoric correlations add ``alpha_ordinal`` and ``mcdonald_ordinal`` (Zumbo, Gadermann
        and Zeisser, 2007), and a given polychoric matrix has only those. α needs two items and
        McDonald's coefficient three; with fewer they are NaN.

    See Also
    --------
    model_fit : How well the factors reproduce the correlations.

    Examples
    --------
    >>> from fa_rotations_priorimax.datasets import load_demo
    >>> demo = load_demo()
    >>> reliability(demo.responses, demo.items["scale"]).loc["sleep", "reversed"]
    ['S3', 'S5']
    """
    check_flag("recoded", False if recoded is None else recoded)
    correlations = as_correlations(correlations)
    found = keying_of(correlations.raw_matrix, correlations.n_observations, key, reverse, recoded)
    return keyed_reliability(correlations, key, found, deviations)


def keying_of(
    matrix: pd.DataFrame,
    n: int | None,
    key: KeyLike,
    reverse: Any,
    recoded: bool | None,
    *,
    on_weak_evidence: bool = False,
) -> pd.DataFrame:
    """Return `keying` for a key and marks that go by the items' names."""
    index = matrix.index
    scales, marks = list(_scales(key, index).values()), _marks(reverse, index)
    return keying(
        matrix.to_numpy(),
        n,
        scales,
        marks,
        _names(index),
        recoded,
        on_weak_evidence=on_weak_evidence,
    ).set_axis(index)


def keyed_reliability(
    correlations: Correlations, key: KeyLike, found: pd.DataFrame, deviations: Any = None
) -> pd.DataFrame:
    """Return the table of `reliability`, for items whose directions are settled."""
    index, is_ordinal = correlations.matrix.index, correlations.method == "polychoric"
    names, scales = _names(index), _scales(key, index)
    keyed = sorted(item for items in scales.values() for item in items)
    spread = correlations.deviations if deviations is None else deviations
    spread = _by_position(
        np.ones(len(index)) if spread is None else spread, index, "the deviations"
    )
    spread = spread.reindex(keyed).astype(float)
    if (unusable := spread.index[~(spread > 0)]).size:
        raise InputError(f"Give a positive standard deviation for {listing(names[unusable])}.")

    pearson = correlations.raw_matrix.to_numpy()
    flipped, recoded = found["reversed"].to_numpy(), found["recoded"].to_numpy()
    rows = []
    for items in scales.values():
        block = _signed(pearson[np.ix_(items, items)], flipped[items])
        sds = spread[items].to_numpy()
        covariances = block * np.outer(sds, sds)
        row = {
            "n_items": len(items),
            "alpha": cronbach_alpha(covariances),
            "alpha_standardised": cronbach_alpha(block),
            "mcdonald": _mcdonald(covariances, first_factor(block, names[items])),
            "reversed": list(names[items[flipped[items]]]),
        }
        if recoded.any():
            row["recoded"] = list(names[items[recoded[items]]])
        if is_ordinal:
            block = _signed(correlations.matrix.to_numpy()[np.ix_(items, items)], flipped[items])
            row["alpha_ordinal"] = cronbach_alpha(block)
            row["mcdonald_ordinal"] = _mcdonald(block, first_factor(block, names[items]))
        if is_ordinal and correlations.pearson is None:
            row |= dict.fromkeys(("alpha", "alpha_standardised", "mcdonald"), np.nan)
        rows.append(row)
    return pd.DataFrame(rows, pd.Index(list(scales), name="scale"), None if rows else _COLUMNS)


def _names(items: pd.Index) -> Array:
    return np.array(display_names(names_of(items, "the data"), len(items)), dtype=object)


def _scales(key: KeyLike, items: pd.Index) -> dict[Any, Array]:
    """Return the positions of each scale's items."""
    keyed = _by_position(key, items, "the key").dropna()
    return {scale: keyed.index[keyed == scale].to_numpy(int) for scale in keyed.unique()}


def _by_position(values: Any, items: pd.Index, what: str) -> pd.Series:
    """Return values that are given for some or all items, indexed by the items' positions."""
    series = pd.Series(values, dtype=object)
    given, names = names_of(series.index, what), names_of(items, "the data")
    if given is None or names is None:
        return series.set_axis(match(given, names, (len(series), len(items)), (what, "the data")))
    places = {fold(name): i for i, name in enumerate(names)} | {n: i for i, n in enumerate(names)}
    if unknown := [name for name in given if name not in places and fold(name) not in places]:
        raise InputError(
            f"The data lack items that are in {what}: {listing(unknown)}. Rename or drop them."
        )
    return series.set_axis([places[name if name in places else fold(name)] for name in given])


def _marks(reverse: Any, items: pd.Index) -> Array | None:
    if reverse is None or (given := _by_position(reverse, items, "reverse").dropna()).empty:
        return None
    if wrong := [value for value in given if value not in (True, False)]:
        raise InputError(f"reverse must be True or False for each item; got {wrong[0]!r}.")
    marks = np.zeros(len(items), bool)
    marks[given.index.to_numpy(int)] = given.to_numpy(bool)
    return marks


def _signed(block: Array, flipped: Array) -> Array:
    return np.where(flipped[:, None] == flipped, block, -block)


def cronbach_alpha(covariances: Array) -> float:
    """Return α of the sum of items with these covariances, or NaN if it has none."""
    size, total = len(covariances), covariances.sum()
    if size < 2 or total < 1e-12 * np.trace(covariances):
        return np.nan
    return size / (size - 1) * (1 - np.trace(covariances) / total)


def _mcdonald(covariances: Array, loadings: Array) -> float:
    """Return the share of the sum's variance that is not unique, given standardised loadings."""
    total = covariances.sum()
    if len(covariances) < 3 or total < 1e-12 * np.trace(covariances):
        return np.nan
    return 1 - covariances.diagonal() @ (1 - loadings**2) / total
