"""Whether each translated text is the counterpart of its own source text."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...core.arrays import Array, unit_length
from ...core.assignment import best_pairing
from ...priors.encoders.catalogue import MULTILINGUAL
from ...priors.texts import embed

# These are cosines and their differences, set on the tuning texts of the benchmark `meaning`.
CLEAR_LEAD, LEAST_MATCH = 0.1, 0.6
MOST_SHORTFALL = 0.3
MOST_NEGATION = 0.15
# The encoder puts all its languages in one space, so English shows where negation points in each.
_NEGATIONS = {
    "I like this.": "I do not like this.",
    "It is true.": "It is not true.",
    "I can do it.": "I cannot do it.",
    "They help me.": "They never help me.",
    "I have time.": "I have no time.",
    "I am afraid.": "I am not afraid.",
    "I often worry.": "I never worry.",
    "It hurts.": "It does not hurt.",
}

SWAPPED, NEARER, NEGATED, UNLIKE = "swapped", "nearer", "negated", "unlike"


@dataclass(frozen=True)
class Mismatch:
    """What seems wrong with a translated text, and the place of the source that it is like."""

    kind: str
    source: int


def mismatches(sources: pd.Series, translations: pd.Series) -> dict[int, Mismatch]:
    """Return, by place, the translations that do not match the source in the same place."""
    source, translated = _embedded(sources), _embedded(translations)
    cosines = translated @ source.T
    places, own = np.arange(len(cosines)), cosines.diagonal()
    paired, nearest = best_pairing(cosines)[1], cosines.argmax(axis=1)
    matched = cosines[places, paired]
    is_moved = (matched - own > CLEAR_LEAD) & (matched > LEAST_MATCH)
    is_moved &= sources.str.contains(r"\w\s+\w|[\u2e80-\uffff]{4}").to_numpy(
        bool
    )  # One word is too vague.
    # In a swap or a shift, a text has moved to where another has moved from, or the reverse.
    is_swapped = is_moved & (is_moved[paired] | np.isin(places, paired[is_moved]))

    plain, negated = (_embedded(pd.Series(list(t))) for t in (_NEGATIONS, _NEGATIONS.values()))
    shifts = (translated - source) @ unit_length((negated - plain).mean(axis=0))
    suspicions = {
        SWAPPED: is_swapped,
        NEARER: (cosines.max(axis=1) > own + 1e-6) & (cosines.max(axis=1) > LEAST_MATCH),
        NEGATED: np.abs(shifts - np.median(shifts)) > MOST_NEGATION,
        UNLIKE: own < max(np.median(own) - MOST_SHORTFALL, LEAST_MATCH - CLEAR_LEAD),
    }
    found: dict[int, Mismatch] = {}
    for kind, applies in suspicions.items():
        for place in np.flatnonzero(applies).tolist():
            like = paired if kind == SWAPPED else nearest
            found.setdefault(place, Mismatch(kind, int(like[place])))
    return dict(sorted(found.items()))


def _embedded(texts: pd.Series) -> Array:
    return unit_length(embed(texts, MULTILINGUAL.repository))
