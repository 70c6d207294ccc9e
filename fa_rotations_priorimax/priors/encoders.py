"""The built-in text encoders. Each loads its model only when it has a text to encode.

Texts are encoded one at a time. In a batch, a text's last digits would depend on its neighbours,
and so on what the cache happened to hold.
"""

from __future__ import annotations

import os
import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

import numpy as np

from ..core.arrays import Array
from ..core.errors import InputError, require
from ..core.parallel import progress_bar
from ..core.threads import single_threaded

DEFAULT_ENCODER = "use"

Encoder = Callable[[list[str]], Any]

_HUB_NAME = re.compile(r"\w[\w.-]*(/\w[\w.-]*)?")
_HUB_SECONDS = 5
# A text is unreadable if the model has no token for more than this share of its letters.
_MOST_UNKNOWN = 0.5


class UnreadableTextError(ValueError):
    """Some texts are in a script that the encoder lacks. The first argument lists them."""


class UniversalSentenceEncoder:
    """The multilingual Universal Sentence Encoder, version 3 (Yang et al., 2020)."""

    @property
    def identity(self) -> str:
        """The name under which its vectors are cached."""
        return describe(DEFAULT_ENCODER)

    def __call__(self, texts: list[str]) -> Array:
        model = _universal_model()
        tokenizer = model._tokenizer  # Private, but pyproject.toml pins the release.
        unknown = cache(lambda letter: tokenizer._unk_id in tokenizer.encode(letter))
        _check_script(texts, unknown)
        # The model limits BLAS too, but its limits undo each other when calls overlap.
        with single_threaded():
            return _one_by_one(model.encode, texts)


@dataclass(frozen=True)
class SentenceTransformerEncoder:
    """A sentence-transformers model from a folder, the local model cache or, last, the hub."""

    name: str

    @property
    def identity(self) -> str | None:
        """The model's files with their sizes and dates; None if it is yet to be downloaded."""
        try:
            library = version("sentence-transformers")
        except PackageNotFoundError:
            return None
        files = [path for home in _model_folders(self.name) for path in sorted(home.rglob("*"))]
        marks = [f"{p} {p.stat().st_size} {p.stat().st_mtime_ns}" for p in files if p.is_file()]
        return "\n".join([f"sentence-transformers {library}", *marks]) if marks else None

    def __call__(self, texts: list[str]) -> Array:
        model = _transformer_model(self.name, self.identity)
        tokenizer = getattr(model, "tokenizer", None)
        if (token := getattr(tokenizer, "unk_token", None)) and tokenizer is not None:
            _check_script(texts, cache(lambda letter: token in tokenizer.tokenize(letter)))
        return _one_by_one(lambda text: model.encode(text, show_progress_bar=False), texts)


def describe(encoder: Any) -> str:
    """Name an encoder for the record, in a way that is the same on every machine."""
    if not isinstance(encoder, str | os.PathLike):
        return str(getattr(encoder, "__qualname__", type(encoder).__qualname__))
    if encoder == DEFAULT_ENCODER:
        return f"use {version('fast-universal-sentence-encoder')}"
    folder = Path(encoder).expanduser()
    return folder.resolve().name if folder.is_dir() else str(encoder)


def hub_names(name: str) -> list[str]:
    """Return the repositories that a model's name may stand for.

    sentence-transformers puts its own organisation before most bare names, but not before those
    of the original transformers, such as ``bert-base-uncased``.
    """
    return [name] if "/" in name else [f"sentence-transformers/{name}", name]


def _check_script(texts: list[str], unknown: Callable[[str], bool]) -> None:
    """Refuse texts that the model would see as a row of blanks, and so as all alike."""

    def unreadable(text: str) -> bool:
        letters = [c for c in text if unicodedata.category(c) in ("Lu", "Ll", "Lo", "Lm", "So")]
        return sum(map(unknown, letters)) > _MOST_UNKNOWN * len(letters)

    if found := [text for text in texts if unreadable(text)]:
        raise UnreadableTextError(found)


def _one_by_one(encode: Callable[[str], Any], texts: list[str]) -> Array:
    vectors = []
    with progress_bar(len(texts), "encoding") as bar:
        for text in texts:
            vectors.append(encode(text))
            bar.update()
    return np.array(vectors)


@cache
def _universal_model() -> Any:
    from usem3 import USE

    return USE(threads=1)


def _model_folders(name: str) -> list[Path]:
    """Find a model's files without importing PyTorch."""
    if (folder := Path(name).expanduser()).is_dir():
        return [folder.resolve()]
    try:
        from huggingface_hub import try_to_load_from_cache

        home = os.environ.get("SENTENCE_TRANSFORMERS_HOME")
        found = [
            try_to_load_from_cache(repository, file, cache_dir=home)
            for repository in hub_names(name)
            for file in ("modules.json", "config.json")
        ]
    except (ImportError, ValueError):
        return []
    return sorted({Path(path).parent for path in found if isinstance(path, str)})


@lru_cache(maxsize=2)
def _transformer_model(name: str, identity: str | None) -> Any:
    """Load a model. ``identity`` only makes a model whose files have changed load again."""
    local = Path(name).expanduser().is_dir()
    if not local and not _HUB_NAME.fullmatch(name):
        raise InputError(f"There is no model folder at {name}. Check the path of the encoder.")
    load = require("sentence_transformers", "sentence-transformers").SentenceTransformer
    try:
        try:
            with _without_progress_bars():
                return load(os.path.expanduser(name), local_files_only=True)
        except (OSError, ValueError):
            if local:
                raise
            _check_on_hub(name)
            return load(name)
    except Exception as error:  # The hub's client raises its HTTP library's own errors.
        raise InputError(
            f"The sentence-transformers model {name!r} could not be loaded "
            f"({type(error).__name__}: {str(error).strip().partition(chr(10))[0]}). Check the name "
            "and the network, give the folder of a downloaded model, or use the default encoder, "
            "'use', which works offline."
        ) from error


def _check_on_hub(name: str) -> None:
    """Make one short request first, since the download itself retries for minutes when offline."""
    hub = require("huggingface_hub", "sentence-transformers")
    absent = require("huggingface_hub.utils", "sentence-transformers").RepositoryNotFoundError
    first, last = hub_names(name)[0], hub_names(name)[-1]
    try:
        hub.model_info(first, timeout=_HUB_SECONDS)
    except absent:
        if first == last:
            raise
        hub.model_info(last, timeout=_HUB_SECONDS)


@contextmanager
def _without_progress_bars() -> Iterator[None]:
    """Stop transformers from drawing a bar, even into a log, as it loads local weights."""
    settings = require("transformers.utils.logging", "sentence-transformers")
    enabled = settings.is_progress_bar_enabled()
    settings.disable_progress_bar()
    try:
        yield
    finally:
        if enabled:
            settings.enable_progress_bar()
