"""Scoring and ranking any library's solutions. Nothing here depends on the optimiser."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from .. import priors
from ..core.arrays import Array
from ..core.encoder_names import encoder_of
from ..core.errors import InputError, check_choice, each_warning_once, listing, warn
from ..core.index import Index, check_h
from ..core.inputs import DataLike, KeyLike, PriorLike, SolutionLike
from ..core.keywords import with_flag_names
from ..core.labels import match, name_identity, names_of
from ..core.solution import Score, Solution
from ..core.spelling import respelled
from ..plugin import ReadOptions, as_solution, rotations
from ..plugin.reading import READ_KEYWORDS, read_all, read_options
from ..priors.matrix import matched
from . import compare
from .coherence import Coherence, likeness
from .item_correlations import correlation_frame, correlations_for, identities
from .jackknife import Jackknife, margin

ORDERS = ("omega", "coherence")
# Common parts that differ by more than this come from different models, not from rounding.
_SAME_MODEL = 0.03
# An error gives the reasons of no more solutions than this.
_MOST_FAILURES = 3


@with_flag_names(READ_KEYWORDS)
def score(
    solution: SolutionLike,
    prior: PriorLike,
    h: float = 0.5,
    *,
    correlations: DataLike | None = None,
    **options: Any,
) -> Score:
    """Return ω, τ, θ and the coherence of a solution against a prior.

    An oblique solution's ω is that of its item–factor correlations, loadings · Φ. Its coherence
    gives each item to the factor of its largest loading.

    Parameters
    ----------
    solution : array, DataFrame, Solution, fitted model or path
    prior : array, DataFrame, item texts or path
    h : float
        The weight of τ in ω = τ^h · θ^(1 − h).
    correlations : responses, correlation matrix or path of a matrix, optional
        These count in the coherence as much as the prior does. They do not change ω.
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
    # Rows that a file lacks may have been lost, and not left out.
    is_file = isinstance(solution, str | os.PathLike)
    solution = as_solution(solution, **vars(read_options(options)))
    prior = priors.as_prior(prior)
    values, matrix = prior_for(solution, prior, is_file), None
    if correlations is not None:
        frame = priors.as_frame(prior)
        matrix = correlations_for(solution, correlation_frame(correlations, frame), frame)
    solution.warn_of_heywood_cases()
    result = Index(values, h).score(solution.structure).with_encoder(encoder_of(prior))
    coherence = Coherence(solution, likeness(values, matrix))
    return result.with_coherence(coherence.value, coherence.by_factor())


def prior_for(solution: Solution, prior: Any, say_lacking: bool = False) -> Array:
    """Return the prior of a solution's items. A model that chose them names those that it lacks."""
    return prior_and_encoder(solution, prior, say_lacking)[0]


def prior_and_encoder(
    solution: Solution, prior: Any, say_lacking: bool = False
) -> tuple[Array, str | None]:
    """Return `prior_for`, and the encoder behind it."""
    values, _, source = matched(prior, solution.items, len(solution.pattern), "the loadings")
    if (say_lacking or solution.selects_items) and len(values) < len(source):
        whole = priors.as_frame(source)
        warn(
            f"A solution lacks {listing(whole.index.delete(_items(solution, whole)))}, so its ω "
            "covers only its own items, and is not like for like with one that covers all."
        )
    return values, encoder_of(source)


@with_flag_names(READ_KEYWORDS)
def rank(
    solutions: Any,
    prior: PriorLike,
    h: float = 0.5,
    *,
    key: KeyLike | None = None,
    by: str = "omega",
    correlations: DataLike | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Rank solutions by ω or by coherence against one prior, best first.

    A warning says when they are not like for like, and when ω is circular because a prior
    assisted a solution's extraction.

    Parameters
    ----------
    solutions : mapping from name to solution, list of solutions, or path
        A file with several solutions gives a row for each.
    prior, h, correlations, **options
        As for `score`.
    key : mapping or Series, optional
        Each item's scale, for the column ``key_agreement``.
    by : {"omega", "coherence"}
        The order. Coherence is the better guide to a questionnaire's scales, and can compare
        solutions with different numbers of factors.

    Returns
    -------
    DataFrame
        By name: ``omega``, ``tau``, ``theta``, ``n_items``, ``n_factors``, ``oblique``, the mean
        item ``complexity``, and ``error``. A solution that cannot be scored comes last, with NaN
        and the reason in ``error``. If none can, that is a ValueError.

        ``difference`` is a solution's ω or coherence, as ``by`` says, less the best one's.
        ``difference_low`` and ``difference_high`` are its 95% interval, from leaving out each item
        in turn. ``level`` is true where the interval reaches zero, so that the two are tied.

        ``coherence`` is NaN for a single factor. ``saw_prior`` is true where a prior shaped the
        extraction or the rotation, so that the solution's agreement with it is no evidence.
        ``encoder`` is the one behind the prior, where that is known.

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
    check_choice("by", by, ORDERS)
    matrix = correlation_frame(correlations, prior)
    rows: dict[Any, dict[str, Any]] = {}
    scored: dict[Any, Solution] = {}
    changes: dict[Any, pd.Series] = {}
    with each_warning_once():
        for name, solution in _read_each(solutions, read_options(options)):
            if name in rows:
                raise InputError(f"Two solutions are called {name!r}. Give each its own name.")
            try:
                if isinstance(solution, Exception):
                    raise solution
                rows[name], changes[name] = _row(solution, prior, matrix, h, key, by)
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
    _warn_if_unlike(scored, prior, by)
    _warn_if_circular(scored)
    if by == "coherence" and (single := [n for n in scored if rows[n]["n_factors"] == 1]):
        warn(
            f"A single factor has no coherence, so the last place of {listing(single)} says "
            "nothing against it. To ask whether the items are one scale, use parallel analysis."
        )
    table = pd.DataFrame(list(rows.values()), index=pd.Index(list(rows), name="name"))
    table = table[list(rows[next(iter(scored))])].astype({"n_items": "Int64", "n_factors": "Int64"})
    # A single factor has no coherence, but goes before a solution that could not be scored.
    table = table.sort_values(list(dict.fromkeys([by, "omega"])), ascending=False, kind="stable")
    coherence = table.pop("coherence")
    return _with_differences(table, table.get(by, coherence), changes).assign(
        coherence=coherence,
        saw_prior=[name in scored and _saw_prior(scored[name]) for name in table.index],
        encoder=encoder_of(prior),
    )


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
            with respelled("{usual}, ranking this file alone", *(["phi"] if named[1:] else [])):
                found = {"": source} if isinstance(source, Exception) else read_all(source, options)
        except (ValueError, OSError) as error:
            found = {"": error}
        for part, solution in found.items():
            yield (f"{name}: {part}" if len(found) > 1 else name), solution


def _row(
    solution: Solution, prior: pd.DataFrame, correlations: Any, h: float, key: Any, by: str
) -> tuple[dict[str, Any], pd.Series]:
    """Return a solution's row of the ranking, and the change in ``by`` without each item."""
    values = prior_for(solution, prior, say_lacking=True)
    index = Index(values, h)
    solution.warn_of_heywood_cases()
    result = index.score(solution.structure)
    row = asdict(result)
    row["n_items"], row["n_factors"] = solution.pattern.shape
    row["oblique"] = solution.phi is not None
    row["complexity"] = compare.complexity(solution).mean()
    if key is not None:
        row["key_agreement"] = compare.key_agreement(solution, _key_for(solution, key))
    alike = likeness(values, correlations_for(solution, correlations, prior))
    coherence = Coherence(solution, alike)
    row |= {"error": None, "coherence": coherence.value}
    if by == "coherence":
        return row, pd.Series(coherence.changes(), _items(solution, prior))
    jackknife = Jackknife(index, len(solution.pattern))
    changes = pd.Series(jackknife.changes(solution.structure, result), _items(solution, prior))
    return row, changes[jackknife.covered]


def _with_differences(
    table: pd.DataFrame, values: pd.Series, changes: dict[Any, pd.Series]
) -> pd.DataFrame:
    """Add to a sorted ranking each solution's difference from the first, with its interval."""
    best, *others = table.index
    margins = [margin(changes[n], changes[best]) if n in changes else np.nan for n in others]
    difference = values - values.iloc[0]
    low, high = (difference + side * np.array([0.0, *margins]) for side in (-1, 1))
    return table.assign(
        difference=difference, difference_low=low, difference_high=high, level=high >= 0
    )


def _saw_prior(solution: Solution) -> bool:
    method = rotations().get(str(solution.method).lower())
    return bool(solution.wording_weight or (method and method.uses_prior))


def _items(solution: Solution, prior: pd.DataFrame) -> list[int]:
    """Return the places in the prior of a scored solution's items."""
    names, sizes = names_of(prior.index, "the prior"), (len(solution.pattern), len(prior))
    return match(solution.items, names, sizes, ("a solution", "the prior"), spare=True)


def _key_for(solution: Solution, key: Any) -> Any:
    """Drop from a named key the items that a solution leaves out."""
    if not isinstance(key, Mapping | pd.Series):
        return key
    items = set(identities(solution.items or [], key.keys()))
    return {name: scale for name, scale in key.items() if name_identity(name) in items} or key


def _warn_if_circular(solutions: dict[Any, Solution]) -> None:
    if assisted := [name for name, solution in solutions.items() if solution.wording_weight]:
        warn(
            f"A prior assisted the extraction of {listing(assisted, most=6)}, so ω against that "
            "prior is circular: it is no evidence that the data agree with the wording, and no "
            "ground for preferring an assisted solution to one from the data alone. The same goes "
            "for coherence."
        )


def _warn_if_unlike(solutions: dict[Any, Solution], prior: pd.DataFrame, by: str) -> None:
    """Warn of each way in which solutions differ from the first, if it matters to the order."""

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
        elif by == "coherence":
            continue
        elif solution.pattern.shape[1] != first.pattern.shape[1]:
            unlike.setdefault("in their number of factors", []).append(name)
        elif (own - reference).abs().max(axis=None) > _SAME_MODEL:
            unlike.setdefault("in the model (correlations) that they reproduce", []).append(name)
    for way, names in unlike.items():
        warn(
            f"Solutions differ {way}: {listing(names, most=6)} against {first_name}. Their "
            f"{'ω' if by == 'omega' else by} is not like for like, since more than the rotation "
            f"differs.{' Coherence can compare them.' * ('items' not in way)}"
        )
