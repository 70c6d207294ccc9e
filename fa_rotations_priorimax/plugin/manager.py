"""Finding plugins, and asking them for a rotation or an encoder by name."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from importlib import import_module
from importlib.metadata import entry_points
from typing import Any

import pluggy

from ..errors import suggestion, warn
from . import hookspecs
from .hookspecs import GROUP, RotationMethod

# Each imports its host, or the optimiser, only when it has work to do.
BUILT_IN = (
    "fa_rotations_priorimax.plugin.builtin",
    "fa_rotations_priorimax.hosts.hooks",
    "fa_rotations_priorimax.files.hooks",
)


@cache
def get_manager() -> pluggy.PluginManager:
    """Return the one plugin manager, loaded with the built-in and the installed plugins."""
    manager = pluggy.PluginManager(GROUP)
    manager.add_hookspecs(hookspecs)
    for name in BUILT_IN:
        manager.register(import_module(name), name)
    for entry in entry_points(group=GROUP):
        try:
            manager.register(entry.load(), entry.name)
        except Exception as error:  # One broken plugin must not disable the others.
            warn(f"The plugin {entry.name!r} ({entry.value}) was not loaded: {error!r}")
    return manager


def rotations() -> dict[str, RotationMethod]:
    """Return every registered rotation by name. Of two with one name, the earlier stands.

    Examples
    --------
    >>> {"priorimax", "varimax", "oblimin"} <= set(rotations())
    True
    """
    found: dict[str, RotationMethod] = {}
    for offered in reversed(get_manager().hook.fa_rotations_methods()):
        for method in offered:
            if found.setdefault(method.name.lower(), method) is not method:
                warn(f"Two plugins offer the rotation {method.name!r}; the later one is ignored.")
    return found


def find_rotation(name: str) -> RotationMethod:
    """Return the registered rotation called ``name``."""
    known = rotations()
    if not isinstance(name, str) or name.lower() not in known:
        raise ValueError(
            f"Unknown rotation {name!r}.{suggestion(name, known)} "
            f"The rotations are: {', '.join(known)}."
        )
    return known[name.lower()]


def find_encoder(name: str) -> Callable[[list[str]], Any]:
    """Return the text encoder called ``name``."""
    return get_manager().hook.fa_rotations_encoder(name=name)
