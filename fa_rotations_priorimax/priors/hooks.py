"""The package's own text encoders, offered like any other plugin's."""

from __future__ import annotations

from ..plugin import hookimpl
from . import encoders


@hookimpl(trylast=True)
def fa_rotations_encoder(name: str) -> encoders.Encoder:
    """Take any name that no other plugin knows for that of a model, on the hub or in a folder."""
    return encoders.built_in(name)
