"""R's .rds and .rda files, through rdata, which parses them without running anything."""

from __future__ import annotations

import bz2
import gzip
import lzma
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..core.errors import InputError, listing, warn
from .in_memory import Labelled
from .text import MAX_BYTES

SUFFIXES = (".rds", ".rda", ".rdata")

_PACKINGS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZ": bz2.open, b"\xfd7": lzma.open}
_MARKED_ENCODINGS = {4: "cp1252", 8: "utf-8"}  # By a string's flags. R's Latin-1 is Windows'.


class _Object(NamedTuple):
    """A vector's values as an array, or a list's as a list of objects."""

    values: Any
    attributes: dict[str, _Object]

    def get(self, name: str) -> list[Any]:
        """Return an attribute's values, which are none if it is absent."""
        return list(self.attributes[name].values) if name in self.attributes else []

    @property
    def is_table(self) -> bool:
        return "row.names" in self.attributes or getattr(self.values, "ndim", 1) == 2


def read_tables(path: Path, encoding: str | None = None) -> dict[str, Labelled]:
    """Return the data frames and matrices of a file by name. Other objects are passed over."""
    import rdata

    with path.open("rb") as file, _PACKINGS.get(file.read(2), open)(path, "rb") as unpacked:
        unpacked.seek(MAX_BYTES)  # This measures the content without holding it.
        if unpacked.read(1):
            raise InputError("unpacked, it passes the limit of 2 GB")
        unpacked.seek(0)
        parsed = rdata.parser.parse_data(unpacked.read())
    native = "utf-8" if parsed.extra.encoding == "UTF-8" else encoding or parsed.extra.encoding

    def text(char: Any) -> str:
        try:
            marked = _MARKED_ENCODINGS.get(char.info.gp & 12)
            return str(char.value or b"", marked or native or "utf-8")
        except UnicodeDecodeError:
            return str(char.value, encoding or "utf-8", "replace")

    if not (tables := dict(_tables("", _object(parsed.object, text)))):
        raise InputError("it holds no data frame or matrix")
    return tables


def _object(node: Any, text: Callable[[Any], str]) -> _Object:
    """Convert data alone. rdata's own converter drops labels, and fails on much else."""
    kind, attributes = node.info.type.name, _pairs(node.attributes, text)
    if kind == "VEC":
        return _Object([_object(inner, text) for inner in node.value], attributes)
    if kind == "STR":
        values = np.array([text(char) for char in node.value], object)
    elif kind in ("LGL", "INT", "REAL"):
        values = np.ma.filled(node.value.astype(float, copy=False), np.nan)
    else:
        named = _pairs(node, text)  # The objects of an .rda file. A function or the like has none.
        return _Object(list(named.values()), {"names": _Object(list(named), {})})
    shape = attributes["dim"].values.astype(int) if "dim" in attributes else -1
    return _Object(values.reshape(shape, order="F"), attributes)


def _pairs(node: Any, text: Callable[[Any], str]) -> dict[str, _Object]:
    pairs = {}
    while node is not None and node.info.type.name == "LIST" and node.tag is not None:
        pairs[text((node.tag.referenced_object or node.tag).value)] = _object(node.value[0], text)
        node = node.value[1]
    return pairs


def _tables(name: str, item: _Object) -> Iterator[tuple[str, Labelled]]:
    if item.is_table and (columns := list(_columns(item))):
        yield name, _labelled(item, columns)
    elif isinstance(item.values, list) and item.get("class") in ([], ["list"]):
        for key, inner in _parts(item):
            yield from _tables(f"{name}${key}" if name else key, inner)


def _parts(item: _Object, prefix: str = "") -> list[tuple[str, _Object]]:
    """Return a list's elements or a matrix's columns, each with its name or else its number."""
    names, parts = item.get("names"), item.values
    if not isinstance(parts, list):
        names = list(item.get("dimnames")[1].values) if item.get("dimnames") else []
        shared = {k: v for k, v in item.attributes.items() if k != "label" or parts.shape[1] == 1}
        parts = [_Object(column, shared) for column in parts.T]
    names = names or [""] * len(parts)
    return [(names[k] or f"{prefix}{k + 1}", part) for k, part in enumerate(parts)]


def _columns(table: _Object, outer: str = "") -> Iterator[tuple[str, _Object]]:
    """Yield a table's columns. Those of a table within it are named as R prints them: m.a, m.b."""
    parts = _parts(table, "" if outer else "V")
    for name, part in parts:
        if outer:
            name = f"{outer}.{name}" if len(parts) > 1 else outer
        yield from _columns(part, name) if part.is_table else [(name, part)]


def _labelled(table: _Object, columns: list[tuple[str, _Object]]) -> Labelled:
    """Keep the labels that haven, Hmisc and foreign attach."""
    labels, value_labels = _variable_labels(table), {}
    for name, column in columns:
        labels[name] = _string(column.get("label")) or labels.get(name, "")
        if codes := column.attributes.get("labels") or column.attributes.get("value.labels"):
            value_labels[name] = dict(zip(codes.values, codes.get("names"), strict=False))
    n_rows = max((len(c.values) for _, c in columns if hasattr(c.values, "ndim")), default=0)
    frame = pd.concat([pd.Series(_cells(c, n_rows), name=name) for name, c in columns], axis=1)
    rows = table.get("dimnames")[0].values if table.get("dimnames") else table.get("row.names")
    if len(rows) and isinstance(rows[0], str):
        frame.index = pd.Index(list(rows))
    return Labelled(frame, labels, value_labels)


def _variable_labels(table: _Object) -> dict[str, str]:
    """Match foreign's labels, which stay as they are when columns are dropped or renamed."""
    given, names = table.attributes.get("variable.labels", _Object([], {})), table.get("names")
    keys, texts = given.get("names") or [""] * len(given.values), list(map(_string, given.values))
    labels = dict(zip(keys, texts, strict=True))
    if len(keys) == len(names):
        renamed = {name: k for k, name in enumerate(names) if name != keys[k] and texts[k]}
        if renamed and all(name == keys[k] for k, name in enumerate(names) if name in labels):
            warn(
                f"R's variable.labels do not name {listing(renamed, 5)}, which got their labels by "
                "position. If columns were moved, give the wording in an items file."
            )
            labels |= {name: texts[k] for name, k in renamed.items()}
    return labels


def _string(value: Any) -> str:
    """Return the first string of a vector or a list, or ""."""
    while isinstance(value := getattr(value, "values", value), list | np.ndarray) and len(value):
        value = value[0]
    return value if isinstance(value, str) else ""


def _cells(column: _Object, n_rows: int) -> Any:
    """Return what a column means, which for many classes is not what it stores."""
    values, classes = column.values, column.get("class")
    if getattr(values, "ndim", 0) != 1:
        return ["<an R list or array>"] * n_rows
    if levels := column.get("levels"):
        cells = pd.Series(values).map(dict(enumerate(levels, 1)))
        return pd.Categorical(cells, list(dict.fromkeys(levels)), "ordered" in classes)
    if "integer64" in classes:
        return pd.arrays.IntegerArray(values.view(np.int64), values.view(np.int64) == -(2**63))
    if "Date" in classes or "POSIXct" in classes:
        finite = np.where(abs(values) < 1e10, values, np.nan)  # R's min of no dates is Inf.
        return pd.to_datetime(finite, unit="D" if "Date" in classes else "s", errors="coerce")
    cells = pd.Series(values)
    if limits := column.get("na_range"):
        cells = cells.mask(cells.between(*limits))
    return cells.mask(cells.isin(column.get("na_values")))
