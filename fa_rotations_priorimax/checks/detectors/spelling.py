"""Whether an edit only makes or mends a misspelling."""

from __future__ import annotations

import re
from collections.abc import Container
from difflib import SequenceMatcher
from functools import cache

from ...core.labels import name_identity

# An edit distance in insertions and deletions: one wrong letter counts twice.
MAX_TYPO_DISTANCE = 4
ENGLISH = "en"
# Those that have a dictionary. In any other, no word is known.
LANGUAGES = (ENGLISH, "de", "es", "fr", "pt", "it", "nl", "ru")


def words_in(text: str) -> list[str]:
    """Return a text's words and signs of comparison, in small letters."""
    return re.findall(r"[^\W_]+(?:'[^\W_]+)*|[<>≤≥]", name_identity(text))


@cache
def dictionary(language: str) -> Container[str]:
    """Return the words of a language, or none."""
    from spellchecker import SpellChecker

    return SpellChecker(language).word_frequency.dictionary if language in LANGUAGES else ()


def looks_alike(old: str, new: str) -> bool:
    """Tell whether two texts differ by no more than punctuation, case and a letter or two."""
    first, second = (re.sub(r"[\W_]", "", name_identity(text)) for text in (old, new))
    common = sum(m.size for m in SequenceMatcher(None, first, second, False).get_matching_blocks())
    # In a script without an alphabet, a character is a word.
    allowed = MAX_TYPO_DISTANCE if max(first + second, default="") < "\u2e80" else 0
    return len(first) + len(second) - 2 * common <= min(allowed, common)


def without_typos(old: str, new: str, language: str = ENGLISH) -> str:
    """Return the new text's words, with the old ones in place of any that differ by a misspelling.

    Words that look alike differ by a misspelling only if one of them is not in the dictionary.

    Examples
    --------
    >>> without_typos("I feel tired at night.", "I feel wired at nihgt!")
    'i feel wired at night'
    """
    before, after = words_in(old), words_in(new)

    def mended(lost: list[str], gained: list[str]) -> list[str]:
        first, second = ("".join(side).replace("'", "") for side in (lost, gained))
        shorter, longer = sorted((first, second), key=len)
        has_prefix = longer[2:].endswith(shorter)  # Dictionaries lack many a word with "un".
        is_near = first.isalpha() and not has_prefix and looks_alike(first, second)
        if first == second or (
            is_near and any(w not in dictionary(language) for w in lost + gained)
        ):
            return lost
        if len(lost) == len(gained) > 1:
            return [mended([a], [b])[0] for a, b in zip(lost, gained, strict=True)]
        return gained

    blocks = SequenceMatcher(None, before, after, False).get_opcodes()
    return " ".join(word for _, a, b, c, d in blocks for word in mended(before[a:b], after[c:d]))


def changed_numbers(old: str, new: str) -> tuple[str, str] | None:
    """Return the figures and signs that were replaced by others. An encoder takes those as alike.

    Examples
    --------
    >>> changed_numbers("I sleep 8 hours.", "I sleep 3 hours.")
    ('8', '3')
    """
    before, after = (re.findall(r"\d+|[<>≤≥]", name_identity(text)) for text in (old, new))
    lost, gained = (
        " ".join(n for n in a if n not in b) for a, b in ((before, after), (after, before))
    )
    return (lost, gained) if lost and gained else None


def is_typo(old: str, new: str, language: str = ENGLISH) -> bool:
    """Tell whether two texts differ only in punctuation, case and misspellings.

    Examples
    --------
    >>> is_typo("I am talkative.", "i am talkatvie"), is_typo("I feel tired.", "I feel wired.")
    (True, False)
    """
    return without_typos(old, new, language) == " ".join(words_in(old))
