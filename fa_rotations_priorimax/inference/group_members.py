"""Which rows stand for each group, and why a group cannot be compared."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..core.arrays import Array
from ..core.errors import InputError, listing
from ..core.spelling import spelled
from ..pipeline.fitting import correlations_of, extracted
from ..pipeline.settings import Settings

LEAST_ROWS, MOST_GROUPS = 20, 12
_LEAST_PAIRS = 3


def members(
    responses: pd.DataFrame,
    groups: pd.Series,
    people: Array,
    settings: Settings,
    all_groups: Sequence[str],
) -> tuple[dict[str, Array], dict[str, str]]:
    """Return the usable rows of each group that can be fitted, and the reason for each other."""
    given = responses.notna().to_numpy()
    usable = given.any(axis=1) if settings.rows == "pairwise" else given.all(axis=1)
    labels = pd.Series(groups.array).dropna()
    every = {str(name): own.index.to_numpy() for name, own in labels.groupby(labels, observed=True)}
    every |= {name: np.arange(0) for name in map(str, all_groups) if name not in every}
    rows = {name: own[usable[own]] for name, own in every.items()}
    n_large = sum(len(own) >= LEAST_ROWS for own in rows.values())
    left_out = {}
    for name, own in rows.items() if n_large <= MOST_GROUPS else ():
        reason = _too_few(responses.iloc[every[name]], len(own), settings)
        if reason := reason or _unfit(responses.iloc[own], people[own], settings):
            left_out[name] = reason
    reasons = [f" {name} is left out: {why.rstrip('.')}." for name, why in left_out.items()]
    if not 2 <= n_large <= MOST_GROUPS:
        sizes = listing((f"{name} ({len(own):,})" for name, own in rows.items()), 2 * MOST_GROUPS)
        raise InputError(
            f"The column {groups.name} must have 2 to {MOST_GROUPS} groups of at least "
            f"{LEAST_ROWS} usable rows, but has {n_large}. Its groups, with their usable rows: "
            f"{sizes or 'none'}.{''.join(reasons) if len(rows) <= MOST_GROUPS else ''} Merge "
            "groups, or name another column.",
            "group",
        )
    if len(left_out) == len(rows):
        raise InputError(f"No group of {groups.name} could be fitted.{''.join(reasons)}", "group")
    return {name: own for name, own in rows.items() if name not in left_out}, left_out


def _too_few(answers: pd.DataFrame, n_usable: int, settings: Settings) -> str:
    """Say why a group has too few answers, and what would help; or nothing, if it has enough."""
    if not len(answers):
        return "all its rows were held out"
    given = answers.notna().to_numpy(float)
    never = [str(item) for item in answers.columns[~given.any(axis=0)]]
    few = f"it has only {n_usable} usable row{'' if n_usable == 1 else 's'}"
    if given.any(axis=1).sum() < LEAST_ROWS:
        return f"{few}, and needs {LEAST_ROWS}"
    if n_usable >= LEAST_ROWS and not never:
        return ""
    asked = given[:, given.any(axis=0)]
    lists = [",".join(never)] if never and "," not in "".join(never) else never
    remedies = [spelled("drop", [items]) for items in lists]
    if settings.rows != "pairwise" and asked.all(axis=1).sum() < LEAST_ROWS:
        remedies.append(spelled("rows", True))
    cause = f"{few}, as {len(answers) - n_usable:,} have a blank, and needs {LEAST_ROWS}"
    if never:
        cause = f"none of its {len(answers):,} rows answers {listing(never)}"
    if (asked.T @ asked).min() < _LEAST_PAIRS:
        return f"{cause}; some items are hardly ever answered together"
    return f"{cause}. To compare it, use {' and '.join(remedies)}"


def _unfit(answers: pd.DataFrame, people: Array, settings: Settings) -> str:
    """Say why a group's usable rows cannot be fitted; or nothing, if they can."""
    if (count := len(np.unique(people))) < LEAST_ROWS:
        return f"its {len(people):,} usable rows are from fewer than {LEAST_ROWS} people ({count})"
    try:
        extracted(correlations_of(answers, settings, False), settings)
    except InputError as error:
        return f"it could not be fitted. {error}"
    return ""
