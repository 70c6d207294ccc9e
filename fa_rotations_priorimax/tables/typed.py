"""Data files with typed columns: SPSS and Stata through pyreadstat, Parquet, and R's files."""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from ..core.errors import warn
from . import r_data
from .columns import check_answers
from .in_memory import Labelled
from .text import check_encoding, encoding_remedy, reading

SUFFIXES = (".sav", ".zsav", ".dta", ".parquet", ".pq", *r_data.SUFFIXES)

# Where iconv, which pyreadstat uses, has another name for an encoding than Python.
_ICONV_NAMES = {"mac-roman": "macintosh", "utf-8-sig": "utf-8", "mac-cyrillic": "maccyrillic"}
_UNICODE_STATA = re.compile(rb"<stata_dta><header><release>(11[89]|1[2-9]\d)")
# What another script looks like when it is read as Western text.
_GARBLED = re.compile("[\xa1-\xff]{4}|[ÃÐÑ][\x80-\xbf]|\ufffd")


def is_typed(path: Path) -> bool:
    """Whether a file's ending names one of these formats."""
    return path.suffix.lower() in SUFFIXES


def read_tables(
    path: Path, encoding: str | None = None, needed: Callable[[list[str]], list[str]] = list
) -> dict[str, Labelled]:
    """Return a file's tables by name; only R's files can hold several.

    Declared missing values are NaN. ``needed`` picks the columns to load from all their names.
    A file whose header shows that these pass the size limit is refused before they are loaded.
    """
    check_encoding(encoding)
    if (suffix := path.suffix.lower()) in (".parquet", ".pq"):
        return {"": _read_parquet(path, needed)}
    if suffix in r_data.SUFFIXES:
        with reading(path, "Save the data frame alone, with saveRDS."):
            tables = r_data.read_tables(path, encoding)
    else:
        tables = {"": _read_stat(path, encoding, needed)}
    texts = (str(text) for t in tables.values() for text in [*t.frame, *t.labels.values()])
    if not encoding and (garbled := next(filter(_GARBLED.search, texts), None)):
        warn(f"{path.name} has the label {garbled[:40]!r}. If that is garbled: {encoding_remedy()}")
    return tables


def _read_parquet(path: Path, needed: Callable[[list[str]], list[str]]) -> Labelled:
    from pyarrow import parquet

    with reading(path):
        n_rows, names = parquet.read_metadata(path).num_rows, parquet.read_schema(path).names
    names = needed(names) if n_rows > len(names) * 3 else names  # A matrix needs its row names.
    check_answers(n_rows, len(names), path)
    with reading(path):
        table = parquet.read_table(path, columns=names, use_pandas_metadata=True)
        # Without these options the answers would be held twice.
        frame = table.to_pandas(split_blocks=True, self_destruct=True)
        return Labelled(frame.reset_index() if frame.index.nlevels > 1 else frame)


def _read_stat(
    path: Path, encoding: str | None, needed: Callable[[list[str]], list[str]]
) -> Labelled:
    import pyreadstat

    read: Any = pyreadstat.read_dta if path.suffix.lower() == ".dta" else pyreadstat.read_sav
    options = {}
    if encoding and not _is_unicode(path, read):
        name = codecs.lookup(encoding).name
        options["encoding"] = _ICONV_NAMES.get(name, name.replace("euc_", "euc-"))
    with reading(path):
        meta = read(str(path), metadataonly=True, user_missing=True, **options)[1]
    n_rows, names = meta.number_rows or 0, meta.column_names
    names = needed(names) if n_rows > len(names) * 3 else names
    check_answers(n_rows, len(names), path)
    with reading(path):
        frame = read(str(path), usecols=names, **options)[0]
    labels = {
        name: {
            code: label
            for code, label in own.items()
            if not _is_in(code, meta.missing_ranges.get(name, ()))
        }
        for name, own in meta.variable_value_labels.items()
    }
    return Labelled(frame, meta.column_names_to_labels, labels)


def _is_in(code: Any, ranges: Iterable[Mapping[str, Any]]) -> bool:
    """Whether SPSS declares a code missing, so that its label is no answer's."""
    return any(
        isinstance(code, str) == isinstance(own["lo"], str) and own["lo"] <= code <= own["hi"]
        for own in ranges
    )


def _is_unicode(path: Path, read: Any) -> bool:
    """Whether a file says that it is UTF-8, and its labels bear that out."""
    try:
        meta = read(str(path), metadataonly=True)[1]
    except Exception:  # Whatever is wrong, reading it in the user's encoding will tell.
        return False
    with path.open("rb") as file:
        return meta.file_encoding == "UTF-8" or bool(_UNICODE_STATA.match(file.read(40)))
