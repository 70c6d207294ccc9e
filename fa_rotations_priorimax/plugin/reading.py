"""From anything that holds loadings to a `Solution`, through the reader hook."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..core.errors import InputError, MissingFileError, check_choice, listing, warn
from ..core.inputs import SolutionLike
from ..core.keywords import with_flag_names
from ..core.solution import Solution
from ..core.spelling import through
from .hookspecs import ReadOptions
from .manager import get_manager

BARE_TABLES = (np.ndarray, pd.DataFrame, list, tuple)

# What ``**options`` stands for where a function reads solutions.
READ_KEYWORDS = {option.name: str(option.type) for option in fields(ReadOptions)}

# A file may hold dozens of solutions that fail for one reason.
_MOST_PROBLEMS = 3
_NAME_WIDTH = 40


def read_options(options: Mapping[str, Any]) -> ReadOptions:
    """Return a caller's keyword arguments as `ReadOptions`."""
    known = [option.name for option in fields(ReadOptions)]
    for name in options:
        check_choice("An option for reading solutions", name, known)
    return ReadOptions(**options)


def read_all(source: Any, options: ReadOptions) -> dict[str, Solution | ValueError]:
    """Return what a source holds by name, errors included. A lone solution's name is ``""``."""
    if options.phi is not None and not isinstance(source, (*BARE_TABLES, str, os.PathLike)):
        raise InputError(
            f"phi goes with a bare table or a file, but a {type(source).__name__} has its own. "
            "Use Solution(loadings, phi)."
        )
    if isinstance(source, Solution):
        return {"": source}
    if isinstance(source, str | os.PathLike):
        source = Path(source).expanduser()
        if not source.is_file():
            raise MissingFileError(f"There is no file at {source}. Check the path.")
    found = get_manager().hook.fa_rotations_read(source=source, options=options)
    if found is None and isinstance(source, BARE_TABLES):
        found = Solution(source, options.phi)
    if found is None:
        what = source if isinstance(source, Path) else f"a {type(source).__name__}"
        raise InputError(
            f"Cannot read a factor solution from {what}. Pass an array or DataFrame of loadings, "
            "a Solution, a fitted model of a supported library, or the path of a loading table."
        )
    if not isinstance(found, Mapping):
        return {"": found}
    if len(found) > 1 and all(isinstance(error, ValueError) for error in found.values()):
        (first, reason), *others = found.items()
        rest = listing((repr(name[:_NAME_WIDTH]) for name, _ in others), most=_MOST_PROBLEMS)
        return {"": InputError(f"{reason} That is {first!r}. Nor could these be read: {rest}.")}
    return dict(found)


@with_flag_names(READ_KEYWORDS)
def read_solutions(source: SolutionLike, **options: Any) -> dict[str, Solution]:
    """Return every solution in a file or a fitted model, by name.

    A solution that cannot be read is named in a warning, or in an error if none can.

    Parameters
    ----------
    source : path, fitted model, Solution, DataFrame or array
    **options
        ``blanks_as_zero``, ``phi``, ``orthogonal`` and ``encoding``; see `plugin.ReadOptions`.

    See Also
    --------
    rank : Rank all the solutions in some files.

    Examples
    --------
    >>> clear = [[0.8, 0.1], [0.7, 0.2], [0.1, 0.7], [0.2, 0.6]]
    >>> list(read_solutions(clear))
    ['solution']
    """
    found = read_all(source, read_options(options))
    lone = Path(source).name if isinstance(source, str | os.PathLike) else "solution"
    solutions = {name or lone: s for name, s in found.items() if isinstance(s, Solution)}
    problems = [(name or lone, e) for name, e in found.items() if isinstance(e, ValueError)]
    if not solutions:
        raise InputError(" ".join(["No solution could be read.", *(str(e) for _, e in problems)]))
    for name, error in problems[:_MOST_PROBLEMS]:
        warn(f"Not read: {name}: {error}")
    if rest := [name for name, _ in problems[_MOST_PROBLEMS:]]:
        warn(f"Not read either: {'; '.join(rest)}. rank gives the reason for each.")
    return solutions


@with_flag_names(READ_KEYWORDS)
def as_solution(source: SolutionLike, **options: Any) -> Solution:
    """Return the one solution that a source holds. The arguments are `read_solutions`'.

    See Also
    --------
    read_solutions : For a source that holds several.

    Examples
    --------
    >>> clear = [[0.8, 0.1], [0.7, 0.2], [0.1, 0.7], [0.2, 0.6]]
    >>> as_solution(clear).pattern.shape
    (4, 2)
    """
    # A function that passes on no options for reading has none.
    with through("plugin.as_solution", *(() if options else READ_KEYWORDS)):
        found = read_all(source, read_options(options))
    if len(found) != 1:
        raise InputError(
            f"{source!s} holds {len(found)} solutions, where one is needed: {listing(found)}. "
            "Pick one from read_solutions(path), or compare them all with rank."
        )
    (solution,) = found.values()
    if isinstance(solution, ValueError):
        raise solution
    return solution
