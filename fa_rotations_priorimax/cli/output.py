"""Printing that the subcommands share."""

from __future__ import annotations

import json
from typing import Any

from ..core.json_values import plain


def print_json(document: Any) -> None:
    """Print one strict JSON document, in which NaN and infinities are null."""
    print(json.dumps(plain(document), indent=2, allow_nan=False))
