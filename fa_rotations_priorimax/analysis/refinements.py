"""What an analysis says of its held-out rows, its groups and its scale scores."""

from __future__ import annotations

from collections.abc import Iterator

from ..core.errors import listing
from .confirmation import methods_sentences
from .estimates import Estimates
from .naming import item_list
from .scale_sums import answer_ranges, directions_of

_SIGNIFICANT = 0.05
_ALIKE = 0.95


def splitting(analysis: Estimates) -> Iterator[str]:
    """Say how the respondents were divided, if they were."""
    if analysis.held_out is not None:
        n_held, n_rows = int(analysis.held_out.sum()), len(analysis.held_out)
        yield (
            f"The {n_rows:,} respondents were divided at random (seed {analysis.settings.seed}): "
            f"{n_rows - n_held:,} for the exploratory analysis, and {n_held:,} to confirm it."
        )


def methods(analysis: Estimates) -> Iterator[str]:
    """Say how the groups were compared, and how the solution was confirmed."""
    if groups := analysis.groups:
        chance = f", against {groups.n_permutations} random groups of the same size"
        yield (
            f"The same number of {analysis.solution.noun}s was extracted in each group of "
            f"{groups.column}, and rotated to the whole sample's by orthogonal Procrustes. They "
            "were compared by Tucker's congruence (Lorenzo-Seva & ten Berge, 2006)"
            f"{chance * bool(groups.n_permutations)}."
        )
    if analysis.confirmation:
        yield from methods_sentences(analysis.confirmation)
    elif analysis.held_out is not None:
        yield "The confirmatory model of the solution had no admissible fit."


SCORING_RULE = (
    "A scale score is the mean of the items that the respondent answered, if those were at least "
    "half of the scale. A reversed answer is the scale's lowest answer plus its highest, less "
    "the answer."
)


def cautions(analysis: Estimates) -> Iterator[str]:
    """Say what deserves a second look in the scale scores, the groups and the confirmation."""
    yield from _on_ranges(analysis)
    yield from _on_groups(analysis)
    if analysis.confirmation:
        yield from analysis.confirmation.attention
        if analysis.correlations.method == "polychoric":
            yield (
                "The confirmation treats the answers as continuous. For an ordinal fit, run the "
                "R script that --out writes."
            )


def _on_ranges(analysis: Estimates) -> Iterator[str]:
    if analysis.study.is_correlation:
        return
    key, table = analysis.scales, analysis.every_row.table
    ranges, signs = answer_ranges(table, key), directions_of(key, analysis.reliability)
    is_rated = (table.head(1000).fillna(0) % 1 == 0).all(axis=None)
    ends = ranges.sum(axis=1)
    odd = ranges[(ends != ends.mode().min()) & ranges.index.isin(key[signs < 0])]
    if is_rated and len(odd):
        cases = listing(f"{name} ({low:g} to {high:g})" for name, low, high in odd.itertuples())
        yield (
            f"The answers have another range in {cases} than in other scales, and its reversed "
            "items were scored on that range. If one end is a stray code, or nobody chose the true "
            "end, then everyone's score on that scale is off."
        )


def _on_groups(analysis: Estimates) -> Iterator[str]:
    if (groups := analysis.groups) is None:
        return
    for name, reason in groups.left_out.items():
        yield f"The group {name} of {groups.column} was not compared: {reason.rstrip('.')}."
    for name in groups.summary.index[groups.summary["p"] <= _SIGNIFICANT]:
        least, items = groups.congruence.loc[name, "congruence"].min(), groups.items.loc[name]
        named = item_list(items.index[items["p"] <= _SIGNIFICANT])
        size = "so the difference is small" if least >= _ALIKE else "which is a real difference"
        yield (
            f"The loadings of the group {name} of {groups.column} differ from the whole sample's "
            f"by more than chance{f', above all for {named}' * bool(named)}. Its least "
            f"congruence is {least:.2f}, {size}."
        )
