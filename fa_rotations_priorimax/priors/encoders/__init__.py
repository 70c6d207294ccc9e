"""The built-in text encoders. Each loads its model only when it has a text to encode."""

from __future__ import annotations

from pathlib import Path

from .base import Encoder
from .catalogue import find_model
from .other_models import SentenceTransformerEncoder
from .pinned import PinnedEncoder
from .universal import DEFAULT_ENCODER, UniversalSentenceEncoder

__all__ = ["DEFAULT_ENCODER", "Encoder", "built_in"]


def built_in(name: str) -> Encoder:
    """Return the encoder of a name. A model's folder goes before a model of the hub."""
    if name == DEFAULT_ENCODER:
        return UniversalSentenceEncoder()
    if (model := find_model(name)) and not any(Path(name).glob("*config*.json")):
        return PinnedEncoder(model)
    return SentenceTransformerEncoder(name)
