"""The rules that the factors must match the scoring key, and the baseline's factors."""

from __future__ import annotations

from typing import Any

import pandas as pd

from ...core.errors import InputError
from ...scoring import compare
from ..state.baseline import UPDATE, Baseline
from ..state.context import Context
from .declaration import (
    AT_LEAST,
    Finding,
    largest_changes,
    rule,
)


@rule("min_key_agreement", AT_LEAST, replaces_defaults=True, on_rotation=True)
def min_key_agreement(context: Context) -> Finding:
    """The share of items on their scale's factor."""
    return key_agreement_of(context.solution, context.measurement.instrument.key)


def key_agreement_of(solution: Any, key: Any) -> Finding:
    """The key agreement of any solution."""
    if key is None:
        raise InputError("min_key_agreement needs a scoring key: a column 'scale' in the items.")
    agrees = compare.key_table(solution, key)["agrees"]
    words = f"{agrees.mean():.3f} ({agrees.sum()} of {len(agrees)} items on their scale's factor)"
    return Finding(agrees.mean(), words, lambda: agrees.index[~agrees])


@rule("min_congruence", AT_LEAST, baseline=1, replaces_defaults=True, on_rotation=True)
def min_congruence(context: Context) -> Finding:
    """Tucker's congruence of the factor that matches the baseline worst."""
    return congruence_of(*shared_loadings(context.today, context.baseline))


def congruence_of(loadings: pd.DataFrame, reference: pd.DataFrame) -> Finding:
    """The least congruence of any two sets of loadings."""
    congruences = compare.congruence(loadings, reference)
    worst = int(congruences.argmin())
    change = (compare.align(reference, loadings) - loadings).pow(2).sum(axis=1).pow(0.5)
    words = f"the congruence of factor {worst + 1} is {congruences[worst]:.3f}"
    # Stored loadings are rounded, which alone must not fail a limit of 1.
    return Finding(round(congruences[worst], 4), words, lambda: largest_changes(change))


def shared_loadings(today: Baseline, baseline: Baseline) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return both sets of loadings on the items that both have."""
    shared = [name for name in today.items if name in baseline.items]
    if len(shared) <= today.settings["factors"]:
        raise InputError(
            f"Only {len(shared)} items are also in the baseline, too few to compare factors. Run "
            f"{UPDATE}."
        )
    return today.loadings().loc[shared], baseline.loadings().loc[shared]
