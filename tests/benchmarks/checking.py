"""How well `priorimax check` and `priorimax items` do on real questionnaires."""

import warnings
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.analysis.pool import vet_items
from fa_rotations_priorimax.checks.config import PERMUTATIONS, Scale
from fa_rotations_priorimax.checks.rules import BY_ITEM, RULES, apply_rule
from fa_rotations_priorimax.checks.rules.wording_and_data import mantel_test
from fa_rotations_priorimax.checks.state.comparison import compare

from . import changes
from .measure import show

SETS = {"tuned on": False, "kept aside": True}
SHUFFLES = 10


def named(change):
    """Return the items that the default rules name."""
    scale = Scale("benchmark", Path())
    context = SimpleNamespace(scale=scale, comparison=compare(change.then, change.now, scale))
    outcomes = [apply_rule(name, context, RULES[name].default) for name in BY_ITEM]
    return {item for outcome in outcomes for item in outcome.items}


def shares(rows):
    """Return, from rows of a kind, a set and a success, each kind's share and count."""
    table = pd.DataFrame(rows, columns=["kind", "set", "right"])
    cells = table.groupby(["kind", "set"], sort=False)["right"].agg(
        lambda right: f"{right.mean():.0%} of {len(right)}"
    )
    return cells.unstack().loc[table["kind"].unique(), list(SETS)]


def by_item():
    """Faults that fail with the right item named, and harmless changes that pass."""
    faults, harmless = [], []
    for title, aside in SETS.items():
        rng = np.random.default_rng(0)
        for changed in (changes.of_wording, changes.of_data):
            for change in changed(aside, rng):
                found = named(change)
                if change.culprits:
                    faults.append((change.kind, title, bool(found & set(change.culprits))))
                else:
                    harmless.append((change.kind, title, not found))
    for rows, total in ((faults, "all faults"), (harmless, "all harmless changes")):
        show(shares(rows + [(total, *row[1:]) for row in rows]))
        print()


def without_a_baseline():
    """Published questionnaires that pass, and fail with their texts shuffled."""
    rows, limit, rng = [], RULES["max_wording_p"].default, np.random.default_rng(0)
    for title, aside in SETS.items():
        for source in map(changes.questionnaire, changes.names(aside)):
            prior = fp.priors.from_texts(source.items["text"]).to_numpy()
            matrix = np.corrcoef(source.answers.T)
            p, _ = mantel_test(prior, matrix, PERMUTATIONS, 0)
            rows.append(("pass as published", title, p <= limit))
            for order in (rng.permutation(len(prior)) for _ in range(SHUFFLES)):
                p, _ = mantel_test(prior[np.ix_(order, order)], matrix, PERMUTATIONS, 0)
                rows.append(("fail with shuffled texts", title, p > limit))
    show(shares(rows))


def pools():
    """What `priorimax items` gets right."""
    rows, rng = [], np.random.default_rng(0)
    for title, aside in SETS.items():
        for source in map(changes.questionnaire, changes.names(aside)):
            items = vet_items(source.items).items
            shuffled = source.items.assign(text=rng.permutation(source.items["text"]))
            control = vet_items(shuffled).items
            right = items["nearest_scale"] == items["scale"]
            for kind, values in {
                "nearest scale is the published one": right,
                "where it is clear": right[items["clarity"] == "clear"],
                "where it is unclear": right[items["clarity"] == "unclear"],
                "with shuffled texts": control["nearest_scale"] == control["scale"],
                "published items said to fit no scale": items["fits_no_scale"],
                "published items in doubt for any reason": items["concern"].notna(),
                "unrelated drafts said to fit no scale": [
                    _with_draft(source, text).items["fits_no_scale"].iloc[-1]
                    for text in rng.choice(changes.unrelated(), 4)
                ],
            }.items():
                rows += [(kind, title, value) for value in values]
        for source, item, kind, text in changes.written(aside):
            if kind == "paraphrase":
                pairs = _with_draft(source, text).duplicates
                found = ((pairs["first"] == item) & (pairs["second"] == "draft")).any()
                rows.append(("paraphrases called near-duplicates", title, found))
    table = shares(rows)
    together = pd.DataFrame(rows).groupby(0)[2].mean().map("{:.0%}".format)
    show(table.assign(together=together))


def _with_draft(source, text):
    return vet_items(pd.concat([source.items, pd.DataFrame({"text": [str(text)]}, ["draft"])]))


PARTS = (by_item, without_a_baseline, pools)


def main():
    warnings.simplefilter("ignore")
    for part in PARTS:
        print(f"\n## checking: {part.__doc__}\n", flush=True)
        part()


if __name__ == "__main__":
    main()
