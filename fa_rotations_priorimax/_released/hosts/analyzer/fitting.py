"""The 0.2.0 path and name of a class that pickles of a ``Rotator`` hold."""

from fa_rotations_priorimax.hosts.factor_analyzer import DefaultTrue

Unsaid = DefaultTrue
