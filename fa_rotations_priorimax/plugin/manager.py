"""Finding plugins, and asking them for a rotation or an encoder by name."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from types import ModuleType
from typing import Any

import pluggy

from ..core.errors import InputError, suggestion, warn
from . import hookspecs
from .hookspecs import GROUP, RotationMethod

_shipped: list[Callable[[], Iterable[ModuleType]]] = []


def ship(plugins: Callable[[], Iterable[ModuleType]]) -> None:
    """Tell the manager how to get the built-in plugins, which it loads ahead of all others."""
    _shipped.append(plugins)


@cache
def get_manager() -> pluggy.PluginManager:
    """Return the one plugin manager, loaded with the built-in and the installed plugins."""
    from importlib.metadata import entry_points

    manager = pluggy.PluginManager(GROUP)
    manager.add_hookspecs(hookspecs)
    for plugins in _shipped:
        for module in plugins():
            manager.register(module, module.__name__)
    for entry in entry_points(group=GROUP):
        try:
            manager.register(entry.load(), entry.name)
        except Exception as error:  # One broken plugin must not disable the others.
            warn(f"The plugin {entry.name!r} ({entry.value}) was not loaded: {error!r}")
    return manager


def rotations() -> dict[str, RotationMethod]:
    """Return every registered rotation by name. Of two with one name, the earlier stands.

    See Also
    --------
    find_rotation : One of them by name.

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


def find_rotation(name: str | RotationMethod) -> RotationMethod:
    """Return the registered rotation called ``name``, or a `RotationMethod` as it is.

    See Also
    --------
    rotations : All the rotations on offer.

    Examples
    --------
    >>> find_rotation("Priorimax").uses_prior
    True
    """
    if isinstance(name, RotationMethod):
        return name
    known = rotations()
    if not isinstance(name, str) or name.lower() not in known:
        raise InputError(
            f"Unknown rotation {name!r}.{suggestion(name, known)} "
            f"The rotations are: {', '.join(known)}.",
            "rotation",
        )
    return known[name.lower()]


def find_encoder(name: str) -> Callable[[list[str]], Any]:
    """Return the text encoder called ``name``.

    See Also
    --------
    priors.from_texts : Where encoders are used.

    Examples
    --------
    >>> find_encoder("use") is None
    False
    """
    return get_manager().hook.fa_rotations_encoder(name=name)
