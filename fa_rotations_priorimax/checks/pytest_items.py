"""A scale file and its rules, as pytest collects them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import pytest

from ..core.errors import warn
from . import config, reporting
from .annotating import annotate
from .rules import context_of
from .runner import judge
from .state.context import Context
from .workflow_commands import PROPERTY, inert, is_github


class ScaleFile(pytest.File):
    """A ``scale.toml``, or a ``pyproject.toml`` with scales."""

    def collect(self) -> Iterator[pytest.Item]:
        try:
            scales = config.load(self.path)
        except ValueError as error:  # An error in collecting would stop the user's other tests.
            message = str(error)
            yield Check.from_parent(self, name="settings", problem=lambda _: message)
            return
        for scale in scales:
            context = context_of(scale)  # A scale's rules share one fit.
            for rule in context.rules:
                problem = partial(_problem, context, rule)
                yield Check.from_parent(self, name=f"{scale.name}[{rule}]", problem=problem)


class Check(pytest.Item):
    """A test that fails if ``problem(test)`` has something to say."""

    def __init__(self, *, problem: Callable[[pytest.Item], str], **node: Any) -> None:
        super().__init__(**node)
        self._problem = problem

    def runtest(self) -> None:
        if problem := self._problem(self):
            pytest.fail(inert(problem), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name


def _problem(context: Context, rule: str, test: pytest.Item) -> str:
    try:
        result = judge(context, [rule])
    except ValueError as error:
        return str(error)
    (outcome,) = result.outcomes
    if is_github():
        test.user_properties += [(PROPERTY, line) for line in annotate(context.scale, result)]
    for warning in outcome.warnings:
        warn(inert(warning))
    return "" if outcome.passed else reporting.failure(outcome, result)
