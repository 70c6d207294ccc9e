"""What each column asks: its wording, and which of the user's items it is."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ...core.errors import InputError, listing, suggestion
from ...core.labels import name_identity, normal_text
from ...tables.columns import Column, Sheet
from .stems import lone_stem, plain_text, split_stems, without_numbering
from .vocabulary import is_code, is_prose, pattern, plain

_NUMBERED_NAME = re.compile(r"(.*?)[_.\-\[ ]*(?:SQ)?\d+[_.]?[A-Za-z]?\]?")
# This many names such as E1, E2, E3 make a series.
_LEAST_IN_SERIES = 3
# A first heading is compared with this many after it.
_FOLLOWING = 5
SENTENCE, PHRASE = "a sentence with a full stop", "a phrase with no full stop"
CODE, GRID_ROW = "a code", "a row of a grid"


@dataclass(frozen=True, eq=False)
class Question:
    """A column, with its label or heading parted into a grid's stem and the statement.

    ``series`` is what its name shares with other numbered names, as E1 does with E2, or "".
    ``grid`` is what its stem shares with that of the same grid on another page, or "".
    """

    column: Column
    stem: str
    text: str
    series: str
    grid: str

    @property
    def heading(self) -> str:
        """The column's name, after any heading that it shares with its neighbours."""
        return " - ".join(filter(None, (self.column.group, self.column.name)))

    @property
    def family(self) -> str:
        """The grid or, for a column that has only a name, the series."""
        return self.grid or ("" if self.column.label else self.series)

    @property
    def form(self) -> str:
        """What kind of heading it has, in words for the user."""
        if self.grid:
            return GRID_ROW
        if is_code(self.text):
            return CODE
        endings = {"?": "a question", ".": SENTENCE, "!": SENTENCE, "。": SENTENCE}
        return endings.get(normal_text(self.text).rstrip("\"')")[-1:], PHRASE)


def questions_of(sheet: Sheet) -> list[Question]:
    """Return what each column of a sheet asks."""
    columns = sheet.columns
    parts = split_stems(["" if c.group else c.label or c.name for c in columns])
    stems = [c.group or stem for c, (stem, _) in zip(columns, parts, strict=True)]
    texts = [text or plain_text(c.name) for c, (_, text) in zip(columns, parts, strict=True)]
    texts = [
        text if column.label else bare
        for column, text, bare in zip(columns, texts, without_numbering(texts), strict=True)
    ]
    stems = without_numbering(stems)
    questions = list(
        map(Question, columns, stems, texts, _series(sheet.names), _grids(stems, texts))
    )
    return [_without_lone_stem(questions, k) for k in range(len(questions))]


def _without_lone_stem(questions: list[Question], place: int) -> Question:
    """Some exports give a grid's stem only in its first heading."""
    question, following = questions[place], questions[place + 1 : place + 1 + _FOLLOWING]
    column = question.column
    if question.stem or not is_prose(question.text):
        return question
    following = [q for q in following if not q.stem and _answered_alike(q.column, column)]
    if len(following) < 2 or any(is_code(q.text) for q in following):
        return question
    before = questions[place - 1] if place else None
    if before and is_prose(before.text) and _answered_alike(before.column, column):
        return question
    parts = lone_stem(column.label or column.name, [q.text for q in following])
    if not parts or is_code(parts[0]) or not re.search(r"[^\W\d]", parts[0]):
        return question
    return replace(question, stem=parts[0], text=parts[1])


def _answered_alike(first: Column, second: Column) -> bool:
    own, other = ({c.level(k) for k in c.counts.argsort()[-5:]} for c in (first, second))
    return 2 * len(own & other) > len(own)


def _grids(stems: list[str], texts: list[str]) -> list[str]:
    """Stems that differ in punctuation or by "continued" are one, unless their rows repeat."""
    whole = list(map(name_identity, stems))
    page = re.compile(rf"^(\d+|{pattern('continued')}) | {pattern('continued')}$")
    bases = [page.sub("", plain(re.sub(r"\(\d+\)\W*$", "", stem))) for stem in stems]
    bases = [base or own for base, own in zip(bases, whole, strict=True)]
    rows = Counter((base, text) for base, text, _ in set(zip(bases, texts, whole, strict=True)))
    repeated = {base for (base, _), n in rows.items() if n > 1}
    return [own if base in repeated else base for base, own in zip(bases, whole, strict=True)]


def _series(names: list[str]) -> list[str]:
    found = map(_NUMBERED_NAME.fullmatch, names)
    series = [f"{match[1]}#" if match and not is_prose(match[1]) else "" for match in found]
    sizes = Counter(series)
    return [name if sizes[name] >= _LEAST_IN_SERIES else "" for name in series]


def wording(questions: Sequence[Question], from_platform: bool) -> list[str]:
    """Return the texts that the table holds for these items, with "" where it holds none.

    Headings are wording if most have several words. On a survey platform, where the headings are
    the questions, one word such as "Talkative" will do.
    """
    unlabelled = [q for q in questions if not q.column.label]
    worded = sum(
        is_prose(q.text) or (bool(from_platform or q.stem) and not is_code(q.text))
        for q in unlabelled
    )
    headings_count = worded > len(unlabelled) / 2
    return [q.text if q.column.label or headings_count else "" for q in questions]


def find_columns(
    questions: Sequence[Question], wanted: Mapping[str, str], source: str
) -> dict[str, Question]:
    """Return the columns of those items that have one. ``wanted`` maps names to texts, or "".

    An item's name is looked for among the columns' names, then among their wordings. Failing
    that, its text is looked for among the wordings.
    """
    exact = _by_name(questions, wanted)
    named: dict[str, list[Question]] = {}
    worded: dict[str, list[Question]] = {}
    for question in questions:
        named.setdefault(name_identity(question.column.name), []).append(question)
    if not wanted.keys() <= exact.keys():
        for question in questions:
            column = question.column
            wholes = (question.heading, f"{column.name} {column.label}")
            for key in set(map(_wording_key, (question.text, column.label, *wholes))) - {""}:
                worded.setdefault(key, []).append(question)

    by_name = {item: exact.get(item) or named.get(name_identity(item), []) for item in wanted}
    taken = {question for found in by_name.values() for question in found}
    found = {}
    for item, text in wanted.items():
        alike = worded.get(_wording_key(item)) or worded.get(_wording_key(text), [])
        found[item] = by_name[item] or [question for question in alike if question not in taken]
    if repeated := [item for item, columns in found.items() if len(columns) > 1]:
        raise InputError(
            f"{source} has several columns called {brief(repeated)}. Keep one of each."
        )
    owners: dict[Question, str] = {}
    for item, columns in found.items():
        if columns and owners.setdefault(columns[0], item) != item:
            raise InputError(
                f"The items {brief([owners[columns[0]], item])} both match one column of {source}. "
                "Name each item as its own column is named."
            )
    return {item: question for question, item in owners.items()}


def _by_name(questions: Sequence[Question], wanted: Mapping[str, str]) -> dict[str, list[Question]]:
    """A second column with one name is called "name (2)", if the items call it so."""
    found: dict[str, list[Question]] = {}
    seen: Counter[str] = Counter()
    for question in questions:
        seen[name := question.column.name] += 1
        numbered = f"{name} ({seen[name]})"
        found.setdefault(numbered if seen[name] > 1 and numbered in wanted else name, []).append(
            question
        )
    return found


def no_column(absent: Sequence[str], sheet: Sheet) -> ValueError:
    """Return the error for items that the data lack."""
    return InputError(
        f"{sheet.source} has no column for {brief(absent)}. Its columns are {brief(sheet.names)}. "
        f"Make the item names agree.{suggestion(absent[0], sheet.names) * (len(absent) == 1)}"
    )


def brief(names: Sequence[str], most: int = 12) -> str:
    """List names for a message. Whole questions are cut short, and fewer of them are shown."""
    names = [" ".join(name.split()) for name in names]
    if all(len(name) <= 20 for name in names[:most]):
        return listing(names, most)
    return listing((repr(n if len(n) <= 50 else n[:49] + "…") for n in names), min(most, 4))


def in_whole(names: Sequence[str]) -> str:
    """List all the names for a message, in quotation marks if they have several words."""
    return ", ".join(f"“{' '.join(name.split())}”" if " " in name else name for name in names)


def _wording_key(text: str) -> str:
    """Punctuation is ignored, as R turns it into dots. In a code it counts: Q1_1 is not Q1.1."""
    return "" if is_code(text) else plain(plain_text(text))
