"""A scale file and its rules, as pytest collects them."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from . import config, formats
from .runner import Checker


class ScaleFile(pytest.File):
    """A ``scale.toml``, or a ``pyproject.toml`` with scales."""

    def collect(self) -> Iterator[pytest.Item]:
        try:
            scales = config.load(self.path)
        except ValueError as error:
            raise self.CollectError(str(error)) from error
        for scale in scales:
            checker = Checker(scale)
            for rule in scale.rules():
                name = f"{scale.name}[{rule}]"
                yield RuleItem.from_parent(self, name=name, checker=checker, rule=rule)


class RuleItem(pytest.Item):
    """One rule of one scale. A scale's rules share one fit."""

    def __init__(self, *, checker: Checker, rule: str, **node: Any) -> None:
        super().__init__(**node)
        self._checker, self._rule = checker, rule

    def runtest(self) -> None:
        try:
            result = self._checker.result([self._rule])
        except ValueError as error:
            raise pytest.fail.Exception(str(error), pytrace=False) from None
        if not result.passed:
            lines = [result.outcomes[0].message, *formats.changes(result)]
            pytest.fail("\n".join(lines), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name
