"""Scoring and ranking any library's solutions by ω. Nothing here depends on the optimiser."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from .. import priors
from ..core.arrays import Array
from ..core.errors import InputError, listing, warn
from ..core.index import Index, check_h
from ..core.inputs import KeyLike, PriorLike, SolutionLike
from ..core.keywords import with_flag_names
from ..core.labels import match, name_identity, names_of
from ..core.shortened import lengthened
from ..core.solution import Score, Solution
from ..plugin import ReadOptions, as_solution
from ..plugin.reading import READ_KEYWORDS, read_all, read_options
from . import compare
from .jackknife import Jackknife, margin

# Common parts that differ by more than this come from different models, not from rounding.
_SAME_MODEL = 0.03
# An error gives the reasons of no more solutions than this.
_MOST_FAILURES = 3


@with_flag_names(READ_KEYWORDS)
def score(solution: SolutionLike, prior: PriorLike, h: float = 0.5, **options: Any) -> Score:
    """Return ω, τ and θ of a solution against a prior.

    An oblique solution is scored on its item–factor correlations, loadings · Φ.

    Parameters
    ----------
    solution : array, DataFrame, Solution, fitted model or path
    prior : array, DataFrame, item texts or path
    h : float
        The weight of τ in ω = τ^h · θ^(1 − h).
    **options
        How to read the solution: ``phi``, ``orthogonal``, ``blanks_as_zero``, ``encoding``.

    See Also
    --------
    rank : Compare several solutions.
    diagnose : The items that disagree with the prior.

    Examples
    --------
    >>> loadings = [[0.8, 0.1], [0.7, 0.2], [0.1, 0.7], [0.2, 0.6]]
    >>> round(score(loadings, priors.from_groups(list("aabb"))).omega, 3)
    0.729
    """
    solution = as_solution(solution, **options)
    values = prior_for(solution, prior)
    solution.warn_of_heywood_cases()
    return Index(values, h).score(solution.structure)


def prior_for(solution: Solution, prior: Any, subset: bool = False) -> Array:
    """Return the prior in a solution's order, less any items that the solution may leave out."""
    items = solution.items
    if items and (subset or solution.selects_items):
        prior = priors.as_frame(prior)
        wanted = set(_identities(items, prior.index))
        kept = np.array([name_identity(name) in wanted for name in prior.index])
        if kept.sum() == len(items) < len(kept):
            warn(
                f"A solution lacks {listing(prior.index[~kept])}, so its ω covers only its own "
                "items, and is not like for like with one that covers all."
            )
            prior = prior.loc[kept, kept]
    return priors.aligned(prior, items, len(solution.pattern))


@with_flag_names(READ_KEYWORDS)
def rank(
    solutions: Any, prior: PriorLike, h: float = 0.5, *, key: KeyLike | None = None, **options: Any
) -> pd.DataFrame:
    """Rank solutions by ω against one prior, best first.

    A warning says when they differ in items, in factors or in the model that they reproduce, and
    when ω is circular because a prior assisted a solution's extraction.

    Parameters
    ----------
    solutions : mapping from name to solution, list of solutions, or path
        A file with several solutions gives a row for each.
    prior, h, **options
        As for `score`.
    key : mapping or Series, optional
        Each item's scale, for the column ``key_agreement``.

    Returns
    -------
    DataFrame
        By name: ``omega``, ``tau``, ``theta``, ``n_items``, ``n_factors``, ``oblique``, the mean
        item ``complexity``, and ``error``. A solution that cannot be scored comes last, with NaN
        and the reason in ``error``. If none can, that is a ValueError.

        ``difference`` is a solution's ω less the best one's. ``difference_low`` and
        ``difference_high`` are its 95% interval, from leaving out each item in turn. ``level`` is
        true where the interval reaches zero, so that ω cannot tell the solution from the best.

    See Also
    --------
    score : One solution's index.
    rank_rotations : Make the solutions too.

    Examples
    --------
    >>> clear = [[0.7, 0.0], [0.6, 0.1], [0.0, 0.7], [0.1, 0.6]]
    >>> mixed = np.array(clear) @ [[0.8, 0.6], [-0.6, 0.8]]
    >>> list(rank({"mixed": mixed, "clear": clear}, priors.from_groups(list("aabb"))).index)
    ['clear', 'mixed']
    """
    prior, h = priors.as_frame(prior), check_h(h)
    rows: dict[Any, dict[str, Any]] = {}
    scored: dict[Any, Solution] = {}
    changes: dict[Any, pd.Series] = {}
    for name, solution in _read_each(solutions, read_options(options)):
        if name in rows:
            raise InputError(f"Two solutions are called {name!r}. Give each its own name.")
        try:
            if isinstance(solution, Exception):
                raise solution
            rows[name], changes[name] = _row(solution, prior, h, key)
            scored[name] = solution
        except (ValueError, OSError) as error:
            rows[name] = {"error": str(error)}

    failures = [f"{name}: {row['error']}" for name, row in rows.items() if row["error"]]
    if not scored:
        shown, rest = failures[:_MOST_FAILURES], len(failures) - _MOST_FAILURES
        more = [f"And {rest} more."] if rest > 0 else []
        raise InputError("\n".join(["There is no solution that can be scored.", *shown, *more]))
    for failure in failures:
        warn(f"Not scored: {failure}")
    _warn_if_unlike(scored, prior)
    _warn_if_circular(scored)
    table = pd.DataFrame(list(rows.values()), index=pd.Index(list(rows), name="name"))
    table = table[list(rows[next(iter(scored))])].astype({"n_items": "Int64", "n_factors": "Int64"})
    return _with_differences(table.sort_values("omega", ascending=False, kind="stable"), changes)


def _read_each(solutions: Any, options: ReadOptions) -> Iterator[tuple[Any, Solution | Exception]]:
    if isinstance(solutions, Mapping):
        named = list(solutions.items())
    else:
        sources = solutions if isinstance(solutions, list | tuple) else [solutions]
        named = [
            (os.fspath(source) if isinstance(source, str | os.PathLike) else str(place), source)
            for place, source in enumerate(sources)
        ]
    if options.phi is not None and len(named) > 1:
        raise InputError("phi goes with one solution. For several, use Solution or NAME_phi.csv.")
    for name, source in named:
        found: Mapping[str, Solution | Exception]
        try:
            found = {"": source} if isinstance(source, Exception) else read_all(source, options)
        except (ValueError, OSError) as error:
            found = {"": error}
        for part, solution in found.items():
            yield (f"{name}: {part}" if len(found) > 1 else name), solution


def _row(
    solution: Solution, prior: pd.DataFrame, h: float, key: Any
) -> tuple[dict[str, Any], pd.Series]:
    """Return a solution's row of the ranking, and the change in its ω without each item."""
    index = Index(prior_for(solution, prior, subset=True), h)
    solution.warn_of_heywood_cases()
    result = index.score(solution.structure)
    row = asdict(result)
    row["n_items"], row["n_factors"] = solution.pattern.shape
    row["oblique"] = solution.phi is not None
    row["complexity"] = compare.complexity(solution).mean()
    if key is not None:
        row["key_agreement"] = compare.key_agreement(solution, _key_for(solution, key))
    jackknife = Jackknife(index, len(solution.pattern))
    changes = pd.Series(jackknife.changes(solution.structure, result), _items(solution, prior))
    return {**row, "error": None}, changes[jackknife.covered]


def _with_differences(table: pd.DataFrame, changes: dict[Any, pd.Series]) -> pd.DataFrame:
    """Add to a sorted ranking each solution's difference from the first, with its interval."""
    best, *others = table.index
    margins = [margin(changes[n], changes[best]) if n in changes else np.nan for n in others]
    difference = table["omega"] - table["omega"].iloc[0]
    low, high = (difference + side * np.array([0.0, *margins]) for side in (-1, 1))
    return table.assign(
        difference=difference, difference_low=low, difference_high=high, level=high >= 0
    )


def _identities(items: list[str], known: Iterable[Any]) -> list[str]:
    """Return what each item's name shares with its spelling among the known names."""
    return [name_identity(name) for name in lengthened(items, [str(name) for name in known])]


def _items(solution: Solution, prior: pd.DataFrame) -> list[int]:
    """Return the places in the prior of a scored solution's items."""
    items, size = solution.items, len(solution.pattern)
    if items and size < len(prior):
        places = {name_identity(name): place for place, name in enumerate(prior.index)}
        return [places[name] for name in _identities(items, prior.index)]
    return match(
        items, names_of(prior.index, "the prior"), (size, size), ("a solution", "the prior")
    )


def _key_for(solution: Solution, key: Any) -> Any:
    """Drop from a named key the items that a solution leaves out."""
    if not isinstance(key, Mapping | pd.Series):
        return key
    items = set(_identities(solution.items or [], key.keys()))
    return {name: scale for name, scale in key.items() if name_identity(name) in items} or key


def _warn_if_circular(solutions: dict[Any, Solution]) -> None:
    if assisted := [name for name, solution in solutions.items() if solution.wording_weight]:
        warn(
            f"A prior assisted the extraction of {listing(assisted, most=6)}, so ω against that "
            "prior is circular: it is no evidence that the data agree with the wording, and no "
            "ground for preferring an assisted solution to one from the data alone."
        )


def _warn_if_unlike(solutions: dict[Any, Solution], prior: pd.DataFrame) -> None:
    """Warn of each way in which solutions differ from the first."""

    def common(solution: Solution) -> pd.DataFrame:
        names = _items(solution, prior)
        return pd.DataFrame(solution.common, names, names)

    (first_name, first), *others = solutions.items()
    reference = common(first)
    unlike: dict[str, list[Any]] = {}
    for name, solution in others:
        own = common(solution)
        if set(own.index) != set(reference.index):
            unlike.setdefault("in their items", []).append(name)
        elif solution.pattern.shape[1] != first.pattern.shape[1]:
            unlike.setdefault("in their number of factors", []).append(name)
        elif (own - reference).abs().max(axis=None) > _SAME_MODEL:
            unlike.setdefault("in the model (correlations) that they reproduce", []).append(name)
    for way, names in unlike.items():
        warn(
            f"Solutions differ {way}: {listing(names, most=6)} against {first_name}. Their ω is "
            "not like for like, since more than the rotation differs."
        )
