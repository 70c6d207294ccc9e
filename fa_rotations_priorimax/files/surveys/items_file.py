"""The items: each one's name and, optionally, its text, its scale and whether it is reversed."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...core.errors import InputError, listing, warn
from ...core.frames import as_pandas
from ...core.labels import fold, name_identity, names_of, scale_identity
from ...tables.cells import as_text, clean, is_missing, unprotect
from ...tables.opening import Table, file_lines, open_table, rows_of
from ...tables.text import PathLike, existing
from . import redcap, reverse
from .stems import plain_text, split_stems
from .vocabulary import is_prose

# The headings that each column may have, the preferred one first.
HEADINGS = {
    "item": ("item", "item id", "item name", "variable", "name", "id", "code", "column"),
    "text": ("text", "item text", "wording", "question", "statement", "label"),
    "scale": ("scale", "subscale", "factor", "group", "construct", "dimension"),
    "use": ("use as item",),
}
_USED, _UNUSED = ("yes", "y", "1", "true", ""), ("no", "n", "0", "false")
_GIVEN = "The table of items"


def read_items(path: PathLike, encoding: str | None = None) -> pd.DataFrame:
    """Return a table indexed by item, with ``text``, ``scale`` and ``reverse`` where known.

    A REDCap dictionary gives its fields' ``form`` and ``choices`` as well.
    """
    path = existing(path)
    table, columns = _opened(path, encoding)
    rows = ((f"line {line}", cells) for line, cells in table.rows)
    return _table(table.header, columns, rows, str(path))


def item_lines(path: Path, encoding: str | None = None) -> dict[str, int | None]:
    """Return the line on which each item begins; None in a file without lines, as a workbook."""
    table, columns = _opened(path, encoding)
    lines = file_lines(path)
    return {
        unprotect(clean(cells[columns["item"]])): lines(line)
        for line, cells in table.rows
        if "use" not in columns or clean(cells[columns["use"]]).casefold() not in _UNUSED
    }


def _opened(path: Path, encoding: str | None) -> tuple[Table, dict[str, int]]:
    table = open_table(path, lambda cells: len(_columns(cells)), encoding)
    columns = _columns(table.header)
    if "item" not in columns and "text" in columns:  # As for Google Forms, texts are names.
        columns["item"] = columns["text"]
    if "item" not in columns:
        raise InputError(
            f"{path} has no column called 'item'; its first row has {listing(table.header, 6)}. "
            "Give it a header with the columns item, text and, if there is a key, scale."
        )
    return table, columns


def as_items(items: Any) -> pd.DataFrame:
    """Return items given in memory as `read_items` would. Those without names are numbered from 0.

    They may be a frame, a mapping or Series of texts, or a list of texts.
    """
    items = as_pandas(items)
    frame = items if isinstance(items, pd.DataFrame) else _frame_of_texts(items)
    header = [str(name) for name in frame.columns]
    columns = _columns(header)
    has_index = _is_indexed_by_item(frame, header, columns, frame is items)
    named = has_index or "item" in columns
    if not named and not columns:
        raise InputError(
            f"{_GIVEN} has the columns {listing(header, 6)}. Expected item (or the items as its "
            "index), text and, if there is a key, scale."
        )
    cells = [row for _, row in rows_of(frame.reset_index(drop=True))][1:]
    if has_index or not named:
        columns["item"] = len(header)
        cells = [[*row, as_text(name)] for row, name in zip(cells, frame.index, strict=True)]
    rows = ((f"row {k}", row) for k, row in enumerate(cells, 1))
    table = _table(header, columns, rows, _GIVEN)
    return table if named else table.reset_index(drop=True)


def _is_indexed_by_item(
    frame: pd.DataFrame, header: list[str], columns: dict[str, int], was_a_frame: bool
) -> bool:
    """A frame's unnamed index of numbers is what sorting or filtering left of 0, 1, 2, …."""
    index = frame.index
    if was_a_frame and index.name is None and pd.api.types.is_integer_dtype(index):
        return "item" not in columns and index.equals(pd.RangeIndex(1, len(index) + 1))
    if "item" in columns and (index.name is None or fold(header[columns["item"]]) == "item"):
        return False
    return names_of(index, "the items") is not None


def _frame_of_texts(items: Any) -> pd.DataFrame:
    if isinstance(items, Mapping):
        if any(isinstance(items.get(name), list | tuple) for name in ("item", "text")):
            return pd.DataFrame(dict(items))
        items = pd.Series(dict(items), dtype=object)
    elif not isinstance(items, pd.Series):
        if (
            isinstance(items, set | bytes)
            or not isinstance(items, Iterable)
            or getattr(items, "ndim", 1) > 1
        ):
            raise InputError(
                "items must be a path, a data frame, a mapping from names to texts, or a list of "
                f"names or texts; got {type(items).__name__}."
            )
        items = pd.Series([as_text(_plain_value(item)) for item in items], dtype=object)
    for name, text in items.items():
        if not isinstance(text, str) and not (np.ndim(text) == 0 and pd.isna(text)):
            raise InputError(f"The text of the item {name} is {text!r}. Give its wording.")
    return items.to_frame("text")


def _plain_value(value: Any) -> Any:
    return value.as_py() if hasattr(value, "as_py") else value


def _records(
    columns: dict[str, int], rows: Iterable[tuple[str, list[str]]], source: str
) -> list[dict[str, str]]:
    places: dict[str, str] = {}
    records = []
    for place, cells in rows:
        row = {name: unprotect(clean(cells[k])) for name, k in columns.items()}
        if (use := row.pop("use", "").casefold()) in _UNUSED:
            continue
        if use not in _USED:
            raise InputError(f"{source}, {place}: use_as_item is {use!r}. Write yes or no.")
        if not row["item"]:
            raise InputError(f"{source}, {place}: the item has no name. Give it one.")
        if (earlier := places.setdefault(name_identity(row["item"]), place)) != place:
            raise InputError(
                f"{source}, {place}: the item {row['item']} is already on {earlier}. List each "
                "item once."
            )
        if record := redcap.as_item(row) if "type" in columns else row:
            records.append(record)
    if not records:
        raise InputError(f"{source} lists no items.")
    return records


def _table(
    header: list[str], columns: dict[str, int], rows: Iterable[tuple[str, list[str]]], source: str
) -> pd.DataFrame:
    items = pd.DataFrame(_records(columns, rows, source), dtype=object)
    items.index = pd.Index(list(items.pop("item")), name="item")
    if "text" in items:
        items["text"] = _texts(items["text"])
    if "scale" in items:
        items["scale"] = pd.Series(_scales(list(items["scale"])), items.index, dtype=object)
        if 0 < (keyed := items["scale"].count()) < len(items) / 2:
            warn(
                f"{source} gives a scale for only {keyed} of its {len(items)} items, and "
                "agreement with the key counts only those. Fill in merged or repeated cells."
            )
    if "reverse" in items:
        marks = items.pop("reverse").to_dict()
        if (found := reverse.read_reversed(header[columns["reverse"]], marks, source)) is not None:
            items["reverse"] = found
    return items[[name for name in items if name not in ("text", "scale") or any(items[name])]]


def _texts(texts: pd.Series) -> list[str]:
    """A text that is also its item's name is an export's heading, and may hold a grid's stem."""
    headings = [text if text == name and is_prose(text) else "" for name, text in texts.items()]
    parts = split_stems(headings)
    return [
        rest if stem else plain_text(text) for text, (stem, rest) in zip(texts, parts, strict=True)
    ]


def _columns(header: list[str]) -> dict[str, int]:
    if dictionary := redcap.find_columns(header):
        return dictionary
    folded = [fold(cell.replace("_", " ")) for cell in header]
    places = {
        name: [folded.index(heading) for heading in headings if heading in folded]
        for name, headings in HEADINGS.items()
    }
    columns = {name: found[0] for name, found in places.items() if found}
    if (place := reverse.find_column(header)) is not None:
        columns["reverse"] = place
    return columns


def _scales(cells: list[str]) -> list[str | None]:
    """Spell each scale one way. "NA" beside "PA" is negative affect, not a missing value."""
    spelling: dict[str, str] = {}
    for cell in sorted(cells, key=lambda cell: cell.endswith((".", "。"))):
        spelling.setdefault(scale_identity(cell), plain_text(cell))
    return [
        None
        if is_missing(cell) and not (cell == "NA" and "PA" in cells)
        else spelling[scale_identity(cell)]
        for cell in cells
    ]
