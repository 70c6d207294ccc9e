"""How often the test of groups finds a difference of loadings: where none is, and where one is."""

from functools import partial

import numpy as np
import pandas as pd

from ..grouped import PATTERN, changed, compared, study, waves
from ..reference import Scale
from .measure import show

SAMPLES = 200


def case(*designs, **options):
    return lambda seed: compared(*study(seed, *designs), random_state=seed, **options)


LOW, HIGH = {"phi": 0.0}, {"phi": 0.6, "mean": 0.8, "sd": 1.4}
together = partial(case, LOW, {**HIGH, "n": 150, "blank": 0.3}, rows="pairwise")
SAME = {
    "nothing": case({}, {}),
    "means, by 0.8 SD": case({}, {"mean": 0.8}),
    "means, by 1.5 SD": case({}, {"mean": 1.5}),
    "factor correlations, 0 and 0.6": case(LOW, {"phi": 0.6}),
    "factor variances, 1 and 2": case({}, {"sd": 2**0.5}),
    "30% blanks, pairwise": case({}, {"blank": 0.3}, rows="pairwise"),
    "10% blanks, complete rows": case({}, {"blank": 0.1}),
    "a group of 100": case({}, {"n": 100}),
    "a group of 40": case({}, {"n": 40}),
    "all together": together(),
    "all together, varimax": together(rotation="varimax"),
    "all together, ML": together(extraction="ml"),
    "all together, components": together(extraction="pca"),
    "all together, polychoric": together(correlation="polychoric"),
    "all together, five groups": case(
        LOW, {"mean": -0.8}, {"blank": 0.3}, {"n": 100}, HIGH, rows="pairwise"
    ),
    "one factor": case(*({**d, "pattern": PATTERN[:5, :1]} for d in (LOW, HIGH)), factors=1),
    "continuous answers": case(*({**d, "cuts": None} for d in (LOW, HIGH))),
    "yes or no": case(*({**d, "cuts": [0]} for d in (LOW, HIGH))),
    "3,000 a group": case(*({**d, "n": 3000} for d in (LOW, HIGH))),
    "3,000 a group, means by 1.5 SD": case({"n": 3000}, {"n": 3000, "mean": 1.5}),
    "a factor too many": case(LOW, HIGH, factors=4),
    "a factor too few": case(LOW, HIGH, factors=2),
    "people answer three times": case(*[{"n": 150, "times": 3}] * 2),
    "the same people in both groups": lambda seed: compared(*waves(seed), random_state=seed),
}
CHANGES = {"moves": (0, 0.7, 0), "falls to 0.3": (0.3, 0, 0), "cross-loads 0.4": (0.7, 0.4, 0)}
DIFFERENT = {
    f"{name}{suffix}": case(first, {**second, "pattern": changed(*loadings)}, rows="pairwise")
    for suffix, first, second in (
        ("", {}, {}),
        (", in a group of 100", {}, {"n": 100}),
        (", all together", LOW, {**HIGH, "n": 150, "blank": 0.3}),
    )
    for name, loadings in CHANGES.items()
}


def rates(compare, samples=SAMPLES):
    """Return how often the last group gets p ≤ .05: as a whole, for q1, and for another item."""
    found = []
    for groups in map(compare, range(samples)):
        items = groups.items.loc[groups.summary.index[-1], "p"]
        others = items.drop("q1", errors="ignore").min()
        found.append((groups.summary["p"].iloc[-1], items.get("q1", 1), others, items.min()))
    columns = ["the group", "q1", "another item", "any item"]
    return pd.DataFrame(found, columns=columns).le(0.05).mean()


def same_loadings():
    """share of 200 samples with p ≤ .05, where the groups differ in other ways than loadings"""
    show({name: rates(own)[["the group", "any item"]] for name, own in SAME.items()}, 2)


def other_loadings():
    """share of 200 samples with p ≤ .05, where q1 loads otherwise in one group"""
    show({name: rates(own).drop("any item") for name, own in DIFFERENT.items()}, 2)


def random_groups():
    """share of 200 random groups of hsq's respondents with p ≤ .05"""
    answers = Scale("hsq").responses.dropna()

    def compare(size, seed):
        chosen = np.random.default_rng(seed).permutation(len(answers)) < size
        return compared(answers, pd.Series(chosen), factors=4, random_state=seed)

    show({n: rates(partial(compare, n))[["the group", "any item"]] for n in (60, 300)}, 2)


PARTS = (same_loadings, other_loadings, random_groups)
