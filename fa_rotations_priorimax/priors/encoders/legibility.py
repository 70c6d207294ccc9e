"""Finding texts that a model cannot read. They would all come out alike, with no sign of it."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

# A text is unreadable if more than this share of its letters and symbols are unknown.
_MOST_UNKNOWN = 0.5
# Fewer unknown letters than this are a sign, such as α, and not a word.
_LEAST_LETTERS = 2
_LETTERS = ("Lu", "Ll", "Lo")
# A vocabulary knows a script if it has this many pieces of words in it, or this many single signs.
# English BERT reaches neither in any script but Latin, though it has many of their letters.
_LEAST_PIECES, _LEAST_SIGNS = 50, 1000
# Japanese is written in three scripts, and a model may spell the two kana sign by sign.
_SAME_SCRIPT = {"HIRAGANA": "CJK", "KATAKANA": "CJK"}


@dataclass(frozen=True)
class Reading:
    """A text, and whether each of its characters is lost on a model."""

    text: str
    lost: Sequence[bool]

    @property
    def is_unreadable(self) -> bool:
        counted = self._lost_among((*_LETTERS, "Lm", "So"))
        return sum(counted) > _MOST_UNKNOWN * len(counted)

    @property
    def has_gaps(self) -> bool:
        """Whether any words are lost, as behind an English stem, or else the whole text is."""
        return sum(self._lost_among(_LETTERS)) >= _LEAST_LETTERS or self.is_unreadable

    def _lost_among(self, kinds: Collection[str]) -> list[bool]:
        pairs = zip(self.text, self.lost, strict=True)
        return [lost for letter, lost in pairs if unicodedata.category(letter) in kinds]


def by_script(text: str, scripts: Collection[str]) -> Reading:
    """Return a reading in which letters of any other script are lost."""
    known = {None, *(_SAME_SCRIPT.get(script, script) for script in scripts)}
    return Reading(text, [_script(letter) not in known for letter in text])


def by_tokens(text: str, scripts: Collection[str], tokenizer: Any) -> Reading:
    """Return `by_script`, in which words that have only the unknown token are lost too."""
    unknown = {tokenizer.token_to_id(token) for token in ("[UNK]", "<unk>")}
    tokens, lost = tokenizer.encode(text), list(by_script(text, scripts).lost)
    for token, (start, stop) in zip(tokens.ids, tokens.offsets, strict=True):
        if token in unknown:
            lost[start:stop] = [True] * len(lost[start:stop])
    return Reading(text, lost)


def scripts_of(tokenizer: Any) -> list[str]:
    """Return the scripts in which a tokenizer has words, and not just a few letters."""
    pieces, signs = Counter[str | None](), Counter[str | None]()
    for token in range(tokenizer.get_vocab_size()):
        letters = [c for c in tokenizer.decode([token]) if c.isalpha()]
        if letters:
            (pieces if len(letters) > 1 else signs)[_script(letters[0])] += 1
    scripts = filter(None, pieces | signs)
    return [s for s in scripts if pieces[s] >= _LEAST_PIECES or signs[s] >= _LEAST_SIGNS]


def unlimited(tokenizer: Any) -> Any:
    """Stop a tokenizer of the tokenizers library from cutting and padding texts, and return it."""
    tokenizer.no_truncation()
    tokenizer.no_padding()
    return tokenizer


def _script(letter: str) -> str | None:
    """Return the first word of a letter's name in Unicode, or None for any other character."""
    if unicodedata.category(letter) not in _LETTERS:
        return None
    script = unicodedata.name(unicodedata.normalize("NFKD", letter)[0], "?").split()[0]
    return _SAME_SCRIPT.get(script, script)
