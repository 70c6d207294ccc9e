"""Each scale as a keyed sum: what an item adds to it, and each respondent's mean."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..extraction import Correlations
from ..extraction.consistency import cronbach_alpha
from .respondents import LEAST_ANSWERED


def item_rest(correlations: Correlations, key: pd.Series, signs: pd.Series) -> pd.DataFrame:
    """Return each item's correlation with the rest of its scale, and the scale's α without it.

    They are psych's ``r.drop`` and raw ``alpha.drop``, and rest on the raw answers as α does.
    """
    table = pd.DataFrame(np.nan, key.index, ["r_rest", "alpha_if_dropped"])
    if correlations.is_given_polychoric:
        return table
    spread = signs.to_numpy() * np.asarray(
        1 if correlations.deviations is None else correlations.deviations
    )
    covariances = correlations.raw_matrix.to_numpy() * np.outer(spread, spread)
    scales, values = pd.factorize(key)[0], table.to_numpy(copy=True)
    for item in np.flatnonzero(scales >= 0):
        rest = np.flatnonzero((scales == scales[item]) & (np.arange(len(key)) != item))
        if len(rest) and (total := (block := covariances[np.ix_(rest, rest)]).sum()) > 0:
            r = covariances[item, rest].sum() / np.sqrt(covariances[item, item] * total)
            values[item] = r, cronbach_alpha(block)
    return pd.DataFrame(values, table.index, table.columns)


def scale_means(
    responses: pd.DataFrame, key: pd.Series, signs: pd.Series, ends: pd.DataFrame
) -> pd.DataFrame:
    """Return each respondent's mean answer by scale, or NaN if they answered too few items."""
    means, offsets = {}, (ends["lowest"] + ends["highest"]).where(signs < 0, 0)
    for scale in key.dropna().unique():
        own = key.isin([scale]).to_numpy()
        answers = responses.loc[:, own] * signs[own] + offsets[own]
        means[scale] = answers.mean(axis=1).where(answers.notna().mean(axis=1) >= LEAST_ANSWERED)
    return pd.DataFrame(means, responses.index)
