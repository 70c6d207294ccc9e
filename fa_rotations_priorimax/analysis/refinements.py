"""What an analysis says of its held-out rows, its groups and its scale scores."""

from __future__ import annotations

from collections.abc import Iterator

from . import group_wording
from .confirmation import methods_sentences, on_model
from .estimates import Estimates
from .people import repeated_people


def splitting(analysis: Estimates) -> Iterator[str]:
    """Say how the respondents were divided, if they were."""
    if analysis.held_out is not None:
        n_held, n_rows = int(analysis.held_out.sum()), len(analysis.held_out)
        divided = f"The {n_rows:,} respondents were divided at random"
        if repeated_people(analysis.every_row) is not None:
            divided = f"The {n_rows:,} rows were divided at random, each person's together"
        yield (
            f"{divided} (seed {analysis.settings.seed}): {n_rows - n_held:,} for the exploratory "
            f"analysis, and {n_held:,} to confirm it."
        )
    if analysis.sealed:
        yield "The answers of the second part were sealed, and were not looked at."


def methods(analysis: Estimates) -> Iterator[str]:
    """Say how the groups were compared, and how the solution was confirmed."""
    yield from group_wording.methods(analysis)
    if analysis.confirmation:
        yield from methods_sentences(analysis.confirmation)
    elif analysis.held_out is not None and not analysis.sealed:
        yield "The confirmatory model of the solution had no admissible fit."


SCORING_RULE = (
    "A scale score is the mean of the items that the respondent answered, if those were at least "
    "half of the scale. A reversed answer is the lowest end of its answer scale plus the highest, "
    "less the answer."
)


def cautions(analysis: Estimates) -> Iterator[str]:
    """Say what deserves a second look in the groups and the confirmation."""
    yield from group_wording.cautions(analysis)
    if analysis.confirmation:
        yield from on_model(analysis.confirmation)
        if analysis.correlations.method == "polychoric":
            yield (
                "The confirmation treats the answers as continuous. For an ordinal fit, run the "
                "R script in the report's folder."
            )
