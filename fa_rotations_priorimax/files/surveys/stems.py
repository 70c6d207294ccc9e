"""Parting a grid's statements from the question that stands over them all, its stem."""

from __future__ import annotations

import html
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence

from ...core.labels import name_identity, normal_text
from .vocabulary import first_word, is_code, is_first_person, is_prose

# A stem and the statement that is left.
Parts = tuple[str, str]

_ENTITY = re.compile(r"&(#\d+|#[xX][0-9a-fA-F]+|\w+);")
_EXCEL_BREAK = re.compile(r"(?:_x005F)?_x000[9AD]_", re.IGNORECASE)
_DASH = re.compile(r"\s[-–—|/>]+\s|\s?::\s?|\s?--+\s?")
_MARK = re.compile(
    r"(?:[?:!…。？：|\n]|\.(?!\d))[\s?:!.…)\"”»]*[-–—_]?\s*|[–—]|(?<=\))[-\s]|\s(?=\()"
)
_ANY_MARK = re.compile(r"\s*(?:[^\w\s,'’，]|[_\t\n])(?:[^\w]|_)*(?=[^\W\d])")
_CLOSING = '】»›>"”)]'
_NUMBERING = re.compile(
    r"\s*[(\[]?(?:[^\W\d_]{1,5}[-_ ]?)?\d+(?:[._]\d+)*[a-z]?"
    r"(?:[.):、．）\]]+-?|\s[-–])\s*(?=[^\d\s])"
    r"|\s*\d+\.\d+\s+(?=\D\S*(?:\s+\S+){2})"
    r"|\s*(?:[A-Z]{0,4}\d+(?:\.\d+)*|[a-z][.)])\s+(?=[A-Z]\S*(?:\s+\S+){2})"
)
# What a form adds after a statement: the name of a grid's only row, or a star for "required".
_TRAILER = re.compile(r"(?<=\S)\s*(?:\[\s*(?:(?:Row|Fila|Zeile|Ligne|Linha|Riga|Rij) 1)?\]|\s\*)$")
_FILLER = re.compile(r"(?<=[^\W\d_])(?:_+|\.+(?=\w)|\.{2,})")
# Fewer texts than this may share an opening by chance. Brackets leave no doubt.
_LEAST_SHARING = 3
# A full stop may end an abbreviation, so a stem that ends with one needs this many words.
_LEAST_WORDS = 3
_ABBREVIATION = re.compile(r"\b(?:Mrs?|Ms|Dr|Prof|St|vs|\w)\.\s*$")


def plain_text(text: str) -> str:
    """Return an item's wording without HTML entities, line breaks or doubled spaces."""
    return " ".join(_decoded(text).split())


def split_stems(texts: Sequence[str]) -> list[Parts]:
    """Return each text's stem, or "" if it shares none, and the rest.

    Examples
    --------
    >>> split_stems(["How often? [I walk]", "How often? [I run]", "Your age"])
    [('How often?', 'I walk'), ('How often?', 'I run'), ('', 'Your age')]
    """
    decoded = [_decoded(text).strip() for text in texts]
    found: dict[int, Parts] = {}
    rules: list[tuple[Callable[[str], Iterator[Parts]], int]] = [
        (_at_brackets, 2),
        (_at_dashes, _LEAST_SHARING),
        (_at_marks, _LEAST_SHARING),
        (_at_the_end, _LEAST_SHARING),
    ]
    for rule, least in rules:
        found |= _shared({k: list(rule(t)) for k, t in enumerate(decoded) if k not in found}, least)
    # Other marks also stand inside sentences, so they count only if they part most of the rest.
    rest = {k: text for k, text in enumerate(decoded) if k not in found and is_prose(text)}
    others = _shared({k: list(_at_any_mark(text)) for k, text in rest.items()}, _LEAST_SHARING)
    openings = {first_word(statement) for _, statement in others.values()}
    if len(others) > len(rest) / 2 and (len(openings) > 1 or is_first_person(*openings)):
        found |= others
    parts = (found.get(k, ("", _TRAILER.sub("", text))) for k, text in enumerate(decoded))
    return [_spaced(stem, rest) for stem, rest in parts]


def lone_stem(heading: str, following: Sequence[str]) -> Parts | None:
    """Part the first of some statements from a stem that the ``following`` ones do not repeat.

    The stem must be a question, or else what is left must begin as one of those statements does.
    """
    text, openings = _TRAILER.sub("", _decoded(heading).strip()), set(map(first_word, following))
    for stem, rest in reversed([*_at_any_mark(text), *_at_brackets(text)]):
        is_question = stem.rstrip().endswith(("?", "？")) and not "".join(following).count("?")
        is_long = len(stem.split()) >= _LEAST_WORDS or stem.endswith(":") or not stem.isascii()
        begins_alike = is_long and is_prose(rest) and first_word(rest) in openings
        if is_question or begins_alike or (stem and text.endswith("]")):
            return _spaced(stem, rest)
    return None


def _shared(cuts: Mapping[int, list[Parts]], least: int) -> dict[int, Parts]:
    """Return each text's last cut whose stem stands before enough different statements."""
    statements: dict[str, set[str]] = {}
    for options in cuts.values():
        for stem, rest in options:
            statements.setdefault(name_identity(stem), set()).add(rest)
    return {
        k: parts
        for k, options in cuts.items()
        for parts in options
        if len(statements[name_identity(parts[0])]) >= least
    }


def without_numbering(texts: Sequence[str]) -> list[str]:
    """Take off numbers such as ``3.`` or ``Q3)``, where several texts begin with one."""
    found = [_NUMBERING.match(text) for text in texts]
    if len(Counter(match[0] for match in found if match)) < _LEAST_SHARING:
        return list(texts)
    return [text[m.end() :] if m else text for text, m in zip(texts, found, strict=True)]


def _decoded(text: str) -> str:
    for _ in range(2):  # Survey tools often escape twice.
        text = _ENTITY.sub(lambda found: html.unescape(found[0]), text)
    return _EXCEL_BREAK.sub("\n", text)


def _spaced(stem: str, rest: str) -> Parts:
    """R turns a heading's spaces into dots, and LimeSurvey can turn them into underscores."""
    if " " not in stem + rest and len(_FILLER.findall(stem)) >= _LEAST_WORDS:
        stem, rest = _FILLER.sub(" ", stem), _FILLER.sub(" ", rest)
    return " ".join(stem.split()), " ".join(rest.split())


def _at_brackets(text: str) -> Iterator[Parts]:
    """``Stem [statement]``, ``[statement] Stem``, and ``Stem [statement][Scale 1]``."""
    text = text.replace("［", "[").replace("］", "]")
    if dual := re.fullmatch(r"(.*)\[([^\[\]]+)\]\s?\[([^\[\]]+)\]", text, re.DOTALL):
        yield f"{dual[1]} [{dual[3]}]", dual[2]
    elif text.endswith("]"):
        depth = 0
        for place in reversed(range(len(text))):
            depth += (text[place] == "]") - (text[place] == "[")
            if depth == 0:
                yield text[:place], text[place + 1 : -1]
                return
    elif leading := re.fullmatch(r"\[([^\[\]]+)\]\s*(.+)", text, re.DOTALL):
        yield leading[2], leading[1]


def _at_dashes(text: str) -> Iterator[Parts]:
    for found in _DASH.finditer(text):
        stem, rest = text[: found.start()], text[found.end() :]
        if stem and rest and not _is_open(stem) and not _is_range(stem, rest):
            yield stem, rest


def _at_marks(text: str) -> Iterator[Parts]:
    for found in _MARK.finditer(text):
        stem, rest = text[: found.end()].rstrip("-–—_| \n"), text[found.end() :]
        if not re.search(r"\w", rest) or _is_open(stem):
            continue
        if rest.startswith("(") and rest.endswith(")") and not re.match(r"[^(]*\)", rest[1:-1]):
            rest = rest[1:-1]
        clear = normal_text(stem).endswith(("?", ":", "...", "。")) or "|" in found[0]
        is_glued = found[0] == "." and rest[0].isupper() and " " in rest and not is_code(stem)
        is_sentence = is_glued or len(stem.split()) >= _LEAST_WORDS
        if clear or (is_sentence and not _ABBREVIATION.search(stem)):
            yield stem, rest


def _at_any_mark(text: str) -> Iterator[Parts]:
    """An instruction, unlike the first half of a statement, does not say "I"."""
    for found in _ANY_MARK.finditer(text):
        stem, rest = text[: found.start()], text[found.end() :]
        is_title = len(stem.split()) == 2 and not is_first_person(first_word(stem))  # "About me"
        if stem and (is_title or not is_first_person(stem)) and not _is_open(stem):
            is_enclosed = found[0].rstrip()[-1:] in tuple('【«‹<"“([')
            ending = "".join(mark for mark in "?？:" if mark in found[0])
            yield stem + ending, rest.rstrip(_CLOSING) if is_enclosed else rest


def _at_the_end(text: str) -> Iterator[Parts]:
    """``statement - Stem``, and an instruction that follows each statement."""
    for found in reversed([*_DASH.finditer(text), *_MARK.finditer(text)]):
        rest, stem = text[: found.start()] + found[0].strip(" \n-–—|/>:_"), text[found.end() :]
        if rest and len(stem.split()) >= _LEAST_WORDS and not _is_open(rest):
            yield stem, rest


def _is_open(text: str) -> bool:
    return text.count("(") > text.count(")")


def _is_range(before: str, after: str) -> bool:
    """Whether a dash stands in "from 1 - 5 how …", and not before a numbered statement."""
    return before[-1].isdigit() and after[0].isdigit() and not _NUMBERING.match(after)
