"""How well `priorimax check` does on real questionnaires."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import fa_rotations_priorimax as fp
from fa_rotations_priorimax.checks.config import PERMUTATIONS, Scale
from fa_rotations_priorimax.checks.rules import BY_ITEM, RULES, apply_rule, context_of
from fa_rotations_priorimax.checks.rules.wording_and_data import mantel_test
from fa_rotations_priorimax.checks.state.comparison import compare

from . import changes
from .measure import show

SETS = {"tuned on": False, "kept aside": True}
SHUFFLES = 10


def outcomes(change, rules=BY_ITEM, **keys):
    """Return how some rules by item come out, for a scale with these keys."""
    context = context_of(Scale("benchmark", Path("none"), **keys))
    context.comparison = compare(change.then, change.now, context.scale)
    return [apply_rule(name, context, RULES[name].default) for name in rules]


def named(change):
    """Return the items that the default rules name."""
    return {item for outcome in outcomes(change) for item in outcome.items}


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


PARTS = (by_item, without_a_baseline)


def main():
    warnings.simplefilter("ignore")
    for part in PARTS:
        print(f"\n## checking: {part.__doc__}\n", flush=True)
        part()


if __name__ == "__main__":
    main()
