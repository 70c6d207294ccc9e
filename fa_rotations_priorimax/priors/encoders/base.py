"""What the built-in encoders have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from ...core.arrays import Array
from ...core.parallel import progress_bar
from .legibility import Reading


class Encoder(ABC):
    """A function from texts to vectors."""

    # Whether a vector's last digits depend on the texts that are encoded with it.
    works_in_batches = False

    @property
    @abstractmethod
    def identity(self) -> str | None:
        """The name under which its vectors are cached; None while the model is not on disk."""

    @property
    @abstractmethod
    def record(self) -> str:
        """What names it and its weights, alike on every machine. The model must be on disk."""

    @abstractmethod
    def readings(self, texts: list[str]) -> list[Reading]:
        """Say which letters of each text it does not know."""

    def overlong(self, texts: list[str]) -> list[str]:
        """Return the texts of which it reads only the beginning."""
        return []

    @abstractmethod
    def __call__(self, texts: list[str]) -> Array:
        """Return a row for each text."""


def one_by_one(encode: Callable[[str], Any], texts: list[str]) -> Array:
    """Encode each text alone, so that its vector can be cached for any other questionnaire."""
    vectors = []
    with progress_bar(len(texts), "encoding") as bar:
        for text in texts:
            vectors.append(encode(text))
            bar.update()
    return np.array(vectors)
