"""Whether the few words that an edit replaced in a text were replaced by their like.

One word hardly moves the embedding of a whole sentence. So the words that both texts have are
embedded alone too, and subtracted. What is left is the part that the old words played in the
sentence, and the part that the new ones play. For synonyms, those parts point the same way.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core.arrays import unit_length
from ...priors.texts import embed
from .english import Word, words_of
from .negation import differences, pair_off
from .polarity import typical_word
from .spelling import looks_alike

# With more content words than this on a side, the text was written afresh.
MOST_WORDS = 2
# A logistic regression of a change of meaning on these, fitted to the tuning edits of the
# benchmark `meaning`: the cosine of the two parts, that of the words alone, `Substitution`'s three
# flags, and a constant. The limit passes about 95% of that set's harmless edits.
WEIGHTS = (-4.94, -4.75, 2.46, -0.98, 1.47, 3.59)
MOST_LOG_ODDS = 1.0


@dataclass(frozen=True)
class Substitution:
    """Two texts, the words that only one of them has, and the rest.

    Attributes
    ----------
    looks_alike : bool
        Whether the words differ by a letter or two. Synonyms seldom do.
    has_negative : bool
        Whether a negative word or an opposite is involved, which makes synonyms look unlike.
    replaces_content : bool
        Whether both sides have a content word.
    """

    old: str
    new: str
    lost: str
    gained: str
    rest: str
    looks_alike: bool
    has_negative: bool
    replaces_content: bool


def find_substitution(old: str, new: str) -> Substitution | None:
    """Return the words that an edit replaced, if they are few and are not known synonyms."""
    before, after = words_of(old), words_of(new)
    places = differences(before, after)
    rest = [word for place, word in enumerate(before) if place not in places[0]]
    opposed = pair_off(before, after, *places)
    lost, gained = [before[i] for i in places[0]], [after[i] for i in places[1]]
    counts = [sum(not word.is_stop_word for word in side) for side in (lost, gained)]
    first, second = _joined(lost), _joined(gained)
    if not (first and second and 0 < max(counts) <= MOST_WORDS):
        return None
    has_negative = bool(opposed) or any(word.is_negative for word in lost + gained)
    shared = " ".join(word.text for word in rest) or "."
    return Substitution(
        old, new, first, second, shared, looks_alike(first, second), has_negative, all(counts)
    )


def changes_meaning(substitutions: Sequence[Substitution]) -> list[bool]:
    """Judge each substitution. It always takes the encoder ``use``, for which the weights were set.

    Examples
    --------
    >>> new = ["I pay my bills online.", "I pay my bills promptly."]
    >>> changes_meaning([find_substitution("I pay my bills on time.", text) for text in new])
    [True, False]
    """
    if not substitutions:
        return []
    texts = pd.Series([t for s in substitutions for t in (s.old, s.new, s.lost, s.gained, s.rest)])
    vectors = unit_length(embed(texts, None)).reshape(len(substitutions), 5, -1)
    parts = unit_length(vectors[:, :2] - vectors[:, 4:])
    words = unit_length(vectors[:, 2:4] - typical_word())
    cosines = [(pair[:, 0] * pair[:, 1]).sum(axis=1) for pair in (parts, words)]
    flags = [(s.looks_alike, s.has_negative, s.replaces_content, True) for s in substitutions]
    return (np.column_stack([*cosines, flags]) @ WEIGHTS > MOST_LOG_ODDS).tolist()


def _joined(words: list[Word]) -> str:
    return " ".join(word.text for word in words if word.text.isalnum())
