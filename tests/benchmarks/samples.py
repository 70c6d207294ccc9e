"""How the check's rules on data treat real new samples, and accidents that are planted in them."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from fa_rotations_priorimax.checks.config import Scale
from fa_rotations_priorimax.checks.rules import apply_rule, context_of
from fa_rotations_priorimax.checks.state.comparison import compare
from fa_rotations_priorimax.checks.state.distributions import Distribution
from fa_rotations_priorimax.checks.state.measure import Measurement
from fa_rotations_priorimax.extraction import Correlations
from fa_rotations_priorimax.files.surveys.ends import ends_table, inferred

from ..reference import shared
from . import changes
from .checking import SETS, shares
from .measure import show

RULES = ("max_miscoded_rows", "max_broken_columns")
REPEATS, MOST_ROWS, LEAST_GROUP = 4, 1200, 100
# The columns by which real respondents are divided, and the file's separator.
GROUPS = {
    "big5": (["race", "age", "engnat", "gender", "hand", "source", "country"], "\t"),
    "sd3": (["country", "source"], "\t"),
    "hsq": (["age", "gender"], ","),
}


def recorded(source, answers):
    table = pd.DataFrame(answers, columns=source.items.index)
    found = inferred(table, {name: own.value_counts().sort_index() for name, own in table.items()})
    ends = ends_table(found, list(table)).set_axis(table.columns)
    known = {name: Distribution.of(table[name], ends.loc[name]) for name in table}
    return replace(source.results(answers), answers=known), table


def checked(source, old, new):
    """Return whether new answers pass each rule against old ones, and any accident."""
    (then, _), (now, table) = recorded(source, old), recorded(source, new)
    pearson = Correlations(now.correlations, len(new), rows="complete")
    context = context_of(Scale("benchmark", Path("none")))
    today = Measurement(None, None, "", pearson, [], None, [], responses=table)
    context.comparison = compare(then, now, context.scale, today)
    return [apply_rule(name, context, 0).passed for name in RULES], context.comparison.miscoding


def draws(aside, rng):
    """Yield each questionnaire several times, with two separate samples of its respondents."""
    for name in changes.names(aside):
        source = changes.questionnaire(name)
        for _ in range(REPEATS * bool((source.answers % 1 == 0).all())):
            rows = source.answers[rng.permutation(len(source.answers))[:MOST_ROWS]]
            yield source, *np.array_split(rows, 2)


def subgroups(rng):
    """Yield real groups of respondents, each with a sample of the other respondents."""
    for name, (columns, separator) in GROUPS.items():
        source, data = changes.questionnaire(name), shared("scales", name, "responses.csv")
        data = pd.read_csv(data, sep=separator)
        data = data[(data[source.items.index] > 0).all(axis=1)]
        answers = data[source.items.index].to_numpy(float)
        for column in columns:
            groups = pd.cut(data[column], [0, 17, 24, 39, 99]) if column == "age" else data[column]
            for group in groups.value_counts().loc[lambda n: n >= LEAST_GROUP].index[:12]:
                own = (groups == group).to_numpy()
                if (~own).sum() >= LEAST_GROUP:
                    yield source, *(rng.permutation(answers[side])[:500] for side in (~own, own))


def sound():
    """Sound samples that pass each rule."""
    rows, rng = [], np.random.default_rng(0)

    def add(kind, title, source, old, new):
        if old.std(axis=0).all() and new.std(axis=0).all():
            passed, _ = checked(source, old, new)
            rows.extend(
                (f"{rule}: {kind}", title, ok) for rule, ok in zip(RULES, passed, strict=True)
            )

    for title, aside in SETS.items():
        for source, old, new in draws(aside, rng):
            trait = new @ np.linalg.eigh(np.cov(old.T))[1][:, -1] * rng.choice([-1, 1])
            ranked = new[np.argsort(trait)]
            for kind, answers in {
                "a new sample": new,
                "a new sample of 50": new[:50],
                "a wave added": np.r_[old, new],
                "a wave added, and all sorted by the main trait": np.r_[old, new][
                    np.argsort(np.r_[old, new] @ np.linalg.eigh(np.cov(old.T))[1][:, -1])
                ],
                "a wave from the top third on the main trait": np.r_[old, ranked[-len(new) // 3 :]],
            }.items():
                add(kind, title, source, old, answers)
            add("a new sample, after a baseline of 50", title, source, old[:50], new)
    for source, old, new in subgroups(rng):
        title = next(t for t, aside in SETS.items() if source.name in changes.names(aside))
        add("a real subgroup, against the others", title, source, old, new)
        add("a real subgroup as a new wave", title, source, old, np.r_[old, new])
    show(shares(sorted(rows, key=lambda row: row[0].partition(":")[0])))


def accidents():
    """Accidents that fail under their right name, and how often the rows are right too."""
    rows, rng = [], np.random.default_rng(1)
    for title, aside in SETS.items():
        for source, old, new in draws(aside, rng):
            ends, half = source.answers.min() + source.answers.max(), len(old) // 2
            for accident, wave in (("backwards", ends - new), ("shifted", new - 1)):
                order = rng.permutation(len(old) + len(wave))
                for where, parts in {
                    "a wave added": (old, wave, old[:0]),
                    "30 rows added": (old, wave[:30], old[:0]),
                    "a wave in the middle": (old[:half], wave, old[half:]),
                    "a wave shuffled in": (old, wave, old[:0]),
                    "the whole file": (old[:0], wave, old[:0]),
                }.items():
                    answers, truth = (
                        np.concatenate(parts),
                        np.repeat([0, 1, 0], list(map(len, parts))),
                    )
                    if "shuffled" in where:
                        answers, truth = answers[order], truth[order]
                    passed, found = checked(source, old, answers)
                    is_named = found is not None and found.kind == accident
                    rows.append((f"{accident}, {where}: fails", title, not all(passed)))
                    rows.append((f"{accident}, {where}: named", title, is_named))
                    if is_named:
                        overlap = (found.rows & truth).sum() / (found.rows | truth).sum()
                        rows.append(
                            ("named, with nine tenths of the rows right", title, overlap > 0.9)
                        )
                        rows.append(("named, and no column blamed", title, passed[1]))
    show(shares(sorted(rows, key=lambda row: row[0].startswith("named"))))


PARTS = (sound, accidents)
