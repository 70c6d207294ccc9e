"""Plots. Each takes an optional matplotlib ``Axes``, draws on it, and returns it."""

from .counts import criteria
from .heatmaps import loadings, similarities
from .hierarchy import splits
from .path_diagram import paths
from .pool import pool
from .ranking import isoquant
from .scatter import interpretability
from .scree import scree

__all__ = [
    "criteria",
    "interpretability",
    "isoquant",
    "loadings",
    "paths",
    "pool",
    "scree",
    "similarities",
    "splits",
]
