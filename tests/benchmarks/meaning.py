"""How well the check notices a change of meaning, in a rewording or in a translation.

The questionnaires, edits and translations in ``meaning_texts/`` are model-written, without sight
of the rules. The limits were set on ``tuning``, and ``blind`` is only for measuring.
"""

from dataclasses import replace
from importlib.util import find_spec
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from fa_rotations_priorimax.checks.detectors.counterparts import SWAPPED, mismatches
from fa_rotations_priorimax.checks.state.baseline import Baseline, Item

from .changes import Change
from .checking import outcomes
from .measure import show

TEXTS = Path(__file__).with_name("meaning_texts")
SETS = ("tuning", "blind")
HARMFUL = ("word", "short", "roles", "opposite", "negation", "antonym", "drift")
RULES = ("max_drifted_items", "max_negated_items")
TRIED = 6


def _table(title, name):
    return pd.read_csv(TEXTS / title / f"{name}.csv", keep_default_na=False)


def judged(title, **keys):
    """Return the edits, with whether each failed and whether it got a warning."""
    baselines = {
        name: Baseline(
            {}, 0, None, {r.item: Item(r.text, r.scale, None, []) for r in own.itertuples()}
        )
        for name, own in _table(title, "items").groupby("questionnaire")
    }
    edits, rows = _table(title, "edits"), []
    for edit in edits.itertuples():
        then = baselines[edit.questionnaire]
        item = replace(then.items[edit.item], text=edit.text)
        now = replace(then, items=then.items | {edit.item: item})
        found = outcomes(Change(edit.kind, then, now), RULES, **keys)
        rows.append((any(o.items for o in found), any(o.warnings for o in found)))
    return edits.join(pd.DataFrame(rows, columns=["failed", "warned"]))


def _show(**keys):
    columns = {}
    for title in SETS:
        edits = judged(title, **keys)
        harmful = edits["kind"].isin(HARMFUL)
        right = edits["failed"] == harmful
        groups = {**dict(list(right.groupby(edits["kind"], sort=False)))}
        groups |= {"all harmful": right[harmful], "all harmless": right[~harmful]}
        groups["warned, of the harmful that passed"] = edits["warned"][harmful & ~right]
        groups["warned, of the harmless that passed"] = edits["warned"][~harmful & right]
        columns[title] = {kind: f"{own.sum()} of {len(own)}" for kind, own in groups.items()}
    show(pd.DataFrame(columns))


def with_no_extra():
    """harmful edits that fail, and harmless ones that pass"""
    _show()


def with_a_model():
    """the same with the entailment model facebook/bart-large-mnli"""
    if not find_spec("transformers"):
        pytest.skip("needs transformers")
    _show(entailment_model="facebook/bart-large-mnli")


def _translated(title):
    """Yield the language, what was tried, and whether the check did so."""
    items, rng = (
        _table(title, "items").set_index(["questionnaire", "item"]),
        np.random.default_rng(0),
    )
    for (name, language), own in _table(title, "translations").groupby(
        ["questionnaire", "language"]
    ):
        own = own.set_index("item")
        sources, texts, places = items.loc[name, "text"][own.index], own["text"], range(len(own))
        sound = mismatches(sources, texts)
        for place in places:
            yield language, "sound item fails", place in sound and sound[place].kind == SWAPPED
            yield language, "sound item gets a warning", place in sound
            flipped = texts.where(texts.index != texts.index[place], own["flipped"])
            yield language, "negation gets a warning", place in mismatches(sources, flipped)
        scales = items.loc[name, "scale"][own.index].to_numpy()
        within = [pair for pair in combinations(places, 2) if scales[pair[0]] == scales[pair[1]]]
        for pair in rng.permutation(within)[:TRIED]:
            swapped = texts.copy()
            swapped.iloc[pair] = texts.iloc[pair[::-1]].to_numpy()
            found = {p for p, one in mismatches(sources, swapped).items() if one.kind == SWAPPED}
            yield language, "swap within a scale fails", found == set(pair)


def translations():
    """what the check does with translations"""
    for title in SETS:
        rows = pd.DataFrame(_translated(title), columns=["language", "kind", "done"])
        cells = rows.groupby(["kind", "language"], sort=False)["done"]
        print(f"\n{title}\n")
        show(cells.agg(lambda done: f"{done.sum()} of {len(done)}").unstack(sort=False))


PARTS = (with_no_extra, with_a_model, translations)
