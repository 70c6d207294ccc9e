"""Which lines under a header are a table's rows, and where the table ends."""

from __future__ import annotations

import re

from ...core.arrays import MAX_ITEMS
from ...core.errors import InputError
from .document import Document, Token
from .layout import Layout, Row
from .numerals import DASHES, has_decimal, has_figures, value_of
from .terms import is_companion, words

_SAMPLED_LINES = 300
_RULE = re.compile(r"[-_=+:`~ \u2500-\u257f]*|``` ?[\w{}]+")
# Under a header may stand the columns' types, in a tibble or polars, or the factors' names.
_SUBHEADER = r"(<\w+> ?)+|(str |[fi]\d\d )+f\d\d|(\([^\W\d][^()]*\) ?){2,}"
_BLOCK = r"(factors?|components?|columns?) [^()]*\(block \d+ ?(/|of) ?\d+\)|columns \d+ through \d+"
FOOTNOTE = re.compile(r"[a-d]\.? ([A-Z]|\d+ )")
_PROMPT = re.compile(r">+ |\. [a-z]|Call:")
_CUT_SHORT = re.compile(r"(\.{2,3}|…|⋮)( |$)|\[ reached |(ℹ|…|\.\.\.) (with )?\d+ more")
# A longer label is an item's wording, whatever it begins with.
_SUMMARY_WORDS = 5


def is_filler(text: str) -> bool:
    """Whether a line is blank, a rule, or a header such as "Factor" that spans the real one."""
    spanning = rf"({words('heading.factor_word').pattern} ?)+|raw rescaled|{_SUBHEADER}|{_BLOCK}"
    return bool(_RULE.fullmatch(text) or re.fullmatch(spanning, text[:500], re.IGNORECASE))


def next_content(document: Document, line: int) -> int:
    """Return the first line from here that is not filler."""
    while line < len(document.lines) and is_filler(document.lines[line]):
        line += 1
    return line


def refuse_cut_short(document: Document, line: int, header: list[Token] | None = None) -> None:
    """Stop at the dots that R and pandas print in place of rows, or of a header's columns."""
    texts = [document.lines[line]] if header is None else [token.text for token in header]
    if any(map(_CUT_SHORT.match, texts)):
        raise InputError(
            f"the table was cut short when it was printed ({document.place(line)}). Print all its "
            "rows and columns, or save it as CSV."
        )


def sample(document: Document, first: int) -> list[list[Token]]:
    """Return the first rows of numbers, from which the layout is worked out."""
    rows: list[list[Token]] = []
    for line in range(first, min(first + _SAMPLED_LINES, len(document.lines))):
        tokens, text, is_grid = document.tokens[line], document.lines[line], document.gridded[first]
        ended = words("row.note").match(text) or not (text or is_grid)
        if (len(rows) > 2 and ended) or document.gridded[line] != is_grid:
            break
        if _RULE.fullmatch(text):
            continue
        if has_figures(tokens) or has_decimal(tokens) or (tokens[1:] and tokens[-1].text in DASHES):
            rows.append(tokens)
        elif not is_grid and line > first and _is_indented(tokens, document.tokens[line - 1]):
            break  # The header of the table's next block.
        elif rows and len(tokens) > 1:
            is_label = tokens[0].start == rows[-1][0].start
            if not is_label or (is_grid and len(rows) > 2):
                break  # The next table's header, and not a blank row or a subheading.
    return rows


def _is_indented(tokens: list[Token], above: list[Token]) -> bool:
    return bool(above) and tokens[0].start >= above[0].end and not is_filler(tokens[0].text)


def fitting_rows(document: Document, layout: Layout, first: int, is_grid: bool) -> dict[int, Row]:
    """Return the lines that fit a layout, subheadings and summary rows among them."""
    rows: dict[int, Row] = {}
    wrapped: set[int] = set()
    closed = False
    for line in range(first, len(document.lines)):
        tokens, text = document.tokens[line], document.lines[line]
        if document.gridded[line] != is_grid or _PROMPT.match(text):
            break
        if _RULE.fullmatch(text):
            continue
        refuse_cut_short(document, line)
        _refuse_endless(len(rows))
        row, after_gap = layout.row(tokens), bool(rows) and line - 1 not in rows
        closed = closed or _is_note(text, row)
        subheading = Row(text, [""] * len(layout.columns))
        if rows and _announces_phi(document, layout, line):
            rows[line] = subheading
            continue
        if row is None and not (closed or (after_gap and not is_grid)):
            _refuse_damaged(document, layout, line)
            is_left = line - 1 in rows and tokens[0].start <= document.tokens[max(rows)][0].start
            if is_left and not is_grid and _goes_on(document, layout, line + 1, rows):
                row = subheading  # It is wider than the labels.
        if row and not is_grid and _is_rest_of_label(document, line, row, rows):
            rows[line - 1] = rows[line - 1]._replace(label=f"{rows[line - 1].label} {row.label}")
            wrapped.add(line)
        if row is None or not (row.label or has_decimal(tokens)):
            break
        is_row = is_grid and has_decimal(tokens)
        if after_gap and not (is_row or _goes_on(document, layout, line, rows)):
            break
        rows[line] = row
    return {line: row for line, row in rows.items() if line not in wrapped}


def _is_rest_of_label(document: Document, line: int, row: Row, rows: dict[int, Row]) -> bool:
    """Whether a line without numbers goes on, in lower case, with the wording above it."""
    if any(row.cells) or not row.label[:1].islower() or line - 1 not in rows:
        return False
    above = rows[line - 1].label
    is_wording = above[:1].isupper() and len(above.split()) > 2 and above[-1] not in ".?"
    is_note = _is_note(document.lines[line], row)
    return is_wording and any(rows[line - 1].cells) and not is_note


def item_rows(document: Document, rows: dict[int, Row], headings: list[str]) -> dict[int, Row]:
    """Leave out the notes and summary rows among the items, and the subheadings between them."""
    notes = {line for line, row in rows.items() if _is_note(document.lines[line], row)}
    rows = {line: row for line, row in rows.items() if line not in notes}
    # A summary may follow each factor's items. Otherwise what comes after one is summary too.
    end = min(notes, default=len(document.lines))
    later = [row.cells for line, row in rows.items() if line > end and any(row.cells)]
    if len(later) < 2 or any(abs(value_of(cell) or 0) > 1 for cells in later for cell in cells):
        rows = {line: row for line, row in rows.items() if line < end}
    body = {line: row for line, row in rows.items() if any(row.cells)}
    full = [all(row.cells[k] for row in body.values()) for k in range(len(headings))]
    # Where every item has a number in some column, a line without one is no item.
    counted = any(is_companion(h) and is_full for h, is_full in zip(headings, full, strict=True))
    if not body or (len(headings) > 1 and (all(full) or counted)):
        return body
    blank = [row.label for line, row in rows.items() if line not in body]
    return body if min(rows) not in body and _are_subheadings(blank, body) else rows


def _are_subheadings(labels: list[str], body: dict[int, Row]) -> bool:
    """Whether the rows without numbers name scales, and not items whose loadings are all hidden."""
    numbered = rf"{words('heading.factor_word').pattern} ?(\d+|[IVX]+)\b.*|.*:"
    if all(re.fullmatch(numbered, label, re.IGNORECASE) for label in labels):
        return True
    are_codes = all(row.label[-1:].isdigit() for row in body.values())
    return are_codes and len(labels) > 1 and not any(label[-1:].isdigit() for label in labels)


def _refuse_endless(n_rows: int) -> None:
    if n_rows > 2 * MAX_ITEMS:  # Subheadings and notes may be among them.
        raise InputError(
            f"the table has far more rows than the limit of {MAX_ITEMS:,} items. If these are "
            "responses, use `priorimax rotate`."
        )


def _refuse_damaged(document: Document, layout: Layout, line: int) -> None:
    if has_figures(document.tokens[line]):
        headings = " ".join(token.text for token in layout.columns)
        raise InputError(
            f"{document.place(line)} does not fit the columns {headings[:80]}: "
            f"{document.lines[line][:80]!r}. Correct it, or export the table again."
        )


def _announces_phi(document: Document, layout: Layout, line: int) -> bool:
    """Whether a line is a subheading such as "Factor correlations", with a row right below it."""
    below = document.tokens[line + 1 : line + 2]
    if not words("title.factor_phi").match(document.lines[line]) or not any(below):
        return False
    row = layout.row(below[0])
    return bool(row and row.label and (has_decimal(below[0]) or below[0][-1].text in DASHES))


def _goes_on(document: Document, layout: Layout, line: int, rows: dict[int, Row]) -> bool:
    """Whether a table goes on at a line, or at the next, with a new item in the labels' place."""
    known, last = {row.label for row in rows.values()}, document.tokens[max(rows)][0]
    ahead = zip(document.tokens[line : line + 4], document.lines[line : line + 4], strict=True)
    for tokens in [tokens for tokens, text in ahead if not (text and _RULE.fullmatch(text))][:2]:
        row = layout.row(tokens) if tokens else None
        if row is None or not (tokens[0].start == last.start or tokens[0].end == last.end):
            return False
        if any(row.cells):
            is_new = row.label not in known and not row.label.endswith(("=", ":"))
            return bool(row.label) and is_new and not tokens[-1].text.isdigit()
    return False


def _is_note(text: str, row: Row | None) -> bool:
    """Whether a line is a footnote or a summary row, and not an item that begins like one."""
    if row is not None and any(row.cells):
        is_brief = len(row.label.split()) <= _SUMMARY_WORDS and not text.lower().startswith("note")
        return is_brief and bool(words("row.note").match(text))
    return bool(words("row.note").match(text) or FOOTNOTE.match(text))
