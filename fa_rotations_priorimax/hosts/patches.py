"""Every patch that `install` makes to a host, and their undoing."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import wraps
from importlib import import_module
from inspect import signature
from typing import Any

import factor_analyzer as host
from wrapt import register_post_import_hook

from . import factor_analyzer as ours

Patch = tuple[Any, str, Any]

_ABSENT = object()
_SUBCLASSES = {host.FactorAnalyzer: ours.FactorAnalyzer, host.Rotator: ours.Rotator}
# For each patched attribute, what was there before. It is empty unless we are installed.
_originals: dict[tuple[Any, str], Any] = {}
_awaited: set[str] = set()


def _factor_analyzer() -> Iterator[Patch]:
    for name in (
        "__init__",
        "prior",
        "fit",
        "transform",
        "get_communalities",
        "get_feature_names_out",
    ):
        yield host.FactorAnalyzer, name, vars(ours.FactorAnalyzer)[name]
    for name in ("__init__", "prior", "rotation_kwargs", "fit_transform"):
        yield host.Rotator, name, vars(ours.Rotator)[name]
    for estimator in _SUBCLASSES:
        yield estimator, "__reduce_ex__", _reduce
    for name in ("check_array", "get_free_parameter_idxs"):
        yield host.confirmatory_factor_analyzer, name, getattr(ours, name)


def _statsmodels(module: Any) -> Iterator[Patch]:
    yield module.FactorResults, "rotate", _deferred("statsmodels", module.FactorResults.rotate)


def _semopy(module: Any) -> Iterator[Patch]:
    for name in ("explore_cfa_model", "find_latents"):
        yield module, name, _deferred("semopy", getattr(module, name))


def _deferred(adapter: str, original: Callable[..., Any]) -> Callable[..., Any]:
    """Stand in for a host's function with the adapter's function of the same name.

    The adapter is imported at the first call, since the host may be only half imported now. It
    finds the original again through ``__wrapped__``.
    """

    @wraps(original)
    def replacement(*args: Any, **kwargs: Any) -> Any:
        function = getattr(import_module(f".{adapter}", __package__), original.__name__)
        return function(*args, **kwargs)

    replacement.__signature__ = signature(replacement, follow_wrapped=False)  # type: ignore[attr-defined]
    return replacement


# These hosts are patched once they are imported, so that installing imports neither.
_ON_IMPORT: dict[str, Callable[[Any], Iterator[Patch]]] = {
    "statsmodels.multivariate.factor": _statsmodels,
    "semopy.efa": _semopy,
}


def install() -> None:
    """Give the hosts' own entry points every registered rotation, and ``prior=``.

    That is factor_analyzer's ``FactorAnalyzer`` and ``Rotator``, statsmodels'
    ``FactorResults.rotate``, and semopy's ``efa.explore_cfa_model`` and ``efa.find_latents``. It
    also lets factor_analyzer and semopy run on current scikit-learn, pandas and NumPy. Calling
    it again does nothing.

    Examples
    --------
    >>> from factor_analyzer import FactorAnalyzer
    >>> install()
    >>> "prior" in FactorAnalyzer().get_params()
    True
    >>> uninstall()
    """
    if _originals:
        return
    _apply(_factor_analyzer())
    for module in _ON_IMPORT.keys() - _awaited:
        _awaited.add(module)
        register_post_import_hook(_imported, module)  # Called at once if it is imported already.


def uninstall() -> None:
    """Put back everything that `install` replaced. Models of the hosts' own classes revert too."""
    while _originals:
        (owner, name), original = _originals.popitem()
        if original is _ABSENT:
            delattr(owner, name)
        else:
            setattr(owner, name, original)


def _imported(module: Any) -> None:
    _awaited.discard(module.__name__)
    if _originals:
        _apply(_ON_IMPORT[module.__name__](module))


def _apply(patches: Iterator[Patch]) -> None:
    for owner, name, replacement in patches:
        _originals.setdefault((owner, name), vars(owner).get(name, _ABSENT))
        setattr(owner, name, replacement)


def _reduce(self: Any, protocol: int) -> tuple[Any, ...]:
    """Pickle an estimator so that it works in a process that has not called `install`."""
    return _revive, (type(self),), self.__getstate__()


def _revive(cls: type) -> Any:
    if not _originals:
        cls = _SUBCLASSES.get(cls, cls)
        if not issubclass(cls, tuple(_SUBCLASSES.values())):  # A user's subclass of the host's.
            install()
    return object.__new__(cls)
