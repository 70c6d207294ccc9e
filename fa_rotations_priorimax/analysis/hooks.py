"""An `Analysis` as a source of loadings."""

from __future__ import annotations

import sys

from ..core.solution import Solution
from ..plugin import hookimpl


@hookimpl
def fa_rotations_read(source: object) -> Solution | None:
    """Return an analysis's solution. There can be none before its module is imported."""
    module = sys.modules.get(f"{__package__}.result")
    return source.solution if module and isinstance(source, module.Analysis) else None
