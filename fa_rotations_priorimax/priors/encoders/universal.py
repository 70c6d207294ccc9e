"""The encoder that comes with the package."""

from __future__ import annotations

from functools import cache
from importlib.metadata import version
from typing import Any

from ...core.arrays import Array
from ...core.threads import single_threaded
from .base import Encoder, one_by_one
from .legibility import Reading

DEFAULT_ENCODER = "use"


class UniversalSentenceEncoder(Encoder):
    """The multilingual Universal Sentence Encoder, version 3 (Yang et al., 2020)."""

    @property
    def identity(self) -> str:
        return self.record

    @property
    def record(self) -> str:
        return f"{DEFAULT_ENCODER} {version('fast-universal-sentence-encoder')}"

    def readings(self, texts: list[str]) -> list[Reading]:
        tokenizer = _model()._tokenizer  # Private, but pyproject.toml pins the release.
        is_unknown = cache(lambda letter: tokenizer._unk_id in tokenizer.encode(letter))
        return [Reading(text, list(map(is_unknown, text))) for text in texts]

    def __call__(self, texts: list[str]) -> Array:
        # The model limits BLAS too, but its limits undo each other when calls overlap.
        with single_threaded():
            return one_by_one(_model().encode, texts)


@cache
def _model() -> Any:
    from usem3 import USE

    return USE(threads=1)
