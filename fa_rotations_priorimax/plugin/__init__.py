"""The three hooks, and the manager through which every rotation, reader and encoder arrives."""

from .hookspecs import ReadOptions, RotationMethod, hookimpl
from .manager import find_encoder, find_rotation, get_manager, rotations
from .reading import as_solution, read_solutions

__all__ = [
    "ReadOptions",
    "RotationMethod",
    "as_solution",
    "find_encoder",
    "find_rotation",
    "get_manager",
    "hookimpl",
    "read_solutions",
    "rotations",
]
