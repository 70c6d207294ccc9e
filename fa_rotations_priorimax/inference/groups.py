"""Whether the loadings of groups of respondents differ beyond chance."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..core.arrays import Array
from ..core.assignment import cosines
from ..core.errors import quiet
from ..core.pvalues import permutation_pvalue
from ..core.solution import Solution
from ..pipeline.settings import Settings
from .group_loadings import Groups
from .group_members import LEAST_ROWS, MOST_GROUPS, members

__all__ = ["LEAST_ROWS", "MOST_GROUPS", "GroupComparison", "compare_groups"]

_ITEMS_SHOWN = 5
# A group's p rests on this power of its differences. Among squares, one item's would be lost.
_POWER = 6


@dataclass(frozen=True, eq=False)
class GroupComparison:
    """Each group's loadings beside the pooled ones, which come from within all compared groups.

    Attributes
    ----------
    column : str
    summary : DataFrame
        By group: its rows ``n``; the root mean square ``difference`` of its loadings; the median
        of that if the groups shared their loadings (``chance``); and a ``p`` that weighs the
        largest differences most.
    congruence : DataFrame
        By group and factor: Tucker's ``congruence``, its median by ``chance``, and ``p``.
    items : DataFrame
        By group and item, for those that differ most: the ``factor`` on which the item differs
        most, its loading there ``in_group`` and pooled (``in_all``), and a ``p`` that
        allows for the number of loadings.
    loadings : dict
        Each group's aligned loadings, in the units of the pooled ones.
    left_out : dict
        Why each other group was not compared.
    n_permutations : int
        The resamples behind ``chance`` and ``p``.
    n_ungrouped : int
        The rows whose group is blank.
    """

    column: str
    summary: pd.DataFrame
    congruence: pd.DataFrame
    items: pd.DataFrame
    loadings: dict[str, pd.DataFrame]
    left_out: dict[str, str]
    n_permutations: int
    n_ungrouped: int = 0


def compare_groups(
    responses: pd.DataFrame,
    groups: pd.Series,
    solution: Solution,
    settings: Settings,
    n_permutations: int,
    n_jobs: int | None = None,
    *,
    people: Array | None = None,
    all_groups: Sequence[str] = (),
) -> GroupComparison:
    """Fit each group, and turn its factors to those of ``solution``, which all the rows gave.

    ``people`` has a code for each row, equal for one person's rows. Those of ``all_groups`` that
    have no row here are reported as held out.
    """
    whole = solution.to_frame()
    plain = replace(settings, n_factors=whole.shape[1], assisted=False)
    codes = np.arange(len(responses)) if people is None else pd.factorize(np.asarray(people))[0]
    with quiet():
        rows, left_out = members(responses, groups, codes, plain, all_groups)
        order = sorted(rows, key=lambda name: rows[name][0])  # The names then move no draw.
        count = n_permutations if len(rows) > 1 else 0
        data = Groups(
            responses.to_numpy(float), [rows[n] for n in order], codes, solution.pattern, plain
        )
        pooled, found = data.loadings(count, n_jobs)
    stacks = {name: found[:, order.index(name)] for name in rows}
    tables = {name: _tables(stack, pooled, whole) for name, stack in stacks.items()}
    summary = pd.DataFrame(
        [{"n": len(rows[n]), **t[0]} for n, t in tables.items()],
        pd.Index(list(tables), name="group"),
    )
    congruence, items = (
        pd.concat({n: t[k] for n, t in tables.items()}, names=["group"]) for k in (1, 2)
    )
    loadings = {
        n: pd.DataFrame(s[0], whole.index, whole.columns, copy=True) for n, s in stacks.items()
    }
    blank = int(groups.isna().sum())
    return GroupComparison(
        str(groups.name), summary, congruence, items, loadings, left_out, count, blank
    )


def _tables(
    stack: Array, pooled: Array, whole: pd.DataFrame
) -> tuple[dict[str, float], pd.DataFrame, pd.DataFrame]:
    """Return one group's rows of the three tables. The data stand first in each stack."""
    gaps = np.abs(stack - pooled)
    congruences = np.array([cosines(*pair).diagonal() for pair in zip(stack, pooled, strict=True)])

    def against_chance(values: Array, side: int = 1) -> tuple[float, float, float]:
        if len(values) == 1:
            return values[0], np.nan, np.nan
        return (
            values[0],
            np.median(values[1:]),
            permutation_pvalue(side * values[0], side * values[1:]),
        )

    overall = (
        *against_chance(np.sqrt((gaps**2).mean(axis=(1, 2))))[:2],
        against_chance(np.linalg.norm(gaps.reshape(len(gaps), -1), _POWER, axis=1))[2],
    )
    by_factor = [against_chance(column, -1) for column in congruences.T]
    worst, rows = np.argsort(-gaps[0].max(axis=1), kind="stable")[:_ITEMS_SHOWN], []
    for item, factor in zip(worst, gaps[0].argmax(axis=1)[worst], strict=True):
        p = against_chance(np.r_[gaps[0, item, factor], gaps[1:].max(axis=(1, 2))])[2]
        rows.append((whole.columns[factor], stack[0, item, factor], pooled[0, item, factor], p))
    return (
        dict(zip(("difference", "chance", "p"), overall, strict=True)),
        pd.DataFrame(by_factor, whole.columns.rename("factor"), ["congruence", "chance", "p"]),
        pd.DataFrame(
            rows, whole.index[worst].rename("item"), ["factor", "in_group", "in_all", "p"]
        ),
    )
