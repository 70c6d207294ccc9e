"""Whether an English text keeps its words, but swaps who does what to whom.

Moving a clause or a phrase takes words past one another in one direction. Only a swap takes one
party from before a word to after it, and another from after to before. The passive voice does
that too, and so undoes it.
"""

from __future__ import annotations

from dataclasses import dataclass

from .english import Word, words_of

_PERSONS = {
    **dict.fromkeys(("i", "me", "myself"), "I"),
    **dict.fromkeys(("we", "us"), "we"),
    **dict.fromkeys(("they", "them", "he", "him", "she", "her"), "they"),
    **{word: word for word in ("you", "it", "people", "someone", "anyone", "everyone")},
}
_BE = {"am", "is", "are", "was", "were", "be", "been", "being", "get", "gets", "feel", "feels"}
_UNPLACED = {*_BE, "a", "an", "the", "do", "does", "did", "not", "and", "or", "that", "this"}
_UNPLACED |= {"my", "your", "our", "their", "his", "its", "have", "has", "had", ","}
_PREPOSITIONS = {"about", "at", "for", "from", "in", "of", "on", "to", "with"}


@dataclass(frozen=True)
class _Text:
    """A text's words, and for each what it stands for: a person, a stem, or nothing."""

    words: list[Word]
    keys: list[str | None]

    @classmethod
    def of(cls, text: str) -> _Text:
        words = [word for word in words_of(text) if word.text.isalnum() or word.text == ","]
        keys = [None if w.text in _UNPLACED else _PERSONS.get(w.text, w.stem) for w in words]
        mine = [place for place, word in enumerate(words) if word.text == "my"]
        if mine and "I" not in keys:  # As in "My partner knows my needs".
            keys[mine[-1]] = "I"
        return cls(words, keys)

    def places(self, key: str) -> list[int]:
        return [place for place, own in enumerate(self.keys) if own == key]

    def parties(self, pivot: int) -> dict[str, int]:
        """Return how far from a word each party is, where it comes nearest."""
        places = sorted(range(len(self.keys)), key=lambda place: -abs(place - pivot))
        return {
            key: place - pivot
            for place in places
            if (key := self.keys[place]) and key != self.keys[pivot]
            if self.words[place].is_content or key in _PERSONS.values()
        }

    def is_passive(self, pivot: int) -> bool:
        earlier = {word.text for word in self.words[max(pivot - 3, 0) : pivot]}
        return bool(earlier & _BE) and not self.words[pivot].text.endswith("ing")

    def preposition(self, pivot: int) -> set[str]:
        return {word.text for word in self.words[pivot + 1 : pivot + 2]} & _PREPOSITIONS

    def between(self, first: int, last: int) -> set[str]:
        return {word.text for word in self.words[first:last]}


def swapped_roles(old: str, new: str) -> tuple[str, str] | None:
    """Return two words whose roles were swapped, if the texts differ in little else.

    Examples
    --------
    >>> swapped_roles("I trust my friends.", "My friends trust me.")
    ('I', 'friends')
    >>> swapped_roles("I trust my friends.", "My friends are trusted by me.") is None
    True
    """
    before, after = _Text.of(old), _Text.of(new)
    contents = [{word.stem for word in text.words if word.is_content} for text in (before, after)]
    if contents[0] != contents[1]:
        return None
    pivots = [
        pair
        for key in dict.fromkeys(before.keys)
        if key
        and key not in _PERSONS.values()
        and len(before.places(key)) == len(after.places(key))
        for pair in zip(before.places(key), after.places(key), strict=True)
    ]
    agents = [len(text.places("by")) for text in (before, after)]
    turned = [
        (i, j)
        for i, j in pivots
        if before.is_passive(i) != after.is_passive(j)
        and before.words[i].text != after.words[j].text
    ]
    crossed = {(i, j): pair for i, j in pivots if (pair := _around(before, after, i, j, -1))}
    if agents[0] != agents[1]:
        kept = (_around(before, after, i, j, 1) for i, j in turned if not crossed)
        return next(filter(None, kept), None)
    # "I worry about money" and "Money worries me" say the same.
    if any(
        pivot in turned or before.preposition(pivot[0]) != after.preposition(pivot[1])
        for pivot in crossed
    ):
        return None
    return next(iter(crossed.values()), None)


def _around(before: _Text, after: _Text, i: int, j: int, side: int) -> tuple[str, str] | None:
    """Return the parties on either side of a word that changed sides (−1), or kept them (1)."""
    then, now = before.parties(i), after.parties(j)
    gaps = [gap for key, gap in then.items() if gap * now.get(key, 0) * side > 0]
    left, right = (
        max((g for g in gaps if g < 0), default=0),
        min((g for g in gaps if g > 0), default=0),
    )
    # The members of a list may come in any order.
    has_person = any(before.keys[i + gap] in _PERSONS.values() for gap in (left, right))
    links = {"and", "or"} if has_person else {"and", "or", ","}
    if not (left and right) or before.between(i + left, i + right) & links:
        return None
    first, second = (before.words[i + gap].text for gap in (left, right))
    return "I" if first == "i" else first, "I" if second == "i" else second
