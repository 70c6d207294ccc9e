"""Whole tables that stand side by side in a grid, set one below another.

Only tables that leave no doubt are parted. The rest keep their repeated headings, and are refused
for those.
"""

from __future__ import annotations

import sys
from itertools import pairwise

from .document import Document, Token
from .numerals import has_decimal
from .terms import factor_number, is_companion, words

_TITLE_LINES = 3


def stacked(document: Document) -> Document:
    """Return a document in which each table has its own lines, as in any program's output."""
    lines: list[tuple[int, list[Token]]] = []
    done = stop = 0
    for header in range(len(document.lines) - 1):
        if header < stop or not _repeats_headings(document, header):
            continue
        start, stop, top = header, header + 1, max(done, header - _TITLE_LINES)
        while start > top and not has_decimal(document.tokens[start - 1]):
            start -= 1
        while stop < len(document.lines) and document.gridded[stop]:
            stop += 1
        places = _places(document.tokens[header:stop])
        if not places or _has_common_part(document, start, stop):
            continue
        lines += [(line, document.tokens[line]) for line in range(done, start)]
        for place in places:
            for line, tokens in enumerate(document.tokens[start:stop], start):
                is_caption = not document.gridded[line] or _within(tokens, places[0]) == tokens
                lines.append((line, tokens if is_caption else _within(tokens, place)))
            lines.append((header, []))
        done = stop
    return (
        document.rearranged(lines + list(enumerate(document.tokens))[done:]) if done else document
    )


def _repeats_headings(document: Document, line: int) -> bool:
    header = document.tokens[line]
    if not document.gridded[line] or has_decimal(header):
        return False
    names = _factors(header)
    return len(set(names)) < len(names) and has_decimal(document.tokens[line + 1])


def _factors(header: list[Token]) -> list[int | str]:
    return [factor_number(t.text) or t.text for t in header if not is_companion(t.text)]


def _places(rows: list[list[Token]]) -> list[range]:
    """Return where each table stands, if empty columns part tables of the same items.

    Each must have its own column of labels, and something on every line that another has.
    """
    used = {token.start for row in rows for token in row}
    starts = sorted(place for place in used if place - 1 not in used)
    places = [range(a, b) for a, b in pairwise([0, *starts[1:], sys.maxsize])]
    if len(places) < 2 or any(not _within(row, p) for row in rows if row for p in places):
        return []
    header = [token for token in rows[0] if token.start not in starts]
    if not set.intersection(*(set(_factors(_within(header, place))) for place in places)):
        return []  # These are further columns of one table.
    body = rows[1 : [*rows, []].index([])]
    labels = [[token for row in body for token in row if token.start == s] for s in starts]
    items = {frozenset(token.text for token in column) for column in labels}
    return places if len(items) == 1 and not any(map(has_decimal, labels)) else []


def _has_common_part(document: Document, start: int, stop: int) -> bool:
    """Whether a note follows, or a Φ stands elsewhere, that could be of any of the tables."""
    below = next(filter(None, document.lines[stop:]), "")
    phi = rf"\S+( \d+)? 1(\.0+)?( |$)|.*{words('title.phi').pattern}"
    is_elsewhere = any(not start <= line < stop for line, _ in document.search(phi))
    return is_elsewhere or bool(words("row.note").match(below))


def _within(tokens: list[Token], place: range) -> list[Token]:
    return [token for token in tokens if token.start in place]
