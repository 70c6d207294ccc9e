"""HTML, through lxml: tables become rows of cells, and ``<pre>`` blocks printed text."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ....core.errors import InputError
from ..document import Line
from . import printed

MAX_CELLS = 2_000_000

_MAX_SPAN = 1000
_PAGE = re.compile(
    r"\s*(<\?xml[^>]*>\s*)?(<!--.{0,2000}?-->\s*){0,5}<(!doctype html|html|head|body|meta)\b",
    re.IGNORECASE | re.DOTALL,
)
_OPENING = re.compile(r"<(table|pre)[\s>]", re.IGNORECASE)
_SPACES = re.compile(r"\s+", re.ASCII)
_PARAGRAPHS = {"p", "li", "caption", "figcaption", "section", "h1", "h2", "h3", "h4", "h5", "h6"}
_LINES = {"br", "div", "tr", "td"}


def declared_encoding(path: Path) -> str | None:
    """Return the encoding that a page names for itself, if it is one that Python knows."""
    with path.open("rb") as file:
        found = re.search(rb"(?i)<meta[^<>]*charset=[\"']?([\w-]+)", file.read(4096))
    try:
        name = codecs.lookup(found[1].decode()).name if found else None
    except LookupError:
        return None
    return None if name == "utf-8" else name


def is_page(text: str) -> bool:
    """Whether a text is a whole web page."""
    return bool(_PAGE.match(text))


def has_tables(text: str) -> bool:
    """Whether a text holds a table or a block of output in HTML."""
    return bool(_OPENING.search(text) and re.search(r"</(table|pre)>", text, re.IGNORECASE))


def lines_of_markdown(text: str, path: Path) -> list[Line]:
    """Return the lines of a text that is HTML only here and there."""
    found: list[Line] = []
    start = 0
    while opening := _OPENING.search(text, start):
        closing = re.compile(f"</{opening[1]}>", re.IGNORECASE).search(text, opening.end())
        if closing is None:
            break
        found += printed.lines(_without_markup(text[start : opening.start()]))
        found += lines(text[opening.start() : closing.end()], path)
        start = closing.end()
    return found + printed.lines(_without_markup(text[start:]))


def _without_markup(text: str) -> str:
    text = re.sub(r"(?is)<style[^<]*</style>", "", text)
    return re.sub(r"(?i)</?(div|p|br|h\d|span|b|i|em|strong|center)\b[^<>]*>", "", text)


def lines(text: str, path: Path) -> list[Line]:
    """Return what a page shows, in order."""
    from lxml import etree

    # Pages hold their pictures in attributes longer than lxml's usual limit.
    parser = etree.HTMLParser(
        encoding="utf-8", no_network=True, remove_comments=True, remove_pis=True, huge_tree=True
    )
    root = etree.fromstring(text.encode(), parser) if text.strip() else None
    if root is None:
        return []
    etree.strip_elements(root, "script", "style", "svg", "title", "template", with_tail=False)
    found: list[Line] = []
    cells = 0
    for line in _shown(root):
        cells += 1 if isinstance(line, str) else len(line)
        if cells > MAX_CELLS:
            raise InputError(f"{path} has over {MAX_CELLS:,} cells. Keep only the factor analysis.")
        found.append(line)
    return found


def _shown(root: Any) -> Iterator[Line]:
    from lxml import etree

    prose: list[str] = []
    walk = etree.iterwalk(root, events=("start", "end"))
    for event, element in walk:
        tag = element.tag
        if tag in _PARAGRAPHS or (tag in _LINES and event == "end"):
            prose.append("\n\n" if tag in _PARAGRAPHS else "\n")
        if event == "end":
            prose.append(_SPACES.sub(" ", element.tail or ""))
        elif tag == "pre" or (tag == "table" and not _is_frame(element)):
            walk.skip_subtree()
            yield from _prose(prose)
            yield from printed.lines(_text(element)) if tag == "pre" else _rows(element)
            prose = []
        else:
            prose.append(_SPACES.sub(" ", element.text or ""))
    yield from _prose(prose)


def _prose(parts: list[str]) -> list[Line]:
    """Return text as a browser lays it out, in which only no-break spaces keep columns apart."""
    text = re.sub(" ?\n ?", "\n", re.sub(" +", " ", "".join(parts))).strip("\n ")
    return ["", *printed.lines(re.sub("\n{3,}", "\n\n", text)), ""] if text else [""]


def _is_frame(table: Any) -> bool:
    """Whether a table only lays out other tables or output."""
    return table.find(".//table") is not None or table.find(".//pre") is not None


def _text(element: Any) -> str:
    for mark in element.iter("br"):
        mark.text = "\n"
    return "".join(element.itertext())


def _cell(element: Any) -> str:
    for mark in element.iter("sup"):
        if re.fullmatch(r"[a-z, ]+", mark.text or ""):  # A footnote's letter.
            mark.text = ""
    return " ".join(_text(element).split())


def _rows(table: Any) -> Iterator[Line]:
    """Yield a table's rows. A merged cell's text stands in its first row and column."""
    yield from ([_cell(caption)] for caption in table.iter("caption"))
    covered: dict[int, int] = {}  # For each column, the last row that a cell from above reaches.
    rows = sorted(table.iter("tr"), key=lambda row: row.getparent().tag == "tfoot")
    for number, row in enumerate(rows):
        cells: list[str] = []
        for cell in row.iterchildren("td", "th"):
            while covered.get(len(cells), -1) >= number:
                cells.append("")
            width, last = _span(cell, "colspan"), number + _span(cell, "rowspan") - 1
            covered.update(dict.fromkeys(range(len(cells), len(cells) + width), last))
            cells += [_cell(cell)] + [""] * (width - 1)
            if len(cells) > MAX_CELLS:
                break
        yield cells


def _span(cell: Any, name: str) -> int:
    value = cell.get(name, "").strip()[:6]
    return min(max(int(value), 1), _MAX_SPAN) if value.isdecimal() else 1
