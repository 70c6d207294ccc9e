"""Running many small tasks, with progress, and with the same numbers on any number of workers.

joblib and tqdm are imported only when there are workers to start, or a bar to draw.
"""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from contextvars import ContextVar
from functools import partial
from numbers import Integral
from typing import Any, TypeVar

from .errors import InputError, quiet
from .threads import single_threaded

Task = TypeVar("Task")
Result = TypeVar("Result")

# Seconds of work before a bar that was not asked for appears.
_PATIENCE = 1.0
# A backend that cannot hand back results as they come gets this many batches a worker at a time.
_BATCHES_A_WORKER = 4
# A task's own steps draw no bars, for one bar already counts the tasks.
_IN_TASK = ContextVar("in_task", default=False)


class ProgressBar:
    """A context in which ``update`` counts finished steps. `progress_bar` makes one."""

    def __init__(self, total: int | None, label: str, delay: float) -> None:
        self._options = {"total": total, "desc": label, "leave": delay == 0}
        self._due, self._done = time.monotonic() + delay, 0
        self._bar: Any = None

    def __enter__(self) -> ProgressBar:
        self.update(0)
        return self

    def __exit__(self, *exception: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def update(self, steps: int = 1) -> None:
        """Count ``steps`` more as done."""
        self._done += steps
        if self._bar is not None:
            self._bar.update(steps)
        elif time.monotonic() >= self._due:
            from tqdm import tqdm

            self._bar = tqdm(initial=self._done, **self._options)


def progress_bar(total: int | None, label: str, progress: bool | None = None) -> ProgressBar:
    """Return a bar on standard error: by default in a terminal or a notebook, after a second.

    ``total`` is the number of steps, or None where that is not known beforehand.
    """
    stream, delay = sys.stderr, float("inf")
    if _is_open(stream) and not _IN_TASK.get():
        watched = getattr(stream, "isatty", bool)() or "ipykernel" in sys.modules
        delay = 0 if progress else _PATIENCE if progress is None and watched else delay
    return ProgressBar(total, label, delay)


def _is_open(stream: object) -> bool:
    """Whether a standard stream can be used. A windowed program or a service may have none."""
    return stream is not None and not getattr(stream, "closed", False)


def run_tasks(
    function: Callable[[Task], Result],
    tasks: Sequence[Task],
    label: str,
    n_jobs: int | None,
    progress: bool | None,
    batch_size: int = 20,
) -> Generator[Result, None, None]:
    """Yield each task's result in order. A task must carry all of its own randomness."""
    return run_batches(partial(_each, function), tasks, label, n_jobs, progress, batch_size)


def run_batches(
    function: Callable[[Any], Sequence[Result]],
    tasks: Any,
    label: str,
    n_jobs: int | None,
    progress: bool | None,
    batch_size: int,
) -> Generator[Result, None, None]:
    """Do as `run_tasks` does, with a function that takes a slice of the tasks at a time.

    Closing the generator leaves the remaining tasks undone.
    """
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
        raise InputError(
            f"n_jobs must be a number of workers, or -1 for all; got {n_jobs!r}.", "jobs"
        )
    batches = [tasks[i : i + batch_size] for i in range(0, len(tasks), batch_size)]
    outputs = _mapped(partial(_run_batch, function), batches, n_jobs)
    with progress_bar(len(tasks), label, progress) as bar, closing(outputs):
        for results in outputs:
            bar.update(len(results))
            yield from results


def _mapped(
    function: Callable[[Any], Any], batches: list[Any], n_jobs: int | None
) -> Generator[Any, None, None]:
    # Without joblib in the program, there is no `parallel_config` to give None another meaning.
    alone = n_jobs == 1 or (n_jobs is None and "joblib" not in sys.modules)
    # joblib cannot start its workers from a program that lacks either standard stream.
    if alone or not (_is_open(sys.stdout) and _is_open(sys.stderr)):
        yield from map(function, batches)
        return
    from joblib import Parallel, delayed, effective_n_jobs

    try:
        workers = Parallel(n_jobs=n_jobs, return_as="generator")
    except ValueError:  # The multiprocessing backend returns only whole lists.
        size = _BATCHES_A_WORKER * effective_n_jobs(n_jobs)
        with Parallel(n_jobs=n_jobs) as workers:
            for i in range(0, len(batches), size):
                yield from workers(map(delayed(function), batches[i : i + size]))
        return

    wanted = True

    def pending() -> Iterator[Any]:
        return (delayed(function)(batch) for batch in batches if wanted)

    outputs = workers(pending())
    try:
        for results in outputs:  # noqa: UP028  `yield from` would close joblib's generator too.
            yield results
    except GeneratorExit:
        # Let the batches in hand finish. Dropping them would kill the workers, with a warning.
        wanted = False
        list(outputs)


def _each(function: Callable[[Task], Result], batch: Sequence[Task]) -> list[Result]:
    return [function(task) for task in batch]


def _run_batch(function: Callable[[Any], Sequence[Result]], batch: Any) -> Sequence[Result]:
    token = _IN_TASK.set(True)
    try:
        with single_threaded(), quiet():
            return function(batch)
    finally:
        _IN_TASK.reset(token)
