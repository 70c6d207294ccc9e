"""Plots. Each takes an optional matplotlib ``Axes``, draws on it, and returns it."""

from .heatmaps import loadings, similarities
from .ranking import isoquant
from .scatter import interpretability

__all__ = ["interpretability", "isoquant", "loadings", "similarities"]
