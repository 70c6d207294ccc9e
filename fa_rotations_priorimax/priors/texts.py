"""Priors from the wording of the items."""

from __future__ import annotations

import os
import pkgutil
from collections.abc import Callable
from typing import Any

import pandas as pd

from ..arrays import as_matrix
from ..errors import listing, warn
from ..labels import fold
from .embeddings import from_embeddings
from .encoders import DEFAULT_ENCODER, describe
from .validation import by_item


def from_texts(texts: Any, encoder: Any = DEFAULT_ENCODER) -> pd.DataFrame:
    """Return the paper's angular similarity between the items' sentence embeddings.

    Parameters
    ----------
    texts : mapping, Series or sequence of str
        Each item's wording. A sequence has no names, so it is matched to data by position.
    encoder : str, path, model or callable
        ``"use"``, the Universal Sentence Encoder, which works offline; a name that a plugin
        offers; the name or folder of a sentence-transformers model; an object with an ``encode``
        method; or a function from a list of texts to one vector each.

    Returns
    -------
    DataFrame
        Its ``attrs["encoder"]`` records the encoder.

    Examples
    --------
    >>> prior = from_texts({"a": "I love parties.", "b": "I like crowds.", "c": "I file receipts."})
    >>> bool(prior.loc["a", "b"] > prior.loc["a", "c"])
    True
    """
    series = by_item(texts, "texts")
    _check_texts(series)
    encoder = DEFAULT_ENCODER if encoder is None else encoder
    output = _resolve(encoder)([text.strip() for text in series])
    vectors = as_matrix(output, "the encoder's output")
    if len(vectors) != len(series):
        raise ValueError(
            f"The encoder returned {len(vectors)} vectors for {len(series)} texts; expected one "
            "row for each text."
        )
    prior = from_embeddings(pd.DataFrame(vectors, index=series.index))
    prior.attrs["encoder"] = describe(encoder)
    return prior


def _resolve(encoder: Any) -> Callable[[list[str]], Any]:
    if isinstance(encoder, str | os.PathLike):
        # The hook is reached by name, as the manager reaches plugins: plugin/ lies above priors/.
        find = pkgutil.resolve_name("fa_rotations_priorimax.plugin:find_encoder")
        return find(os.path.abspath(encoder) if isinstance(encoder, os.PathLike) else encoder)
    encode = getattr(encoder, "encode", encoder)
    if not callable(encode):
        raise ValueError(
            "encoder must be a name, a folder, a model with an encode method, or a function; got "
            f"{type(encoder).__name__}."
        )
    return encode


def _check_texts(texts: pd.Series) -> None:
    empty = [name for name, text in texts.items() if not (isinstance(text, str) and text.strip())]
    if empty:
        raise ValueError(
            f"The text of {listing(empty)} is empty or not a string. Give every item its wording."
        )
    by_wording: dict[str, list[str]] = {}
    for name, text in texts.items():
        by_wording.setdefault(fold(text), []).append(str(name))
    repeated = [" = ".join(names) for names in by_wording.values() if len(names) > 1]
    if repeated:
        warn(
            f"Item texts are repeated: {listing(repeated)}. Such items get the greatest "
            "similarity. If these are scale names and not wordings, use from_groups."
        )
