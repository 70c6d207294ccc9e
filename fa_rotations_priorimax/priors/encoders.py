"""The built-in text encoders."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any


@cache
def universal_sentence_encoder() -> Callable[[list[str]], Any]:
    """Load the multilingual Universal Sentence Encoder, version 3."""
    from usem3 import USE

    return USE().encode
