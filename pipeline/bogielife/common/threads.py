"""Sharing a compiled loop between the cores."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController

Part = TypeVar("Part")
Result = TypeVar("Result")
_LEAST_SHARE = 2000
# The loops are bound by memory, so more threads than this gain nothing.
_MOST_THREADS = 4


def thread_count() -> int:
    """The cores that this process may use, within OMP_NUM_THREADS."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    limit = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(cores, _MOST_THREADS, int(limit) if limit.isdecimal() else cores))


def in_shares(work: Callable[[slice], Result], count: int) -> list[Result]:
    """Call `work` on consecutive slices of range(count), side by side. It must release the interpreter lock."""
    threads = max(1, min(thread_count(), count // _LEAST_SHARE))
    return side_by_side(work, [slice(count * i // threads, count * (i + 1) // threads) for i in range(threads)])


def side_by_side(work: Callable[[Part], Result], parts: Sequence[Part]) -> list[Result]:
    """Call `work` on each of the `parts`, all at once if there are cores for that."""
    if thread_count() == 1:
        return [work(part) for part in parts]
    own, *others = parts
    shared = [_helpers(os.getpid()).submit(work, part) for part in others]
    return [work(own), *(each.result() for each in shared)]


@cache
def _helpers(process: int) -> ThreadPoolExecutor:
    """Kept, since starting threads takes a fifth of a short loop's time. A forked `process` needs its own."""
    return ThreadPoolExecutor(_MOST_THREADS - 1)


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """NumPy's and SciPy's idle BLAS threads would spin on the cores that our loops need. The solvers keep theirs."""
    with ThreadpoolController().select(prefix="libscipy_openblas").limit(limits=1):
        yield
