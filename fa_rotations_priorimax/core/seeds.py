"""What ``random_state`` may be."""

from __future__ import annotations

from collections.abc import Mapping
from numbers import Integral
from typing import Any

import numpy as np

from .errors import InputError, check_count


def generator(random_state: Any) -> np.random.Generator:
    """Return a generator for a seed, a generator or a ``RandomState``. None draws a new seed."""
    if isinstance(random_state, np.random.RandomState):
        random_state = int(random_state.randint(2**31))
    if not (random_state is None or isinstance(random_state, np.random.Generator)):
        random_state = check_count("random_state", random_state, least=0)
    return np.random.default_rng(random_state)


def repeatable(options: Mapping[str, Any], rng: np.random.Generator) -> dict[str, Any]:
    """Return a rotation's options with a fixed seed, so that every worker searches alike."""
    if "prior" in options:
        raise InputError("Pass the prior as prior=, and not in rotation_kwargs.")
    if isinstance(options.get("random_state", 0), Integral):
        return dict(options)
    return {**options, "random_state": int(rng.integers(2**31))}
