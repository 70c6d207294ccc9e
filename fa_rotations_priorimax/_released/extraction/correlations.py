"""The released path of `correlations.estimation`."""

from fa_rotations_priorimax.correlations.estimation import *
