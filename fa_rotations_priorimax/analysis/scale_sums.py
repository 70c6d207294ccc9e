"""Each scale as a keyed sum: what an item adds to it, and each respondent's mean."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..extraction import Correlations
from ..extraction.consistency import cronbach_alpha
from .respondents import LEAST_ANSWERED


def directions_of(key: pd.Series, reliability: pd.DataFrame) -> pd.Series:
    """Return −1 for the items that were reversed for the reliability, and 1 for the others."""
    turned = {item for items in reliability["reversed"] for item in items}
    return pd.Series([-1 if {str(i), f"item {i}"} & turned else 1 for i in key.index], key.index)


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


def answer_ranges(responses: pd.DataFrame, key: pd.Series) -> pd.DataFrame:
    """Return the ``lowest`` and the ``highest`` answer that anyone gave to each scale's items."""
    lowest, highest = (ends.groupby(key, sort=False) for ends in (responses.min(), responses.max()))
    return pd.DataFrame({"lowest": lowest.min(), "highest": highest.max()})


def scale_means(responses: pd.DataFrame, key: pd.Series, signs: pd.Series) -> pd.DataFrame:
    """Return each respondent's mean answer by scale, or NaN if they answered too few items."""
    means = {}
    for scale, ends in answer_ranges(responses, key).sum(axis=1).items():
        own = key.isin([scale]).to_numpy()
        answers = responses.loc[:, own] * signs[own] + ends * (signs[own] < 0)
        means[scale] = answers.mean(axis=1).where(answers.notna().mean(axis=1) >= LEAST_ANSWERED)
    return pd.DataFrame(means, responses.index)
