"""Finding texts that a model cannot read. They would all come out alike, with no sign of it."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Callable, Collection
from typing import Any

# A text is unreadable if more than this share of its letters are.
_MOST_UNKNOWN = 0.5
# A vocabulary knows a script if it has this many pieces of words in it, or this many single signs.
# English BERT has at most 14 pieces in any script but Latin, and 486 Chinese characters.
_LEAST_PIECES, _LEAST_SIGNS = 50, 1000
# Japanese is written in three scripts, and a model may spell the two kana sign by sign.
_SAME_SCRIPT = {"HIRAGANA": "CJK", "KATAKANA": "CJK"}


def with_unknown_letters(texts: list[str], is_unknown: Callable[[str], bool]) -> list[str]:
    """Return the texts most of whose letters and symbols are unknown."""
    return [text for text in texts if _is_mostly(text, [is_unknown(c) for c in text])]


def in_other_scripts(texts: list[str], scripts: Collection[str]) -> list[str]:
    """Return the texts that are mostly in none of the scripts."""
    known = {None, *(_SAME_SCRIPT.get(script, script) for script in scripts)}
    return with_unknown_letters(texts, lambda letter: _script(letter) not in known)


def without_tokens(texts: list[str], tokenizer: Any) -> list[str]:
    """Return the texts that are mostly words for which a tokenizer has only its unknown token."""
    unknown = {tokenizer.token_to_id(token) for token in ("[UNK]", "<unk>")}

    def is_unreadable(text: str) -> bool:
        tokens, lost = tokenizer.encode(text), [False] * len(text)
        for token, (start, stop) in zip(tokens.ids, tokens.offsets, strict=True):
            if token in unknown:
                lost[start:stop] = [True] * len(lost[start:stop])
        return _is_mostly(text, lost)

    return list(filter(is_unreadable, texts))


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


def _is_mostly(text: str, unknown: list[bool]) -> bool:
    kinds = map(unicodedata.category, text)
    counted = [
        u for u, k in zip(unknown, kinds, strict=True) if k in ("Lu", "Ll", "Lo", "Lm", "So")
    ]
    return sum(counted) > _MOST_UNKNOWN * len(counted)


def _script(letter: str) -> str | None:
    """Return the first word of a letter's name in Unicode, or None for any other character."""
    if unicodedata.category(letter) not in ("Lu", "Ll", "Lo"):
        return None
    script = unicodedata.name(unicodedata.normalize("NFKD", letter)[0], "?").split()[0]
    return _SAME_SCRIPT.get(script, script)
