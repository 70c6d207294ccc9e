"""Tables in memory: pandas, polars and Arrow frames, and arrays."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from ..core.errors import InputError
from ..core.frames import as_categorical, as_pandas
from .cells import as_text, clean, number, unprotect
from .columns import Column, Sheet, compact


@dataclass(frozen=True, eq=False)
class Labelled:
    """A frame with the variable labels and value labels that a statistics program stored."""

    frame: pd.DataFrame
    labels: Mapping[str, str] = field(default_factory=dict)
    value_labels: Mapping[str, Mapping[Any, str]] = field(default_factory=dict)


def as_frame(table: Any, what: str) -> pd.DataFrame:
    """Return any frame, array, list of rows or mapping of columns as a pandas frame."""
    if isinstance(table := as_pandas(table), pd.DataFrame):
        return table
    expected = f"Expected {what} as a file's path, a data frame or a two-dimensional array"
    if isinstance(table, list | tuple) and len({np.size(row) for row in table}) > 1:
        raise InputError(f"{expected}, but its rows differ in length.")
    try:
        frame = pd.DataFrame(table)
    except (TypeError, ValueError) as error:
        raise InputError(f"{expected}; got {type(table).__name__}.") from error
    if frame.shape[1] < 2:
        raise InputError(f"{expected}; got {type(table).__name__} of shape {frame.shape}.")
    return frame


def sheet_of(table: Labelled, source: str, in_file: bool) -> Sheet:
    """Return a frame as a sheet. The frame is not changed."""
    table, columns = _with_one_header(table), []
    for name, series in table.frame.items():
        # SPSS and R label strings too, and their "8" is read as the number 8.
        known = {number(as_text(k)): v for k, v in table.value_labels.get(name, {}).items()}
        columns.append(
            replace(
                _column(unprotect(clean(str(name))), series),
                label=clean(table.labels.get(name) or ""),
                value_labels={code: v for code, v in known.items() if code is not None},
            )
        )
    index = pd.RangeIndex(1, len(table.frame) + 1) if in_file else table.frame.index
    return Sheet(source, columns, index, in_file)


def _with_one_header(table: Labelled) -> Labelled:
    """Of several levels of column names, the first unique one names, and the next one labels."""
    header = table.frame.columns
    levels = [header.get_level_values(k) for k in range(header.nlevels)]
    first = next((k for k, level in enumerate(levels) if level.is_unique), None)
    if len(levels) == 1 or first is None:
        return table
    below = levels[first + 1] if levels[first + 1 :] else ()
    labels = dict(zip(levels[first], map(str, below), strict=False))
    return Labelled(table.frame.set_axis(levels[first], axis=1), labels)


def _column(name: str, series: pd.Series) -> Column:
    # As floats, the long whole numbers that serve as IDs would lose their last digits.
    if series.dtype.kind in "bf" or (series.dtype.kind in "iu" and not (series > 2**53).any()):
        values = series.to_numpy(float, na_value=np.nan)
        codes, numbers = pd.factorize(values, use_na_sentinel=False)
        return Column(name, compact(codes, len(numbers)), numbers)
    categories = as_categorical(series)
    ordered = categories is not None and bool(categories.ordered)
    if categories is not None:
        codes, cells = categories.codes.astype(int), categories.categories
    else:
        try:
            codes, cells = pd.factorize(series)
        except (TypeError, NotImplementedError):  # Cells that hold lists.
            codes, cells = pd.factorize(series.astype(object).map(str))
    levels = [*map(as_text, cells), ""]  # A missing cell's code is −1.
    return Column(name, compact(codes % len(levels), len(levels)), levels, ordered=ordered)
