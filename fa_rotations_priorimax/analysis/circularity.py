"""Whether the rows that confirm a solution are those that made it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import product

import numpy as np
import pandas as pd

from ..core.arrays import Array
from ..core.errors import InputError, quiet
from ..core.pairs import pairs_of
from ..core.solution import Solution
from ..extraction import correlate
from ..extraction.estimators import factor
from ..files.study import Study
from .confirmation import Confirmation

# A solution came from these rows if refitting them changes it by less than this share of what
# sampling error would.
_SAME_ROWS = 0.25


def made_by(result: Confirmation, solution: Solution, source: Study | None) -> bool:
    """Compare the rows, where a solution's are known, and see whether these give it again.

    ``solution`` has the items of ``result``, in their order.
    """
    study, items = result.study, result.loadings.index
    has_rows = source is not None and not (study.is_correlation or source.is_correlation)
    if source and has_rows and _share_rows(study.table[items], source.table.reindex(columns=items)):
        return True
    n_factors, common = solution.pattern.shape[1], pairs_of(solution.common)
    # Sampling error in the common part of a correlation, which has this share of the freedom.
    error = np.sqrt(min(2 * n_factors / len(items), 1) / result.n_observations)
    with quiet():
        gaps = (pairs_of(refit) - common for refit in _refits(result, n_factors))
        return any(np.sqrt(np.mean(gap**2)) < _SAME_ROWS * error for gap in gaps)


def _share_rows(first: pd.DataFrame, second: pd.DataFrame) -> bool:
    """Whether two tables share clearly more rows than either repeats within itself."""
    ours, theirs = (
        pd.util.hash_pandas_object(t.astype(float), index=False) for t in (first, second)
    )
    shared = max(ours.isin(theirs).mean(), theirs.isin(ours).mean())
    repeated = max(side.duplicated(keep=False).mean() for side in (ours, theirs))
    return bool(shared > 1.5 * repeated + 0.1)


def _refits(result: Confirmation, n_factors: int) -> Iterator[Array]:
    """Yield the common part of the correlations, by each usual way of fitting the rows."""
    yield result.solution.common
    for matrix in _matrices(result.study, result.loadings.index):
        for method in ("minres", "ml", "pca"):
            with suppress(InputError):
                loadings = factor(matrix, n_factors, method)
                yield loadings @ loadings.T


def _matrices(study: Study, items: pd.Index) -> Iterator[Array]:
    if study.is_correlation:
        yield study.table.loc[items, items].to_numpy()
        return
    table = study.table[items]
    rules = ("complete", "pairwise") if table.isna().any(axis=None) else ("complete",)
    for method, rows in product(("pearson", "polychoric"), rules):
        with suppress(InputError):
            yield correlate(table, method, rows).matrix.to_numpy()
