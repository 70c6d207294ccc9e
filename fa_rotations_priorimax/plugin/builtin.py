"""The package's own rotations and encoders, offered like any other plugin's."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .. import rotation
from ..priors import encoders
from .hookspecs import RotationMethod, hookimpl


def _on_use(name: str) -> Callable[..., Any]:
    """Defer the optimiser's import to the first rotation, so that scoring never loads it."""
    return lambda loadings, **options: getattr(rotation, name)(loadings, **options)


@hookimpl
def fa_rotations_methods() -> list[RotationMethod]:
    quick = {"priorimax": {"n_starts": 6, "polish": False}, "priorimax_simple": {"n_starts": 4}}
    return [RotationMethod(name, _on_use(name), True, options) for name, options in quick.items()]


@hookimpl(trylast=True)
def fa_rotations_encoder(name: str) -> Callable[[list[str]], Any] | None:
    return encoders.universal_sentence_encoder() if name == "use" else None
