"""Checking a questionnaire in continuous integration.

pytest imports this package at every start, so its names load on first use.
"""

from typing import TYPE_CHECKING

from .. import _lazy

if TYPE_CHECKING:
    from .assertions import (
        assert_agrees_with_prior,
        assert_congruent,
        assert_key_agreement,
        assert_omega_at_least,
    )
    from .runner import check, check_scale, update_baselines

__all__ = [
    "assert_agrees_with_prior",
    "assert_congruent",
    "assert_key_agreement",
    "assert_omega_at_least",
    "check",
    "check_scale",
    "update_baselines",
]

__getattr__, __dir__ = _lazy.exports(
    __name__, {name: ".assertions" if name.startswith("assert") else ".runner" for name in __all__}
)
