"""The rule that items which read alike must correlate. It needs no baseline."""

from __future__ import annotations

import numpy as np

from ...core.arrays import Array
from ...core.parallel import progress_bar
from ...core.pvalues import permutation_pvalue
from ...core.seeds import generator
from ...priors.neighbourhoods import double_centred
from ..state.baseline import UPDATE
from ..state.context import Context
from .declaration import (
    AT_MOST,
    MOST_NAMED,
    Default,
    Finding,
    rule,
)

# With fewer items, shuffling finds an equally good order so often that p may never reach 0.05.
LEAST_ITEMS = 8
ITEMS_FOR_POWER = 15


@rule("max_wording_p", AT_MOST, default=0.05, when=Default.WITHOUT_BASELINE)
def max_wording_p(context: Context) -> Finding:
    """The p-value of `mantel_test`, between the prior and the correlations."""
    prior, count = context.prior, context.permutations
    correlations = context.measurement.pearson.matrix.to_numpy()
    p, support = mantel_test(prior.to_numpy(), correlations, count, context.scale.seed)
    words = f"p = {p:.3g} for items that read alike to correlate ({count} permutations)"
    if len(prior) < LEAST_ITEMS:
        words += f", but {len(prior)} items are too few for this test, so it decides nothing"
    elif len(prior) < ITEMS_FOR_POWER:
        words += f", though with only {len(prior)} items this test has little power"
    advice = (
        "The wording predicts the correlations no better than shuffled wording does. See that each "
        f"text stands beside its own item. If it does, run {UPDATE}, and later changes will be "
        "checked item by item."
    )
    worst = prior.index[np.argsort(support, kind="stable")[:MOST_NAMED]]
    return Finding(
        p,
        words,
        worst.tolist,
        [advice],
        judged=len(prior) >= LEAST_ITEMS,
        qualified=len(prior) < ITEMS_FOR_POWER,
    )


def mantel_test(prior: Array, correlations: Array, count: int, seed: int) -> tuple[float, Array]:
    """Test whether similar items correlate, by permuting whole items (Mantel, 1967).

    Correlations are squared, since wording does not show their sign. Both matrices are double
    centred, so that an item that resembles every other earns nothing. Returns the p-value, and
    each item's part of the statistic.
    """
    alike, related = (np.nan_to_num(double_centred(m)) for m in (prior, correlations**2))
    support, rng, null = (alike * related).sum(axis=1), generator(seed), np.empty(count)
    with progress_bar(count, "permutations") as bar:
        for k in range(count):
            order = rng.permutation(len(alike))
            null[k] = np.vdot(alike[order][:, order], related)
            bar.update()
    return permutation_pvalue(support.sum(), null), support
