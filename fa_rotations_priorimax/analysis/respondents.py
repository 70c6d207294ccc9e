"""What needs the answers themselves: each item's descriptives, and each respondent's scores."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..core.arrays import Array
from ..core.solution import Solution
from ..extraction import Correlations
from ..files.study import Study
from ..scoring.derived import score_weights

LEAST_ANSWERED = 0.5
_LEAST_UNIQUENESS = 0.005
# A matrix that is not the answers' own is too unsteady to invert below this eigenvalue.
_STEADY_EIGENVALUE = 0.05
_CELLS_AT_ONCE = 2_000_000


def descriptives(responses: pd.DataFrame) -> pd.DataFrame:
    """Describe each item, over everyone who answered it.

    Skewness and excess kurtosis are type 3 of Joanes and Gill (1998), as in psych's ``describe``.
    """
    rows = []
    for _, column in responses.items():
        answers = column.to_numpy(float)
        answers = answers[~np.isnan(answers)]
        mean, sd = answers.mean(), answers.std(ddof=1)
        z = (answers - mean) / sd
        squares = z * z
        shape = (squares @ z / len(z), squares @ squares / len(z) - 3)
        rows.append((len(z), len(column) - len(z), mean, sd, *shape, answers.min(), answers.max()))
    names = ["n", "missing", "mean", "sd", "skew", "kurtosis", "min", "max"]
    return pd.DataFrame(rows, responses.columns, names)


def scores_for_joining(scores: pd.DataFrame, study: Study, id_was_named: bool) -> pd.DataFrame:
    """Label scores as pandas labels the rows of their source, and add the respondents' IDs.

    A frame's own index says who each row is. An ID that nobody asked for would only clash with
    its own column in a join.
    """
    if (who := study.respondents) is None:
        return scores
    scores = scores.set_axis(who.index)
    if who.ids is None or who.ids.name in who.index.names or not (who.in_file or id_was_named):
        return scores
    return _with_ids(scores, who.ids)


def scores_by_row(scores: pd.DataFrame, study: Study, n_factors: int) -> pd.DataFrame:
    """Return the table of scores.csv, whose rows are numbered from 1 below a file's header."""
    scores = scores.iloc[:, :n_factors].set_axis(study.table.index)
    ids = study.respondents and study.respondents.ids
    return scores if ids is None else _with_ids(scores, ids)


def _with_ids(scores: pd.DataFrame, ids: pd.Series) -> pd.DataFrame:
    name = f"{ids.name} (ID)" if ids.name in scores else str(ids.name)
    return scores.assign(**{name: ids.array})


def factor_scores(
    responses: pd.DataFrame, correlations: Correlations, solution: Solution
) -> pd.DataFrame:
    """Return each row's regression scores, which for principal components are exact."""
    used = responses.dropna() if correlations.rows == "complete" else responses
    mean, sd = used.mean().to_numpy(), used.std().to_numpy()
    if solution.components:
        weights = np.linalg.pinv(solution.pattern).T
    else:
        weights = score_weights(_scoring_matrix(correlations, solution), solution.structure)
    unrotated = solution.unrotated
    step = max(1, _CELLS_AT_ONCE // max(len(mean), unrotated.shape[1] ** 2))
    parts = [
        _completed((responses.iloc[i : i + step].to_numpy(float) - mean) / sd, unrotated) @ weights
        for i in range(0, len(responses), step)
    ]
    return pd.DataFrame(np.concatenate(parts), responses.index, solution.to_frame().columns)


def _scoring_matrix(correlations: Correlations, solution: Solution) -> Array:
    """Return the observed correlations or, where they would magnify noise, the model's."""
    observed = correlations.matrix.to_numpy()
    own = correlations.method == "pearson" and correlations.rows == "complete"
    if not solution.wording_weight and (
        own or np.linalg.eigvalsh(observed)[0] > _STEADY_EIGENVALUE
    ):
        return observed
    return solution.common + np.diag(np.maximum(1 - solution.communalities, _LEAST_UNIQUENESS))


def _completed(z: Array, loadings: Array) -> Array:
    """Fill gaps in standardised answers with their expectation, given orthogonal loadings."""
    answered = ~np.isnan(z)
    gappy = np.flatnonzero(~answered.all(axis=1))
    n_items, n_factors = loadings.shape
    scaled = loadings / np.maximum(1 - (loadings**2).sum(axis=1), _LEAST_UNIQUENESS)[:, None]
    information = (scaled[:, :, None] * loadings[:, None]).reshape(n_items, -1)
    precision = np.eye(n_factors) + (answered[gappy] @ information).reshape(
        -1, n_factors, n_factors
    )
    factors = np.linalg.solve(precision, (np.nan_to_num(z[gappy]) @ scaled)[:, :, None])[:, :, 0]
    z[gappy] = np.where(answered[gappy], z[gappy], factors @ loadings.T)
    z[answered.mean(axis=1) < LEAST_ANSWERED] = np.nan
    return z
