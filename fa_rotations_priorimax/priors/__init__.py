"""Building priors: symmetric matrices of item similarities, in which NaN means unspecified."""

from .embeddings import from_embeddings
from .groups import from_groups
from .matrix import aligned, as_prior
from .texts import from_texts

__all__ = ["aligned", "as_prior", "from_embeddings", "from_groups", "from_texts"]
