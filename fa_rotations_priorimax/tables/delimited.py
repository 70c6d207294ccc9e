"""CSV, TSV and other delimited text."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from ..core.arrays import Array
from ..core.errors import InputError
from .columns import compact
from .text import read_utf8

# A row's line number and its cells.
Row = tuple[int, list[str]]

DELIMITERS = "\t;,|"

_END = "-0e0"


@dataclass(frozen=True, eq=False)
class Delimited:
    """A file's text as UTF-8, and whichever delimiter gives its rows one width."""

    path: Path
    data: bytes
    delimiter: str

    @classmethod
    def read(cls, path: Path, encoding: str | None = None) -> Delimited:
        data = read_utf8(path, encoding)
        if re.match(rb"(?i)\s*<(!doctype|html|table|\?xml)", data):  # Often with the ending .xls.
            raise InputError(f"{path} is a web page or XML. Open it in Excel and save it as .xlsx.")
        if declared := re.match(rb'"?sep=([ -~\t])"?(?=\n)', data):
            return cls(path, data[declared.end() :], declared[1].decode())
        return cls(path, data, _sniff([line.decode() for line in islice(io.BytesIO(data), 200)]))

    def rows(self) -> Iterator[Row]:
        """Yield the rows, one by one."""
        return split(map(bytes.decode, io.BytesIO(self.data)), self.delimiter, self.path)

    def columns(self, first_line: int, width: int) -> list[tuple[Array, list[str]]] | None:
        """Parse all rows from a line on at once, into each column's codes and different cells.

        Returns None where `rows` might read the text otherwise, or would explain what is wrong.
        """
        import pyarrow as pa
        from pyarrow import csv as arrow_csv

        start = sum(map(len, islice(io.BytesIO(self.data), first_line - 1)))
        spaced_quote = re.compile(rb"[\n%s] +\"" % re.escape(self.delimiter.encode()))
        if self.delimiter == " " or (b' "' in self.data and spaced_quote.search(self.data)):
            return None
        # A quotation mark that is never closed swallows this last row, and so shows itself.
        last_row = f"\n{self.delimiter.join([_END] * width)}\n".encode()
        names = [str(k) for k in range(width)]
        try:
            table = arrow_csv.read_csv(
                pa.BufferReader(b"".join([memoryview(self.data)[start:], last_row])),
                arrow_csv.ReadOptions(column_names=names, use_threads=False),
                arrow_csv.ParseOptions(delimiter=self.delimiter, newlines_in_values=True),
                arrow_csv.ConvertOptions(
                    column_types=dict.fromkeys(names, pa.dictionary(pa.int32(), pa.string()))
                ),
            )
            if table[0][-1].as_py() != _END or width < 2:
                return None
            return [_codes_and_cells(column.combine_chunks()) for column in table.columns]
        except pa.ArrowException:
            return None


def _codes_and_cells(column: Any) -> tuple[Array, list[str]]:
    cells = column.dictionary.to_pylist()
    return compact(column.indices.to_numpy()[:-1], len(cells)), cells


def split(lines: Iterable[str], delimiter: str, path: Path) -> Iterator[Row]:
    """Split lines into cells. A quote that is never closed is an error, not one long cell."""
    ended = False

    def marking_the_end() -> Iterator[str]:
        nonlocal ended
        yield from lines
        ended = True

    reader = csv.reader(marking_the_end(), delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for cells in reader:
            if ended:
                raise csv.Error("a quotation mark is never closed")
            yield start, cells
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, line {start}: {error}. Check the quotes there.") from error


def _sniff(lines: list[str]) -> str:
    def regularity(delimiter: str) -> int:
        try:
            rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            return 0
        return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)

    best = max(DELIMITERS, key=regularity)
    filled = sum(1 for line in lines if line.strip())
    return best if regularity(best) > min(1, filled - 1) or not regularity(" ") else " "
