"""How many threads to use, a map over them, and a bar that shows the progress of a loop.

Sums are cut into the same pieces whatever the thread count, and each piece runs on one thread, so
the results do not depend on the count. Only element-wise work is cut to suit the threads.
"""

import os
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from contextvars import copy_context
from functools import cache, partial
from typing import Any, TypeVar

import numpy as np

from thinship.support.arrays import Complexes, Floats

Task = TypeVar("Task")
Result = TypeVar("Result")
_WORKER = "thinship-worker"
#: Wraps a loop, perhaps to show a bar.
Progress = Callable[[Sequence[Any]], Iterable[Any]]


def progress_bar(is_wanted: bool, unit: str = "speed") -> Progress:
    """The bar shows only on a terminal, and only if the loop is slow."""
    if not is_wanted:
        return iter
    from tqdm import tqdm

    return partial(tqdm, unit=unit, delay=0.5, disable=None, leave=False)


def thread_count() -> int:
    """The usable cores, capped by OMP_NUM_THREADS and NUMBA_NUM_THREADS."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    caps = (os.environ.get(name, "") for name in ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS"))
    return max(1, min([cores or 1, *(int(cap) for cap in caps if cap.isdecimal())]))


class _BlasLimit:
    """The limit is the whole process's, so the first caller sets it and the last one lifts it."""

    lock = threading.Lock()
    holders = 0
    held = ExitStack()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Keep BLAS to one thread, in a block or, as a decorator, in a function.

    Small matrices gain nothing from more, and on a busy machine the threads spin while they wait
    for each other. Only libraries that are loaded already are held, so import SciPy's first.
    """
    from threadpoolctl import threadpool_limits

    with _BlasLimit.lock:
        if not _BlasLimit.holders:
            _BlasLimit.held.enter_context(threadpool_limits(1, user_api="blas"))
        _BlasLimit.holders += 1
    try:
        yield
    finally:
        with _BlasLimit.lock:
            _BlasLimit.holders -= 1
            if not _BlasLimit.holders:
                _BlasLimit.held.close()


def map_tasks(function: Callable[[Task], Result], tasks: Sequence[Task]) -> list[Result]:
    """Apply a function that releases the interpreter lock to each task. Nested maps run in line."""
    return list(each_result(function, tasks))


def each_result(function: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[Result]:
    """Those of `map_tasks`, in order and as they become ready."""
    if len(tasks) < 2 or _alone():
        return map(function, tasks)
    context = copy_context()  # so that a task's warnings reach the job that it is part of
    pool = _pool(thread_count(), os.getpid())
    return pool.map(lambda task: context.copy().run(function, task), tasks)


def _alone() -> bool:
    return threading.current_thread().name.startswith(_WORKER) or thread_count() == 1


@cache
def _pool(workers: int, process: int) -> ThreadPoolExecutor:
    """Threads are kept, since new ones start slowly. A forked process needs its own."""
    return ThreadPoolExecutor(workers, _WORKER)


def map_blocks(kernel: Callable[..., None], *arrays: Floats, block: int) -> Complexes:
    """Run an element-wise `kernel(*arrays, out)` on 1-D arrays, in blocks.

    `block` elements are the fewest that repay the handover to a thread. Long arrays go in larger
    blocks, though still small enough for an interrupt to get through.
    """
    out = np.empty(len(arrays[0]), complex)
    if len(out) > block:
        pieces = 1 if _alone() else 8 * thread_count()
        block = min(max(block, -(-len(out) // pieces)), 32 * block)
    columns = [*(np.array(array, float) for array in arrays), out]

    def run(start: int) -> None:
        kernel(*(column[start : start + block] for column in columns))

    map_tasks(run, range(0, len(out), block))
    return out
