"""A baseline and today's results, item beside item."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...core.errors import listing
from ...core.labels import name_identity, scale_identity
from .baseline import Baseline, reworded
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
    """

    then: Baseline
    now: Baseline
    renamed: dict[str, str]
    encoder: Any
    false_alarm_rate: float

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


def compare(then: Baseline, now: Baseline, scale: ScaleSpec) -> Comparison:
    """Pair today's items with the baseline's, by name or, where they were renamed, by wording."""
    renamed = _renamed(then, now)
    return Comparison(
        then.renamed(renamed), now, renamed, scale.settings.encoder, scale.false_alarm_rate
    )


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


def _renamed(then: Baseline, now: Baseline) -> dict[str, str]:
    """Return the new names of the texts that have moved to another name, with their answers."""
    old, new = _names_by_text(then), _names_by_text(now)
    names = {old[text]: new[text] for text in old if text in new and old[text] != new[text]}
    while taken := [a for a, b in names.items() if b in then.items and b not in names]:
        # The new name's former text went nowhere, so that item was reworded, not renamed.
        names = {a: b for a, b in names.items() if a not in taken}
    unused = {a: b for a, b in names.items() if a not in now.items and b not in then.items}
    if names == unused or then.version == 1:
        return unused
    return names if _misfit(then.renamed(names), now) < _misfit(then, now) else unused


def _names_by_text(results: Baseline) -> dict[str, str]:
    texts = {name: name_identity(item.text) for name, item in results.items.items() if item.text}
    counts = Counter(texts.values())
    return {text: name for name, text in texts.items() if counts[text] == 1}


def _misfit(then: Baseline, now: Baseline) -> float:
    shared = [name for name in now.items if name in then.items]
    old, new = (side.correlations.loc[shared, shared].to_numpy() for side in (then, now))
    return float(((old - new) ** 2).mean()) if len(shared) > 1 else np.inf
