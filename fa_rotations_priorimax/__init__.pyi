from . import compare, datasets, extraction, plugin, priors, report, types
from .analysis.confirmation import Confirmation
from .analysis.confirming import confirm
from .analysis.driver import analyse
from .analysis.factor_numbers import count_factors
from .analysis.pool import vet_items
from .analysis.result import Analysis
from .analysis.rivals import rank_rotations
from .core.errors import InputError, PriorimaxWarning
from .core.solution import Score, Solution
from .hosts.factor_analyzer import FactorAnalyzer, Rotator
from .hosts.patches import install, uninstall
from .inference import bootstrap, permutation_test
from .plugin.reading import read_solutions
from .report import plots
from .rotation.driver import rotate
from .scoring.diagnostics import diagnose
from .scoring.scorer import rank, score

__version__: str
__all__ = [
    "Analysis",
    "Confirmation",
    "FactorAnalyzer",
    "InputError",
    "PriorimaxWarning",
    "Rotator",
    "Score",
    "Solution",
    "analyse",
    "bootstrap",
    "compare",
    "confirm",
    "count_factors",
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
    "report",
    "rotate",
    "score",
    "types",
    "uninstall",
    "vet_items",
]
