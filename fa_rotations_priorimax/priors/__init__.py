"""Building priors: symmetric matrices of item similarities, in which NaN means unspecified."""

from typing import TYPE_CHECKING

from .. import _lazy
from .clusters import from_clusters
from .correlation import from_correlation
from .embeddings import from_embeddings
from .groups import from_groups, from_pairs
from .matrix import aligned, as_frame
from .neighbourhoods import neighbours
from .texts import from_texts

if TYPE_CHECKING:
    from collections.abc import Callable

    from pandas import DataFrame

    load: Callable[..., DataFrame]
    save: Callable[..., None]

__all__ = [
    "aligned",
    "as_frame",
    "from_clusters",
    "from_correlation",
    "from_embeddings",
    "from_groups",
    "from_pairs",
    "from_texts",
    "load",
    "neighbours",
    "save",
]

# Users look for these two here. They are file formats, so they live in files/.
__getattr__, __dir__ = _lazy.exports(__name__, {"load": "..files.prior", "save": "..files.prior"})
