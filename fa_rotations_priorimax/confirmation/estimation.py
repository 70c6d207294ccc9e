"""Fitting a confirmatory model, and refusing a fit that cannot be trusted."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ..core.arrays import Array, unit_diagonal
from ..core.errors import InputError, listing
from ..hosts.semopy_estimates import SOLVERS, estimates
from .information import Likelihood
from .starts import best_start

# The estimates have converged if none would move by more than this.
_TOLERANCE = 2e-4
_NO_VARIANCE = 1e-4
_NO_INFORMATION = 1e-7


class ModelError(InputError):
    """A confirmatory model is not identified, did not converge, or has impossible estimates."""


def fitted(correlations: Array, model: pd.Series, signs: Array) -> Likelihood:
    """Return the maximum-likelihood fit of a model, which gives each item's factor by name.

    Each factor points so that its loadings agree, on the whole, with ``signs``.
    """
    factors, scales = pd.factorize(model)
    _check_counts(model)
    start, problem = best_start(correlations, factors), None
    for solver in SOLVERS:
        try:
            loadings, psi, unique = estimates(correlations, factors, start, solver)
            _check_variances(model, unique, np.bincount(factors, loadings**2) * psi.diagonal())
            loadings = loadings * np.sqrt(psi.diagonal())[factors]
            turn = np.where(np.bincount(factors, loadings * signs) < 0, -1.0, 1.0)
            phi = unit_diagonal(psi) * np.outer(turn, turn)
            fit = Likelihood(correlations, factors, loadings * turn[factors], phi, unique)
            _check_optimum(fit, scales)
        except ModelError as error:
            problem = problem or error
        except np.linalg.LinAlgError:
            continue
        else:
            _check_phi(phi, scales)
            return fit
    raise problem or ModelError(f"The model of {listing(scales)} did not converge.")


def _check_counts(model: pd.Series) -> None:
    sizes = model.groupby(model, sort=False).size()
    if len(single := model[model.isin(sizes.index[sizes == 1])]):
        cases = listing(f"{scale} ({item})" for item, scale in single.items())
        raise ModelError(
            f"The model is not identified, because a factor needs at least two items, and there is "
            f"only one for {cases}. Drop that item, or give it another scale."
        )
    if len(model) < 3:
        raise ModelError(
            f"The model is not identified, because {model.iloc[0]} stands alone with two items. A "
            "single scale needs three."
        )


def _check_variances(model: pd.Series, unique: Array, common: Array) -> None:
    """semopy holds a variance at zero, and says nothing, where it would have gone below."""
    if not np.isfinite([*unique, *common]).all():
        raise np.linalg.LinAlgError
    if (unique < _NO_VARIANCE).any():
        cases = listing(
            f"{item} (in {scale})" for item, scale in model[unique < _NO_VARIANCE].items()
        )
        raise ModelError(
            f"Heywood case: the model leaves no unique variance, or a negative one, for {cases}. "
            "Look for a duplicate item, a scale with too few items, or too small a sample."
        )
    if (common < _NO_VARIANCE).any():
        raise ModelError(
            f"The model is not identified, because the items of "
            f"{listing(model.unique()[common < _NO_VARIANCE])} have nothing in common."
        )


def _check_optimum(fit: Likelihood, scales: pd.Index) -> None:
    def owners(sizes: Array) -> str:
        """Name the scales whose loadings or unique variances have the largest of these sizes."""
        by_item = np.maximum(sizes[: len(fit.factors)], sizes[-len(fit.factors) :])
        return listing(scales[np.unique(fit.factors[by_item >= by_item.max() / 2])])

    values, vectors = np.linalg.eigh(fit.information)
    if values[0] < _NO_INFORMATION:
        raise ModelError(
            f"The model is not identified in these data: other loadings of "
            f"{owners(np.abs(vectors[:, 0]))} fit as well. A scale needs three items that "
            "correlate, or two that also correlate with another scale."
        )
    if (step := np.abs(fit.remaining_step)).max() > _TOLERANCE:
        raise ModelError(
            f"The model did not converge: the estimates for {owners(step)} have not settled. See "
            "whether those items belong together, and whether there are enough of them."
        )


def _check_phi(phi: Array, scales: pd.Index) -> None:
    values, vectors = np.linalg.eigh(phi)
    if values[0] <= 0:
        sizes = np.abs(np.triu(phi, 1))
        if sizes.max() >= 1:
            pair = scales[list(np.unravel_index(sizes.argmax(), sizes.shape))]
            problem = f"the correlation of {pair[0]} with {pair[1]} is {sizes.max():.2f} in size"
        else:
            weights = np.abs(vectors[:, 0])
            involved = weights >= min(weights.max() / 2, np.sort(weights)[-3])
            problem = f"the correlations among {listing(scales[involved])} cannot all hold at once"
        raise ModelError(
            f"Heywood case: {problem}, so the data cannot tell these scales apart. Merge some of "
            "them, or revise their items."
        )
