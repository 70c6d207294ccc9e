"""What is said of respondents who have several rows."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ..core.arrays import Array
from ..core.spelling import spelled
from ..files.study import Study


def repeated_people(study: Study) -> Array | None:
    """Return each row's person, or None if nobody has two rows."""
    people = None if study.respondents is None else study.respondents.people
    return None if people is None or people.max(initial=-1) + 1 == len(people) else people


def respondents(
    study: Study, n_rows: int, items: pd.Index | None = None, noun: str = "respondents"
) -> str:
    """Return "450 respondents", or "150 respondents (450 rows)", for the rows that answer most."""
    if (people := repeated_people(study)) is not None:
        answered = (study.table if items is None else study.table[items]).count(axis=1).to_numpy()
        n_people = len(np.unique(people[np.argsort(-answered, kind="stable")[:n_rows]]))
        if n_people < n_rows:
            return f"{n_people:,} {noun} ({n_rows:,} rows)"
    return f"{n_rows:,} {noun}"


def cautions(study: Study) -> Iterator[str]:
    """Say that IDs are repeated, or may be."""
    who, people = study.respondents, repeated_people(study)
    if who and who.ids is not None and people is not None:
        n_repeats = len(people) - people.max() - 1
        yield (
            f"An ID is repeated in {n_repeats:,} row{'' if n_repeats == 1 else 's'}: by "
            f"{who.ids.name}, the {len(people):,} rows are from {people.max() + 1:,} people. The "
            "tests of fit, the standard errors of a confirmation and parallel analysis take each "
            "row for a new person, and so are too sure. Merge scores by row, and not by ID."
        )
    for name in who.repeating if who else ():
        yield (
            f"The column {name} is headed as IDs but repeats, so each row was taken for a new "
            f"person. If it says who answered, name it with {spelled('id')}."
        )
