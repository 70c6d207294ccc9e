"""A solution that a file seems to hold, before it has been checked."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeVar

import pandas as pd

from ...core.arrays import Array
from .document import Document
from .factor_columns import Columns
from .rows import next_content
from .table import Table
from .wrapping import wrapped_table

T = TypeVar("T")

# The name of a solution that its program gives no title, as in R.
UNTITLED = "solution"


class Remedies(NamedTuple):
    """How to get a program to print every loading, and the factor correlations."""

    whole: str = "set the cut-off for hiding loadings to 0"
    phi: str = "export the factor correlations too"


@dataclass(frozen=True, eq=False)
class Candidate:
    """What a program's module found.

    Attributes
    ----------
    name : str
    line : int
    table, phi : the parsed table, or the error that spoils only this solution
    rotation : str
        Whatever the file says about the rotation.
    remedies : Remedies
    role : str
        ``"look-alike"`` for a table that is known not to be loadings, and ``"structure?"`` for one
        that may be a structure matrix.
    check_phi : callable, optional
        For a program that is known to misprint Φ: it returns the right one and any warning.
    remark : str
        A warning to go with the solution.
    """

    name: str
    line: int
    table: Table | ValueError
    phi: pd.DataFrame | ValueError | None = None
    rotation: str = ""
    remedies: Remedies = Remedies()  # noqa: RUF009
    role: Literal["loadings", "structure?", "look-alike"] = "loadings"
    check_phi: Callable[[Columns, Array], tuple[Array, str]] | None = None
    remark: str = ""

    @property
    def end(self) -> int:
        """The line after the table, or after the title of one that could not be parsed."""
        return self.table.end if isinstance(self.table, Table) else self.line + 1


def attempt(parse: Callable[..., T], *arguments: Any) -> T | ValueError:
    """Return what a parser gives, or its error."""
    try:
        return parse(*arguments)
    except ValueError as error:
        return error


def loadings_under(document: Document, title: int) -> Table | ValueError:
    """Return the table under a title, or why there is none."""
    return attempt(
        wrapped_table, document, next_content(document, title + 1), document.lines[title]
    )


def phi_under(document: Document, title: int | None) -> pd.DataFrame | ValueError | None:
    """Return the matrix under a title, if there is such a title."""
    table = None if title is None else loadings_under(document, title)
    return table.frame if isinstance(table, Table) else table
