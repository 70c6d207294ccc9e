"""The released path of `correlations.chance`."""

from fa_rotations_priorimax.correlations.chance import *
