"""Whether exchanged words point opposite ways, where no list says that they are opposites.

An encoder puts "sturdy" near "flimsy", since both are about the same thing. They differ only along
a few directions, and the listed contrasts show which: each gives an axis from one pole to the
other (the method known as SemAxis). Synonyms lie on the same side of most axes, and opposites
do not.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import pandas as pd

from ...core.arrays import Array, unit_length
from ...priors.encoders import DEFAULT_ENCODER
from ...priors.texts import embed
from .english import contrasts

# Words whose places on the axes have a smaller cosine than this are opposed.
LEAST_AGREEMENT = 0.0


def seem_opposite(pairs: Sequence[tuple[str, str]]) -> list[bool]:
    """Tell, for each pair of words or phrases, whether they seem to be opposites.

    It always takes the encoder ``use``, for which the limit was set.

    Examples
    --------
    >>> seem_opposite([("wonderful", "abysmal"), ("wonderful", "marvellous")])
    [True, False]
    """
    if not pairs:
        return []
    places = unit_length((_embedded(pairs) - typical_word()) @ axes().T)
    return [bool(first @ second < LEAST_AGREEMENT) for first, second in places]


@cache
def axes(encoder: str = DEFAULT_ENCODER) -> Array:
    """Return the direction of each listed contrast."""
    poles = _embedded(contrasts(), encoder)
    return unit_length(poles[:, 0] - poles[:, 1])


@cache
def typical_word(encoder: str = DEFAULT_ENCODER) -> Array:
    """Return what the embeddings of single words share, which makes any two of them look alike."""
    words = [(one.split()[0], other.split()[0]) for one, other in contrasts()]
    return _embedded(words, encoder).mean(axis=(0, 1))


def _embedded(pairs: Sequence[tuple[str, str]], encoder: str = DEFAULT_ENCODER) -> Array:
    texts = pd.Series([text for pair in pairs for text in pair])
    return unit_length(embed(texts, encoder)).reshape(len(pairs), 2, -1)
