"""How surprising an ω is, and how precise."""

from .permutation import PermutationResult, permutation_test
from .resampling import BootstrapResult, Interval, bootstrap

__all__ = ["BootstrapResult", "Interval", "PermutationResult", "bootstrap", "permutation_test"]
