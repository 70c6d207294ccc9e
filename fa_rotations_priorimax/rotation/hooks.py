"""The package's own rotations, offered like any other plugin's."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..plugin import RotationMethod, hookimpl

_SEARCH = ("n_starts", "random_state")
_CLASSICAL = (*_SEARCH, "normalize", "max_iter", "tol")
_PRIORIMAX = (*_SEARCH, "h", "oblique", "optimizer")
# Each classical rotation: whether its factors always correlate, and the options that are its own.
_OWN_OPTIONS = {
    "varimax": (False, ()),
    "quartimax": (False, ()),
    "equamax": (False, ("kappa",)),
    "oblimax": (False, ()),
    "geomin_ort": (False, ("delta",)),
    "promax": (True, ("power", "variant")),
    "oblimin": (True, ("gamma",)),
    "quartimin": (True, ()),
    "geomin_obl": (True, ("delta",)),
    "equamax_obl": (True, ()),
    "cf_ort": (False, ("kappa",)),
    "cf_obl": (True, ("kappa",)),
    "promax_equamax": (True, ("power",)),
    "target": (False, ("target", "oblique")),
}


@dataclass(frozen=True)
class BuiltIn:
    """One of our methods. It is imported at its first rotation, so scoring loads no search."""

    name: str

    def __call__(self, loadings: Any, /, **options: Any) -> Any:
        return _function(self.name)(loadings, **options)


def _function(name: str) -> Callable[..., Any]:
    if name == "priorimax":
        from .paper import priorimax

        return priorimax
    if name == "priorimax_simple":
        from .simple import priorimax_simple

        return priorimax_simple
    if name == "target":
        from .target import target

        return target
    from . import classical

    # Among orthogonal rotations, oblimax and quartimax have the same optimum.
    return getattr(classical, "quartimax" if name == "oblimax" else name)


@hookimpl
def fa_rotations_methods() -> list[RotationMethod]:
    paper, simple = "priorimax", "priorimax_simple"
    return [
        RotationMethod(
            paper, BuiltIn(paper), True, {"n_starts": 5, "polish": False}, (*_PRIORIMAX, "polish")
        ),
        RotationMethod(simple, BuiltIn(simple), True, {"n_starts": 4}, (*_PRIORIMAX, "weight")),
        *(
            RotationMethod(name, BuiltIn(name), takes=(*_CLASSICAL, *own), correlated=correlated)
            for name, (correlated, own) in _OWN_OPTIONS.items()
        ),
    ]
