"""What an analysis says of its comparison of groups."""

from __future__ import annotations

from collections.abc import Iterator

from .estimates import Estimates
from .naming import item_list

_SIGNIFICANT = 0.05
_ALIKE = 0.95


def methods(analysis: Estimates) -> Iterator[str]:
    """Say how the groups were compared."""
    if (groups := analysis.groups) is None:
        return
    noun = analysis.solution.noun
    yield (
        f"The same number of {noun}s was extracted in each group of {groups.column}, and from the "
        "pooled within-group covariances. Each group's loadings were put in common units, rotated "
        "obliquely to the pooled ones by robust least squares, and compared with them by Tucker's "
        "congruence (Lorenzo-Seva & ten Berge, 2006)."
    )
    if groups.n_permutations:
        yield (
            f"Differences were tested against {groups.n_permutations} resamples, in which the "
            f"groups shared their loadings but kept their own means, {noun} variances and "
            "correlations, and missing answers; sampling error came from random halves of each "
            "group's respondents."
        )


def cautions(analysis: Estimates) -> Iterator[str]:
    """Say which groups and rows were left out, and which groups differ."""
    if (groups := analysis.groups) is None:
        return
    for name, reason in groups.left_out.items():
        yield f"The group {name} of {groups.column} was not compared: {reason.rstrip('.')}."
    if count := groups.n_ungrouped:
        rows = "1 row has" if count == 1 else f"{count:,} rows have"
        yield f"{rows} a blank for {groups.column}, and so no part in the comparison of groups."
    if len(groups.summary) == 1:
        yield (
            f"Only the group {groups.summary.index[0]} of {groups.column} is left, so no "
            "difference between groups could be tested."
        )
    for name in groups.summary.index[groups.summary["p"] <= _SIGNIFICANT]:
        least, items = groups.congruence.loc[name, "congruence"].min(), groups.items.loc[name]
        named = item_list(items.index[items["p"] <= _SIGNIFICANT])
        size = (
            "so its factors keep their shape" if least >= _ALIKE else "which is a real difference"
        )
        yield (
            f"The loadings of the group {name} of {groups.column} differ from the groups' pooled "
            f"ones by more than chance{f', above all for {named}' if named else ''}. Its least "
            f"congruence is {least:.2f}, {size}."
        )
