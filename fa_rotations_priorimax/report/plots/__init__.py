"""Plots. Each takes an optional matplotlib ``Axes``, draws on it, and returns it."""

from .counts import criteria
from .heatmaps import loadings, similarities
from .hierarchy import splits
from .pool import pool
from .ranking import isoquant
from .scatter import interpretability
from .scree import scree

__all__ = [
    "criteria",
    "interpretability",
    "isoquant",
    "loadings",
    "pool",
    "scree",
    "similarities",
    "splits",
]
