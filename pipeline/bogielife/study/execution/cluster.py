"""The Dask cluster: the user's own, or one on this machine's loopback address."""

import logging
import socket
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import psutil

from bogielife.common.errors import ComputationError, InputError
from bogielife.study.execution.process import Terms, dismiss
from bogielife.study.execution.task import program

LOOPBACK = "127.0.0.1"
_CONNECT_SECONDS = 30
# Bytes to allow for a run. The side frame's 144,000 unknowns peak at about half of the figure for 3D.
_MEMORY = {True: 3e9, False: 0.7e9}
_SETTINGS = {
    # Input files are sent on purpose.
    "distributed.admin.large-graph-warning-threshold": "4GB",
    # No status pages: the HTTP port that Dask always opens then serves nothing.
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    "distributed.worker.profile.enabled": False,
    "distributed.admin.system-monitor.gil.enabled": False,
    "distributed.admin.tick.interval": "1s",
}


@dataclass(frozen=True)
class Execution:
    """Where runs are computed: on the Dask `scheduler` at this address, or on this many local `workers`."""

    scheduler: str | None = None
    workers: int | None = None


@dataclass(frozen=True)
class Cluster:
    client: Any
    terms: Terms


def local_workers(cores: int, memory: float, solid: bool) -> int:
    """As many single-threaded workers as the cores and the free `memory`, in bytes, allow. `solid`: the part is 3D."""
    return max(1, min(cores, int(memory // _MEMORY[solid])))


def require_dask() -> None:
    from importlib.util import find_spec

    if not (find_spec("distributed") and find_spec("SALib")):
        raise InputError("a study needs Dask distributed and SALib. Install them with: pip install 'bogielife[study]'")


@contextmanager
def connect(execution: Execution, timeout: float, solid: bool) -> Iterator[Cluster]:
    """The cluster for one study. On leaving, its runs are stopped, and so is a cluster that was started here."""
    import dask
    import distributed  # noqa: F401  Loaded inside `set`, its defaults would be dropped on leaving it.

    with dask.config.set(_SETTINGS), ExitStack() as stack:
        terms = Terms(uuid.uuid4().hex, timeout, program() if execution.scheduler else None)
        if execution.scheduler:
            client = stack.enter_context(_remote_client(execution.scheduler))
            stack.callback(_dismiss_remotely, client, terms.study)
        else:
            client = _local_client(stack, execution.workers, solid)
            stack.callback(dismiss, terms.study)
        yield Cluster(client, terms)


def _local_client(stack: ExitStack, workers: int | None, solid: bool) -> Any:
    from dask.system import CPU_COUNT
    from distributed import Client, LocalCluster
    from distributed.system import MEMORY_LIMIT

    # Workers are threads of this process, since each only waits for its engine, which is a process.
    cluster = LocalCluster(
        n_workers=workers or local_workers(CPU_COUNT, min(MEMORY_LIMIT, psutil.virtual_memory().available), solid),
        threads_per_worker=1,
        processes=False,
        protocol="tcp",
        host=LOOPBACK,
        scheduler_port=0,
        dashboard_address=f"{LOOPBACK}:0",
        worker_dashboard_address=f"{LOOPBACK}:0",
        scheduler_kwargs={"dashboard": False},
        memory_limit=None,
        silence_logs=logging.CRITICAL,
    )
    return stack.enter_context(Client(stack.enter_context(cluster), set_as_default=False))


def _remote_client(address: str) -> Any:
    from distributed import Client
    from distributed.comm import get_address_host_port

    try:
        host, port = get_address_host_port(address)
    except (ValueError, NotImplementedError) as error:
        raise InputError(f"--scheduler {address}: {error}. Write it as tcp://host:port.") from None
    try:
        # A client that fails to connect takes a minute to close.
        socket.create_connection((host, port), _CONNECT_SECONDS).close()
        return Client(address, set_as_default=False)
    except (OSError, TypeError) as error:  # Dask raises TypeError when TLS is not configured.
        raise ComputationError(f"no Dask scheduler answers at {address} ({error}). Check that it runs.") from None


def _dismiss_remotely(client: Any, study: str) -> None:
    if client.status == "running":
        with suppress(OSError):
            client.run(dismiss, study, on_error="ignore")
