"""Ranking the rotations of one extraction."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .. import priors
from ..core.arrays import as_pandas
from ..core.errors import check_choice, quiet, warn
from ..core.inputs import DataLike, KeyLike, PriorLike
from ..core.keywords import with_flag_names
from ..core.labels import names_of
from ..core.parallel import progress_bar
from ..core.solution import Solution
from ..core.spelling import respelled
from ..extraction import Correlations
from ..pipeline.alternatives import (
    applicable,
    attempt,
    rival_settings,
    sees_key,
    twins,
    usual_rival,
)
from ..pipeline.fitting import Fitted, correlations_of, extracted
from ..pipeline.settings import KEYWORDS_FOR_NUMBERS, Settings
from ..plugin import as_solution, find_rotation, rotations
from ..priors.matrix import for_items
from ..scoring import compare
from ..scoring.item_correlations import correlation_frame, correlations_for
from ..scoring.scorer import ORDERS, rank
from ..scoring.scorer import _key_for as key_for

UNROTATED = "unrotated"

_OF_BOTH_KINDS = ("promax", "oblimin", "priorimax", "priorimax_simple", "target")
_RIVALS = {
    False: ("varimax", "quartimax", "equamax", *_OF_BOTH_KINDS),
    True: ("equamax_obl", "geomin_obl", *_OF_BOTH_KINDS),
}

# A rotation is far from the usual one below this congruence, or this much lower on the key.
_FAR_CONGRUENCE = 0.85
_FAR_AGREEMENT = 0.08

Solutions = Mapping[str, Solution | ValueError]


@with_flag_names({n: kind for n, kind in KEYWORDS_FOR_NUMBERS.items() if "rotation" not in n})
def rank_rotations(
    data: DataLike,
    prior: PriorLike,
    n_factors: int | str | None = None,
    *,
    methods: Iterable[str] | None = None,
    h: float = 0.5,
    key: KeyLike | None = None,
    by: str = "omega",
    correlations: DataLike | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Extract once, apply every registered rotation, and `rank` the results.

    Priorimax maximises ω, so its first place is no evidence that it is the best solution.

    Parameters
    ----------
    data : responses, correlation matrix, Solution, fitted model or path of loadings
        Wrap a bare table of loadings in `Solution`; otherwise it is taken for responses.
    prior, h, by
        As for `rank`.
    correlations : optional
        As for `rank`. The default is the correlations of ``data``, unless that is a solution.
    n_factors : int or "coherence", optional
        For responses or correlations. The default comes from parallel analysis.
    methods : iterable of str, optional
        Only these rotations. Each then has its own row, even if two give the same solution.
    key : mapping or Series, optional
        Each item's scale. If there are as many scales as factors, an oblique target rotation to
        the key is ranked too.
    **options
        Settings of `analyse`, such as ``correlation="polychoric"`` or ``oblique=True``. An option
        of a rotation goes to the rotations that have it.

    Returns
    -------
    DataFrame
        As from `rank`. A solution is listed once, and ``same_as`` names the other rotations that
        gave it. With a key, ``saw_key`` marks the target rotation, whose agreement with that key
        is no achievement.

    See Also
    --------
    rank : Rank solutions that you already have.

    Examples
    --------
    >>> from fa_rotations_priorimax.datasets import load_demo
    >>> demo = load_demo()
    >>> table = rank_rotations(demo.responses, demo.items["text"], 3, methods=["varimax"])
    >>> list(table.index)
    ['varimax', 'unrotated']
    """
    settings = Settings.of(n_factors=n_factors, h=h, **options)
    settings.warn_if_for_files()
    whole = priors.as_frame(priors.as_prior(prior, settings.encoder, settings.centre))
    data, by = as_pandas(data), check_choice("by", by, ORDERS)
    given = correlations = correlation_frame(correlations, whole)
    if isinstance(data, np.ndarray | pd.DataFrame | list | Correlations):
        own = correlations_of(data, settings)
        prior = for_items(whole, names_of(own.matrix.index, "the data"), len(own.matrix))
        unrotated = extracted(own, settings, prior)[0]
        correlations = own if correlations is None else correlations
    else:
        unrotated = as_solution(data)
        prior = for_items(whole, unrotated.items, len(unrotated.pattern), "the loadings")
    correlations_for(unrotated, given, whole)  # Refused if their order is in doubt.
    if key is not None:
        frame = unrotated.to_frame()
        scales = pd.Series(compare.scales_of(key_for(unrotated, key), frame), frame.index)
        key = scales = scales.replace("", None)
        if methods is None and scales.nunique() != frame.shape[1]:
            warn(
                f"Target rotation is left out, as the key has {scales.nunique()} scales and the "
                f"solution {frame.shape[1]} factors. Extract one factor for each scale to rank it."
            )

    names = applicable(rotations(), unrotated, prior, key) if methods is None else methods
    solutions: dict[str, Solution | ValueError] = {unrotated.method or UNROTATED: unrotated}
    for name in [names] if isinstance(names, str) else names:
        try:
            with respelled("the rotation {value}", "rotation"):
                solutions[name] = attempt(unrotated, _settings_for(name, settings), prior, key)
        except ValueError as unknown:
            solutions[name] = unknown
    return ranked(solutions, prior, h, key, merge=methods is None, by=by, correlations=correlations)


def rival_solutions(fitted: Fitted, settings: Settings, prior: Any, key: Any) -> Solutions:
    """Return the chosen solution, then the usual rotations, which are oblique if it is."""
    chosen, oblique = fitted.solution, fitted.solution.phi is not None
    solutions: dict[str, Solution | ValueError] = {chosen.method or UNROTATED: chosen}
    solutions.setdefault(UNROTATED, fitted.unrotated)
    names = [n for n in applicable(_RIVALS[oblique], chosen, prior, key) if n not in solutions]
    with progress_bar(len(names), "other rotations") as bar, quiet():
        for name in names:
            rival = rival_settings(settings, name, oblique)
            solutions[name] = attempt(fitted.unrotated, rival, prior, key)
            bar.update()
    return solutions


def ranked(
    solutions: Solutions, prior: Any, h: float, key: Any, merge: bool = True, **ordering: Any
) -> pd.DataFrame:
    """Rank rotations by name, listing each distinct solution once if ``merge`` is set."""
    same = twins(solutions) if merge else {name: [] for name in solutions}
    table = rank({name: solutions[name] for name in same}, prior, h, key=key, **ordering)
    table["same_as"] = [", ".join(same[name]) or None for name in table.index]
    if key is not None:
        known = rotations()
        table["saw_key"] = [name in known and sees_key(name) for name in table.index]
    return table


def advice(chosen: Solution, solutions: Solutions, key: Any) -> list[str]:
    """Say where a rotation departs far from the key or from the usual rotation."""
    rival, name, lines = usual_rival(chosen), chosen.method, []
    usual = solutions[rival]
    if name is None or isinstance(usual, ValueError):
        return []
    if key is not None:
        own, other = (compare.key_agreement(solution, key) for solution in (chosen, usual))
        if own < other - _FAR_AGREEMENT:
            lines.append(
                f"{name} departs from the key: it puts {own:.0%} of the items on their scale's "
                f"{chosen.noun}, and {rival} puts {other:.0%}."
            )
    least = compare.congruence(chosen, usual).min()
    if least < _FAR_CONGRUENCE and find_rotation(name).uses_prior:
        lines.append(
            f"{name} departs far from {rival}: one {chosen.noun}'s congruence is {least:.2f}."
        )
    if lines and name == "priorimax":
        lines.append(
            "Try --rotation priorimax_simple, or the default of `priorimax analyse`. Both seek "
            "simple structure."
        )
    return lines


def _settings_for(name: str, settings: Settings) -> Settings:
    """Hand one rotation those of the user's options that it has."""
    method = find_rotation(name)
    oblique = sees_key(name) if settings.oblique is None else settings.oblique
    own = {n: value for n, value in settings.rotation_options().items() if method.accepts(n)}
    own.pop("oblique", None)
    return replace(rival_settings(settings, name, oblique), rotation_kwargs=own)
