"""A file as lines of tokens that know their columns, whether in a grid or in aligned text."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from ...tables.cells import clean

# A line of printed text, or the cells of a row.
Line: TypeAlias = "str | list[str]"
Kind: TypeAlias = Literal["delimited", "workbook", "text", "page"]

_WORD = re.compile(r'"[^"]*"(?!\S)|[^\s|│║┃┆]+')


class Token(NamedTuple):
    """A word and its span of characters or, in a grid, a cell and its span of one column."""

    text: str
    start: int
    end: int

    def overlaps(self, other: Token) -> bool:
        """Whether one of two tokens stands over the other."""
        return self.start < other.end and other.start < self.end


@dataclass(frozen=True)
class Document:
    """Each line's tokens, its text with single spaces, whether it is a row of cells, its number."""

    path: Path
    kind: Kind
    tokens: list[list[Token]]
    lines: list[str]
    gridded: list[bool]
    origins: Sequence[int]

    @classmethod
    def of(cls, path: Path, kind: Kind, content: Sequence[Line]) -> Document:
        """Split a file's content into tokens."""
        tokens = [[token for token in _tokens(line) if token.text] for line in content]
        gridded = [not isinstance(line, str) for line in content]
        return cls(path, kind, tokens, list(map(_text, tokens)), gridded, range(len(tokens)))

    def rearranged(self, lines: list[tuple[int, list[Token]]]) -> Document:
        """Return a document of some tokens from each of some lines."""
        origins, tokens = [line for line, _ in lines], [tokens for _, tokens in lines]
        gridded = [self.gridded[line] for line in origins]
        return Document(self.path, self.kind, tokens, list(map(_text, tokens)), gridded, origins)

    def place(self, line: int) -> str:
        """Say where a line is, by its number if the user can see that."""
        if self.kind in ("delimited", "text"):
            return f"line {self.origins[line] + 1}"
        return f"at {self.lines[line][:40]!r}"

    def search(
        self, pattern: str, start: int = 0, stop: int | None = None
    ) -> Iterator[tuple[int, re.Match[str]]]:
        """Yield each line in a range that matches from its beginning, ignoring case."""
        compiled = re.compile(pattern, re.IGNORECASE)
        stop = len(self.lines) if stop is None else min(stop, len(self.lines))
        for line in range(max(start, 0), stop):
            if found := compiled.match(self.lines[line]):
                yield line, found

    def first(self, pattern: str, start: int = 0, stop: int | None = None) -> int | None:
        """Return the first such line, if any."""
        return next((line for line, _ in self.search(pattern, start, stop)), None)

    def last(self, pattern: str, start: int, stop: int) -> re.Match[str] | None:
        """Return the match of the last such line, if any."""
        found = list(self.search(pattern, start, stop))
        return found[-1][1] if found else None

    def until(self, pattern: str, start: int, stop: int | None = None) -> int:
        """Return the first such line, or else the end of the range."""
        found = self.first(pattern, start, stop)
        return found if found is not None else len(self.lines) if stop is None else stop

    def sections(
        self, pattern: str, start: int = 0, stop: int | None = None
    ) -> list[tuple[int, int, re.Match[str]]]:
        """Return each matching line, the line of the next or the end, and the match."""
        found = list(self.search(pattern, start, stop))
        stops = [line for line, _ in found[1:]] + [len(self.lines) if stop is None else stop]
        return [(line, end, match) for (line, match), end in zip(found, stops, strict=False)]


def _text(tokens: list[Token]) -> str:
    return " ".join(" ".join(token.text for token in tokens).split())


def _tokens(line: Line) -> list[Token]:
    if not isinstance(line, str):
        return [Token(clean(cell), k, k + 1) for k, cell in enumerate(line)]
    line = line.expandtabs()
    # Programs align text by its width on the screen, where a Chinese character takes two places.
    at = range(len(line) + 1) if line.isascii() else [0, *accumulate(map(_width, line))]
    return [Token(clean(w[0].strip('"')), at[w.start()], at[w.end()]) for w in _WORD.finditer(line)]


def _width(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1
