"""What the R or Python code in a log says about the output that follows it."""

from __future__ import annotations

import re

from .document import Document
from .rows import is_filler
from .terms import is_oblique

_CODE = re.compile(r">+ |\$|.*[\w)]\$\w|[\w.:]+\(.*\)$|\w+\.\w+_$|Phi:?$")
_OBJECT = re.compile(r"([\w.]+)(?:\$|\[\[)|loadings\(([\w.]+)|(\w+)\.(?:loadings|phi)_")
_PRINTED = re.compile(r"^(?:> )?(?:print\()?([\w.]+)(?:[,)]|$)")
_ARGUMENT = re.compile(r"rotat(?:e|ion) ?= ?[^,)]+")
# These rotate obliquely unless they are told otherwise.
_OBLIQUE_BY_DEFAULT = re.compile(r"\b(fa|FactorAnalyzer)\((?!.*(, ?[\"']|\.\.\.))")
# A table of loadings is often taken out of a fit before it is printed.
_TAKES_LOADINGS = re.compile(r"(<-|=) ?((pd\.)?DataFrame\(|unclass\(|round\()*[\w.]+[.$]loadings")
_CALL_LINES = 5
_COMMAND_WITHIN = 10
_LONGEST = 300  # characters


def command_above(document: Document, line: int) -> str:
    """Return the code just above some output, if that is code."""
    for text in reversed(document.lines[max(line - _COMMAND_WITHIN, 0) : line]):
        if not is_filler(text) and text != "$loadings":
            return text[:_LONGEST] if _CODE.match(text[:_LONGEST]) else ""
    return ""


def call_at(document: Document, line: int) -> str:
    """Return the call that begins on a line, which may go on over the next few."""
    call = ""
    for text in document.lines[line : line + _CALL_LINES]:
        call += f" {text[:_LONGEST]}"
        if call.count("(") <= call.count(")"):
            break
    return call


def objects_in(command: str) -> set[str]:
    """Return the names of the fits whose parts a command takes."""
    return {"".join(names) for names in _OBJECT.findall(command[:_LONGEST])}


def are_of_two_fits(command: str, other: str) -> bool:
    """Whether two commands name their fits, and not the same one."""
    ours, theirs = objects_in(command), objects_in(other)
    return bool(ours and theirs and not ours & theirs)


def rotation_in(call: str) -> str:
    """Return the rotation that a call asks for, by an argument or by its function."""
    if argument := _ARGUMENT.search(call):
        return argument[0] if is_oblique(argument[0]) is not None else ""
    named = [name for name in re.findall(r"(\w+)\(", call) if is_oblique(name) is not None]
    return named[0] if named else "oblique" if _OBLIQUE_BY_DEFAULT.search(call) else ""


def rotation_above(document: Document, line: int) -> str:
    """Return the rotation in the command above a line, or in the one that made what it prints."""
    command = command_above(document, line)
    names = objects_in(command) or set(_PRINTED.findall(command))
    for _ in ("loadings", "fit"):
        if rotation_in(command) or len(names) != 1:
            break
        made = list(
            document.search(rf"(?-i:(?:>+ )?\(?{re.escape(names.pop())} ?(?:<-|=))", 0, line)
        )
        if made:
            line = made[-1][0]
            command = call_at(document, line)
            names = objects_in(command) if _TAKES_LOADINGS.search(command) else set()
    return rotation_in(command)
