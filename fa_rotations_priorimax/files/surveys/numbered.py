"""Answers that carry their own number, such as ``4 - Agree``, ``Agree (4)`` or ``A4``."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ...core.labels import normal_text
from .vocabulary import is_listed, plain

_NUMBER = r"(?P<number>[+-]?\d+(?:[.,]\d+)?)"
_LABEL = r"(?P<label>[(\[\"'¿¡.]*[^\W\d_].*?)"
_WORDS = r"(?P<label>[(\"']?[^\W\d_]\D*?)"
# "Agree (4 points)" counts as "Agree (4)", and so does "同意（4分）".
_POINTS = re.compile(
    r"(?i)(?<=\d) ?(?:[分点點점]|poin(?:ts?)?|pts?\.?|punkte?|p[ou]ntos?|punt[oi])(?= ?[)\]])"
)
_BRACKETS = str.maketrans("【】、", "[],")
_FORMS = [
    re.compile(form)
    for form in (
        rf"[(\[]?{_NUMBER} ?(?:[)\]] ?[-=:.]?|[-=:.,;|/_)]+) ?{_LABEL}",
        rf"{_NUMBER} ?(?=[(\[]){_LABEL}",
        rf"{_LABEL} ?[(\[]=? ?{_NUMBER}[)\]]",
        rf"{_LABEL}(?: ?[=:] ?| ?- |-){_NUMBER}",
        rf"{_NUMBER}(?: |(?=[^\W\d_]{{3}}|[\u3040-\ud7af]{{2}})){_WORDS}",
        rf"{_WORDS} ?{_NUMBER}",
        rf"{_NUMBER} ?(?P<label>[%分点點점](?:\W.*)?)",
        rf"{_WORDS} ?{_NUMBER}[分点點점]",
    )
]


def split_number(answer: str) -> tuple[float, str] | None:
    """Return an answer's number and its label, if it has both.

    Examples
    --------
    >>> split_number("-2 = Disagree"), split_number("Agree (4)"), split_number("1-2 times")
    ((-2.0, 'Disagree'), (4.0, 'Agree'), None)
    """
    text = _POINTS.sub("", normal_text(answer).translate(_BRACKETS))
    found = next(filter(None, (form.fullmatch(text) for form in _FORMS)), None)
    return (float(found["number"].replace(",", ".")), found["label"]) if found else None


def read_numbers(answers: Iterable[str]) -> dict[str, tuple[float, str]] | None:
    """Return each answer's number and label, or None unless the numbers put them all in order.

    They do not in "1 time a day" and "3 times a month", nor where two answers share a number.
    """
    parts = {}
    for answer in answers:
        if (found := split_number(answer)) is None:
            return None
        parts[answer] = found
    labels = {number: plain(label) for number, label in parts.values()}
    if any(labels[number] != plain(label) for number, label in parts.values()):
        return None
    units = {re.sub(r"(e?s|en?)\b", "", label) for label in labels.values()}
    one_unit = len(units) == 1 and len(labels) > 1
    if not one_unit and any(is_listed("amounts", label) for label in labels.values()):
        return None
    return parts
