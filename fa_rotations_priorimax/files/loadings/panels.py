"""Tables that stand side by side, set one below another."""

from __future__ import annotations

import sys
from itertools import pairwise

from .candidate import attempt
from .cells import has_decimal, value_of
from .document import Document, Token
from .layout import Layout
from .rows import next_content, sample
from .vocabulary import factor_number, words

_TITLE_LINES = 3


def stacked(document: Document) -> Document:
    """Return a document in which each table has its own lines, as in any program's output."""
    if document.first(rf"{words('output.signature').pattern}|Raw Rescaled$") is not None:
        return document
    lines: list[tuple[int, list[Token]]] = []
    done = 0
    for header in range(len(document.lines)):
        if header < done or (found := _panels(document, header)) is None:
            continue
        places, labels = found
        span = _span(document, done, header, places, is_shared=bool(labels))
        lines += [(line, document.tokens[line]) for line in range(done, span.start)]
        common = {line for line in span if _is_common(document, line, header, places)}
        for place in places:
            for line in span:
                tokens = document.tokens[line]
                own = [t for t in tokens if t.start in place or t.start in labels]
                lines.append((line, tokens if line in common else own))
            lines.append((header, []))
        done = span.stop
    rest = list(enumerate(document.tokens))[done:]
    return document.rearranged(lines + rest) if done else document


def _panels(document: Document, line: int) -> tuple[list[range], range] | None:
    """Return where each table under a header stands, and where the labels do if they share them.

    A table begins where the headings begin again, or where an empty column precedes new labels.
    """
    header = document.tokens[line]
    if len(header) < 3 or has_decimal(header):
        return None
    first = next_content(document, line + 1)
    if not any(map(has_decimal, document.tokens[first : first + 2])):
        return None
    rows = sample(document, first)
    layout = attempt(Layout.of, header, rows, document.gridded[line])
    if isinstance(layout, ValueError):
        return None
    cells = {token for row in rows for token in row}
    figures = {token for token in cells if has_decimal([token])}
    columns = [column for column in layout.columns if any(map(column.overlaps, figures))]
    names = [factor_number(column.text) or column.text for column in columns]
    labels = {token.start for token in cells if value_of(token.text) is None}
    labels |= {token.start for token in header if words("heading.items").fullmatch(token.text)}
    used = {token.start for token in cells | set(header)}
    apart = {place for place in layout.worded or [] if place - 1 not in used and place > min(used)}
    labels = apart if len(set(names)) == len(names) else labels
    pairs = enumerate(pairwise(columns), 1)
    own = [k for k, (a, b) in pairs if any(a.end <= place < b.start for place in labels)]
    starts = own or [k for k, name in enumerate(names) if k and name == names[0]]
    groups = [names[a:b] for a, b in pairwise([0, *starts, len(names)])]
    if not 1 < len(groups) < len(columns) or any(len(set(g)) < len(g) for g in groups):
        return None
    stacks = [[column, *filter(column.overlaps, figures)] for column in columns]
    begin = min(token.start for token in stacks[0])
    if begin == min(used):
        return None  # The labels are not on the left, so nothing shows whose they are.
    ends = {k: max(token.end for token in stacks[k - 1]) for k in starts}
    edges = [max([end, *(p for p in apart if p < columns[k].start)]) for k, end in ends.items()]
    places = [range(a, b) for a, b in pairwise([0, *edges, sys.maxsize])]
    return places, range(0 if own else begin)


def _span(document: Document, top: int, header: int, places: list[range], is_shared: bool) -> range:
    """Return the tables' lines. Those with labels of their own may each have more below them."""
    start, stop = header, header + 1
    while start > max(top, header - _TITLE_LINES) and not has_decimal(document.tokens[start - 1]):
        start -= 1
    while stop < len(document.lines) and document.gridded[stop] == document.gridded[header]:
        is_blank = stop > header + 2 and not document.lines[stop]
        if is_blank if is_shared else _runs_across(document, stop, places):
            break
        stop += 1
    return range(start, stop)


def _is_common(document: Document, line: int, header: int, places: list[range]) -> bool:
    """Whether a line is a caption or a note of all the tables."""
    tokens = document.tokens[line]
    if line == header or has_decimal(tokens):
        return False
    is_alone = line < header and all(token.start in places[0] for token in tokens)
    return is_alone or _runs_across(document, line, places)


def _runs_across(document: Document, line: int, places: list[range]) -> bool:
    """Whether printed text leaves no room between two tables."""
    tokens = [] if document.gridded[line] else document.tokens[line]
    return any(t.start <= p.start + 1 < t.end for t in tokens for p in places[1:])
