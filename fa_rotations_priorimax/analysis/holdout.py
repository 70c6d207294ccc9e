"""Keeping some respondents back from an exploration, to confirm its solution."""

from __future__ import annotations

from dataclasses import replace
from numbers import Real

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError, require, warn
from ..core.seeds import generator
from ..core.solution import Solution
from ..files.study import Study
from ..pipeline.settings import Settings
from .confirmation import Confirmation
from .confirming import confirmed


def held_out_rows(study: Study, share: object, settings: Settings) -> Array:
    """Draw the confirming rows. They depend on the seed and the number of rows, and on no item."""
    if isinstance(share, bool) or not isinstance(share, Real) or not 0 < float(share) < 1:
        raise InputError(
            f"holdout is the share of the rows that confirm, such as 0.5; got {share!r}.", "holdout"
        )
    if study.is_correlation:
        raise InputError(
            "holdout needs the responses themselves, not their correlations.", "holdout"
        )
    require("semopy", "semopy")
    n_rows = len(study.table)
    return generator(settings.seed).permutation(n_rows) < round(float(share) * n_rows)


def some_rows(study: Study, chosen: Array) -> Study:
    """Return a study of the chosen respondents."""
    who = study.respondents
    if who is not None:
        ids, groups = (None if own is None else own[chosen] for own in (who.ids, who.groups))
        who = replace(who, index=who.index[chosen], ids=ids, groups=groups)
    return replace(study, table=study.table[np.asarray(chosen)], respondents=who)


def confirmed_in(study: Study, settings: Settings, solution: Solution) -> Confirmation | None:
    """Confirm a solution. One that cannot be fitted gets a warning, and the exploration stands."""
    try:
        return confirmed(study, settings, solution)
    except InputError as error:
        warn(f"The solution was not confirmed in the rows that were held out. {error}")
        return None
