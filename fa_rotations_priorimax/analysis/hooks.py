"""An `Analysis` or a `Confirmation` as a source of loadings."""

from __future__ import annotations

import sys

from ..core.solution import Solution
from ..plugin import hookimpl


@hookimpl
def fa_rotations_read(source: object) -> Solution | None:
    """Return the solution of an analysis or a confirmation, whose modules are imported by then."""
    for name, kind in (("result", "Analysis"), ("confirmation", "Confirmation")):
        module = sys.modules.get(f"{__package__}.{name}")
        if module and isinstance(source, getattr(module, kind)):
            return source.solution  # type: ignore[attr-defined]
    return None
