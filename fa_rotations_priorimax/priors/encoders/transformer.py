"""The forward pass of BERT (Devlin et al., 2019) and MPNet (Song et al., 2020), in NumPy.

No light runtime loads these models' own safetensors files, and a converted copy would be someone
else's weights. Each matrix is read from the file when it is needed, which keeps the memory small.

The tokens of a batch are stacked with no padding, and attention is computed text by text. BLAS
rounds a row according to its place in the stack, so a vector's last digit depends on the other
texts. It does not depend on the number of cores, since each batch keeps to one thread.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from pathlib import Path

import numpy as np
from safetensors import safe_open
from scipy.special import ndtr

from ...core.arrays import Array
from ...core.parallel import progress_bar
from ...core.threads import blas_threads, single_threaded

Tokens = Sequence[int]

_BATCH_TOKENS = 512
_MOST_WORKERS = 4

# The query, key, value, output and normalisation of a layer's attention.
_BERT_PARTS = ("self.query", "self.key", "self.value", "output.dense", "output.LayerNorm")
_MPNET_PARTS = ("attn.q", "attn.k", "attn.v", "attn.o", "LayerNorm")
_POSITION_BIAS = "encoder.relative_attention_bias.weight"
_MPNET_PADDING = 1
# The distances between tokens at which MPNet's bias changes: each up to 8, then 8 × √2 ** k.
_DISTANCES = (*range(1, 9), 12, 16, 23, 32, 46, 64, 91)


class Transformer:
    """A model's weights, and the mean of its last layer over each text's tokens."""

    def __init__(self, weights: Path, n_heads: int, epsilon: float) -> None:
        self._file = safe_open(str(weights), "np")
        self._n_heads, self._epsilon = n_heads, epsilon
        names = self._file.keys()
        self._is_mpnet = _POSITION_BIAS in names
        self._n_layers = sum(name.endswith("intermediate.dense.bias") for name in names)

    def __call__(self, texts: Sequence[Tokens]) -> Array:
        """Return a vector for each text, sharing the batches among the cores that BLAS may use."""
        pool, vectors = ThreadPoolExecutor(min(blas_threads(), _MOST_WORKERS)), []
        with single_threaded(), progress_bar(len(texts), "encoding") as bar:
            try:
                for found in pool.map(self._batch, _batches(texts)):
                    vectors += found
                    bar.update(len(found))
            finally:
                pool.shutdown(cancel_futures=True)
        return np.array(vectors)

    def _batch(self, texts: Sequence[Tokens]) -> list[Array]:
        spans = [slice(*ends) for ends in pairwise(np.cumsum([0, *map(len, texts)]))]
        states = self._normalised(self._embedded(texts), "embeddings.LayerNorm")
        bias = self._position_bias(max(map(len, texts)))
        for layer in (f"encoder.layer.{k}" for k in range(self._n_layers)):
            states = self._attended(states, spans, bias, f"{layer}.attention")
            hidden = self._dense(states, f"{layer}.intermediate.dense")
            hidden *= ndtr(hidden)  # GELU
            states += self._dense(hidden, f"{layer}.output.dense")
            states = self._normalised(states, f"{layer}.output.LayerNorm")
        return [states[span].mean(axis=0) for span in spans]

    def _embedded(self, texts: Sequence[Tokens]) -> Array:
        words = self._file.get_slice("embeddings.word_embeddings.weight")
        states = np.concatenate([words[token : token + 1] for text in texts for token in text])
        if self._is_mpnet:  # It counts from after its padding token, and passes over that token.
            counted = [np.not_equal(text, _MPNET_PADDING) for text in texts]
            places = np.concatenate([np.cumsum(own) * own + _MPNET_PADDING for own in counted])
        else:
            places = np.concatenate([np.arange(len(text)) for text in texts])
            states += self._file.get_tensor("embeddings.token_type_embeddings.weight")[0]
        return states + self._file.get_tensor("embeddings.position_embeddings.weight")[places]

    def _position_bias(self, length: int) -> Array:
        """Return what each head adds to its attention from one position to another."""
        if not self._is_mpnet:
            return np.zeros((1, length, length), np.float32)
        ahead = np.arange(length) - np.arange(length)[:, None]
        kinds = np.digitize(np.abs(ahead), _DISTANCES) + (len(_DISTANCES) + 1) * (ahead > 0)
        return self._file.get_tensor(_POSITION_BIAS)[kinds].transpose(2, 0, 1)

    def _attended(self, states: Array, spans: list[slice], bias: Array, name: str) -> Array:
        *inputs, output, norm = _MPNET_PARTS if self._is_mpnet else _BERT_PARTS
        projections = [self._dense(states, f"{name}.{part}") for part in inputs]
        mixed = np.empty_like(states)
        for span in spans:
            n = span.stop - span.start
            query, key, value = (
                p[span].reshape(n, self._n_heads, -1).swapaxes(0, 1) for p in projections
            )
            scores = query @ key.swapaxes(1, 2) / math.sqrt(key.shape[2]) + bias[:, :n, :n]
            shares = np.exp(scores - scores.max(axis=2, keepdims=True))
            shares /= shares.sum(axis=2, keepdims=True)
            mixed[span] = (shares @ value).swapaxes(0, 1).reshape(n, -1)
        return self._normalised(states + self._dense(mixed, f"{name}.{output}"), f"{name}.{norm}")

    def _dense(self, states: Array, name: str) -> Array:
        weight, bias = self._parameters(name)
        product = states @ weight.T
        product += bias
        return product

    def _normalised(self, states: Array, name: str) -> Array:
        weight, bias = self._parameters(name)
        centred = states - states.mean(axis=1, keepdims=True)
        spread = np.sqrt((centred**2).mean(axis=1, keepdims=True) + self._epsilon)
        return centred / spread * weight + bias

    def _parameters(self, name: str) -> tuple[Array, Array]:
        return self._file.get_tensor(f"{name}.weight"), self._file.get_tensor(f"{name}.bias")


def _batches(texts: Sequence[Tokens]) -> list[Sequence[Tokens]]:
    """Cut the texts into runs of about equally many tokens, in pairs to keep two cores busy."""
    ends = np.cumsum([len(text) for text in texts])
    n_batches = 2 * math.ceil(ends[-1] / (2 * _BATCH_TOKENS))
    cuts = np.searchsorted(ends, np.linspace(0, ends[-1], n_batches + 1), side="right")
    return [texts[start:stop] for start, stop in pairwise(cuts) if stop > start]
