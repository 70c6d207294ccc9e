"""From responses to unrotated loadings, and the statistics that a report gives beside them."""

import os

from ..correlations.estimation import Correlations, as_correlations, correlate
from .consistency import reliability
from .dimensionality import Dimensions, dimensions, parallel_analysis
from .estimators import minres
from .factorability import Adequacy, adequacy, item_adequacy
from .factoring import extract
from .fit import ModelFit, model_fit

__all__ = [
    "Adequacy",
    "Correlations",
    "Dimensions",
    "ModelFit",
    "adequacy",
    "as_correlations",
    "correlate",
    "dimensions",
    "extract",
    "item_adequacy",
    "minres",
    "model_fit",
    "parallel_analysis",
    "reliability",
]

# Pickles still name the modules that are now in `correlations`.
__path__.append(os.path.join(os.path.dirname(__path__[0]), "_released", "extraction"))
