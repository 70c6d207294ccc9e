"""Whether a reworded item still means what it did, by its place among the baseline's texts."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Array, unit_length
from ...core.labels import name_identity

# These are cosines and their weights, tuned with the encoder use on tests/benchmarks/edits.
UNRELATED_TEXTS = 0.28
UNRELATED_WORDS, LOW_CENTRED_COSINE = 0.2, 0.5
TEXT_MARGIN_WEIGHT, WORD_COSINE_WEIGHT, LEAST_SUPPORT = 0.25, 0.5, 0.06
# A text that is less like another is not said to have drifted towards it.
MIN_TARGET_COSINE = 0.38
# No paraphrase is so unlike its old text, or so much nearer to another scale's item.
CLEARLY_UNRELATED, CLEAR_MARGIN = 0.1, -0.2


@dataclass(frozen=True)
class Drift:
    """Where a text went: the place of the nearest old text, or None if it is like none."""

    towards: int | None
    is_clear: bool


def exchanged(old: str, new: str) -> tuple[str, str]:
    """Return the words that only the old text has, and those that only the new one has.

    If words were only added or only dropped, the whole texts are returned.

    Examples
    --------
    >>> exchanged("I talk to my family.", "I talk to my old friends.")
    ('family', 'old friends')
    """
    before, after = (re.findall(r"[\w']+", name_identity(text)) for text in (old, new))
    lost = " ".join(word for word in before if word not in after)
    gained = " ".join(word for word in after if word not in before)
    return (lost, gained) if lost and gained else (old, new)


def drift(edit: Array, old: Array, place: int, scales: Array) -> Drift | None:
    """Judge one rewording against the old embeddings of all the items.

    ``edit`` holds the embeddings of the new text, of the words it lost and of those it gained.
    Three things speak for a paraphrase: the gained words are nearer to the item's own scale than
    to any other; they are like the lost words; and the new text is nearer to its old wording than
    to any other scale's item, once what all the texts share is taken out.
    """
    (text, lost, gained), old = unit_length(edit), unit_length(old)
    centre, other_scales = old.mean(axis=0), scales != scales[place]
    cosines, centred_cosines = old @ text, unit_length(old - centre) @ unit_length(text - centre)
    word_cosine = lost @ gained
    changed = cosines[place] < UNRELATED_TEXTS or (
        word_cosine < UNRELATED_WORDS and centred_cosines[place] < LOW_CENTRED_COSINE
    )
    is_unrelated = bool(cosines[place] < CLEARLY_UNRELATED)
    if not other_scales.any():
        return Drift(None, is_unrelated) if changed else None
    nearest = int(np.where(other_scales, centred_cosines, -np.inf).argmax())
    scale_margin = (old[~other_scales] @ gained).max() - (old[other_scales] @ gained).max()
    text_margin = centred_cosines[place] - centred_cosines[nearest]
    support = scale_margin + WORD_COSINE_WEIGHT * word_cosine + TEXT_MARGIN_WEIGHT * text_margin
    if not changed and support >= LEAST_SUPPORT:
        return None
    moved = cosines[nearest] >= MIN_TARGET_COSINE and min(scale_margin, text_margin) < 0
    return Drift(nearest if moved else None, is_unrelated or bool(text_margin < CLEAR_MARGIN))
