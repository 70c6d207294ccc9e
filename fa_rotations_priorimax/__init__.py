"""Priorimax rotation for exploratory factor analysis, and a scorer for its index ω.

Names load on first use: importing the package imports no NumPy and patches nothing.
"""

from typing import TYPE_CHECKING

from . import _lazy

if TYPE_CHECKING:
    from . import compare, datasets, extraction, plugin, priors
    from .diagnostics import diagnose
    from .errors import PriorimaxWarning
    from .hosts.factor_analyzer import FactorAnalyzer, Rotator
    from .hosts.patches import install, uninstall
    from .inference import bootstrap, permutation_test
    from .plugin.reading import read_solutions
    from .plugin.rotating import rotate
    from .report import plots
    from .scorer import rank, rank_rotations, score
    from .solution import Score, Solution

__version__ = "0.1.0"

__all__ = [
    "FactorAnalyzer",
    "PriorimaxWarning",
    "Rotator",
    "Score",
    "Solution",
    "bootstrap",
    "compare",
    "datasets",
    "diagnose",
    "extraction",
    "install",
    "permutation_test",
    "plots",
    "plugin",
    "priors",
    "rank",
    "rank_rotations",
    "read_solutions",
    "rotate",
    "score",
    "uninstall",
]

__getattr__, __dir__ = _lazy.exports(
    __name__,
    {
        "FactorAnalyzer": ".hosts.factor_analyzer",
        "PriorimaxWarning": ".errors",
        "Rotator": ".hosts.factor_analyzer",
        "Score": ".solution",
        "Solution": ".solution",
        "bootstrap": ".inference",
        "compare": ".",
        "datasets": ".",
        "diagnose": ".diagnostics",
        "extraction": ".",
        "install": ".hosts.patches",
        "permutation_test": ".inference",
        "plots": ".report",
        "plugin": ".",
        "priors": ".",
        "rank": ".scorer",
        "rank_rotations": ".scorer",
        "read_solutions": ".plugin.reading",
        "rotate": ".plugin.rotating",
        "score": ".scorer",
        "uninstall": ".hosts.patches",
    },
)
