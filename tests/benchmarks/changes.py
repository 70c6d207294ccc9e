"""Faults and harmless changes, planted in real questionnaires.

The edits in ``edits/`` are model-written. A line names a questionnaire and an item, and then its
edits, each a letter for its kind and either ``=`` and a new sentence or replacements joined by
``;``, such as ``2-3>hate`` for the second and third words. The items' own wording is not stored.
"""

import re
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from fa_rotations_priorimax.checks.state.baseline import Baseline, Item

from ..reference import KEYED, Scale, shared

EDITS = Path(__file__).with_name("edits")
KINDS = {
    "D": "drifted text",
    "N": "negated text",
    "A": "text with an opposite word",
    "P": "paraphrase",
    "K": "paraphrase that adds or drops a negative",
}
REPEATS = 4
MOST_ROWS = 20_000


@dataclass(frozen=True)
class Questionnaire:
    name: str
    items: pd.DataFrame
    answers: np.ndarray

    def results(self, answers=None, items=None):
        """Return what a baseline would hold, without the rotation that no rule by item needs."""
        answers = self.answers if answers is None else answers
        items = self.items if items is None else items
        names = list(self.items.index)
        matrix = pd.DataFrame(np.corrcoef(answers.T).round(3), names, names)
        rows = {name: Item(row.text, row.scale, None, []) for name, row in items.iterrows()}
        return Baseline({"factors": items["scale"].nunique()}, 0, None, rows, matrix, len(answers))

    def foreign(self, item, rng):
        """Return an item of another scale."""
        return rng.choice(self.items.index[self.items["scale"] != self.items["scale"][item]])


@dataclass(frozen=True)
class Change:
    """Results before and after, and the items at fault; none if the change is harmless."""

    kind: str
    then: Baseline
    now: Baseline
    culprits: tuple = ()


def names(aside):
    """Every third questionnaire in the alphabet is kept aside from tuning."""
    listed = pd.read_csv(shared("questionnaires", "index.csv"))["name"]
    every = sorted([*listed, *KEYED], key=str.lower)
    return [name for place, name in enumerate(every) if (place % 3 == 1) == aside]


@cache
def questionnaire(name):
    if name in KEYED:
        return Questionnaire(name, Scale(name).items, Scale(name).responses.to_numpy(float))
    folder = shared("questionnaires", name)
    items = pd.read_csv(folder / "items.csv", index_col=0)
    if (folder / "responses.csv").exists():
        answers = pd.read_csv(folder / "responses.csv")[items.index].to_numpy(float)
    else:  # Only its correlations are published, so its respondents are simulated.
        matrix = pd.read_csv(folder / "correlations.csv", index_col=0).loc[items.index, items.index]
        answers = np.random.default_rng(0).multivariate_normal([0] * len(items), matrix, MOST_ROWS)
    return Questionnaire(name, items, answers)


def written(aside):
    """Yield the questionnaire, the item, the kind and the new text of each written edit."""
    for line in (EDITS / f"{'aside' if aside else 'tuning'}.txt").read_text("utf-8").splitlines():
        if not line.startswith("#"):
            head, *edits = line.split(" | ")
            name, item = head.split()
            for edit in edits:
                text = _edited(questionnaire(name).items["text"][item], edit[2:])
                yield questionnaire(name), item, KINDS[edit[0]], text


def unrelated():
    return (EDITS / "unrelated.txt").read_text("utf-8").splitlines()


def _edited(text, edit):
    if edit.startswith("="):
        return edit[1:]
    words = text.split()
    for replacement in reversed(edit.split(";")):
        span, new = replacement.split(">")
        first, last = map(int, span.split("-"))
        words[first - 1 : last] = new.split()
    return " ".join(words)


def _with(results, name, **fields):
    return replace(results, items=results.items | {name: replace(results.items[name], **fields)})


def of_wording(aside, rng):
    """Yield the written edits, and each paraphrase again in the place of another scale's item."""
    results = cache(lambda name: questionnaire(name).results())
    for source, item, kind, text in written(aside):
        then = results(source.name)
        faulty = () if kind.startswith("paraphrase") else (item,)
        yield Change(kind, then, _with(then, item, text=text), faulty)
        if kind == "paraphrase":
            other = source.foreign(item, rng)
            yield Change("text of another scale", then, _with(then, other, text=text), (other,))
    for name in names(aside):
        then = results(name)
        for item in rng.choice(list(then.items), REPEATS):
            text = then.items[item].text
            cut = rng.integers(1, len(text) - 2)
            slips = (text[:cut] + text[cut + 1 :], text[:cut] + text[cut] + text[cut:])
            bare = re.sub(r"[.,;?]", "", text).lower() + "!"
            for new in (rng.choice(slips), bare):
                yield Change("typo or punctuation", then, _with(then, item, text=str(new)))
            now = _with(then, item, text=str(rng.choice(unrelated())))
            yield Change("unrelated text", then, now, (item,))


def of_data(aside, rng):
    """Yield changes to the key and the answers, on the baseline's rows and on new ones."""
    for source in map(questionnaire, names(aside)):
        whole = source.results()
        for _ in range(REPEATS):
            rows = source.answers[rng.permutation(len(source.answers))]
            first, second = np.array_split(rows, 2)
            yield from _faults(source, whole, rows, "the same rows", rng)
            yield from _faults(source, source.results(first), second, "a new sample", rng)
            for kind, old, new in (
                ("new sample, half the rows", first, second),
                ("new sample of 100", rows[100:], rows[:100]),
                ("new sample of 50", rows[50:], rows[:50]),
                ("new sample, after a baseline of 50", rows[:50], rows[50:]),
                ("more rows added", first, rows),
            ):
                if old.std(axis=0).all() and new.std(axis=0).all():
                    yield Change(kind, source.results(old), source.results(new))
            items = source.items.sample(frac=1, random_state=rng)
            order = rng.permutation(items.index)
            now = source.results(items=items)
            now = replace(now, correlations=now.correlations.loc[order, order])
            yield Change("another order of items and columns", whole, now)


def _faults(source, then, rows, where, rng):
    items = source.items.index
    item = rng.choice(items)
    other = source.foreign(item, rng)
    i, j, start = items.get_loc(item), items.get_loc(other), rng.integers(len(items) // 2)
    noise, reversed_, swapped, shifted, recoded, partly = (rows.copy() for _ in range(6))
    own, quarter = (source.items["scale"] == source.items["scale"][item]).to_numpy(), len(rows) // 4
    recoded[:, own] *= -1
    partly[:quarter, i] = 2 * rows[:, i].mean() - rows[:quarter, i]
    noise[:, i] = rng.permutation(rows[:, i])
    reversed_[:, i] *= -1
    swapped[:, [i, j]] = rows[:, [j, i]]
    shifted[:, start:] = np.roll(rows[:, start:], rng.choice([-1, 1]), axis=1)
    for kind, answers, culprits in (
        ("column of noise", noise, [item]),
        ("reverse-coded column", reversed_, [item]),
        ("swapped columns", swapped, [item, other]),
        ("shifted columns", shifted, items[start:]),
        (
            "reverse-coded scale",
            recoded,
            items if source.items["scale"].nunique() == 2 else items[own],
        ),
        ("a quarter of a column reverse-coded", partly, [item]),
    ):
        yield Change(f"{kind}, {where}", then, source.results(answers), tuple(culprits))
    now = _with(source.results(rows), item, scale=source.items["scale"][other])
    yield Change(f"item moved in the key, {where}", then, now, (item,))
