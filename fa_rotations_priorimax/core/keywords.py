"""Letting every public function take a setting under its flag's name."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import wraps
from inspect import Parameter, signature
from typing import Any, TypeVar, cast

from .errors import InputError, check_flag
from .spelling import FLAG_NAMES, SWITCHES

Function = TypeVar("Function", bound=Callable[..., Any])


def renamed(given: Mapping[str, Any], flag_names: Mapping[str, str]) -> dict[str, Any]:
    """Return keyword arguments under their names in the code.

    Examples
    --------
    >>> renamed({"factors": 3, "pairwise": True}, FLAG_NAMES)
    {'n_factors': 3, 'rows': 'pairwise'}
    """
    arguments = dict(given)
    for name, flag_name in flag_names.items():
        if (value := arguments.pop(flag_name, None)) is None:
            continue
        if arguments.get(name) is not None:
            raise InputError(f"{flag_name} and {name} are one setting. Give it once.", flag_name)
        arguments[name] = (
            SWITCHES[name][check_flag(flag_name, value)] if name in SWITCHES else value
        )
    return arguments


def with_flag_names(
    options: Mapping[str, str] | None = None,
    is_passed_on: Callable[[str, Mapping[str, Any]], bool] = lambda name, arguments: False,
    **own_flag_names: str,
) -> Callable[[Function], Function]:
    """Let a function take its settings under their flags' names too, and show those in `help`.

    Parameters
    ----------
    options : mapping, optional
        The names that the function's ``**options`` stand for, each with its annotation.
    is_passed_on : callable, optional
        From a flag's name and a call's arguments to whether that keyword is meant for a plugin.
    **own_flag_names
        For a parameter whose name is vague, or means different things in different functions, as
        in ``method="rotation"``.
    """

    def decorate(function: Function) -> Function:
        declared = signature(function)
        named = {n: p for n, p in declared.parameters.items() if p.kind is not p.VAR_KEYWORD}
        annotations = {**(options or {}), **{n: p.annotation for n, p in named.items()}}
        flag_names = {n: f for n, f in (FLAG_NAMES | own_flag_names).items() if n in annotations}
        positional = [n for n, p in named.items() if p.kind is p.POSITIONAL_OR_KEYWORD]

        @wraps(function)
        def wrapper(*args: Any, **given: Any) -> Any:
            if given.keys().isdisjoint(flag_names.values()):
                return function(*args, **given)
            by_position = dict(zip(positional, args, strict=False))
            arguments = by_position | given
            ours = {
                n: f for n, f in flag_names.items() if f in given and not is_passed_on(f, arguments)
            }
            is_malformed = len(args) > len(positional) or by_position.keys() & given.keys()
            if is_malformed:
                return function(*args, **given)
            return function(**renamed(arguments, ours))

        added = [
            Parameter(
                flag_names.get(name, name),
                Parameter.KEYWORD_ONLY,
                default=None,
                annotation="bool" if name in SWITCHES else annotation,
            )
            for name, annotation in annotations.items()
            if name in flag_names or name not in named
        ]
        # Where the options are not listed, a plugin may have more.
        rest = [p for n, p in declared.parameters.items() if n not in named and options is None]
        shown = declared.replace(parameters=[*named.values(), *added, *rest])
        wrapper.__dict__["__signature__"] = shown
        return cast("Function", wrapper)

    return decorate
