"""The hosts as a plugin: their classical rotations, and readers for their fitted models."""

from __future__ import annotations

from functools import partial

from ..plugin import RotationMethod, hookimpl
from ..rotation import classical


@hookimpl
def fa_rotations_methods() -> list[RotationMethod]:
    return [RotationMethod(name, partial(classical.rotate, name)) for name in classical.NAMES]
