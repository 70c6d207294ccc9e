"""Priors from the wording of the items."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Array, as_matrix
from ..core.errors import InputError, listing, warn
from ..core.inputs import Texts
from ..core.keywords import with_flag_names
from ..core.labels import name_identity, normal_text
from ..plugin import find_encoder
from . import cache
from .embeddings import from_embeddings
from .encoders import DEFAULT_ENCODER, Encoder
from .encoders.records import CENTRED
from .validation import by_item


@with_flag_names(normalise="unify_typography")
def from_texts(
    texts: Texts, encoder: Any = DEFAULT_ENCODER, *, centre: bool = False, normalise: bool = True
) -> pd.DataFrame:
    """Return the paper's angular similarity between the items' sentence embeddings.

    The vectors of a named encoder are kept in a cache, so that a repeat run loads no model.

    Parameters
    ----------
    texts : mapping, Series or sequence of str
        Each item's wording. A sequence has no names, so it is matched to data by position.
    encoder : str, path, model or callable
        ``"use"``, the Universal Sentence Encoder, which works offline; ``"mpnet"`` for English
        or ``"multilingual"``, which are better, and are downloaded once; a name that a plugin
        offers; the name or folder of a sentence-transformers model; an object with an ``encode``
        method; or a function from a list of texts to one vector each.
    centre : bool
        As for `from_embeddings`.
    unify_typography : bool
        True by default; its older name is ``normalise``.
        Give typographic variants of a text, such as curly and straight quotes, the same vector.
        Without it the texts are encoded as they stand, as other software would encode them.

    Returns
    -------
    DataFrame
        Its ``attrs["encoder"]`` records the encoder, with a model's revision.

    See Also
    --------
    from_embeddings : For vectors that you already have.
    from_groups : For a scoring key.

    Examples
    --------
    >>> prior = from_texts({"a": "I love parties.", "b": "I like crowds.", "c": "I file receipts."})
    >>> bool(prior.loc["a", "b"] > prior.loc["a", "c"])
    True
    """
    encoder = DEFAULT_ENCODER if encoder is None else encoder
    series = by_item(texts, "texts")
    vectors = embed(series, encoder, normalise)
    _warn_of_repeats(series)
    prior = from_embeddings(pd.DataFrame(vectors, series.index), centre=centre)
    prior.attrs["encoder"] = _record(encoder) + CENTRED * bool(centre)
    return prior


def embed(texts: pd.Series, encoder: Any = None, normalise: bool = True) -> Array:
    """Return a vector for each text. The index names the items in errors."""
    empty = [
        name for name, text in texts.items() if not (isinstance(text, str) and normal_text(text))
    ]
    if empty:
        raise InputError(
            f"The text of {listing(empty)} is empty or not a string. Give every item its wording."
        )
    encode = _resolve(DEFAULT_ENCODER if encoder is None else encoder)
    wordings = texts.map(normal_text if normalise else str.strip)
    if "identity" in dir(encode):
        return _through_the_cache(encode, wordings)
    return _encoded(encode, list(wordings))


def _through_the_cache(encode: Any, texts: pd.Series) -> Array:
    """Return the same vectors whatever the cache holds.

    Those of an encoder that works in batches are reused only for the very same set of texts.
    """
    distinct, is_ours = sorted(set(texts)), isinstance(encode, Encoder)
    company = cache.digest(distinct) if is_ours and encode.works_in_batches else ""
    vectors = cache.fetch(identity + company, distinct) if (identity := encode.identity) else {}
    if new := [text for text in distinct if text not in vectors]:
        new = distinct if company else new
        partly = _read_in_part(encode, new, texts) if is_ours else []
        vectors |= zip(new, _encoded(encode, new), strict=True)
        if identity := encode.identity:  # A model has one once it is downloaded.
            # A text that was read in part is not kept, so that every run warns of it.
            cache.store(identity + company, {t: vectors[t] for t in new if t not in partly})
    return np.array([vectors[text] for text in texts])


def _read_in_part(encode: Encoder, new: list[str], texts: pd.Series) -> list[str]:
    """Refuse new texts that an encoder cannot read. Warn of those that it reads only in part."""

    def items(wordings: list[str]) -> str:
        return listing(texts.index[texts.isin(wordings)])

    readings = encode.readings(new)
    remedy = (
        "Choose an encoder that knows it: 'multilingual' has 50 languages, and the "
        "sentence-transformers model LaBSE over 100. Or translate the texts, or give a prior."
    )
    if unreadable := [reading.text for reading in readings if reading.is_unreadable]:
        raise InputError(
            f"The encoder cannot read the script of {items(unreadable)}, so unrelated texts would "
            f"look alike. {remedy}"
        )
    if with_gaps := [reading.text for reading in readings if reading.has_gaps]:
        warn(
            f"The encoder cannot read the script of some words in {items(with_gaps)}, so texts "
            f"that differ in those words look alike. {remedy}"
        )
    if cut := encode.overlong(new):
        warn(
            f"The text of {items(cut)} is too long for the encoder, which read only its "
            "beginning. Leave out any instructions that the items share."
        )
    return with_gaps + cut


def _encoded(encode: Callable[[list[str]], Any], texts: list[str]) -> Array:
    vectors = as_matrix(encode(texts), "the encoder's output")
    if len(vectors) != len(texts):
        raise InputError(
            f"The encoder returned {len(vectors)} vectors for {len(texts)} texts; expected one "
            "row for each text."
        )
    return vectors


def _resolve(encoder: Any) -> Callable[[list[str]], Any]:
    if isinstance(encoder, str | os.PathLike):
        return find_encoder(
            os.path.abspath(encoder) if isinstance(encoder, os.PathLike) else encoder
        )
    encode = getattr(encoder, "encode", encoder)
    if not callable(encode):
        raise InputError(
            "encoder must be a name, a folder, a model with an encode method, or a function; got "
            f"{type(encoder).__name__}."
        )
    return encode


def _record(encoder: Any) -> str:
    """Name an encoder for the record, in a way that is the same on every machine."""
    if not isinstance(encoder, str | os.PathLike):
        return str(getattr(encoder, "__qualname__", type(encoder).__qualname__))
    found = _resolve(encoder)
    return found.record if isinstance(found, Encoder) else str(encoder)


def _warn_of_repeats(texts: pd.Series) -> None:
    by_wording: dict[str, list[str]] = {}
    for name, text in texts.items():
        if isinstance(text, str) and text.strip():
            by_wording.setdefault(name_identity(text), []).append(str(name))
    repeated = [" = ".join(names) for names in by_wording.values() if len(names) > 1]
    if repeated:
        warn(
            f"Item texts are repeated: {listing(repeated)}. Such items get the greatest "
            "similarity. If these are scale names and not wordings, use from_groups."
        )
