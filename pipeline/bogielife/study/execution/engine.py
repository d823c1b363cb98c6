"""The child process in which a worker's runs are computed. Gmsh can crash or hang, and a process can be killed.

It reads pickled tasks from its standard input, and writes its program's digest, then stages and replies, to its output.
"""

import os
import pickle
import queue
import shutil
import sys
import threading
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO, NoReturn

from bogielife.study.execution.bundle import under, with_paths
from bogielife.study.execution.process import kill_descendants
from bogielife.study.execution.task import Task, program
from bogielife.study.execution.workbench import Workbench

# A study that was killed never dismisses its engines on a cluster, and each holds a factor in memory.
_IDLE_SECONDS = 600


def serve(folder: Path) -> NoReturn:
    requests, replies = _private_pipes()
    last_sent: object = None

    def send(message: object) -> None:
        nonlocal last_sent
        if message != last_sent or not isinstance(message, tuple):
            replies.write(pickle.dumps(message))
            replies.flush()
        last_sent = message

    waiting: queue.Queue[Task] = queue.Queue()
    threading.Thread(target=_listen, args=(requests, waiting, folder), daemon=True).start()
    bench = Workbench(lambda stage, shared: send((stage, shared)))
    with suppress(queue.Empty, BrokenPipeError):
        send(program())
        while True:
            task = waiting.get(timeout=_IDLE_SECONDS)
            job, reference = with_paths((task.job, task.reference), partial(under, folder))
            send(bench.compute(Task(job, reference, task.digest, task.mesh, task.stiffness)))
    _leave(folder)


def _private_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Take standard input and output out of the reach of libraries that print."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return pipes


def _listen(requests: BinaryIO, waiting: queue.Queue[Task], folder: Path) -> None:
    """The input closes when the worker dies, which ends this process even in the middle of a run."""
    with suppress(EOFError, pickle.UnpicklingError):
        while True:
            waiting.put(pickle.load(requests))
    _leave(folder)


def _leave(folder: Path) -> NoReturn:
    kill_descendants(os.getpid())
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(0)


if __name__ == "__main__":
    serve(Path(sys.argv[1]))
