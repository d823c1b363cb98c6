"""Handing tasks to workers so that each keeps to the mesh that it has, and collecting the replies as they come."""

import pickle
import threading
import time
from collections import Counter, deque
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bogielife.common.errors import ComputationError
from bogielife.study.execution.cluster import Cluster
from bogielife.study.execution.process import run_batch
from bogielife.study.execution.task import Reply, Task, failure

# Short runs go in batches of about this long, which hides the scheduler's delay and loses little when interrupted.
_BATCH_SECONDS = 1.0
# A worker's address, and the number of one of its threads.
Slot = tuple[str, int]


@dataclass(frozen=True)
class _Batch:
    slot: Slot
    tasks: list[Task]
    sent: float


class Dispatcher:
    def __init__(self, cluster: Cluster) -> None:
        self._client, self._terms = cluster.client, cluster.terms
        self._held: dict[Slot, str] = {}
        self._waiting: dict[str, deque[Task]] = {}
        self._flying: dict[Any, _Batch] = {}
        self._batch_size = 1
        self._news = threading.Event()
        self.slots = 0

    def run(self, tasks: Sequence[Task], files: Mapping[Path, bytes]) -> Iterator[list[tuple[Task, Reply]]]:
        """Yield the tasks that have finished, at least once a second, until all have."""
        for task in sorted(tasks, key=lambda task: task.stiffness):
            self._waiting.setdefault(task.mesh, deque()).append(task)
        self._batch_size = 1
        try:
            # As a task of its own, the files reach each worker once, and can be sent again if one dies.
            shipped = self._client.submit(bytes, pickle.dumps(dict(files)), pure=False)
            while self._waiting or self._flying:
                self._fill(shipped)
                self._news.wait(1)
                self._news.clear()
                yield [pair for future in list(self._flying) if future.done() for pair in self._collect(future)]
        except (OSError, CancelledError):
            raise ComputationError("the scheduler was lost. Repeat the command to go on from here.") from None

    def _fill(self, shipped: Any) -> None:
        if self._client.status != "running":
            raise CancelledError
        slots = [(address, n) for address, threads in sorted(self._client.nthreads().items()) for n in range(threads)]
        self.slots = len(slots)
        self._held = {slot: mesh for slot, mesh in self._held.items() if slot in slots}
        busy = {batch.slot for batch in self._flying.values()}
        # With no worker yet, one batch waits at the scheduler.
        free = [slot for slot in slots if slot not in busy] if slots or busy else [("", 0)]
        for slot in sorted(free, key=lambda slot: self._held.get(slot) not in self._waiting):
            if self._waiting:
                tasks = self._next_batch(slot)
                place = {"workers": [slot[0]], "allow_other_workers": True} if slots else {}
                future = self._client.submit(run_batch, pickle.dumps(tasks), shipped, self._terms, pure=False, **place)
                self._flying[future] = _Batch(slot, tasks, time.monotonic())
                future.add_done_callback(lambda _: self._news.set())

    def _next_batch(self, slot: Slot) -> list[Task]:
        """More of the slot's own mesh; else a mesh that nobody has; else help with the longest queue."""
        if self._held.get(slot) not in self._waiting:
            holders = Counter(self._held.values())
            unheld = next((mesh for mesh in self._waiting if not holders[mesh]), None)
            self._held[slot] = unheld or max(self._waiting, key=lambda m: len(self._waiting[m]) / (holders[m] + 1))
        queue = self._waiting[self._held[slot]]
        tasks = [queue.popleft() for _ in range(min(self._batch_size, len(queue)))]
        if not queue:
            del self._waiting[self._held[slot]]
        return tasks

    def _collect(self, future: Any) -> list[tuple[Task, Reply]]:
        from distributed import KilledWorker

        batch = self._flying.pop(future)
        try:
            replies = future.result()
        except KilledWorker:
            replies = [Reply(failure("crashed", "each worker that was given it died."))] * len(batch.tasks)
        except ImportError as error:
            raise ComputationError(f"a worker cannot load bogielife ({error}). Install it on every worker.") from None
        seconds_each = (time.monotonic() - batch.sent) / len(replies)
        self._batch_size = max(1, min(2 * self._batch_size, int(_BATCH_SECONDS / max(seconds_each, 1e-3))))
        tasks = batch.tasks
        if replies[-1].no_mesh:
            # Every other run on this mesh would hang or crash in the same way.
            tasks = [*tasks, *self._waiting.pop(tasks[0].mesh, ())]
            replies += [Reply(replies[-1].record)] * (len(tasks) - len(replies))
        return list(zip(tasks, replies, strict=True))
