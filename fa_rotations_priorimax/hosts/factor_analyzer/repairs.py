"""What factor_analyzer 0.5.1 needs in order to run on current scikit-learn and pandas."""

from __future__ import annotations

import inspect
from typing import Any

import factor_analyzer as host
import sklearn.utils

from ...core.arrays import Array

_RENAMED = "ensure_all_finite" in inspect.signature(sklearn.utils.check_array).parameters


def check_array(array: Any, **options: Any) -> Any:
    """Call scikit-learn's ``check_array`` with the name that it now has for one option."""
    if _RENAMED and "force_all_finite" in options:
        options["ensure_all_finite"] = options.pop("force_all_finite")
    return sklearn.utils.check_array(array, **options)


def get_free_parameter_idxs(x: Array, eq: float = 1) -> Array:
    """Give the host's function of this name a copy, since pandas 3 hands it a read-only array."""
    return host.utils.get_free_parameter_idxs(x if x.flags.writeable else x.copy(), eq)
