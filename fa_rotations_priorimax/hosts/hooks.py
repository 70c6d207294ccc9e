"""The hosts as a plugin: their classical rotations, and readers for their fitted models."""

from __future__ import annotations

import sys
from functools import partial
from importlib import import_module
from typing import Any

from ..arrays import Array
from ..plugin import RotationMethod, hookimpl
from ..solution import Solution

_ORTHOGONAL = ("varimax", "quartimax", "equamax", "oblimax", "geomin_ort")
_OBLIQUE = ("promax", "oblimin", "quartimin", "geomin_obl")
# Each adapter is named after its library, and has a function ``read(model)``.
_LIBRARIES = ("factor_analyzer", "semopy", "statsmodels", "sklearn")


def _classical(name: str, loadings: Array, **options: Any) -> Array:
    from ..rotation import classical

    return classical.rotate(name, loadings, **options)


@hookimpl
def fa_rotations_methods() -> list[RotationMethod]:
    return [RotationMethod(name, partial(_classical, name)) for name in _ORTHOGONAL + _OBLIQUE]


@hookimpl(trylast=True)
def fa_rotations_read(source: object) -> Solution | None:
    """Ask the adapter of the library that the object comes from, which is thus loaded already."""
    packages = {cls.__module__.partition(".")[0] for cls in type(source).__mro__}
    for library in _LIBRARIES:
        if library in packages and library in sys.modules:
            return import_module(f".{library}", __package__).read(source)
    return None
