"""Polychoric correlations by Olsson's (1979) two-step method, for many pairs at once.

Each item's thresholds come from its own margin. Each pair's ρ then maximises the multinomial
likelihood of its table, by Fisher scoring inside a bracket.

Empty cells get psych's correction in the tables that need one: those of a binary item, and those
whose estimate would be ±1. Elsewhere they do no harm, and filling them would shrink ρ (Savalei,
2011); psych's default leaves them alone too.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri, owens_t

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.labels import Names, named
from ..core.parallel import progress_bar

MAX_CATEGORIES = 12
CORRECTION = 0.5

_MOVED_ENOUGH = 0.05
_FAR = 8.0  # Stands for an infinite threshold.
_LIMIT = 0.9999
_FARTHEST_START = 0.9
_IMPOSSIBLE = 1e-14
_MAX_STEPS = 100
_ITEMS_AT_ONCE = 32
_ROWS_AT_ONCE = 20_000


class Ordinal(NamedTuple):
    """Answers as codes 0, 1, …, with −1 where missing, and each item's share in each category."""

    codes: Array
    shares: Array


class Polychorics(NamedTuple):
    """Correlations, the pairs whose empty cells were corrected, and those where it mattered."""

    matrix: Array
    corrected: Array
    doubtful: Array


class _Pairs(NamedTuple):
    """By pair of items: the table, its thresholds for rows and for columns, and a first ρ."""

    tables: Array
    rows: Array
    columns: Array
    guess: Array

    def only(self, chosen: Array) -> _Pairs:
        return _Pairs(*(part[chosen] for part in self))


def as_ordinal(values: Array, names: Names | None = None) -> Ordinal:
    """Number each item's answers, refusing items that have too many different ones."""
    found = [np.unique(column[~np.isnan(column)], return_counts=True) for column in values.T]
    many = [len(levels) > MAX_CATEGORIES for levels, _ in found]
    if any(many):
        raise InputError(
            f"Polychoric correlations are for items with at most {MAX_CATEGORIES} different "
            f"answers, and there are more in {named(many, names)}. Use Pearson correlations."
        )
    codes = np.empty(values.shape, np.int8)
    shares = np.zeros((len(found), max(len(levels) for levels, _ in found)))
    for k, (levels, counts) in enumerate(found):
        codes[:, k] = np.where(np.isnan(values[:, k]), -1, np.searchsorted(levels, values[:, k]))
        shares[k, : len(levels)] = counts / counts.sum()
    return Ordinal(codes, shares)


def normal_scores(shares: Array) -> Array:
    """Return, by item and category, the mean of the standard normal variable behind the item."""
    density = np.exp(-(_thresholds(shares) ** 2) / 2) / np.sqrt(2 * np.pi)
    falls = -np.diff(density, prepend=0, append=0)
    return np.divide(falls, shares, out=np.zeros_like(shares), where=shares > 0)


def polychoric(
    answers: Ordinal,
    correct: float = CORRECTION,
    tolerance: float = 1e-6,
    progress: bool | None = None,
) -> Polychorics:
    """Return the correlations, each pair on its own rows, with the pairs that were corrected."""
    codes, shares = answers
    size, n_levels = shares.shape
    thresholds, scores = _thresholds(shares), normal_scores(shares)
    weights = scores / (shares * scores**2).sum(axis=1, keepdims=True)
    binary = np.count_nonzero(shares, axis=1) == 2
    found = Polychorics(np.eye(size), *np.zeros((2, size, size), bool))
    with progress_bar(size * (size - 1) // 2, "polychoric correlations", progress) as bar:
        for start in range(0, size - 1, _ITEMS_AT_ONCE):
            block = _tables(codes[:, start:], n_levels)
            i, j = np.triu_indices(len(block), 1, size - start)
            tables, i, j = block[i, :, j], start + i, start + j
            # The first step of Fisher scoring from ρ = 0 has a closed form.
            guess = np.einsum("pab,pa,pb->p", _shares(tables), weights[i], weights[j])
            guess = np.clip(guess, -_FARTHEST_START, _FARTHEST_START)
            pairs = _Pairs(tables, thresholds[i], thresholds[j], guess)
            results = _estimate(pairs, binary[i].astype(int) + binary[j], correct, tolerance)
            for matrix, result in zip(found, results, strict=True):
                matrix[i, j] = matrix[j, i] = result
            bar.update(len(tables))
    return found


def _estimate(
    pairs: _Pairs, n_binary: Array, correct: float, tolerance: float
) -> tuple[Array, Array, Array]:
    """Return each pair's ρ, whether its table was corrected, and whether that mattered."""
    tables = pairs.tables
    empty = (tables == 0) & tables.any(1, keepdims=True) & tables.any(2, keepdims=True)
    correctable = empty.any(axis=(1, 2)) & (correct > 0)
    extreme = correctable & _is_extreme(tables)
    corrected = extreme | correctable & (n_binary > 0)
    plain = np.zeros(len(tables))
    plain[~extreme] = _fit(pairs.only(~extreme), tolerance)

    tables, rows, columns, guess = pairs.only(corrected)
    filled = tables + correct * empty[corrected]
    # psych::tetrachoric keeps the items' thresholds, and psych::polychoric takes the table's.
    keep, shares = n_binary[corrected, None] == 2, _shares(filled)
    rows = np.where(keep, rows, _thresholds(shares.sum(axis=2)))
    columns = np.where(keep, columns, _thresholds(shares.sum(axis=1)))
    rho = plain.copy()
    rho[corrected] = _fit(_Pairs(filled, rows, columns, guess), tolerance)
    return rho, corrected, extreme | (np.abs(rho - plain) > _MOVED_ENOUGH)


def _thresholds(shares: Array) -> Array:
    """Return the cuts between categories, none of them zero, as Owen's formula divides by them."""
    below = np.cumsum(shares, axis=1)[:, :-1]
    cuts = np.clip(ndtri(np.where(below > 1 - 1e-12, 1, below)), -_FAR, _FAR)
    return np.where(np.abs(cuts) < 1e-12, 1e-12, cuts)


def _shares(tables: Array) -> Array:
    return tables / tables.sum(axis=(1, 2), keepdims=True)


def _tables(codes: Array, n_levels: int) -> Array:
    """Return counts by (one of the first few items, its answer, any item, its answer)."""
    size = codes.shape[1]
    first = min(_ITEMS_AT_ONCE, size)
    counts = np.zeros((n_levels * first, n_levels * size))
    levels = np.arange(n_levels, dtype=np.int8)[:, None]
    for start in range(0, len(codes), _ROWS_AT_ONCE):
        chosen = (codes[start : start + _ROWS_AT_ONCE, None] == levels).astype(np.float32)
        counts += chosen[:, :, :first].reshape(len(chosen), -1).T @ chosen.reshape(len(chosen), -1)
    return counts.reshape(n_levels, first, n_levels, size).transpose(1, 0, 3, 2)


def _is_extreme(tables: Array) -> Array:
    """Whether the items never order two respondents alike, or never oppositely, so that ρ is ±1."""

    def any_in_order(counts: Array) -> Array:
        lower = counts.cumsum(axis=1).cumsum(axis=2)[:, :-1, :-1]
        return (counts[:, 1:, 1:] * lower).any(axis=(1, 2))

    return ~(any_in_order(tables) & any_in_order(tables[:, ::-1]))


def _fit(pairs: _Pairs, tolerance: float) -> Array:
    tables, rows, columns, guess = pairs
    rho, shares = guess.copy(), _shares(tables)
    low, high = np.full_like(rho, -_LIMIT), np.full_like(rho, _LIMIT)
    active = np.arange(len(rho))
    for _ in range(_MAX_STEPS):
        if not len(active):
            break
        now, seen = rho[active], shares[active]
        cells, slopes = _cells(rows[active, :, None], columns[active, None], now[:, None, None])
        ratios = slopes / np.maximum(cells, _IMPOSSIBLE)
        score = (seen * ratios).sum(axis=(1, 2))
        # An answer in a cell that ρ all but rules out says that ρ has gone too far.
        beyond = ((cells < _IMPOSSIBLE) & (seen > 0)).any(axis=(1, 2)) & (np.abs(now) > 0.5)
        rising = np.where(beyond, now < 0, score > 0)
        low[active[rising]], high[active[~rising]] = now[rising], now[~rising]
        step = now + score / np.maximum((slopes * ratios).sum(axis=(1, 2)), 1e-300)
        inside = ~beyond & (step >= low[active]) & (step <= high[active])
        rho[active] = np.where(inside, step, (low[active] + high[active]) / 2)
        active = active[np.abs(rho[active] - now) > tolerance]
    return rho


def _cells(h: Array, k: Array, rho: Array) -> tuple[Array, Array]:
    """Return each cell's bivariate normal probability, and its derivative in ρ."""
    root, rows, columns = np.sqrt(1 - rho * rho), ndtr(h), ndtr(k)
    below, density = np.zeros((2, len(h), h.shape[1] + 2, k.shape[2] + 2))
    inner = np.s_[:, 1:-1, 1:-1]
    below[inner] = 0.5 * (rows + columns - (h * k < 0))
    below[inner] -= owens_t(h, (k - rho * h) / (h * root)) + owens_t(k, (h - rho * k) / (k * root))
    below[:, 1:-1, -1:], below[:, -1:, 1:-1], below[:, -1, -1] = rows, columns, 1
    exponent = (2 * rho * h * k - h * h - k * k) / (2 * root * root)
    density[inner] = np.exp(exponent) / (2 * np.pi * root)
    return np.diff(np.diff(below, axis=1)), np.diff(np.diff(density, axis=1))
