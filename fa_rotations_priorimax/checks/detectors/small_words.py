"""Whether an edit changes an English text by one small word: a degree, a modal or a particle.

An encoder hardly sees such words, so they are looked up in ``small_words.txt``.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cache
from itertools import product

from .english import listed, uncontracted, words_of
from .negation import differences, pair_off

# A particle makes another verb, as in "give up" and "give in". A preposition seldom does.
_PARTICLES = {
    "after",
    "against",
    "apart",
    "away",
    "back",
    "down",
    "off",
    "out",
    "over",
    "under",
    "up",
}
_PREPOSITIONS = {"about", "at", "by", "for", "from", "in", "into", "of", "on", "to", "with"}
_PREPOSITIONS |= {"along", "around", "forward", "through", "together", *_PARTICLES}
# The distances on a ladder, and the most words that a phrase has.
SAME, NEAR, FAR = 0, 1, 2
_LONGEST = 4


@dataclass(frozen=True)
class SmallChange:
    """Two phrases, and whether they are `SAME`, `NEAR` or `FAR`."""

    lost: str
    gained: str
    distance: int


def small_change(old: str, new: str) -> SmallChange | None:
    """Return the greatest change of a small word, if the texts differ in nothing weightier.

    Examples
    --------
    >>> small_change("I give up easily.", "I give in easily.")
    SmallChange(lost='up', gained='in', distance=2)
    >>> small_change("I am often late.", "I am frequently late.").distance
    0
    """
    before, after = (re.findall(r"[\w']+", uncontracted(text)) for text in (old, new))
    changes, restored = [], []
    for kind, a, b, c, d in SequenceMatcher(None, before, after, False).get_opcodes():
        found = kind != "equal" and _change(before, after, range(a, b), range(c, d))
        changes += [found] if found else []
        restored += before[a:b] if found else after[c:d]
    if not changes or _differ(" ".join(before), " ".join(restored)):
        return None
    return max(changes, key=lambda change: change.distance)


def _change(before: list[str], after: list[str], lost: range, gained: range) -> SmallChange | None:
    """Judge one replacement by the longest listed phrases that cover it."""
    pairs = product(_phrases(before, lost), _phrases(after, gained))
    for first, second in sorted(pairs, key=lambda pair: -len("".join(pair))):
        steps = product(_steps()[first], _steps()[second])
        gaps = [abs(i - j) for (line, i), (other, j) in steps if line == other]
        # Words that were only added or dropped must belong to a phrase, as in "too much".
        if gaps and ((lost and gained) or first in second or second in first):
            return SmallChange(first, second, min(*gaps, FAR))
    words = [before[i] for i in lost], [after[i] for i in gained]
    if all(words) and _PREPOSITIONS.issuperset(words[0] + words[1]):
        is_near = _PARTICLES.isdisjoint(words[0] + words[1])
        return SmallChange(" ".join(words[0]), " ".join(words[1]), NEAR if is_near else FAR)
    return None


def _phrases(words: list[str], span: range) -> list[str]:
    """Return the listed phrases that cover some words, but for an "only", an "a" or an "of"."""
    phrases = (
        " ".join(words[max(span.start - left, 0) : span.stop + right])
        for left, right in product(range(_LONGEST), repeat=2)
    )
    bare = (
        form
        for phrase in phrases
        for form in (phrase, re.sub(r"^(?:only|an?) ", "", phrase), phrase.removesuffix(" of"))
    )
    return [phrase for phrase in bare if phrase in _steps()]


def _differ(old: str, new: str) -> bool:
    before, after = words_of(old), words_of(new)
    lost, gained = differences(before, after)
    if pair_off(before, after, lost, gained):
        return True
    changed = [before[i] for i in lost] + [after[i] for i in gained]
    return any(word.is_negative or not word.is_stop_word for word in changed)


@cache
def _steps() -> dict[str, list[tuple[int, int]]]:
    """Return the ladder and the step of each place where a phrase stands."""
    steps: dict[str, list[tuple[int, int]]] = {}
    for number, line in enumerate(listed("small_words.txt")):
        for step, phrases in enumerate(line.split("|")):
            for phrase in filter(None, map(str.strip, phrases.split(","))):
                steps.setdefault(phrase, []).append((number, step))
    return steps
