"""Groups' loadings in the same units, and what they would be by chance if they were shared.

Loadings are shared if each group's covariances are Λ Φ Λ' + Ψ, with its own Φ and Ψ. Covariances
within groups hold no difference of means, and an oblique alignment takes up any Φ.

Half the difference between two random halves of a group's people varies as the group's own error
does, whatever its blanks and its answers' distribution. That error is added to the covariances that
shared loadings imply for the group, and all is fitted again.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from ..core.arrays import Array, unit_diagonal
from ..core.errors import InputError
from ..core.parallel import run_tasks
from ..core.presets import find_preset
from ..core.seeds import generator
from ..correlations.pearson import pearson
from ..correlations.polychoric import as_ordinal, polychoric
from ..correlations.screening import smoothed
from ..extraction.estimators import factor, minres
from ..pipeline.settings import Settings
from .spreads import Categories

_REWEIGHTINGS = 20
_ROUGH_TOLERANCE = 0.02  # For a step in a polychoric correlation; the error left is far smaller.
_LEAST_SHARE = 0.1  # Of an item's variance.


@dataclass(frozen=True, eq=False)
class Groups:
    """The ``answers``, each group's ``rows``, each row's person, and the ``pattern`` to turn to."""

    answers: Array
    rows: list[Array]
    people: Array
    pattern: Array
    settings: Settings

    def loadings(self, n_draws: int, n_jobs: int | None) -> tuple[Array, Array]:
        """Return the pooled loadings by draw, and the groups' by draw and group.

        The first draw is the data themselves.
        """
        categories = Categories.of(self.answers, self.rows)
        covariances = self._covariances(categories, self.rows)
        units = np.sqrt(self._pooled(covariances).diagonal())
        units = np.outer(units, units)
        fits = [self._extracted(covariances / units)]
        if n_draws:
            draw = partial(self._draw, categories, units, *self._null(covariances / units))
            seeds = generator(self.settings.seed).integers(2**63, size=n_draws).tolist()
            fits += [f for f in run_tasks(draw, seeds, "groups", n_jobs, None) if f is not None]
        stack = np.array(fits)
        # An orthogonal turn first, so that a weak factor keeps its size where a draw moves it.
        left, _, right = np.linalg.svd(stack[:, 0].swapaxes(1, 2) @ stack[0, 0])
        pooled = stack[:, 0] @ left @ right @ np.linalg.pinv(stack[0, 0]) @ self.pattern
        return pooled, _aligned(stack[:, 1:], pooled[:, None])

    def _covariances(self, categories: Categories, rows: list[Array]) -> Array:
        """Return those of the variables behind the answers, with NaN where rows do not vary."""
        found = []
        for own in rows:
            values = self.answers[own]
            with np.errstate(divide="ignore", invalid="ignore"):
                matrix, _, deviations, _ = pearson(values)
                if ordinal := self.settings.correlation == "polychoric":
                    how = self.settings.correct, _ROUGH_TOLERANCE, False
                    rho = polychoric(as_ordinal(values), *how).matrix
                    matrix = np.where(np.isnan(matrix), np.nan, rho)
                spreads = categories.spreads(own, None if ordinal else deviations)
            found.append(matrix * np.outer(spreads, spreads))
        return np.array(found)

    def _pooled(self, covariances: Array) -> Array:
        return np.average(covariances, 0, [len(own) for own in self.rows])

    def _extracted(self, covariances: Array) -> Array:
        """Return the pooled unrotated loadings, and then each group's."""
        how = self.pattern.shape[1], self.settings.extraction, find_preset(self.settings.preset)
        every = self._pooled(covariances), *covariances
        return np.array([_in_units(one, factor(_correlations(one), *how)) for one in every])

    def _null(self, covariances: Array) -> tuple[Array, Array]:
        """Return the covariances under shared loadings, and the projection on their factors."""
        pooled = self._pooled(covariances)
        shared, *own = (
            _in_units(one, minres(_correlations(one), self.pattern.shape[1]))
            for one in (pooled, *covariances)
        )
        residuals = pooled - shared @ shared.T
        weights = shared.T / np.maximum(residuals.diagonal(), _LEAST_SHARE)
        projection = shared @ np.linalg.pinv(weights @ shared) @ weights
        null = np.array([projection @ one @ one.T @ projection.T + residuals for one in own])
        return np.where(np.eye(len(pooled), dtype=bool), covariances, null), projection

    def _draw(
        self, categories: Categories, units: Array, null: Array, projection: Array, seed: int
    ) -> Array | None:
        halves = self._halves(np.random.default_rng(seed))
        first, second = (self._covariances(categories, rows) for rows in halves)
        errors = np.nan_to_num(first - second) / (2 * units)
        # Each Φ has its error already. Another would overstate chance in small groups.
        drawn = null + errors - projection @ errors @ projection.T
        diagonal = np.eye(len(units), dtype=bool)
        try:
            return self._extracted(np.where(diagonal, np.fmax(drawn, _LEAST_SHARE * null), drawn))
        except InputError:
            return None

    def _halves(self, rng: np.random.Generator) -> list[list[Array]]:
        """Halve each group's people. One who is in several is on the same side in all."""
        sides = np.full(self.people.max() + 1, -1)
        for own in self.rows:
            new = pd.unique(self.people[own][sides[self.people[own]] < 0])
            sides[new] = (rng.permutation(len(new)) + rng.integers(2)) % 2
        return [[own[sides[self.people[own]] == side] for own in self.rows] for side in (0, 1)]


def _correlations(covariances: Array) -> Array:
    return smoothed(unit_diagonal(covariances))


def _in_units(covariances: Array, loadings: Array) -> Array:
    return loadings * np.sqrt(covariances.diagonal())[:, None]


def _aligned(loadings: Array, target: Array) -> Array:
    """Turn stacks of loadings obliquely to a target, by least squares with Cauchy weights.

    An item that stays far away loses its weight, and so does not drag its neighbours with it.
    """
    weights = np.ones_like(loadings[..., :1])
    for _ in range(_REWEIGHTINGS):
        weighted = (loadings * weights).swapaxes(-1, -2)
        turned = loadings @ np.linalg.solve(weighted @ loadings, weighted @ target)
        squares = ((turned - target) ** 2).sum(axis=-1, keepdims=True)
        weights = 1 / (squares + 4 * np.median(squares, axis=-2, keepdims=True) + 1e-6)
    return turned
