"""Priors from the wording of the items."""

from __future__ import annotations

import pkgutil
from typing import Any

import pandas as pd

from .embeddings import from_embeddings

DEFAULT_ENCODER = "use"


def from_texts(texts: Any, encoder: Any = DEFAULT_ENCODER) -> pd.DataFrame:
    """Return the angular similarity between the items' sentence embeddings."""
    series = pd.Series(texts, dtype=object)
    # The hook is reached by name, as the manager reaches plugins: plugin/ lies above priors/.
    encode = pkgutil.resolve_name("fa_rotations_priorimax.plugin:find_encoder")(encoder)
    prior = from_embeddings(pd.DataFrame(encode(list(series)), index=series.index))
    prior.attrs["encoder"] = encoder
    return prior
