"""The package's own rotations and encoders, offered like any other plugin's."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import Any

from ..priors import encoders
from .hookspecs import RotationMethod, hookimpl


def _on_use(name: str) -> Callable[..., Any]:
    """Defer the optimiser's import to the first rotation, so that scoring never loads it."""

    def rotate(loadings: Any, **options: Any) -> Any:
        return getattr(import_module("..rotation", __package__), name)(loadings, **options)

    return rotate


@hookimpl
def fa_rotations_methods() -> list[RotationMethod]:
    quick = {"priorimax": {"n_starts": 6, "polish": False}, "priorimax_simple": {"n_starts": 4}}
    return [RotationMethod(name, _on_use(name), True, options) for name, options in quick.items()]


@hookimpl(trylast=True)
def fa_rotations_encoder(name: str) -> encoders.Encoder:
    """Take any name that no other plugin knows for that of a sentence-transformers model."""
    if name == encoders.DEFAULT_ENCODER:
        return encoders.universal_sentence_encoder()
    return encoders.sentence_transformer(name)
