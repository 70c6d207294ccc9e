"""What an analysis says of its comparison of groups."""

from __future__ import annotations

from collections.abc import Iterator

from .estimates import Estimates
from .naming import item_list

_SIGNIFICANT = 0.05
_ALIKE = 0.95


def methods(analysis: Estimates) -> Iterator[str]:
    """Say how the groups were compared."""
    if groups := analysis.groups:
        chance = f", against {groups.n_permutations} random groups of the same size"
        yield (
            f"The same number of {analysis.solution.noun}s was extracted in each group of "
            f"{groups.column}, and rotated to the whole sample's by orthogonal Procrustes. They "
            "were compared by Tucker's congruence (Lorenzo-Seva & ten Berge, 2006)"
            f"{chance * bool(groups.n_permutations)}."
        )


def cautions(analysis: Estimates) -> Iterator[str]:
    """Say which groups were left out, and which differ."""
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
