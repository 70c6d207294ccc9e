"""Whether an edit only makes or mends a misspelling."""

from __future__ import annotations

import re
from difflib import SequenceMatcher
from functools import cache

from ...core.labels import name_identity

# An edit distance in insertions and deletions: one wrong letter counts twice.
MAX_TYPO_DISTANCE = 4
ENGLISH = "en"
# Those that have a dictionary. In any other, no word is known.
LANGUAGES = (ENGLISH, "de", "es", "fr", "pt", "it", "nl", "ru")
# A text may have either side of each pair, where its dictionary has only one.
_LETTERS = str.maketrans({"œ": "oe", "æ": "ae", "ё": "е"})
# What an apostrophe joins to a word, as in "j'aime", "dell'arte" and "neighbour's".
_ELIDED = r"^(?:[cdjlmnstv]|\w*qu|\w*ll|un|quest|ch|nessun|ciascun|senz|tutt|anch|d?o[vp]|co[ms])'"
_CLITIC = r"'(?:s|d|ll|re|ve|m)$"
# British spellings, and the American ones that the English dictionary has.
_IRREGULAR = """aeroplane>airplane aluminium>aluminum artefact>artifact cheque>check cosy>cozy
cosi>cozi draught>draft enquir>inquir grey>gray jewellery>jewelry kerb>curb mould>mold moult>molt
moustach>mustach ^mum$>mom plough>plow practis>practic pyjama>pajama sceptic>skeptic
smoulder>smolder speciality>specialty sulph>sulf ^tyre>tire whilst>while yoghurt>yogurt"""
_BRITISH = (
    (r"([aeiou]\w+)our", r"\1or"),
    (r"(\w{3}[iy])s(?=e|ing|a[bt])", r"\1z"),
    (r"([bgtv])r(?:e(?=s?$)|(?=(?:ed|ing|able)$))", r"\1er"),
    (r"([aeiou][^aeiou]*[aeiou])ll(?=e[dnr]|ing|ist|or|ous)", r"\1l"),
    (r"(appal|distil|enrol|enthral|fulfil|instal|instil|skil|wil)(?=s?$|ment|ful)", r"\1l"),
    (r"(def|lic|off|pret)enc", r"\1ens"),
    (r"(\w{3}og)ue", r"\1"),
    (r"[ao]e(?=\w{3}|a$)", "e"),
    (r"(judg|acknowledg|ag|lik|lov|siz|liv)e(?=ment|ing|abl)", r"\1"),
    (r"^(burn|dream|lean|leap|learn|spoil)t$", r"\1ed"),
    (r"^(smel|spel|spil)t$", r"\1led"),
    (r"^(among|amid)st$", r"\1"),
    (r"(?<=ward)s$|(?<=gram)me(?=s?$)", ""),
    *(pair.split(">") for pair in _IRREGULAR.split()),
)


def words_in(text: str) -> list[str]:
    """Return a text's words and signs of comparison, in small letters."""
    return re.findall(r"[^\W_]+(?:'[^\W_]+)*|[<>≤≥]", name_identity(text))


@cache
def _dictionary(language: str, literal: bool) -> frozenset[str]:
    from spellchecker import SpellChecker

    words = SpellChecker(language).word_frequency.dictionary if language in LANGUAGES else ()
    return frozenset(words if literal else "\n".join(words).casefold().translate(_LETTERS).split())


def _spellings(word: str, language: str) -> set[str]:
    """Return the ways in which a dictionary may spell a word."""
    found = {word.translate(_LETTERS)}
    for british, american in _BRITISH if language == ENGLISH else ():
        found |= {re.sub(british, american, spelling) for spelling in found}
    return found


def _is_word(word: str, language: str, literal: bool) -> bool:
    if literal:
        return word in _dictionary(language, literal)
    bare = re.sub(_ELIDED if language in ("fr", "it") else _CLITIC, "", word)
    spellings = _spellings(word, language) | _spellings(bare, language)
    return not spellings.isdisjoint(_dictionary(language, literal))


def looks_alike(old: str, new: str) -> bool:
    """Tell whether two texts differ by no more than punctuation, case and a letter or two."""
    first, second = (re.sub(r"[\W_]", "", name_identity(text)) for text in (old, new))
    common = sum(m.size for m in SequenceMatcher(None, first, second, False).get_matching_blocks())
    # In a script without an alphabet, a character is a word.
    allowed = MAX_TYPO_DISTANCE if max(first + second, default="") < "\u2e80" else 0
    return len(first) + len(second) - 2 * common <= min(allowed, common)


def without_typos(old: str, new: str, language: str = ENGLISH, literal: bool = False) -> str:
    """Return the new text's words, with the old ones in place of any that differ by a misspelling.

    Words that look alike differ by a misspelling only if one of them is not in the dictionary.
    With ``literal``, it must be there letter for letter, as baselines before version 3 expect.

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
        if _spellings(first, language) & _spellings(second, language) or (
            is_near and not all(_is_word(word, language, literal) for word in lost + gained)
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


def is_typo(old: str, new: str, language: str = ENGLISH, literal: bool = False) -> bool:
    """Tell whether two texts differ only in punctuation, case and misspellings.

    Examples
    --------
    >>> is_typo("I am talkative.", "i am talkatvie"), is_typo("I feel tired.", "I feel wired.")
    (True, False)
    """
    return without_typos(old, new, language, literal) == " ".join(words_in(old))
