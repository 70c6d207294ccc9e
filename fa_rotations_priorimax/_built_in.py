"""The plugins that come with the package. Their rotations, readers and encoders use the hooks."""

from __future__ import annotations

from types import ModuleType


def plugins() -> list[ModuleType]:
    """Import the plugins. Each loads its optimiser, host or model only when it has work to do."""
    from .analysis import hooks as analyses
    from .files import hooks as files
    from .hosts import hooks as hosts
    from .priors import hooks as encoders
    from .rotation import hooks as rotations

    return [rotations, encoders, hosts, files, analyses]
