"""What an analysis says of its held-out rows, its groups and its scale scores."""

from __future__ import annotations

from collections.abc import Iterator

from ..core.errors import listing
from . import group_wording
from .confirmation import methods_sentences
from .estimates import Estimates
from .scale_sums import answer_ranges, directions_of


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
    yield from group_wording.methods(analysis)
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
    yield from group_wording.cautions(analysis)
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
