"""How well the check notices a change of meaning, in a rewording or in a translation.

The questionnaires, edits and translations in ``meaning_texts/`` are model-written, without sight
of the rules' verdicts. ``held_out`` is only for measuring rewordings, and ``blind`` for measuring
translations. The weights of the evidence are fitted to all the other edits, with those in
``edits/``, by ``python -m tests.benchmarks.meaning``.
"""

import json
from dataclasses import replace
from importlib.util import find_spec
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

from fa_rotations_priorimax.checks.detectors import evidence
from fa_rotations_priorimax.checks.detectors.counterparts import SWAPPED, mismatches
from fa_rotations_priorimax.checks.detectors.negation import find_negation
from fa_rotations_priorimax.checks.detectors.roles import swapped_roles
from fa_rotations_priorimax.checks.state.baseline import Baseline, Item
from fa_rotations_priorimax.checks.state.comparison import Comparison
from fa_rotations_priorimax.checks.state.rewordings import Rewordings
from fa_rotations_priorimax.pipeline.settings import Settings

from .changes import EDITS, Change, _edited, questionnaire, unrelated
from .checking import outcomes
from .measure import show

TEXTS = Path(__file__).with_name("meaning_texts")
SETS = ("tuning", "blind")
HARMFUL = ("word", "short", "roles", "opposite", "negation", "antonym", "drift", "small")
# The kinds of the edits to real questionnaires.
LETTERS = {"P": "paraphrase", "K": "double", "Y": "synonym", "W": "word", "S": "small"}
LETTERS |= {"O": "opposite", "N": "negation", "A": "antonym", "D": "drift"}
ENCODERS = ("use", "mpnet", "multilingual")
# An encoder can hardly tell an opposite that is written afresh from a paraphrase, which must pass.
IMPORTANCE = {"opposite": 0.3, "paraphrase": 1.5, "double": 1.5}
RULES = ("max_drifted_items", "max_negated_items")
TRIED = 6


def _table(title, name):
    return pd.read_csv(TEXTS / title / f"{name}.csv", keep_default_na=False)


def _baseline(items):
    rows = {name: Item(row.text, row.scale, None, []) for name, row in items.iterrows()}
    return Baseline({}, 0, None, rows)


def _change(kind, then, item, text):
    now = replace(then, items=then.items | {item: replace(then.items[item], text=text)})
    return Change(kind, then, now, (item,) if kind in HARMFUL else ())


def made_up(title):
    """Yield the edits of a set of made-up questionnaires."""
    items = _table(title, "items").set_index("item").groupby("questionnaire")
    baselines = {name: _baseline(own) for name, own in items}
    for edit in _table(title, "edits").itertuples():
        yield _change(edit.kind, baselines[edit.questionnaire], edit.item, edit.text)


def for_tuning():
    """Yield every edit that is not held out."""
    for title in SETS:
        yield from made_up(title)
    for title in ("tuning", "aside", "further"):
        for line in (EDITS / f"{title}.txt").read_text("utf-8").splitlines()[1:]:
            head, *edits = line.split(" | ")
            name, item = head.split()
            then = _baseline(questionnaire(name).items)
            for edit in edits:
                text = _edited(then.items[item].text, edit[2:])
                yield _change(LETTERS[edit[0]], then, item, text)


def judged(changes, encoder, **keys):
    """Return each edit's kind, whether it failed, and whether it got a warning."""
    rows = []
    for change in changes:
        found = outcomes(change, RULES, settings=Settings(encoder=encoder), **keys)
        rows.append((change.kind, any(o.items for o in found), any(o.warnings for o in found)))
    return pd.DataFrame(rows, columns=["kind", "failed", "warned"])


def _show(changes, encoders, **keys):
    columns = {}
    for encoder in encoders:
        edits = judged(changes, encoder, **keys)
        harmful = edits["kind"].isin(HARMFUL)
        right = edits["failed"] == harmful
        groups = {**dict(list(right.groupby(edits["kind"], sort=False)))}
        groups |= {"all harmful": right[harmful], "all harmless": right[~harmful]}
        groups["warned, of the harmful that passed"] = edits["warned"][harmful & ~right]
        groups["warned, of the harmless that passed"] = edits["warned"][~harmful & right]
        columns[encoder] = {kind: f"{own.sum()} of {len(own)}" for kind, own in groups.items()}
    show(pd.DataFrame(columns))


def with_no_extra():
    """held-out harmful edits that fail, and harmless ones that pass"""
    _show(list(made_up("held_out")), ENCODERS)


def with_a_model():
    """the same with the entailment model facebook/bart-large-mnli"""
    if not find_spec("transformers"):
        pytest.skip("needs transformers")
    _show(list(made_up("held_out")), ["use"], entailment_model="facebook/bart-large-mnli")


def _misplaced(changes):
    """Yield unrelated texts, and paraphrases in the place of another scale's item."""
    rng, strange = np.random.default_rng(0), unrelated()
    for change in [change for change in changes if change.kind == "paraphrase"][::2]:
        then = change.then
        own = next(item for item in change.now.items.values() if item not in then.items.values())
        others = [name for name, item in then.items.items() if item.scale != own.scale]
        text = str(rng.choice(strange)) if rng.random() < 0.3 else own.text
        yield _change("drift", then, str(rng.choice(others or list(then.items))), text)


def fitted(encoder):
    """Return the weights of the evidence, from the edits that no list of words decides."""
    rows, kinds = [], []
    changes = list(for_tuning())
    for change in [*changes, *_misplaced(changes)]:
        rewordings = Rewordings(Comparison(change.then, change.now, {}, encoder, 0))
        for name, edit in rewordings.edits.items():
            if not (
                find_negation(*edit) or swapped_roles(*edit) or name in rewordings.small_changes
            ):
                rows.append(evidence.measures(rewordings.in_context(name), encoder))
                kinds.append(change.kind)
    table = pd.DataFrame(rows).drop(columns="constant")
    scores = np.column_stack([(table - table.mean()) / table.std(), np.ones(len(table))])
    signs = np.where(np.isin(kinds, HARMFUL), 1, -1)
    importance = np.array([IMPORTANCE.get(kind, 1) for kind in kinds])

    def loss(weights):
        return importance @ np.logaddexp(0, -signs * (scores @ weights)) + 2 * weights @ weights

    # To be more alike by an encoder never counts against an edit.
    bounds = [(None, 0 if ": " in n and "negated" not in n else None) for n in [*table, ""]]
    *slopes, constant = minimize(loss, np.zeros(len(bounds)), bounds=bounds).x
    weights = slopes / table.std()
    weights["constant"] = constant - weights @ table.mean()
    return weights.round(3).to_dict()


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

if __name__ == "__main__":
    text = json.dumps({encoder: fitted(encoder) for encoder in ENCODERS}, indent=1)
    Path(evidence.__file__).with_name("weights.json").write_text(text + "\n", "utf-8")
