"""The word lists in ``words/``, and the spelling in which texts are compared with them."""

from __future__ import annotations

import re
import sys
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from ...core.labels import normal_text

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_PUNCTUATION = re.compile(r"[\W_]+")
# A name such as q1, BFI_12r or Item 3.
_CODE = re.compile(
    r"[!-~]*[\d_][!-~]*|[A-Za-z]{1,2}|(click to write )?(item|question|statement|row|var|variable"
    r"|frage|pregunta|q)\.? ?#?\d+\w?[.:]?|[a-z]{1,5} \d+",
    re.IGNORECASE,
)
# Scripts that put no spaces between words: Thai, Japanese and Chinese.
_UNSPACED = re.compile("[\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff]{3}")
_FIRST_PERSON = re.compile(
    r"\b(i|my|me|ich|mein\w*|je|j|mon|ma|mi|yo|io|eu|meu|minha|ik|mijn|saya)\b|我|私"
)


@cache
def word_file(name: str) -> dict[str, Any]:
    """Return the content of one file of word lists."""
    return tomllib.loads((files(__package__) / "words" / f"{name}.toml").read_text("utf-8"))


def bare(text: str) -> str:
    """Return a text in lower case and without accents."""
    letters = unicodedata.normalize("NFD", text.casefold())
    return text.lower() if text.isascii() else "".join(c for c in letters if not _is_accent(c))


@lru_cache(maxsize=8192)
def plain(text: str) -> str:
    """Return a text as the word lists spell it.

    Examples
    --------
    >>> plain("Tout à fait d’accord !"), plain("LocationLatitude")
    ('tout a fait d accord', 'location latitude')
    """
    return _PUNCTUATION.sub(" ", bare(_CAMEL.sub(" ", normal_text(text)))).strip()


def pattern(name: str) -> str:
    """Return one list of ``patterns.toml`` as a regular expression."""
    return "(?:" + bare("|".join(word_file("patterns")[name])) + ")"


def is_listed(name: str, text: str) -> bool:
    """Whether a whole text is in one list of ``patterns.toml``."""
    return bool(_compiled(name).fullmatch(plain(text)))


def is_code(text: str) -> bool:
    """Whether a text is a mere code, such as ``q1`` or ``Item 3``, and says nothing."""
    return bool(_CODE.fullmatch(text.strip()))


def is_prose(text: str) -> bool:
    """Whether a text has several words."""
    words = re.findall(r"[^\W\d_]+", text)
    several = len(words) > 1 and len(text.split()) > 1
    return (several or bool(_UNSPACED.search(text))) and not is_code(text)


def is_first_person(text: str) -> bool:
    """Whether a text has a word such as "I" or "my", as statements do and instructions do not."""
    return bool(_FIRST_PERSON.search(plain(text)))


def first_word(text: str) -> str:
    """Return a text's first word or, in a script with no spaces, its first character."""
    return plain(text)[:1] if _UNSPACED.match(text) else plain(text).partition(" ")[0]


@cache
def _compiled(name: str) -> re.Pattern[str]:
    return re.compile(pattern(name))


def _is_accent(character: str) -> bool:
    return unicodedata.category(character) == "Mn"
