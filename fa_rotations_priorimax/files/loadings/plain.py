"""Tables that are known by their title or columns: JASP's, jamovi's, and the user's own.

In a file that holds nothing but tables, one without a title is taken for loadings. In a program's
output, a log or a web page, a table must show that it is.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ...core.errors import warn
from .blocks import Block, blocks
from .candidate import Candidate, Remedies
from .commands import rotation_above
from .document import Document
from .ownership import owners
from .table import Table
from .terms import factor_number, is_companion, is_oblique, words

_REMEDIES = Remedies(
    "in jamovi and JASP, hide loadings below 0; in SPSS, suppress none",
    "put the table of factor correlations in the file (in jamovi and JASP, tick 'Factor "
    "correlations'), or beside NAME.csv as NAME_phi.csv",
)
_MAY_GO_ON = (
    "{}: this table may be only a part of a solution, with further columns in the one at {}. If "
    "so, make one table of the two."
)
# A text with more lines than this outside its tables is a report or a log.
_MOST_NOTES = 20
# A longer line above a table is prose, unless it begins as a caption does.
_TITLE_WORDS = 14
_LARGEST_LOADING = 1.5
# Between the parts of a table may stand those of other groups.
_PARTS_WITHIN = 5


def find(document: Document, claimed: list[Candidate]) -> Iterator[Candidate]:
    """Yield each table that no program's module has claimed, with the Φ that belongs to it."""
    every = list(blocks(document))
    free = [b for b in every if not any(c.line < b.end and b.line < _end(c) for c in claimed)]
    strict = bool(claimed) or _is_output(document, every)
    roles = {block: _role(block, document, strict) for block in free}
    if not strict and list(roles.values()) == ["phi"]:
        roles = dict.fromkeys(roles, "loadings")  # To be refused as the correlations that it is.
    titled = [block for block, role in roles.items() if role == "loadings"]
    tables = [
        block
        for block, role in roles.items()
        if role == "loadings" or (role == "untitled" and not strict and _goes_with(block, titled))
    ]
    said = {block: _rotation(block, document, strict) for block in tables}
    others = [c.line for c in claimed] + [line for line, _ in document.search(r".*\bCall:")]
    phis = owners([b for b in free if roles[b] == "phi"], said, others)
    for block in free:
        name = _name(block, strict)
        if block in tables:
            phi = phis[block].frame if block in phis else None
            found = Candidate(name, block.line, block.table, phi, said[block], _REMEDIES)
            later = tables[tables.index(block) + 1 :][:_PARTS_WITHIN]
            if rest := next((other for other in later if _may_go_on(other, block)), None):
                places = (document.place(b.line).removeprefix("at ") for b in (block, rest))
                found = replace(found, remark=_MAY_GO_ON.format(*places))
            elif roles[block] == "untitled":
                found = replace(found, remark=_lone_column(block, document))
            doubtful = _may_be_structure(block, document, len(tables))
            yield replace(found, role="structure?") if doubtful else found
        elif roles[block] != "phi" and _has_shape_of_loadings(block):
            yield Candidate(name, block.line, block.table, role="look-alike", remark=roles[block])


def warn_of_untitled(candidates: list[Candidate], document: Document) -> None:
    """Name the tables that were passed over only because nothing says what they are."""
    lines = [c.line for c in candidates if c.role == "look-alike" and c.remark == "untitled"]
    if lines:
        more = f" Nor were {len(lines) - 1} more." if len(lines) > 1 else ""
        warn(
            f"{document.path.name}, {document.place(lines[0])}: a table with factors in columns "
            f"was not read, since nothing says that it holds loadings.{more} If it does, put the "
            "title 'Loadings' above it."
        )


def _end(candidate: Candidate) -> int:
    """A table that could not be parsed lies within a few lines of its title."""
    return candidate.end + (0 if isinstance(candidate.table, Table) else 6)


def _is_output(document: Document, every: list[Block]) -> bool:
    if document.first(words("output.signature").pattern) is not None:
        return True
    if document.kind == "workbook" or (len(every) == 1 and every[0].has_factor_headings):
        return False
    inside = sum(bool(text) for b in every for text in document.lines[b.line : b.end])
    outside = sum(map(bool, document.lines)) - inside
    is_log = document.first(r"> \S|>>> |```") is not None
    return is_log or (document.kind != "delimited" and outside > _MOST_NOTES)


def _titles(block: Block, strict: bool) -> list[str]:
    return [
        text
        for text in block.titles
        if not strict or len(text.split()) <= _TITLE_WORDS or re.match(r"\W*tab", text, re.I)
    ]


def _name(block: Block, strict: bool) -> str:
    titles = _titles(block, strict)
    return " ".join(titles[-1:] if strict else titles).strip("─═-*> ")[:100] or "table"


def _role(block: Block, document: Document, strict: bool) -> str:
    """Return "loadings", "phi", "other" or "untitled". The nearest line that tells decides."""
    frame, titles = block.frame, _titles(block, strict)
    if _is_correlations(frame, titles):
        return "phi"
    for text in reversed(titles):
        if words("title.structure").search(text) and "pattern" not in text.lower():
            return "other"
        if words("title.look_alike").search(text):
            return "other"
        if words("title.loadings").search(text) or (not strict and is_oblique(text) is not None):
            return (
                "loadings" if not strict or _could_be_loadings(block, text, document) else "other"
            )
        if words("title.statistics").search(text) and not _states_communalities(frame):
            return "other"
    if _states_communalities(frame) and block.has_factor_headings:
        return "loadings"
    is_rotated = is_oblique(" ".join(block.notes(document))) is not None
    if is_rotated and words("title.analysis").search(block.title):
        return "loadings" if _could_be_loadings(block, block.title, document) else "other"
    name = document.path.stem
    misnamed = words("file.look_alike").search(name) and not words("title.loadings").search(name)
    return "other" if misnamed else "untitled"


def _is_correlations(frame: pd.DataFrame, titles: list[str]) -> bool:
    if frame.empty or len(set(frame.shape)) > 1:
        return False
    diagonal = np.diag(frame)
    said = words("title.phi").search(" ".join(titles))
    return bool(said or np.all(np.isnan(diagonal) | (diagonal == 1)))


def _could_be_loadings(block: Block, title: str, document: Document) -> bool:
    """Whether a table in a program's output bears out the word "loadings" above it."""
    frame, is_nearest = block.frame, title == block.titles[-1]
    if isinstance(block.table, ValueError):  # It is worth an error if it has factors' headings.
        numbers = [factor_number(token.text) for token in document.tokens[block.line]]
        return any(number is not None for number in numbers)
    if _has_shape_of_loadings(block) or _states_communalities(frame):
        return True
    # With headings of any kind, it takes a real title, named items and numbers of the right size.
    is_title = is_nearest and (not title.endswith(".") or title.lower().startswith("tab"))
    if not is_title or len(frame) <= frame.shape[1] or frame.index.str.isdigit().all():
        return False
    return frame.shape[1] > 1 and bool(frame.abs().max(axis=None) <= _LARGEST_LOADING)


def _states_communalities(frame: pd.DataFrame) -> bool:
    kinds = [words("heading.communality"), words("heading.uniqueness")]
    stated = any(kind.fullmatch(name) for name in frame for kind in kinds)
    return stated and any(factor_number(name) is not None for name in frame)


def _has_shape_of_loadings(block: Block) -> bool:
    factors = block.frame.loc[:, [factor_number(name) is not None for name in block.frame]]
    if not block.has_factor_headings or len(factors) <= max(2, factors.shape[1]):
        return False
    return bool(factors.abs().max(axis=None) <= _LARGEST_LOADING)


def _goes_with(block: Block, titled: list[Block]) -> bool:
    """Whether an untitled table is like those that are titled as loadings, if there are any."""
    frame = block.frame
    return not titled or any(
        set(frame.index) == set(other.index)
        and not frame.empty
        and (block.has_factor_headings or frame.shape[1] >= other.shape[1] - 1 > 0)
        for other in (other.frame for other in titled)
    )


def _may_go_on(block: Block, above: Block) -> bool:
    """Whether a table has another's items and new factors, by their numbers or under its title."""
    ours, theirs = (
        {factor_number(name) or name for name in b.frame if not is_companion(name)}
        for b in (block, above)
    )
    if not ours or ours & theirs or not block.frame.index.equals(above.frame.index):
        return False
    if block.has_factor_headings:
        return above.has_factor_headings
    return block.title in ("", above.title) or bool(words("title.continued").search(block.title))


def _lone_column(block: Block, document: Document) -> str:
    """Communalities, or any other statistic of the items, look just like one factor's loadings."""
    said = " ".join([document.path.stem, *block.frame])
    if (
        block.frame.shape[1] != 1
        or block.has_factor_headings
        or words("title.loadings").search(said)
    ):
        return ""
    return f"The column {block.frame.columns[0]!r} was taken for the loadings on one factor."


def _rotation(block: Block, document: Document, strict: bool) -> str:
    """Return all that a table's title, notes, command and headings say of its rotation."""
    names, titles = " ".join(block.frame), " ".join(_titles(block, strict))
    is_general = any(map(words("heading.general").fullmatch, block.frame))
    if is_general and ("F1*" in names or words("title.schmid_leiman").search(titles)):
        return "orthogonal"  # The rotation that its title names was only a step on the way.
    # psych's names TC1, TC2, … and lavaan's f1, f2, … with stars suggest oblique factors.
    is_starred = names.startswith("f1 f2") and document.first(r".*\d\*", block.line, block.end)
    command = "oblique" if "TC1" in names or is_starred else rotation_above(document, block.line)
    return " ".join([titles, *block.notes(document), command])


def _may_be_structure(block: Block, document: Document, n_tables: int) -> bool:
    title = block.title
    name = document.path.stem if n_tables == 1 and "loading" not in title.lower() else ""
    if "pattern" in f"{title} {name}".lower():
        return False
    called = words("file.structure")
    return bool(called.search(name) or (called.search(title) and len(title.split()) <= 4))
