"""Embeddings kept on disk, so that a repeat run loads no model.

Each vector is one file, named by a hash of the encoder's identity and the text. No text is
stored. A file is written whole under another name first and carries a checksum, so concurrent
runs are safe and a damaged file only costs the time to encode its text again. No failure here
ever reaches the user: without a cache, the texts are simply encoded.
"""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from ..core.arrays import Array

MOST_BYTES = 64_000_000

_FORMAT = "embeddings-v1"
_OUR_FILE = re.compile(r"[0-9a-f]{64}(\.[0-9a-f]+\.tmp)?")
_CHECKSUM_BYTES = 32
_BLOCK_BYTES = 4096  # The least that a file takes on most disks.
# Pruning goes down to this share of the limit, so that it is not needed again at once.
_KEPT_SHARE = 0.75


def folder() -> Path | None:
    """Return the cache's folder, or None if the user has turned the cache off."""
    if os.environ.get("PRIORIMAX_NO_CACHE", "").lower() not in ("", "0", "false", "no"):
        return None
    from platformdirs import user_cache_path

    chosen = os.environ.get("PRIORIMAX_CACHE_DIR")
    try:
        home = Path(chosen).expanduser() if chosen else user_cache_path("priorimax", False)
    except RuntimeError:  # There is no home folder.
        return None
    return home / _FORMAT


def fetch(identity: str, texts: Sequence[str]) -> dict[str, Array]:
    """Return the stored vectors of those texts that have one."""
    home = folder()
    if home is None:
        return {}
    found = {}
    for text in texts:
        path = home / digest([identity, text])
        with suppress(OSError):
            content = path.read_bytes()
            checksum, body = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if checksum == _checksum(path.name, body):
                found[text] = np.frombuffer(body, "<f8")
                os.utime(path)  # What was used last is pruned last.
    return found


def store(identity: str, vectors: Mapping[str, Array]) -> None:
    """Keep each text's vector, and prune the cache if it has outgrown its limit."""
    home = folder()
    if home is None:
        return
    with suppress(OSError):
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        for text, vector in vectors.items():
            name, body = digest([identity, text]), vector.astype("<f8").tobytes()
            temporary = home / f"{name}.{os.urandom(8).hex()}.tmp"
            try:
                temporary.write_bytes(_checksum(name, body) + body)
                temporary.replace(home / name)
            finally:
                temporary.unlink(missing_ok=True)
        _prune(home)


def remembered(subject: str, question: str, find: Callable[[], str]) -> str:
    """Return a short fact that is slow to find, such as a checksum, from the cache if it can."""
    if (stored := fetch(subject, [question]).get(question)) is not None:
        return stored.astype(np.uint8).tobytes().decode()
    answer = find()
    store(subject, {question: np.array(list(answer.encode()))})
    return answer


def digest(texts: Sequence[str]) -> str:
    """Return a name for some texts, from which they cannot be read."""
    return hashlib.sha256("\0".join(texts).encode("utf-8", "surrogatepass")).hexdigest()


def _checksum(name: str, body: bytes) -> bytes:
    return hashlib.sha256(name.encode() + body).digest()


def _prune(home: Path) -> None:
    files = []
    for entry in os.scandir(home):
        with suppress(OSError):  # Another run may be pruning too.
            if _OUR_FILE.fullmatch(entry.name):
                status = entry.stat()
                files.append((status.st_mtime_ns, max(status.st_size, _BLOCK_BYTES), entry.path))
    total = sum(size for _, size, _ in files)
    if total <= MOST_BYTES:
        return
    for _, size, path in sorted(files):
        if total <= _KEPT_SHARE * MOST_BYTES:
            break
        total -= size
        with suppress(OSError):
            os.unlink(path)
