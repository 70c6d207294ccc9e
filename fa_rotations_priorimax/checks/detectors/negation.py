"""Whether a rewording turns an English text into its opposite.

A sentence encoder puts "I like parties" right beside "I do not like parties", so this reads the
words that changed. A text is negated if it gains or loses a negative word, or if a word gives way
to its opposite, but not if both happen: "I am not tense" still says "I am calm".
"""

from __future__ import annotations

from dataclasses import dataclass
from difflib import SequenceMatcher

from .english import Word, relation, words_of

# A negative word bears on this many of the content words that follow it in its clause.
NEGATION_SCOPE = 3


@dataclass(frozen=True)
class _Side:
    """One text, and the places of the words that have no counterpart in the other."""

    verb: str
    words: list[Word]
    changed: list[int]

    @property
    def unknown(self) -> list[int]:
        return [place for place in self.changed if self.words[place].is_content]

    @property
    def n_known(self) -> int:
        """How many content words have a counterpart."""
        return sum(word.is_content for word in self.words) - len(self.unknown)

    @property
    def negation(self) -> int | None:
        """The place of a changed negative word that no other in its clause cancels."""
        places = [place for place in self.changed if self.words[place].is_negative]
        clauses = [self.words[place].clause for place in places]
        return next((p for p in places if clauses.count(self.words[p].clause) % 2), None)


def find_negation(old: str, new: str) -> str | None:
    """Return, in words, the change that makes one text the opposite of another, if one does.

    Where a negative word comes or goes among other new words, their meaning is unknown, and the
    text is given the benefit of the doubt.

    Examples
    --------
    >>> find_negation("I like crowds.", "I don't like crowds.")
    'it gained "not"'
    >>> find_negation("My desk is tidy.", "My desk is messy.")
    '"tidy" became "messy"'
    >>> find_negation("My desk is tidy.", "My desk is never messy.") is None
    True
    """
    old_side, new_side, opposed = _sides(old, new)
    unknown = len(old_side.unknown), len(new_side.unknown)
    if all(unknown) and sum(unknown) > old_side.n_known + 1:
        return None  # It was written afresh, and one word decides nothing.
    negating = [side for side in (old_side, new_side) if side.negation is not None]
    if reordered := _exchanged_sides(old_side.words, new_side.words):
        return None if opposed or negating or any(unknown) else reordered
    if len(negating) != 1:
        return opposed
    (side,) = negating
    if opposed or side.negation is None or _in_doubt(side, side.negation, sum(unknown)):
        return None
    return f'it {side.verb} "{side.words[side.negation].text}"'


def doubtful_negation(old: str, new: str) -> tuple[str, str, str] | None:
    """Return a negative word that came or went with a word or two, and the words exchanged.

    Examples
    --------
    >>> doubtful_negation("I compare food prices.", "I never check food prices.")
    ('gained "never"', 'compare', 'check')
    """
    old_side, new_side, opposed = _sides(old, new)
    sides = old_side, new_side
    negating = [f'{s.verb} "{s.words[s.negation].text}"' for s in sides if s.negation is not None]
    least_known = max(2, *(2 * len(side.unknown) for side in sides))
    if opposed or len(negating) != 1 or old_side.n_known < least_known:
        return None
    first, second = (" ".join(side.words[k].text for k in side.unknown) for side in sides)
    return negating[0], first, second


def unlisted_exchange(old: str, new: str) -> tuple[str, str] | None:
    """Return the words that were exchanged, if no negative word or listed opposite is among them.

    Examples
    --------
    >>> unlisted_exchange("My desk is tidy.", "My desk is grubby.")
    ('tidy', 'grubby')
    """
    old_side, new_side, opposed = _sides(old, new)
    if opposed:
        return None
    sides = [[side.words[place] for place in side.changed] for side in (old_side, new_side)]
    changed = sides[0] + sides[1]
    if any(word.is_negative for word in changed) or all(word.is_stop_word for word in changed):
        return None
    first, second = (" ".join(word.text for word in side if word.text.isalpha()) for side in sides)
    return (first, second) if first and second else None


def _sides(old: str, new: str) -> tuple[_Side, _Side, str | None]:
    """Return both texts with their changed words, and the first pair of opposites among those."""
    before, after = words_of(old), words_of(new)
    lost, gained = differences(before, after)
    opposed = pair_off(before, after, lost, gained)
    return _Side("lost", before, lost), _Side("gained", after, gained), opposed


def differences(before: list[Word], after: list[Word]) -> tuple[list[int], list[int]]:
    """Return the places of the words that only one text has. A word that moved is in both."""
    stems = [word.stem for word in before], [word.stem for word in after]
    lost: list[int] = []
    gained: list[int] = []
    for kind, a, b, c, d in SequenceMatcher(None, *stems, autojunk=False).get_opcodes():
        if kind != "equal":
            lost += range(a, b)
            gained += range(c, d)
    for i in list(lost):
        j = next((j for j in gained if stems[0][i] == stems[1][j]), None)
        if j is not None:
            lost.remove(i)
            gained.remove(j)
    return lost, gained


def pair_off(
    before: list[Word], after: list[Word], lost: list[int], gained: list[int]
) -> str | None:
    """Take synonyms and then opposites out of the differences, and name the first opposites."""
    found = None
    for wanted in (1, -1):
        for i in list(lost):
            j = next((j for j in gained if relation(before[i], after[j]) == wanted), None)
            if j is not None:
                lost.remove(i)
                gained.remove(j)
                if wanted < 0:
                    found = found or f'"{before[i].text}" became "{after[j].text}"'
    return found


def _exchanged_sides(before: list[Word], after: list[Word]) -> str | None:
    """Say so if the two sides of a comparison, such as "A more than B", have changed places."""
    sides = []
    for words in (before, after):
        texts = [word.text for word in words]
        pivots = ("than", "over", "to") if "prefer" in (w.stem for w in words) else ("than",)
        pivot = next((pivot for pivot in pivots if pivot in texts), None)
        if pivot is None:
            return None
        cut = len(texts) - texts[::-1].index(pivot)
        left, right = (
            {w.stem for w in part if w.is_content} for part in (words[:cut], words[cut:])
        )
        sides.append((left - right, right - left))
    crossed = sides[0][0] & sides[1][1] and sides[0][1] & sides[1][0]
    return "the two sides of its comparison changed places" if crossed else None


def _in_doubt(side: _Side, place: int, n_unknown: int) -> bool:
    """Tell whether unknown words, in either text, may make up for the negative word at a place."""
    own, words = side.unknown, side.words
    in_other_text = n_unknown - len(own)
    scope = [
        i
        for i, word in enumerate(words)
        if i > place and word.clause == words[place].clause and word.is_content
    ]
    if in_other_text > len(own) or (scope and scope[0] in own):
        return True
    return in_other_text > 0 and (not scope or any(i in own for i in scope[:NEGATION_SCOPE]))
