"""How an item was answered, in a form that holds nobody's own answers."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...files.surveys.ends import MOST_STEPS, OBSERVED


@dataclass(frozen=True)
class Distribution:
    """An item's answers.

    Attributes
    ----------
    n : int
        How many answered it.
    mean, sd : float
    ends : list of float
        Those of its answer scale.
    counts : dict
        How many gave each answer. Empty for measurements, such as a slider's.
    """

    n: int
    mean: float
    sd: float
    ends: list[float]
    counts: dict[str, int]

    @classmethod
    def of(cls, answers: pd.Series, ends: pd.Series) -> Distribution:
        """Return that of a column, given its row of `Study.ends`."""
        given = answers.to_numpy(float)
        given = given[~np.isnan(given)]
        values, counts = np.unique(given, return_counts=True)
        has_steps = len(values) <= (1 if ends["source"] == OBSERVED else 2) * MOST_STEPS
        return cls(
            len(given),
            _rounded(given.mean()),
            _rounded(given.std()),
            [_rounded(ends["lowest"]), _rounded(ends["highest"])],
            {f"{v:g}": int(n) for v, n in zip(values, counts, strict=True)} if has_steps else {},
        )

    @classmethod
    def parsed(cls, stored: dict[str, Any]) -> Distribution:
        """Return a stored one. Damage raises ValueError or TypeError."""
        found = cls(**stored)
        low, high = found.ends
        numbers = np.array([found.n, found.sd, high - low, *found.counts.values()], float)
        values = [found.mean, *map(float, found.counts)]
        is_whole = not found.counts or sum(found.counts.values()) == found.n
        if not (found.n > 0 and (numbers >= 0).all() and np.isfinite(values).all() and is_whole):
            raise ValueError("the answers")
        return found

    @property
    def at_top(self) -> float:
        """How many gave the highest answer; NaN for measurements."""
        return self.counts.get(f"{self.ends[1]:g}", 0) if self.counts else np.nan

    @property
    def strays(self) -> list[float]:
        """The values that lie off the answer scale."""
        return [v for v in map(float, self.counts) if not self.ends[0] <= v <= self.ends[1]]

    def is_same(self, other: Distribution) -> bool:
        """Whether two columns hold the same answers, as they are or turned round."""
        if self.counts and other.counts:
            own, theirs = (list(side.counts.values()) for side in (self, other))
            return own in (theirs, theirs[::-1])
        return (self.n, self.sd) == (other.n, other.sd)


def _rounded(value: float) -> float:
    return float(f"{value:.5g}") + 0.0
