"""How many factors the correlations hold: parallel analysis, and Velicer's MAP."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError, check_count, quiet
from ..core.inputs import DataLike, Seed
from ..core.keywords import with_flag_names
from ..core.parallel import progress_bar
from ..core.seeds import generator
from ..core.spelling import spelled, through
from ..core.threads import single_threaded
from ..correlations.chance import NormalNull
from ..correlations.estimation import Correlations, as_correlations
from ..correlations.screening import is_singular, smoothed

_DRAWS = 100
_PERCENTILE = 95
_FEWEST_DRAWS = 20
# In standard deviations of an eigenvalue: where its 95th percentile lies above its mean, and four
# standard errors of that place, times the root of the number of draws.
_PERCENTILE_AT = 1.645
_MARGIN = 6.0
# The count is a close call if it changes when the line moves by this many standard deviations,
# which is from about the 80th percentile to the 99th. Another seed moves it by about 0.2.
_CLOSE = 0.8

BY_PARALLEL_ANALYSIS, BY_MAP = "by parallel analysis", "by the MAP test"
_NEEDS_ANSWERS = (
    "Parallel analysis of polychoric correlations needs the responses, because chance depends on "
    "the items' categories."
)


@dataclass(frozen=True, eq=False)
class Dimensions:
    """Two opinions on the number of factors, and the lines of a scree plot.

    Attributes
    ----------
    eigenvalues : ndarray
        Of the correlation matrix, largest first.
    chance : ndarray or None
        The 95th percentile of each eigenvalue for unrelated items. None without a sample size,
        and for a given polychoric matrix.
    parallel : int or None
        How many leading eigenvalues exceed ``chance``, or None.
    map : int or None
        The number by Velicer's minimum average partial test. None for a singular matrix.
    close_call : tuple of int or None
        The fewest and the most factors that a slightly higher or lower line would give, if they
        are not both ``parallel``.
    n_draws : int or None
        The samples of unrelated items behind ``chance``.
    """

    eigenvalues: Array
    chance: Array | None
    parallel: int | None
    map: int | None
    close_call: tuple[int, int] | None = None
    n_draws: int | None = None


@with_flag_names()
def dimensions(correlations: DataLike, random_state: Seed = 0) -> Dimensions:
    """Return the eigenvalues, and the number of factors by parallel analysis and by MAP.

    Parameters
    ----------
    correlations : Correlations, responses or a correlation matrix
    random_state : int or Generator

    See Also
    --------
    parallel_analysis : Only that count.

    Examples
    --------
    >>> from fa_rotations_priorimax.datasets import load_demo
    >>> found = dimensions(load_demo().responses)
    >>> found.parallel, found.map
    (3, 3)
    """
    correlations = as_correlations(correlations)
    matrix = correlations.matrix.to_numpy()
    with single_threaded():
        values, vectors = np.linalg.eigh(matrix)
        values, vectors = values[::-1], vectors[:, ::-1]
        # MAP inverts nothing, so the few eigenvalues that smoothing left near zero do no harm.
        singular = is_singular(values) and not correlations.smoothed
        by_map = None if singular else _map(matrix, vectors * np.sqrt(values))
        if correlations.n_observations is None or correlations.is_given_polychoric:
            return Dimensions(values, None, None, by_map)
        draws = _draws(correlations, values, _DRAWS, random_state)
    chance = np.percentile(draws, _PERCENTILE, axis=0)
    counts = _counts_near(values, draws, _CLOSE)
    close_call = (min(counts), max(counts)) if len(counts) > 1 else None
    return Dimensions(values, chance, _count_above(values, chance), by_map, close_call, len(draws))


def suggested_count(correlations: Correlations, found: Dimensions) -> tuple[int, str]:
    """Return how many factors to extract where nobody has said, and how that was found."""
    if correlations.is_given_polychoric:
        if not found.map:
            raise InputError(
                f"{_NEEDS_ANSWERS} The MAP test finds no factor either. Give the responses, or "
                f"the number of factors with {spelled('n_factors')}.",
                "factors",
            )
        return found.map, BY_MAP
    _check_sample_size(correlations)
    if not found.parallel:
        close = ", though it was a close call" * bool(found.close_call)
        raise InputError(
            f"Parallel analysis finds no factor{close}: these items correlate no more than random "
            "ones would. Check the data, or give the number of factors.",
            "factors",
        )
    return found.parallel, BY_PARALLEL_ANALYSIS


@with_flag_names()
def parallel_analysis(data: DataLike, n_draws: int = _DRAWS, random_state: Seed = 0) -> int:
    """Return the number of factors by Horn's (1965) parallel analysis.

    It counts the leading eigenvalues that exceed the 95th percentile of those of unrelated items
    with the same kind of correlation, the same categories and the same gaps. For a given matrix
    these are unknown: normal data stand in, and a polychoric one is refused. Large samples tend to
    show minor factors too.

    Parameters
    ----------
    data : Correlations or responses
    n_draws : int
        The most samples to draw. Drawing stops after 20 or more once the count is beyond doubt.
    random_state : int or Generator

    See Also
    --------
    dimensions : The eigenvalues and the MAP test too.

    Examples
    --------
    >>> import fa_rotations_priorimax as fp
    >>> demo = fp.datasets.load_demo()
    >>> parallel_analysis(demo.responses)
    3
    """
    n_draws, correlations = check_count("n_draws", n_draws), as_correlations(data)
    if correlations.is_given_polychoric:
        raise InputError(f"{_NEEDS_ANSWERS} Give those, or use the MAP test of `dimensions`.")
    with through("extraction.as_correlations", "n_observations"):
        _check_sample_size(correlations)
    with single_threaded():
        values = np.linalg.eigvalsh(correlations.matrix.to_numpy())[::-1]
        draws = _draws(correlations, values, n_draws, random_state)
    return _count_above(values, np.percentile(draws, _PERCENTILE, axis=0))


def _check_sample_size(correlations: Correlations) -> None:
    if correlations.n_observations is None:
        raise InputError(
            f"Parallel analysis needs the sample size. Give it with {spelled('n_observations')}.",
            "sample_size",
        )


def _draws(
    correlations: Correlations, observed: Array, n_draws: int, random_state: Any
) -> list[Array]:
    """Return the eigenvalues of samples of unrelated items."""
    null = correlations.null or NormalNull(correlations.n_observations or 0)
    rng = generator(random_state)
    draws: list[Array] = []
    with quiet(), progress_bar(n_draws, "parallel analysis") as bar:
        while len(draws) < n_draws and not _settled(observed, draws):
            matrix = null.draw(len(observed), rng)
            values = np.linalg.eigvalsh(matrix)
            if values[0] < -1e-8:  # As the data's own matrix would have been.
                values = np.linalg.eigvalsh(smoothed(matrix))
            draws.append(values[::-1])
            bar.update()
    return draws


def _settled(observed: Array, draws: list[Array]) -> bool:
    """Whether the count is the same wherever further draws could put the percentiles."""
    if len(draws) < _FEWEST_DRAWS or len(draws) % 10:
        return False
    return len(_counts_near(observed, draws, _MARGIN / np.sqrt(len(draws)))) == 1


def _counts_near(observed: Array, draws: list[Array], margin: float) -> set[int]:
    """Return the counts at the percentile, and so many standard deviations to either side."""
    mean, spread = np.mean(draws, axis=0), np.std(draws, axis=0, ddof=1)
    lines = [mean + (_PERCENTILE_AT + side) * spread for side in (-margin, margin)]
    lines.append(np.percentile(draws, _PERCENTILE, axis=0))
    return {_count_above(observed, line) for line in lines}


def _count_above(observed: Array, line: Array) -> int:
    return int(np.cumprod(observed > line).sum())


def _map(matrix: Array, components: Array) -> int:
    """Return how many components, partialled out, leave the least mean squared correlation."""
    size, best, least = len(matrix), 0, np.inf
    with progress_bar(size - 1, "MAP test") as bar:
        for count, mean in enumerate(average_partials(matrix, components)):
            # What is left has rank size − count, so from here on the mean is at least this.
            if count / ((size - count) * (size - 1)) >= least:
                break
            if mean < least:
                best, least = count, mean
            bar.update()
    return best


def average_partials(matrix: Array, components: Array) -> Iterator[float]:
    """Yield the mean squared correlation with no component partialled out, then one, two, …"""
    size, left = len(matrix), matrix.copy()
    for count in range(min(size - 1, components.shape[1] + 1)):
        if count:
            left -= np.outer(components[:, count - 1], components[:, count - 1])
        if left.diagonal().min() < 1e-10:
            return
        weights = 1 / left.diagonal()
        yield float(weights @ (left * left) @ weights - size) / (size * (size - 1))
