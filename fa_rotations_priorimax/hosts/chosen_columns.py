"""Reading new respondents' answers as the fitted ones were read."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ..core.arrays import Array, as_pandas
from ..core.errors import InputError, listing
from ..core.frames import as_categorical, category_numbers
from ..core.labels import Names, match, names_of
from ..correlations.screening import as_responses

# For the position of each categorical item, the number that each of its answers stands for.
Codes = Mapping[int, Mapping[Any, float]]


def answer_codes(data: Any) -> Codes:
    """Return the numbers that the categorical columns of valid responses are read as."""
    data = as_pandas(data)
    if not isinstance(data, pd.DataFrame):
        return {}
    codes = {}
    for j, kind in enumerate(data.dtypes):
        if kind.kind == "O" and (column := as_categorical(data.iloc[:, j])) is not None:
            each = pd.Categorical(column.categories, dtype=column.dtype)
            if (numbers := category_numbers(each)) is not None:
                codes[j] = dict(zip(column.categories, numbers.tolist(), strict=True))
    return codes


def as_fitted(data: Any, items: Names | None, n_items: int, codes: Codes) -> Array:
    """Return new responses with their columns in the fitted order, and their answers coded alike.

    A categorical column of new data may list fewer categories than the fitted one did. Numbering
    them afresh would shift every answer.
    """
    data, sides = as_pandas(data), ("the fitted data", "the new data")
    if not isinstance(data, pd.DataFrame):
        values = as_responses(data, limited=False)[0]
        return values[:, match(items, None, (n_items, values.shape[1]), sides)]
    names = names_of(data.columns, "the data")
    frame = data.iloc[:, match(items, names, (n_items, data.shape[1]), sides)].copy()
    for j, numbers in codes.items():
        frame.isetitem(j, _coded(frame.iloc[:, j], numbers))
    return as_responses(frame, limited=False)[0]


def _coded(column: pd.Series, numbers: Mapping[Any, float]) -> pd.Series:
    answers = column.astype(object)
    unknown = set(answers.dropna()) - set(numbers)
    if not unknown:
        return answers.map(numbers).astype(float)
    if any(isinstance(answer, str) for answer in unknown):
        raise InputError(
            f"Column {column.name!r} has answers that the fitted data did not list: "
            f"{listing(sorted(map(str, unknown)))}. Use its categories: {listing(numbers)}."
        )
    return answers  # They are numbers already.
