"""Following an item to a new name: by its wording, or else by its column of answers."""

from __future__ import annotations

from collections import Counter
from difflib import SequenceMatcher
from itertools import product

import numpy as np

from ...core.labels import name_identity
from .baseline import ASSUMED_SIZE, KNOWS_ANSWERS, Baseline

# Correlations are those of the same answers if they differ by this share of what chance would give.
_SAME_ANSWERS, _SHARED_ROWS, _BEYOND_USUAL = 0.1, 0.5, 2.5
# In other rows it takes like wording too, and correlations within this multiple of chance.
_LIKE_WORDING, _LIKE_ANSWERS = 0.65, 3.0
_LEAST_SHARED = 3


def new_names(then: Baseline, now: Baseline) -> dict[str, str]:
    """Return today's name for each item that had another."""
    names = _by_text(then, now)
    return names | by_column(then.renamed(names), now) if then.version >= KNOWS_ANSWERS else names


def by_column(then: Baseline, now: Baseline) -> dict[str, str]:
    """Pair items that are gone with new ones that have their answers."""
    gone, new = ([n for n in a.items if n not in b.items] for a, b in ((then, now), (now, then)))
    shared = [name for name in now.items if name in then.items]
    chance = sum(1 / (side.sample_size or ASSUMED_SIZE) for side in (then, now))

    def misfit_of(old: str, name: str) -> float:
        others = [other for other in shared if other != name]
        before, after = then.correlations.loc[old, others], now.correlations.loc[name, others]
        return float(min(((before - sign * after) ** 2).mean() for sign in (1, -1)) / chance)

    has_anchors, pairs = bool(gone and new) and len(shared) >= _LEAST_SHARED, []
    usual = np.median([misfit_of(name, name) for name in shared]) if has_anchors else np.inf
    # Where rows were only added or cleaned out, the other items show how much that changes one.
    limit = max(_SAME_ANSWERS, _BEYOND_USUAL * usual if usual < _SHARED_ROWS else 0)
    for old, name in product(gone, new):
        answers = then.answers.get(old), now.answers.get(name)
        is_same = bool(answers[0] and answers[1] and answers[0].is_same(answers[1]))
        misfit = misfit_of(old, name) if has_anchors else 0 if is_same else np.inf
        first, second = (
            name_identity(s.items[n].text or "") for s, n in ((then, old), (now, name))
        )
        alike = (
            SequenceMatcher(None, first, second).ratio() if first and misfit < _LIKE_ANSWERS else 0
        )
        if misfit < limit or alike >= _LIKE_WORDING:
            pairs.append((not is_same, misfit - alike, old, name))
    names: dict[str, str] = {}
    for *_, old, name in sorted(pairs):
        if old not in names and name not in names.values():
            names[old] = name
    return names


def _by_text(then: Baseline, now: Baseline) -> dict[str, str]:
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
