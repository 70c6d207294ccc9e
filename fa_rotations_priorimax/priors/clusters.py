"""Block priors, from clustering the items on another prior."""

from __future__ import annotations

import warnings

import numpy as np
import pandas as pd

from ..core.arrays import Array
from ..core.errors import InputError, check_count
from ..core.inputs import PriorLike
from ..core.keywords import with_flag_names
from .groups import from_groups
from .matrix import as_frame


@with_flag_names()
def from_clusters(
    prior: PriorLike,
    method: str | None = None,
    n_clusters: int | None = None,
    random_state: int = 0,
) -> pd.DataFrame:
    """Cluster the items by their similarities, and return 1 within clusters and 0 between.

    Parameters
    ----------
    prior : array, DataFrame, item texts or path
        Similarities with every pair specified.
    method : {"affinity_propagation", "k_medoids"}, optional
        The default is k-medoids if ``n_clusters`` is given. Affinity propagation finds the
        number of clusters itself.
    n_clusters : int, optional
    random_state : int
        Breaks ties in affinity propagation.

    Returns
    -------
    DataFrame
        Its ``attrs["clusters"]`` maps each item to its cluster.

    See Also
    --------
    neighbours : Another way to simplify a prior.

    Examples
    --------
    >>> prior = [[1, .9, .2, .1], [.9, 1, .3, .2], [.2, .3, 1, .8], [.1, .2, .8, 1]]
    >>> from_clusters(prior, n_clusters=2).attrs["clusters"]
    {0: 0, 1: 0, 2: 1, 3: 1}
    """
    frame = as_frame(prior)
    values = frame.to_numpy(copy=True)
    if np.isnan(values).any():
        raise InputError("Clustering needs every pair, but the prior leaves some unspecified.")
    name = method or ("affinity_propagation" if n_clusters is None else "k_medoids")
    spelling = str(name).lower().replace("-", "").replace("_", "")
    if spelling == "kmedoids":
        labels = _k_medoids(values, check_count("n_clusters", n_clusters, least=2))
    elif spelling not in ("affinity", "affinitypropagation"):
        raise InputError(f"method must be 'affinity_propagation' or 'k_medoids'; got {method!r}.")
    elif n_clusters is not None:
        raise InputError("Affinity propagation takes no n_clusters. Use method='k_medoids'.")
    else:
        labels = _affinity_propagation(values, random_state)
    clusters = pd.Series(pd.factorize(labels)[0], frame.index)
    blocks = from_groups(clusters)
    blocks.attrs["clusters"] = clusters.to_dict()
    return blocks


def _affinity_propagation(similarities: Array, random_state: int) -> Array:
    from sklearn.cluster import AffinityPropagation
    from sklearn.exceptions import ConvergenceWarning

    model = AffinityPropagation(
        affinity="precomputed", damping=0.8, max_iter=2000, random_state=random_state
    )
    with warnings.catch_warnings():
        warnings.simplefilter("error", ConvergenceWarning)
        try:
            return model.fit(similarities).labels_
        except ConvergenceWarning as error:
            raise InputError(
                "Affinity propagation did not converge. Use method='k_medoids' with n_clusters."
            ) from error


def _k_medoids(similarities: Array, n_clusters: int) -> Array:
    """Partition around medoids: add them greedily, then swap them while that helps."""
    if n_clusters >= len(similarities):
        raise InputError(f"n_clusters must be below the {len(similarities)} items.")
    np.fill_diagonal(similarities, similarities.max())

    def totals(kept: list[int]) -> Array:
        """Return the total similarity to the nearest medoid, with each item as one more."""
        total = np.maximum(similarities, similarities[kept].max(axis=0, initial=-np.inf)).sum(1)
        total[kept] = -np.inf
        return total

    medoids: list[int] = []
    for _ in range(n_clusters):
        medoids.append(int(totals(medoids).argmax()))
    improved = True
    while improved:
        improved = False
        for place, medoid in enumerate(medoids):
            total = totals(medoids[:place] + medoids[place + 1 :])
            if total.max() > total[medoid] + 1e-12:
                medoids[place], improved = int(total.argmax()), True
    return similarities[medoids].argmax(axis=0)
