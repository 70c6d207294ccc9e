"""Correlate, extract, rotate. Every entry point takes these steps through this module."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from ..core.errors import InputError, quiet, warn
from ..core.labels import names_of
from ..core.solution import Solution
from ..correlations.estimation import given_correlations
from ..correlations.screening import looks_like_correlations
from ..extraction import Correlations, Dimensions, correlate, dimensions, extract
from ..extraction.dimensionality import suggested_count
from ..plugin import find_rotation
from ..priors.matrix import for_items
from ..rotation.driver import rotate
from ..scoring.compare import align
from ..scoring.scorer import score
from ..scoring.targets import key_target
from .counting import chosen_count, compare_counts, doubt
from .settings import COHERENCE, NO_ROTATION, Settings

AS_GIVEN = "as given"
BY_COHERENCE = "by coherence"
FROM_KEY = "the number of scales in the items file"


@dataclass(frozen=True, eq=False)
class Fitted:
    """What each step of `fit` gave. ``factors_from`` says how their number was chosen."""

    correlations: Correlations
    unrotated: Solution
    solution: Solution
    factors_from: str


def fit(
    data: Any,
    settings: Settings,
    prior: Any = None,
    key: pd.Series | None = None,
    found: Dimensions | None = None,
) -> Fitted:
    """Go from responses, a correlation matrix or `Correlations` to a rotated solution.

    ``key`` gives each item's scale. It sets the number of factors and a target rotation's
    target, where the settings do not. ``found`` holds the data's `dimensions`, if the caller has
    them already.
    """
    check_request(settings, has_prior=prior is not None)
    correlations = correlations_of(data, settings)
    if prior is not None:
        items = names_of(correlations.matrix.index, "the data")
        prior = for_items(prior, items, len(correlations.matrix))
    unrotated, factors_from = extracted(correlations, settings, prior, key, found)
    return Fitted(correlations, unrotated, rotated(unrotated, settings, prior, key), factors_from)


def unassisted(fitted: Fitted, settings: Settings, prior: Any, key: pd.Series | None) -> Fitted:
    """Fit the same model to the data alone, and match its factors to the assisted ones."""
    alone = replace(settings, assisted=False, n_factors=fitted.solution.pattern.shape[1])
    with quiet():
        plain = fit(fitted.correlations, alone, prior, key)
    return replace(plain, solution=align(plain.solution, fitted.solution))


def rotates_to_prior(settings: Settings) -> bool:
    """Whether the chosen rotation uses the prior."""
    return settings.rotation != NO_ROTATION and find_rotation(settings.rotation).uses_prior


def check_request(settings: Settings, has_prior: bool) -> None:
    """Refuse, before any work is done, an unknown rotation or a step that lacks its prior."""
    needs_prior = rotates_to_prior(settings)
    if not has_prior and (needs_prior or settings.assisted):
        step = f"The rotation {settings.rotation}" if needs_prior else "Wording-assisted extraction"
        other = "choose a rotation such as oblimin" if needs_prior else "do without it"
        raise InputError(
            f"{step} needs a prior, but there are no item texts to make one from. Give an items "
            f"file with a column 'text', or a prior; or {other}.",
            "prior",
        )


def correlations_of(data: Any, settings: Settings, is_matrix: bool | None = None) -> Correlations:
    """Return the correlations of responses, or a given matrix. They are told apart by symmetry."""
    if isinstance(data, Correlations):
        size = settings.n_observations
        return data if size is None or data.n_observations else replace(data, n_observations=size)
    if looks_like_correlations(data) if is_matrix is None else is_matrix:
        return given_correlations(data, settings.n_observations, settings.correlation != "pearson")
    if settings.n_observations is not None:
        raise InputError(
            "A sample size goes with a correlation matrix, but these are responses.", "sample_size"
        )
    return correlate(data, settings.correlation, settings.rows, correct=settings.correct)


def extracted(
    correlations: Correlations,
    settings: Settings,
    prior: Any = None,
    key: pd.Series | None = None,
    found: Dimensions | None = None,
) -> tuple[Solution, str]:
    """Return the unrotated solution, and where its number of factors came from."""
    n_factors: Any = settings.n_factors
    source = AS_GIVEN
    if n_factors == COHERENCE:
        counts = compare_counts(correlations, settings, prior, found or dimensions(correlations))
        n_factors, source = chosen_count(counts), BY_COHERENCE
        if caution := doubt(counts):
            warn(caution)
    elif n_factors is None and key is not None:
        n_factors, source = key.nunique(), FROM_KEY
    elif n_factors is None:
        n_factors, source = suggested_count(correlations, found or dimensions(correlations))
    helping = prior if settings.assisted else None
    method, preset = settings.extraction, settings.preset
    return extract(correlations, n_factors, method=method, prior=helping, preset=preset), source


def rotated(
    unrotated: Solution, settings: Settings, prior: Any = None, key: pd.Series | None = None
) -> Solution:
    """Rotate as the settings say, and score the result if there is a prior."""
    options = settings.rotation_options()
    if settings.rotation == NO_ROTATION:
        if given := [name for name, value in options.items() if value is not False]:
            raise InputError(f"{given[0]} needs a rotation, but the rotation is {NO_ROTATION!r}.")
        if prior is None:
            return unrotated
        return replace(unrotated, score=score(unrotated, prior, settings.h))

    method = find_rotation(settings.rotation)
    if settings.random_state is not None and method.accepts("random_state"):
        options.setdefault("random_state", settings.random_state)
    if method.accepts("target") and "target" not in options and key is not None:
        options["target"] = key_target(unrotated, key)
    # A scale.toml may say oblique = false beside any rotation.
    if not method.accepts("oblique") and (method.correlated or settings.oblique is False):
        options.pop("oblique", None)
    return rotate(unrotated, method, prior=prior, h=settings.h, preset=settings.preset, **options)
