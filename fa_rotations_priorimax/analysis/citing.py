"""A methods paragraph with the references that it cites."""

from __future__ import annotations

import json
from dataclasses import dataclass
from importlib.resources import files


@dataclass(frozen=True)
class Reference:
    """A reference in APA style: its text before, in and after italics."""

    before: str
    italic: str
    after: str

    def __str__(self) -> str:
        return self.before + self.italic + self.after


@dataclass(frozen=True)
class Methods:
    """A ``paragraph`` for a paper's methods section, and the ``references`` that it cites.

    ``rotation`` names the rotation in a few words, as a table's note would.
    """

    paragraph: str
    references: list[Reference]
    rotation: str

    def __str__(self) -> str:
        return "\n\n".join([self.paragraph, *map(str, self.references)])


def with_references(paragraph: str, rotation: str = "none") -> Methods:
    """Find the references that a paragraph cites."""
    known = json.loads(files(__package__).joinpath("references.json").read_text("utf-8"))
    cited = sorted(text for citation, text in known.items() if citation in paragraph)
    return Methods(paragraph, [Reference(*text.split("*")) for text in cited], rotation)
