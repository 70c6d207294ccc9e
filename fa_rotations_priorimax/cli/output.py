"""Printing that the subcommands share."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from typing import Any


def print_json(document: Any) -> None:
    """Print one strict JSON document, in which NaN and infinities are null."""
    print(json.dumps(_plain(document), indent=2, allow_nan=False))


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(cell) for key, cell in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(cell) for cell in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
