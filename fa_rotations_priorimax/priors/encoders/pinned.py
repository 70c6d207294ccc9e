"""The encoders of the catalogue."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from ...core.arrays import Array, unit_length
from . import hub, legibility
from .base import Encoder
from .catalogue import PinnedModel
from .records import EncoderRecord

# Raise this when a change to the forward pass changes any digit, so that no cache mixes the two.
_ARITHMETIC = 1


@dataclass(frozen=True)
class PinnedEncoder(Encoder):
    """A model of the catalogue, run in NumPy. None of the model's own code is run."""

    model: PinnedModel
    works_in_batches = True

    @property
    def identity(self) -> str | None:
        files = (self.model.weights, self.model.tokenizer)
        is_on_disk = all(hub.on_disk(self.model, file) for file in files)
        return f"{self.record} {_ARITHMETIC}" if is_on_disk else None

    @property
    def record(self) -> str:
        model = self.model
        return str(EncoderRecord.of(model.repository, model.revision, [model.weights.sha256]))

    def readings(self, texts: list[str]) -> list[legibility.Reading]:
        scripts = self.model.scripts
        found = [legibility.by_script(text, scripts) for text in texts]
        if any(reading.is_unreadable for reading in found):  # A download would be of no use.
            return found
        tokenizer = self._tokenizer()
        return [legibility.by_tokens(text, scripts, tokenizer) for text in texts]

    def overlong(self, texts: list[str]) -> list[str]:
        tokenizer = self._tokenizer()
        return [text for text in texts if len(tokenizer.encode(text)) > self.model.max_tokens]

    def __call__(self, texts: list[str]) -> Array:
        from .transformer import Transformer

        model, tokenizer = self.model, self._tokenizer()
        whole = (tokenizer.encode(text).ids for text in texts)
        tokens = [[*ids[:-1][: model.max_tokens - 1], ids[-1]] for ids in whole]
        vectors = Transformer(hub.fetched(model)[0], model.n_heads, model.epsilon)(tokens)
        return unit_length(vectors) if model.unit_length else vectors

    def _tokenizer(self) -> Any:
        return _loaded_tokenizer(hub.fetched(self.model)[1])


@lru_cache(maxsize=2)
def _loaded_tokenizer(path: Path) -> Any:
    from tokenizers import Tokenizer

    return legibility.unlimited(Tokenizer.from_file(str(path)))
