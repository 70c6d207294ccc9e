"""The rules as assertions, for a team's own tests. A failure names the items most responsible."""

from __future__ import annotations

from typing import Any

from ..inference.permutation import permutation_test
from ..scoring import compare
from .rules import outcome_of
from .rules.declaration import Finding
from .rules.factor_match import congruence_of, key_agreement_of
from .rules.omega import omega_of, p_value_of

__tracebackhide__ = True


def assert_agrees_with_prior(
    solution: Any, prior: Any, max_p: float = 0.05, **options: Any
) -> None:
    """Assert that `permutation_test`, given the same options, finds p ≤ ``max_p``."""
    test = permutation_test(solution, prior, **options)
    _require("max_p", max_p, p_value_of(test, solution, prior))


def assert_omega_at_least(solution: Any, prior: Any, minimum: float) -> None:
    """Assert a least ω. A threshold means something only for one prior and one set of items."""
    _require("min_omega", minimum, omega_of(solution, prior))


def assert_key_agreement(solution: Any, key: Any, minimum: float) -> None:
    """Assert a least share of items on their scale's factor."""
    _require("min_key_agreement", minimum, key_agreement_of(solution, key))


def assert_congruent(solution: Any, reference: Any, minimum: float = 0.95) -> None:
    """Assert that every factor has at least this congruence with its match in the reference."""
    finding = congruence_of(*compare.on_same_rows(solution, reference))
    _require("min_congruence", minimum, finding)


def _require(rule: str, limit: float, finding: Finding) -> None:
    outcome = outcome_of(rule, finding, limit)
    if not outcome.passed:
        raise AssertionError(outcome.message)
