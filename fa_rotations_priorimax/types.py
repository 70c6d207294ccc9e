"""The types of what the public functions return and accept, for annotations and ``isinstance``."""

from .analysis.confirmation import Confirmation
from .analysis.evidence import Assistance
from .analysis.methods import Methods, Reference
from .analysis.pool import ItemVetting
from .analysis.result import Analysis
from .core.inputs import DataLike, ItemsLike, KeyLike, PriorLike, Seed, SolutionLike, Texts
from .core.solution import Score, Search, Solution
from .datasets import Questionnaire
from .extraction import Adequacy, Correlations, Dimensions, ModelFit
from .files.study import Instrument, Study
from .files.surveys.doubts import DoubtfulColumn
from .inference import BootstrapResult, Interval, PermutationResult
from .inference.groups import GroupComparison
from .pipeline.counting import FactorCounts
from .pipeline.settings import Settings
from .scoring.diagnostics import Diagnosis

__all__ = [
    "Adequacy",
    "Analysis",
    "Assistance",
    "BootstrapResult",
    "Confirmation",
    "Correlations",
    "DataLike",
    "Diagnosis",
    "Dimensions",
    "DoubtfulColumn",
    "FactorCounts",
    "GroupComparison",
    "Instrument",
    "Interval",
    "ItemVetting",
    "ItemsLike",
    "KeyLike",
    "Methods",
    "ModelFit",
    "PermutationResult",
    "PriorLike",
    "Questionnaire",
    "Reference",
    "Score",
    "Search",
    "Seed",
    "Settings",
    "Solution",
    "SolutionLike",
    "Study",
    "Texts",
]
