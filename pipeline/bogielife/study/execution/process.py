"""A worker's side of its engines: starting them, feeding them, and stopping them when time is up."""

import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import psutil

from bogielife.common.errors import ComputationError
from bogielife.study.execution.bundle import unpack
from bogielife.study.execution.task import Reply, Task, failure

_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "MKL", "OPENBLAS", "NUMBA")} | {
    "VECLIB_MAXIMUM_THREADS": "1"
}


@dataclass(frozen=True)
class Terms:
    """What holds for all batches of one `study`: seconds allowed per run, and the program that engines must have."""

    study: str
    timeout: float
    program: str | None


class Engine:
    """One child process, with a private folder for its copies of the input files."""

    def __init__(self) -> None:
        self.mesh: str | None = None
        self._folder = Path(tempfile.mkdtemp(prefix="bogielife-")).resolve()
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self._program: str | None = None
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "bogielife.study.execution.engine", str(self._folder)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env=os.environ | _ONE_THREAD,
            start_new_session=True,  # Ctrl-C is for the study, which then stops its engines.
        )

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def run(self, task: Task, files: Mapping[Path, bytes], terms: Terms) -> Reply:
        # Loading the program is not charged to the first run.
        self._program = self._program or self._receive()
        if self._program is None:
            return Reply(failure("crashed", f"its process could not start: {self._cause_of_death()}"))
        if terms.program not in (None, self._program):
            raise ComputationError("a worker has another version of bogielife or Gmsh. Install the same everywhere.")
        unpack(files, self._folder)
        self.mesh, late = task.mesh, threading.Event()
        timer = threading.Timer(terms.timeout, self._stop_late, [late])
        timer.daemon = True
        timer.start()
        stage, shared = "Starting", False
        self._send(task)
        while isinstance(message := self._receive(), tuple):
            stage, shared = message
        timer.cancel()
        if message is not None:
            return replace(message, record=self._with_own_paths(message.record))
        cause = self._cause_of_death()
        if late.is_set():
            reason = f'stopped after {terms.timeout:g} s, at the stage "{stage}". If it needs longer, raise timeout.'
            return Reply(failure("timed_out", reason), no_mesh=shared)
        return Reply(failure("crashed", f'its process died at the stage "{stage}": {cause}'), no_mesh=shared)

    def kill(self) -> None:
        if self.alive:
            kill_descendants(self._process.pid)
            self._process.kill()
        self._process.wait()
        shutil.rmtree(self._folder, ignore_errors=True)

    def close(self) -> None:
        """Kill it and free its pipes. Only for an engine that is not in a run."""
        self.kill()
        for stream in (self._process.stdin, self._process.stdout, self._log):
            assert stream is not None
            with suppress(OSError):
                stream.close()

    def _stop_late(self, late: threading.Event) -> None:
        late.set()
        self.kill()

    def _send(self, task: Task) -> None:
        assert self._process.stdin is not None
        with suppress(OSError):  # The next read finds that it has died.
            self._process.stdin.write(pickle.dumps(task))
            self._process.stdin.flush()

    def _receive(self) -> Any:
        """The next message, or None if the process has died."""
        assert self._process.stdout is not None
        try:
            return pickle.load(self._process.stdout)
        except (EOFError, pickle.UnpicklingError):
            return None

    def _cause_of_death(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(10)
        self.kill()
        code = self._process.returncode
        if code < 0:
            advice = " If memory ran out, give fewer --workers or a coarser mesh." if code == -9 else ""
            return f"{signal.strsignal(-code) or 'stopped'} (signal {-code}).{advice}"
        self._log.seek(0)
        lines = self._log.read().decode(errors="replace").strip().splitlines()
        return lines[-1][:300] if lines else f"exit code {code}."

    def _with_own_paths(self, value: Any) -> Any:
        """Messages name the user's files, not their copies."""
        if isinstance(value, dict):
            return {key: self._with_own_paths(item) for key, item in value.items()}
        if isinstance(value, list):
            return [self._with_own_paths(item) for item in value]
        return value.replace(str(self._folder), "") if isinstance(value, str) else value


class Pool:
    """The engines of one study in this process: one for each of its threads that is in use."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[Engine] = []
        self._busy: set[Engine] = set()
        self._closed = False

    def run(self, task: Task, files: Mapping[Path, bytes], terms: Terms) -> Reply:
        engine = self._take(task.mesh)
        try:
            return engine.run(task, files, terms)
        finally:
            with self._lock:
                self._busy.remove(engine)
                self._idle.append(engine)

    def _take(self, mesh: str) -> Engine:
        with self._lock:
            if self._closed:
                raise ComputationError("the study was stopped.")
            for dead in [engine for engine in self._idle if not engine.alive]:
                self._idle.remove(dead)
                dead.close()
            self._idle.sort(key=lambda engine: engine.mesh == mesh)
            engine = self._idle.pop() if self._idle else Engine()
            self._busy.add(engine)
            return engine

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for engine in self._busy:
                engine.kill()
            while self._idle:
                self._idle.pop().close()


_POOLS: dict[str, Pool] = {}


def run_batch(tasks: bytes, files: bytes, terms: Terms) -> list[Reply]:
    """Run on a worker: the replies to pickled tasks of one mesh, up to any that shows that it cannot be made."""
    pool, contents, replies = _POOLS.setdefault(terms.study, Pool()), pickle.loads(files), []
    batch: Sequence[Task] = pickle.loads(tasks)
    for task in batch:
        reply = pool.run(task, contents, terms)
        if reply.record["status"] == "crashed":
            # The process may have been killed from outside, through no fault of this run.
            reply = pool.run(task, contents, terms)
        replies.append(reply)
        if reply.no_mesh:
            break
    return replies


def dismiss(study: str) -> None:
    """Run on a worker: stop the study's engines, in a run or not."""
    _POOLS.setdefault(study, Pool()).close()


def kill_descendants(pid: int) -> None:
    """A geometry script that is allowed to may have started programs."""
    with suppress(psutil.NoSuchProcess):
        for child in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                child.kill()
