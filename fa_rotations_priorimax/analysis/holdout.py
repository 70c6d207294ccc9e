"""Keeping some respondents back from an exploration, to confirm its solution."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Real

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError, warn
from ..core.seeds import generator
from ..core.solution import Solution
from ..core.spelling import spelled
from ..files.study import Study
from ..pipeline.settings import Settings
from .confirmation import Confirmation
from .confirming import confirmed


def held_out_rows(study: Study, share: object, settings: Settings) -> Array:
    """Draw the confirming rows. They depend on the seed and on who is who, and on no answer."""
    if isinstance(share, bool) or not isinstance(share, Real) or not 0 < float(share) < 1:
        raise InputError(
            f"holdout is the share of the rows that confirm, such as 0.5; got {share!r}.", "holdout"
        )
    if study.respondents is None:
        raise InputError(
            "holdout needs the responses themselves, not their correlations.", "holdout"
        )
    people = study.respondents.people
    n_people = int(people.max()) + 1
    held = (generator(settings.seed).permutation(n_people) < round(float(share) * n_people))[people]
    if held.all():
        raise InputError(_too_few(0, len(held), study, "explore"), "holdout")
    return np.asarray(held)


@contextmanager
def exploring(study: Study, held: Array | None, settings: Settings) -> Iterator[None]:
    """Name the holdout as the cause, if it leaves too few rows for what is done here."""
    if held is None or (n_rows := _n_usable(study, settings.rows)) > study.table.shape[1]:
        yield
        return
    cause = _too_few(n_rows, len(held), study, "explore")
    try:
        yield
    except InputError as error:
        raise InputError(f"{cause} {error}", "holdout") from error
    warn(cause)


def can_confirm(n_held: int, n_rows: int, study: Study) -> bool:
    """Whether there are more confirming rows than items. Warn if not."""
    if n_held <= study.table.shape[1]:
        warn(f"The solution cannot be confirmed. {_too_few(n_held, n_rows, study, 'confirm')}")
    return n_held > study.table.shape[1]


def confirmed_in(
    whole: Study, held: Array, settings: Settings, solution: Solution
) -> Confirmation | None:
    """Confirm a solution. One that cannot be fitted gets a warning, and the exploration stands."""
    study = whole.take(held)
    if not can_confirm(_n_usable(study, "complete"), len(held), study):
        return None
    try:
        return confirmed(study, settings, solution)
    except InputError as error:
        warn(f"The solution was not confirmed in the rows that were held out. {error}")
        return None


def _n_usable(study: Study, rows: str) -> int:
    return len(study.table) if rows == "pairwise" else int(study.table.notna().all(axis=1).sum())


def _too_few(n_left: int, n_rows: int, study: Study, job: str) -> str:
    return (
        f"The holdout leaves too few rows to {job}: {n_left:,} usable ones of {n_rows:,}, for "
        f"{study.table.shape[1]} items. Give {spelled('holdout')} a "
        f"{'smaller' if job == 'explore' else 'larger'} share, or leave it out."
    )
