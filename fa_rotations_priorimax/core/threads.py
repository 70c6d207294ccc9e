"""Keeping BLAS to one thread, so that a search gives the same result however it is run.

BLAS usually has one thread count for the whole process. If each block put back the count that it
had found, a block that began inside another thread's, and ended after it, would put back the limit
itself, and BLAS would stay on one thread for good. So the open blocks are counted, and the last to
end puts back what the first found.
"""

from __future__ import annotations

import os
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any

import scipy.linalg  # noqa: F401  SciPy brings its own BLAS, which the controller must see.
from threadpoolctl import ThreadpoolController

_lock = threading.Lock()
_open_blocks = 0
_found_first: Mapping[Any, int] = {}


@contextmanager
def single_threaded() -> Iterator[None]:
    """Limit BLAS for a block. Results then do not depend on the number of cores or workers."""
    global _open_blocks, _found_first
    with _lock:
        found = {library: library.num_threads for library in _blas().lib_controllers}
        _found_first = _found_first if _open_blocks else found
        _set(dict.fromkeys(found, 1))
        _open_blocks += 1
    try:
        yield
    finally:
        with _lock:
            _open_blocks -= 1
            own = {library: n for library, n in found.items() if not _is_process_wide(library)}
            _set(own if _open_blocks else _found_first)


def blas_threads() -> int:
    """Return how many threads BLAS may use now, which follows the cores and the user's limits."""
    return max((library.num_threads for library in _blas().lib_controllers), default=1)


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


def _is_process_wide(library: Any) -> bool:
    """Whether one count surely serves all threads. MKL and OpenMP may keep one for each."""
    return library.internal_api == "openblas" and library.threading_layer != "openmp"


def _set(counts: Mapping[Any, int]) -> None:
    changes = {library: n for library, n in counts.items() if n != library.num_threads}
    for library, count in changes.items():
        library.set_num_threads(count)
    if changes:
        # threadpoolctl 3.8 ignores other threads until the one that set a count has left a block.
        with _blas().limit():
            pass


def _renew_lock() -> None:
    """Give a forked child its own lock, since a thread that held the parent's is not in it."""
    global _lock
    _lock = threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)
