"""Responses: one row a respondent, one column an item. Or their correlations in place of them."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path

import numpy as np
import pandas as pd

from ..arrays import Array, check_size
from ..errors import listing
from ..labels import fold
from . import typed
from .cells import clean, is_missing, number, unprotect
from .delimited import Row
from .items import plain_text
from .matrix import parse_matrix, read_matrix
from .missing import MissingCodes
from .tables import open_table, widest
from .text import PathLike, existing

MAX_ANSWERS = 200_000_000


@dataclass(frozen=True, eq=False)
class Responses:
    """The wanted columns of a data file.

    Attributes
    ----------
    table : DataFrame
        Answers as floats, NaN where missing; or the correlation matrix.
    is_correlation : bool
    texts : dict
        The item texts that the file itself holds, as variable labels or a Qualtrics header.
    """

    table: pd.DataFrame
    is_correlation: bool = False
    texts: dict[str, str] = field(default_factory=dict)


def read_responses(
    path: PathLike,
    items: Sequence[str] | None,
    missing: Iterable[object] = (),
    encoding: str | None = None,
) -> Responses:
    """Read the named items' columns, whatever the case and spacing of their names.

    With no ``items``, every column that has a text is read, and a cell that is not a number makes
    its column all NaN where it would be an error.
    """
    path, codes = existing(path), MissingCodes(missing)
    check_size(len(items or ()))
    read = _read_typed if typed.is_typed(path) else _read_cells
    responses = read(path, items, codes, encoding)
    if responses.table.empty:
        raise ValueError(f"{path} has a header but no responses.")
    if not responses.is_correlation and _ends_in_a_summary(responses.table.to_numpy()):
        raise ValueError(f"{path}: the last row holds the columns' totals or means. Remove it.")
    return responses


def _ends_in_a_summary(values: Array) -> bool:
    if len(values) < 10:
        return False
    above, last = values[:-1], values[-1]
    present = ~np.isnan(above)
    totals = above.sum(axis=0, where=present)
    means = totals / np.maximum(present.sum(axis=0), 1)
    is_mean = (np.abs(last - means) < 0.006) & (last != last.round())
    return bool(np.isclose(last, totals).mean() > 0.9 or is_mean.mean() > 0.8)


def _read_typed(
    path: Path, items: Sequence[str] | None, codes: MissingCodes, encoding: str | None
) -> Responses:
    labels = typed.read_labels(path)
    header = list(labels)
    places, texts = _choose(header, items, list(labels.values()), path)
    columns = typed.read_columns(path, [header[place] for place in places.values()])
    first = next(columns)
    _check_answers(len(first) * len(places), path)
    values = np.empty((len(first), len(places)), order="F")
    for k, (item, column) in enumerate(zip(places, chain([first], columns), strict=True)):
        if pd.api.types.is_numeric_dtype(column):
            values[:, k] = column.to_numpy(float, na_value=np.nan)
        else:
            cells = ["" if pd.isna(cell) else str(cell) for cell in column]
            rows = ((line, [cell]) for line, cell in enumerate(cells, 2))
            values[:, k] = _answers(rows, {item: 0}, codes, path, items is not None)[:, 0]
    if len(values) <= len(header) and (np.abs(values) < 1).mean() > 0.5:
        return _correlations(read_matrix(path, "the correlation matrix"), list(places), path)
    return Responses(codes.applied(values, list(places)), texts=texts)


def _read_cells(
    path: Path, items: Sequence[str] | None, codes: MissingCodes, encoding: str | None
) -> Responses:
    wanted = {fold(item) for item in items or ()}

    def score(cells: list[str]) -> float:
        return len(wanted & {fold(unprotect(cell)) for cell in cells}) if items else widest(cells)

    table = open_table(path, score, encoding)
    head = list(islice(table.rows, len(table.header) + 3))
    labels, head = _survey_labels(table.header, head, wanted)
    places, texts = _choose(table.header, items, labels, path)
    if len(head) <= len(table.header) and _holds_correlations(head, places):
        matrix = parse_matrix(table.header, head, path, "the correlation matrix")
        return _correlations(matrix, list(places), path)
    values = _answers(chain(head, table.rows), places, codes, path, items is not None)
    return Responses(codes.applied(values, list(places)), texts=texts)


def _survey_labels(
    header: list[str], head: list[Row], wanted: set[str]
) -> tuple[list[str], list[Row]]:
    """Take off the rows that Qualtrics puts under the header: the texts, then the import IDs."""
    ids = [any('"ImportId"' in cell or "'ImportId'" in cell for cell in row) for _, row in head[:2]]
    if ids[:1] == [True]:
        return [""] * len(header), head[1:]
    if len(head) > 1:
        places = [i for i, name in enumerate(header) if not wanted or fold(name) in wanted]
        first, second = ([clean(row[i]) for i in places] for _, row in head[:2])
        # Without IDs, texts differ from worded answers in being distinct and above numbers.
        prose = len(set(first)) > 0.8 * len(first) and not any(map(_is_answer, first))
        if ids[1] or (prose and sum(map(_is_answer, second)) > len(second) / 2):
            return head[0][1], head[2 if ids[1] else 1 :]
    return [""] * len(header), head


def _is_answer(cell: str) -> bool:
    return is_missing(cell) or number(cell) is not None


def _choose(
    header: list[str], items: Sequence[str] | None, labels: list[str], path: Path
) -> tuple[dict[str, int], dict[str, str]]:
    """Return each wanted item's column, and the texts of those that have one."""
    header = [unprotect(clean(name)) for name in header]
    if items is None:
        items = [name for name, label in zip(header, labels, strict=True) if clean(label)]
        if not items:
            raise ValueError(f"{path} holds no item texts. Give an items file or a prior.")
    exact: dict[str, list[int]] = {}
    folded: dict[str, list[int]] = {}
    for place, name in enumerate(header):
        exact.setdefault(name, []).append(place)
        folded.setdefault(fold(name), []).append(place)
    found = {item: exact.get(item) or folded.get(fold(item), []) for item in items}
    if absent := [item for item, places in found.items() if not places]:
        raise ValueError(
            f"{path} has no column for {listing(absent)}. Its columns are {listing(header)}. "
            "Make the item names agree."
        )
    if repeated := [item for item, places in found.items() if len(places) > 1]:
        raise ValueError(
            f"{path} has several columns called {listing(repeated)}. Keep one of each."
        )
    places = {item: place for item, (place,) in found.items()}
    texts = {item: plain_text(clean(labels[place])) for item, place in places.items()}
    return places, {item: text for item, text in texts.items() if text}


def _holds_correlations(rows: list[Row], places: dict[str, int]) -> bool:
    """Whether a table of no more rows than columns has fractions, as answers do not."""
    values = [number(clean(cells[place])) for _, cells in rows for place in places.values()]
    numbers = [value for value in values if value is not None]
    fractions = sum(0 < abs(value) < 1 for value in numbers)
    return len(rows) >= len(places) and fractions > len(numbers) / 3


def _correlations(matrix: pd.DataFrame, items: list[str], path: Path) -> Responses:
    places, _ = _choose([str(name) for name in matrix.columns], items, [""] * len(matrix), path)
    order = list(places.values())
    return Responses(pd.DataFrame(matrix.to_numpy()[np.ix_(order, order)], items, items), True)


class _Meanings(dict[str, float]):
    """The value of each cell text met so far. Questionnaires have few, so each is parsed once."""

    def __init__(self, codes: MissingCodes, strict: bool) -> None:
        self._codes, self._strict = codes, strict

    def __missing__(self, raw: str) -> float:
        cell = clean(raw)
        value = np.nan if is_missing(cell) or fold(cell) in self._codes.words else number(cell)
        if value is None and self._strict:
            raise KeyError(raw)
        value = np.inf if value is None else value
        if len(self) < 10_000:
            self[raw] = value
        return value


def _answers(
    rows: Iterator[Row], places: dict[str, int], codes: MissingCodes, path: Path, strict: bool
) -> Array:
    meaning, columns = _Meanings(codes, strict).__getitem__, list(places.values())
    answers = array("d")
    for line, cells in rows:
        try:
            answers.extend(map(meaning, map(cells.__getitem__, columns)))
        except KeyError as error:
            item = next(item for item, place in places.items() if cells[place] == error.args[0])
            raise ValueError(
                f"{path}, line {line}: column {item} holds {error.args[0][:60]!r}, which is not a "
                "number. Export numeric values in place of worded answers, or name it with "
                "--missing if it means no answer."
            ) from None
        _check_answers(len(answers), path)
    values = np.frombuffer(answers).reshape(-1, len(columns))
    if not strict:
        values[:, np.isinf(values).any(axis=0)] = np.nan
    return values


def _check_answers(count: int, path: Path) -> None:
    if count > MAX_ANSWERS:
        raise ValueError(
            f"{path} holds more than the limit of {MAX_ANSWERS:,} answers (rows × items). Give "
            "a sample of its rows, or its correlation matrix."
        )
