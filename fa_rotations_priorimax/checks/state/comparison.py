"""A baseline and today's results, item beside item."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...core.arrays import Array
from ...core.errors import listing
from ...core.labels import scale_identity
from ..detectors.waves import Answered, Miscoding, find_miscoding
from .baseline import Baseline, reworded
from .measure import Measurement, own_correlations
from .renaming import new_names
from .scale_spec import ScaleSpec

_MOST_LISTED = 50


@dataclass(frozen=True, eq=False)
class Comparison:
    """What the rules by item look at.

    Attributes
    ----------
    then, now : Baseline
        A renamed item has today's name in both.
    renamed : dict
        Today's name for each old one.
    encoder
    false_alarm_rate : float
    measurement : Measurement, optional
        Today's, which has any responses.
    """

    then: Baseline
    now: Baseline
    renamed: dict[str, str]
    encoder: Any
    false_alarm_rate: float
    measurement: Measurement | None = None

    @cached_property
    def responses(self) -> pd.DataFrame | None:
        """Today's answers to the items that both have."""
        table = self.measurement.responses if self.measurement else None
        return None if table is None else table[self.shared]

    def without_rows(self, rows: Array) -> Comparison:
        """Return the comparison with today's correlations from the other rows alone."""
        if self.measurement is None or (table := self.responses) is None:
            return self
        found = own_correlations(table[~rows], self.measurement.pearson)
        if found is None:
            return self
        matrix = self.now.correlations.copy()
        matrix.loc[self.shared, self.shared] = found.matrix.round(3) + 0.0
        now = replace(self.now, correlations=matrix, sample_size=found.n_observations)
        return replace(self, now=now)

    @cached_property
    def comparable(self) -> list[str]:
        """The shared items, less any with a new direction, whose answers may have been recoded."""
        return [name for name in self.shared if name not in self.reverse_changed]

    @cached_property
    def miscoding(self) -> Miscoding | None:
        """The rows that seem to be coded otherwise than the baseline's, if there are any."""
        names = self.comparable
        if (table := self.responses) is None or not (self.then.answers and names):
            return None
        known = [self.then.answers[name] for name in names]
        n, means, deviations, lowest, highest, at_top = np.array(
            [[own.n, own.mean, own.sd, *own.ends, own.at_top] for own in known]
        ).T
        matrix, k = (
            self.then.correlations.loc[names, names].to_numpy(),
            self.then.settings["factors"],
        )
        strays = sorted({value for own in known for value in own.strays})
        marks = np.array([self.then.items[name].reverse for name in names])
        before = Answered(n, means, deviations, lowest, highest, at_top, matrix, k, strays, marks)
        return find_miscoding(table[names].to_numpy(float), before, self.false_alarm_rate)

    @cached_property
    def shared(self) -> list[str]:
        """The items that both have."""
        return [name for name in self.now.items if name in self.then.items]

    @cached_property
    def reworded(self) -> list[str]:
        """The items that have another text than they had."""
        names = reworded(self.now, self.then)
        return [n for n in names if self.then.items[n].text and self.now.items[n].text]

    @cached_property
    def reverse_changed(self) -> list[str]:
        """The items that gained or lost their mark as reverse-keyed."""
        return [n for n in self.shared if self.then.items[n].reverse != self.now.items[n].reverse]

    @cached_property
    def moved(self) -> list[str]:
        """The items that left their scale for another. To rename or split a scale moves none."""
        keyed = {
            name: (scale_identity(old), scale_identity(new))
            for name in self.shared
            if (old := self.then.items[name].scale) and (new := self.now.items[name].scale)
        }
        # A scale descends from its namesake, or else from the one that gave it the most items.
        counts = Counter(keyed.values())
        origin = {new: old for old, new in sorted(counts, key=lambda s: (s[0] == s[1], counts[s]))}
        return [name for name, (old, new) in keyed.items() if origin[new] != old]

    def other_changes(self) -> list[str]:
        """Return a sentence on each change besides rewording, adding and removing items."""
        old, new = self.then.items, self.now.items
        lists = {
            "Renamed": [f"{before} to {after}" for before, after in self.renamed.items()],
            "In another scale": [
                f"{name} from {old[name].scale or 'none'} to {new[name].scale or 'none'}"
                for name in self.shared
                if scale_identity(old[name].scale) != scale_identity(new[name].scale)
            ],
            "Scored in the other direction": self.reverse_changed if self.then.version > 1 else [],
        }
        lines = [
            f"{what} since the baseline: {listing(names, _MOST_LISTED)}"
            for what, names in lists.items()
            if names
        ]
        if [name for name in old if name in new] != self.shared:
            lines.append("The items are listed in another order than in the baseline")
        return lines + (self._changes_in_data() if self.then.version > 1 else [])

    def _changes_in_data(self) -> list[str]:
        lines, shared = [], set(self.shared)
        old, new = ([n for n in s.correlations if n in shared] for s in (self.then, self.now))
        if old != new:
            lines.append("The data's columns are in another order than in the baseline")
        before, after = (side.correlations.loc[new, new] for side in (self.then, self.now))
        sizes = self.then.sample_size, self.now.sample_size
        if sizes[0] != sizes[1] or not np.allclose(before, after, rtol=0, atol=0.0015):
            resized = all(sizes) and sizes[0] != sizes[1]
            count = f": {sizes[1]:,} respondents, against {sizes[0]:,}" if resized else ""
            lines.append(f"The data differ from the baseline's{count}")
        return lines


def compare(
    then: Baseline, now: Baseline, scale: ScaleSpec, measurement: Measurement | None = None
) -> Comparison:
    """Pair today's items with the baseline's, by name or, where they were renamed, by content."""
    renamed, encoder = new_names(then, now), scale.settings.encoder
    change = Comparison(
        then.renamed(renamed), now, renamed, encoder, scale.false_alarm_rate, measurement
    )
    table = change.responses
    if table is not None and any(
        now.answers[n].n < len(table) for n in now.items.keys() - {*table}
    ):
        # A new item's blanks must not cost the others their rows.
        return change.without_rows(np.zeros(len(table), bool))
    return change


def item_changes(
    reworded: Mapping[str, tuple[str | None, str | None]], added: list[str], removed: list[str]
) -> list[str]:
    """Return a line for each rewording, and for the items that came or went."""
    lines = [
        f'Reworded since the baseline: {name}, from "{old}" to "{new}"'
        for name, (old, new) in reworded.items()
    ]
    for word, names in (("Added", added), ("Removed", removed)):
        if names:
            lines.append(f"{word} since the baseline: {listing(names, _MOST_LISTED)}")
    return lines
