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
from .encoders import DEFAULT_ENCODER, UnreadableTextError, describe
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
        ``"use"``, the Universal Sentence Encoder, which works offline; a name that a plugin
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
        Its ``attrs["encoder"]`` records the encoder.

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
    _warn_of_repeats(series)
    prior = from_embeddings(
        pd.DataFrame(embed(series, encoder, normalise), series.index), centre=centre
    )
    prior.attrs["encoder"] = describe(encoder) + ", centred" * bool(centre)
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
    wordings = [normal_text(text) if normalise else text.strip() for text in texts]
    try:
        if "identity" in dir(encode):
            return _through_the_cache(encode, wordings)
        return _encoded(encode, wordings)
    except UnreadableTextError as error:
        unreadable = texts.index[[wording in error.args[0] for wording in wordings]]
        raise InputError(
            f"The encoder cannot read the script of {listing(unreadable)}, so unrelated texts "
            "would look alike. Choose a multilingual encoder that knows it, such as the "
            "sentence-transformers model LaBSE; translate the texts; or give a prior of your own."
        ) from None


def _through_the_cache(encode: Any, texts: list[str]) -> Array:
    identity = encode.identity
    vectors = cache.fetch(identity, texts) if identity else {}
    if new := [text for text in dict.fromkeys(texts) if text not in vectors]:
        fresh = dict(zip(new, _encoded(encode, new), strict=True))
        if identity := identity or encode.identity:  # A model has one once it is downloaded.
            cache.store(identity, fresh)
        vectors |= fresh
    return np.array([vectors[text] for text in texts])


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
