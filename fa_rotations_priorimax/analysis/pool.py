"""Vetting a pool of items by their wording, before anyone has answered them."""

from __future__ import annotations

import html
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.inputs import ItemsLike
from ..core.labels import name_identity
from ..files.study import read_items_with_texts
from ..pipeline.settings import Settings
from ..priors.encoders import DEFAULT_ENCODER
from ..priors.encoders.catalogue import MPNET, MULTILINGUAL, find_model
from ..priors.encoders.records import EncoderRecord
from ..priors.neighbourhoods import double_centred
from ..priors.recommended import from_recommended_encoder

LEAST_ITEMS = 3
NEIGHBOURS = 3


@dataclass(frozen=True)
class Thresholds:
    """Where the vetting draws its lines for one encoder, and how often it is then right.

    Attributes
    ----------
    clear_margin : float
        The lead of the nearest scale over the next, in standard deviations of the similarities.
    isolated_below : float
        An item fits nowhere if its closest neighbours are this much less close than most items'.
    duplicate_from : float
        How far a pair's cosine must have gone from that of a typical pair towards 1.
    percent_right : tuple of int
        Of the nearest scales: all, the clear, the unclear, and with shuffled texts. They come from
        ``python -m tests.benchmarks vetting``.
    """

    clear_margin: float
    isolated_below: float
    duplicate_from: float
    percent_right: tuple[int, int, int, int]


THRESHOLDS = {
    DEFAULT_ENCODER: Thresholds(0.5, 0.6, 0.75, (70, 86, 48, 23)),
    MPNET.short_name: Thresholds(0.4, 0.6, 0.82, (80, 92, 52, 24)),
    MULTILINGUAL.short_name: Thresholds(0.5, 0.55, 0.78, (74, 89, 56, 24)),
}


def _accuracy(encoder: str) -> str:
    every, clear, unclear, shuffled = THRESHOLDS[encoder].percent_right
    return (
        f"In published questionnaires, the nearest scale under the encoder '{encoder}' was the "
        f"published one for {every}% of the items: {clear}% where it was clear and {unclear}% "
        f"where it was unclear, against {shuffled}% with shuffled texts. Take these results as "
        "prompts for a second look."
    )


ACCURACY = _accuracy(DEFAULT_ENCODER)
_BORROWED = (
    f"This encoder has not been measured, and borrows the thresholds of '{DEFAULT_ENCODER}'. "
)


@dataclass(frozen=True, eq=False)
class ItemVetting:
    """What the wording says of a pool of items. It says nothing of how they will be answered.

    Attributes
    ----------
    items : DataFrame
        By item: its ``text`` and intended ``scale``; its ``nearest_scale`` and ``next_scale``,
        judged without the item itself; the ``margin`` between those two, and its ``clarity``,
        ``"clear"`` or ``"unclear"``; its ``nearest_item``; whether it ``fits_no_scale``; and any
        ``concern``, in words. With fewer than two scales there is no nearest one.
    duplicates : DataFrame
        The pairs that say nearly the same, closest first: ``first``, ``second`` and ``cosine``.
    similarity : DataFrame
        The cosines of all the items.
    encoder : str
    accuracy : str
        How often the nearest scale has proved right.
    """

    items: pd.DataFrame
    duplicates: pd.DataFrame
    similarity: pd.DataFrame
    encoder: str | None
    accuracy: str = ACCURACY

    @property
    def concerns(self) -> pd.Series:
        """What is doubtful about each item that deserves a second look."""
        return self.items["concern"].dropna()

    def __repr__(self) -> str:
        return f"<ItemVetting: {len(self.items)} items, {len(self.concerns)} in doubt>"

    def _repr_html_(self) -> str:
        table = self.items.astype(object).where(self.items.notna(), "")
        note = html.escape(f"The encoder is {self.encoder}. {self.accuracy}")
        return f"{table.to_html(float_format='{:.2f}'.format)}<p>{note}</p>"


def vet_items(items: ItemsLike, encoder: Any = None, *, encoding: str | None = None) -> ItemVetting:
    """Find each item's nearest scale, the items that fit none, and near-duplicates.

    An item's nearness to a scale is its mean similarity to that scale's other items, after each
    item's similarity to the pool as a whole is taken out.

    Parameters
    ----------
    items : path, DataFrame, Series or mapping
        An items file or table, with the columns ``text`` and, if known, ``scale``; or the texts
        alone. A new item may leave its scale empty.
    encoder : optional
        As for `analyse`: by default ``"mpnet"`` for English and ``"multilingual"`` otherwise.
    encoding : str, optional
        That of a file that is not Unicode.

    See Also
    --------
    analyse : Analyse the items once they have responses.

    Examples
    --------
    >>> from fa_rotations_priorimax.datasets import load_demo
    >>> pool = load_demo().items
    >>> pool.loc["new", "text"] = "I take a nap after lunch."
    >>> vet_items(pool).items.loc["new", "nearest_scale"]
    'sleep'
    """
    pool = read_items_with_texts(items, Settings(encoding=encoding))
    names = pool.index
    if len(names) < LEAST_ITEMS:
        raise InputError(f"Vetting compares items with each other. Give at least {LEAST_ITEMS}.")
    frame = from_recommended_encoder(_without_emphasis(pool["text"]), encoder, centre=False)
    prior, record = frame.to_numpy(), frame.attrs["encoder"]
    model = find_model(EncoderRecord.parse(record).name)
    measured = next((n for n in THRESHOLDS if model and n == model.short_name), DEFAULT_ENCODER)
    limits = THRESHOLDS[measured]
    cosines = np.cos(np.pi * (1 - prior))
    others = np.where(np.eye(len(names), dtype=bool), -np.inf, cosines)
    table = pd.DataFrame({"text": pool["text"], "scale": pool.get("scale")}, names)
    table = table.join(_nearest_scales(prior, table["scale"], limits.clear_margin))
    table["nearest_item"] = names[others.argmax(axis=1)]
    at_home = (table["nearest_scale"] == table["scale"]) & (table["clarity"] == "clear")
    table["fits_no_scale"] = _isolated(others, limits.isolated_below) & ~at_home
    duplicates = _duplicates(cosines, names, limits.duplicate_from)
    table["concern"] = pd.Series(
        [_concern(item, duplicates) for item in table.itertuples()], names, dtype=object
    )
    similarity = pd.DataFrame(cosines, names, names)
    is_borrowed = measured == DEFAULT_ENCODER and not record.startswith(f"{DEFAULT_ENCODER} ")
    accuracy = _BORROWED * is_borrowed + _accuracy(measured)
    return ItemVetting(table, duplicates, similarity, record, accuracy)


def _without_emphasis(texts: pd.Series) -> pd.Series:
    """Undo capitals throughout a text, which some encoders take for other words.

    Texts that differ only in letter case all get the spelling with the fewest capitals.
    """
    by_capitals = sorted(texts, key=lambda text: (-sum(map(str.isupper, text)), text))
    spelling = {
        name_identity(text): text.capitalize() if text.isupper() or text.istitle() else text
        for text in by_capitals
    }
    return texts.map(lambda text: spelling[name_identity(text)])


def _nearest_scales(prior: Array, key: pd.Series, clear_margin: float) -> pd.DataFrame:
    codes, scales = pd.factorize(key)
    columns = ["nearest_scale", "next_scale", "margin", "clarity"]
    if len(scales) < 2:
        return pd.DataFrame(None, key.index, columns)
    similarity = double_centred(prior)
    members = (codes[:, None] == np.arange(len(scales))).astype(float)
    # A scale's only item has no others to be near, and counts as being as near as is usual.
    nearness = np.nan_to_num(similarity) @ members / np.maximum(members.sum(axis=0) - members, 1)
    first, second = np.argsort(-nearness, axis=1, kind="stable")[:, :2].T
    rows = np.arange(len(key))
    margin = (nearness[rows, first] - nearness[rows, second]) / max(np.nanstd(similarity), 1e-9)
    clarity = np.where(margin >= clear_margin, "clear", "unclear")
    values = (scales[first], scales[second], margin, clarity)
    return pd.DataFrame(dict(zip(columns, map(np.asarray, values), strict=True)), key.index)


def _isolated(others: Array, below: float) -> Array:
    closeness = np.sort(others, axis=1)[:, 1:][:, -NEIGHBOURS:].mean(axis=1)
    return closeness < below * np.median(closeness)


def _duplicates(cosines: Array, names: pd.Index, least: float) -> pd.DataFrame:
    first, second = np.triu_indices(len(names), 1)
    pairs = pd.DataFrame(
        {"first": names[first], "second": names[second], "cosine": cosines[first, second]}
    )
    typical = pairs["cosine"].quantile(0.25)
    close = pairs[pairs["cosine"] >= typical + least * (1 - typical) - 1e-6]
    return close.sort_values("cosine", ascending=False, kind="stable", ignore_index=True)


def _concern(item: Any, duplicates: pd.DataFrame) -> str | None:
    concerns = []
    if item.fits_no_scale:
        concerns.append("fits no scale, being unlike all the other items")
    elif item.clarity == "clear" and pd.notna(item.scale) and item.nearest_scale != item.scale:
        concerns.append(f"reads more like the scale {item.nearest_scale} than {item.scale}")
    pairs = duplicates[(duplicates["first"] == item.Index) | (duplicates["second"] == item.Index)]
    if len(pairs):
        first, second, _ = pairs.iloc[0]
        concerns.append(f"says nearly the same as {second if first == item.Index else first}")
    return " and ".join(concerns) or None
