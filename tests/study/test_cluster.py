"""Real schedulers, workers and engines on the loopback address, and what happens when they die."""

import os
import socket
import subprocess
import sys
import time

import psutil
import pytest
from distributed import Client, LocalCluster

from bogielife.study import api
from bogielife.study.execution.cluster import LOOPBACK, local_workers

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses a POSIX shell and signals")

SCATTER = """samples = 48
sensitivity = "none"
[set]
"material.degradation.kappa" = 0.5
[scatter]
"material.sn.limit" = { distribution = "normal", cv = 0.08 }
"load.0.force.1" = { distribution = "normal", cv = 0.05 }
"""


@pytest.fixture(autouse=True)
def _no_report(monkeypatch):
    monkeypatch.setattr(api, "_write_report", lambda *_: None)


@pytest.fixture
def cluster(tmp_path):
    """A scheduler's address, and its two worker processes."""
    private = {"host": LOOPBACK, "dashboard_address": f"{LOOPBACK}:0", "scheduler_kwargs": {"dashboard": False}}
    with LocalCluster(n_workers=0, **private) as scheduler, Client(scheduler) as client:
        options = f"--host {LOOPBACK} --dashboard-address {LOOPBACK}:0 --no-dashboard --no-nanny --nthreads 1"
        command = [sys.executable, "-m", "distributed.cli.dask_worker", scheduler.scheduler_address, *options.split()]
        workers = [psutil.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            client.wait_for_workers(2, timeout=120)
            yield scheduler.scheduler_address, workers
        finally:
            for worker in workers:
                if worker.poll() is None:
                    worker.kill()
                worker.wait()


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def finished(desk):
    return len(list(desk.path.glob("out/finished_runs/[!.]*.json")))


def test_killing_the_study_and_then_a_worker_gives_the_table_of_an_undisturbed_run(desk, cluster):
    address, workers = cluster
    desk.run(SCATTER, out="undisturbed")
    words = ["study", str(desk.write(SCATTER)), "--out", str(desk.path / "out"), "--scheduler", address]
    with subprocess.Popen([sys.executable, "-m", "bogielife", *words]) as study:
        try:
            wait_until(lambda: finished(desk) >= 4 or study.poll() is not None)
        finally:
            study.kill()
    kept, earlier, orphans = finished(desk), workers[1].children(), []
    assert 4 <= kept < 32

    def disturb(tally):
        # No worker can read the originals, as on a cluster with no shared file system.
        for script in desk.path.glob("*.geo"):
            script.unlink()
        if kept < tally.done < tally.total and not orphans:
            orphans.extend(workers[0].children())
            workers[0].kill()

    execution = api.run_study(desk.write(SCATTER), desk.path / "out", scheduler=address, watch=disturb)["execution"]
    assert orphans
    assert (execution["resumed"], execution["computed"]) == (kept, 48 - kept)
    assert desk.table() == desk.table("undisturbed")
    wait_until(lambda: all(map(is_gone, orphans + [each for each in workers[1].children() if each not in earlier])))


def test_local_workers_stay_on_loopback_and_outlive_a_hang_and_a_crash(desk):
    with (desk.path / "sizes.geo").open("a") as script:
        script.write('If (width == 11)\nSystemCall "sleep 600";\nEndIf\n')
        script.write('If (width == 12)\nSystemCall "kill -KILL $PPID";\nEndIf\n')
    # Long enough for the sound run on a busy machine; the two runs on the mesh that hangs wait only once.
    text = 'timeout = "15 s"\n[vary]\n"part.parameters.width" = [11, 12, 10]\n"material.sn.limit" = [120, 139]'
    listening, started = set(), set()
    before = set(psutil.Process().children(recursive=True))

    def look(_):
        started.update(set(psutil.Process().children(recursive=True)) - before)
        listening.update(each.laddr.ip for each in psutil.Process().net_connections() if each.status == "LISTEN")

    runs = api.run_study(desk.write(text), desk.path / "out", workers=1, allow_shell=True, watch=look)["runs"]
    assert [run["status"] for run in runs] == ["timed_out"] * 2 + ["crashed"] * 2 + ["done"] * 2
    assert "Meshing" in runs[0]["reason"]
    assert "signal 9" in runs[2]["reason"]
    assert runs[5]["life"]["cycles"] == pytest.approx(1e7 * (139 / 260) ** 4)
    assert listening == {LOOPBACK}
    wait_until(lambda: all(map(is_gone, started)))


def test_a_wrong_scheduler_gets_one_message(desk, cli):
    words = ["study", desk.write('[vary]\n"material.sn.limit" = [120]'), "--out", desk.path / "out", "--scheduler"]
    with socket.socket() as silent:
        silent.bind((LOOPBACK, 0))
        outcome = cli(*words, f"tcp://{LOOPBACK}:{silent.getsockname()[1]}")
    assert (outcome.code, "no Dask scheduler answers" in outcome.err) == (1, True)
    for address in (f"post://{LOOPBACK}:1", LOOPBACK):
        outcome = cli(*words, address)
        assert (outcome.code, "tcp://host:port" in outcome.err) == (2, True)


def test_memory_limits_the_local_workers():
    assert [local_workers(16, memory, solid=True) for memory in (1e9, 10e9, 1e12)] == [1, 3, 16]
