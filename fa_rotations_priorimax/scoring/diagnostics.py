"""Which items, and which pairs of items, disagree with a prior."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..core.arrays import Array
from ..core.index import loading_similarity
from ..core.inputs import PriorLike, SolutionLike
from ..core.kendall import average_ranks, levels_of, tau_b
from ..plugin import as_solution
from .scorer import prior_for


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """Where a solution and a prior part ways, worst first.

    Attributes
    ----------
    items : DataFrame
        By item: ``agreement``, Kendall's τ-b between the prior and the loading similarity over
        the item's own pairs, from −1 to 1; and its nearest item in each, ``prior_nearest`` and
        ``loading_nearest``.
    pairs : DataFrame
        A row for each specified pair: ``first``, ``second``, ``prior``, ``loading_similarity``
        and ``gap``, the prior's percentile less the loading similarity's. A positive gap means
        that the prior expects the two to load more alike than they do.
    """

    items: pd.DataFrame
    pairs: pd.DataFrame

    def _repr_html_(self) -> str:
        return "".join(
            f"<p>{title} that fit the prior worst</p>"
            + table.head(10).to_html(float_format="{:.3f}".format)
            for title, table in (("Items", self.items), ("Pairs", self.pairs))
        )


def diagnose(solution: SolutionLike, prior: PriorLike) -> Diagnosis:
    """Show which items and pairs disagree most with the prior. The arguments are `score`'s.

    See Also
    --------
    score : The index for the whole solution.

    Examples
    --------
    >>> from fa_rotations_priorimax import priors
    >>> loadings = [[.8, .1], [.7, .1], [.75, .2], [.1, .7], [.2, .6], [.1, .8]]
    >>> int(diagnose(loadings, priors.from_groups(list("aabbbb"))).items.index[0])
    2
    """
    solution = as_solution(solution)
    values, names = prior_for(solution, prior), solution.to_frame().index
    similarity = loading_similarity(solution.structure)
    np.fill_diagonal(values, np.nan)
    np.fill_diagonal(similarity, np.nan)

    items = pd.DataFrame(
        {
            "agreement": _item_agreement(values, similarity),
            "prior_nearest": _nearest(values, names),
            "loading_nearest": _nearest(similarity, names),
        },
        index=names,
    )
    i, j = np.nonzero(np.triu(~np.isnan(values)))
    pairs = pd.DataFrame(
        {
            "first": names[i],
            "second": names[j],
            "prior": values[i, j],
            "loading_similarity": similarity[i, j],
            "gap": (average_ranks(values[i, j]) - average_ranks(similarity[i, j])) / len(i),
        }
    )
    return Diagnosis(
        items.sort_values("agreement", kind="stable"),
        pairs.sort_values("gap", key=abs, ascending=False, kind="stable", ignore_index=True),
    )


def _item_agreement(prior: Array, similarity: Array) -> Array:
    """Return Kendall's τ-b of each row's specified pairs, or NaN where it is undefined."""
    agreement = np.full(len(prior), np.nan)
    known = ~np.isnan(prior)
    counts = known.sum(axis=1)
    for count in {*counts.tolist()} - {0, 1, 2}:
        rows = counts == count
        expected, found = (
            side[rows][known[rows]].reshape(-1, count) for side in (prior, similarity)
        )
        agreement[rows] = tau_b(levels_of(expected), found)
    return agreement


def _nearest(similarity: Array, names: pd.Index) -> list[Any]:
    return [None if np.isnan(row).all() else names[np.nanargmax(row)] for row in similarity]
