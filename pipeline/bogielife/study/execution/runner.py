"""From values to records: from the folder where a run is already finished, otherwise from the cluster."""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass

from bogielife.common.errors import InputError
from bogielife.study.execution.cluster import Execution, connect
from bogielife.study.execution.dispatch import Dispatcher
from bogielife.study.execution.task import Record, Task, failure
from bogielife.study.folder import StudyFolder
from bogielife.study.sampling import Values
from bogielife.study.variants import Variants


@dataclass(frozen=True)
class Tally:
    """How far a stage of the study is. `seconds_left` is None until a run has finished."""

    stage: str
    done: int
    total: int
    failed: int
    workers: int
    seconds_left: float | None


class Runner:
    """The cluster is started when first needed, and closed with `stack`.

    `counts` holds the runs computed and those resumed from the folder, and the meshes and factorisations made.
    """

    def __init__(
        self,
        variants: Variants,
        folder: StudyFolder,
        execution: Execution,
        timeout: float,
        stack: ExitStack,
        watch: Callable[[Tally], None],
    ) -> None:
        self.variants, self._folder, self._watch = variants, folder, watch
        self._execution, self._timeout, self._stack = execution, timeout, stack
        self._dispatcher: Dispatcher | None = None
        self._known: dict[str, Record] = {}
        self.counts = Counter(computed=0, resumed=0, meshes=0, factorisations=0)

    def run(self, stage: str, cases: Sequence[Values]) -> list[Record]:
        return self.run_tasks(stage, [self.variants.task(values) for values in cases])

    def run_tasks(self, stage: str, tasks: Sequence[Task | InputError]) -> list[Record]:
        distinct = {task.digest: task for task in tasks if isinstance(task, Task)}
        for digest in distinct.keys() - self._known.keys():
            if record := self._folder.load(digest):
                self._known[digest] = record
                self.counts["resumed"] += 1
        if missing := [task for digest, task in distinct.items() if digest not in self._known]:
            self._compute(stage, missing, len(distinct))
        return [self._known[task.digest] if isinstance(task, Task) else failure("refused", str(task)) for task in tasks]

    def _compute(self, stage: str, tasks: list[Task], total: int) -> None:
        if self._dispatcher is None:
            self._folder.create()
            solid = any(task.job.part and task.job.part.plane is None for task in tasks)
            self._dispatcher = Dispatcher(self._stack.enter_context(connect(self._execution, self._timeout, solid)))
        started, done, failed, ends = time.monotonic(), 0, 0, None
        for finished in self._dispatcher.run(tasks, self.variants.bundle.files):
            for task, reply in finished:
                self._known[task.digest] = reply.record
                self.counts.update(reply.made, computed=1)
                done += 1
                # A failure is not kept, so that it is tried again with more time or memory.
                if reply.record["status"] == "done":
                    self._folder.save(task.digest, reply.record)
                else:
                    failed += 1
            now = time.monotonic()
            if finished:
                ends = started + (now - started) * len(tasks) / done
            left = None if ends is None else max(ends - now, 0.0)
            self._watch(Tally(stage, total - len(tasks) + done, total, failed, self._dispatcher.slots, left))
