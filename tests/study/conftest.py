import shutil
from contextlib import nullcontext
from pathlib import Path

import pytest

from bogielife.study import api
from bogielife.study.execution import runner
from bogielife.study.execution.workbench import Workbench


class _InThisProcess:
    """Stands for the cluster: the same computation, without the seconds that new processes take to start."""

    slots = 1

    def __init__(self, _):
        self._bench = Workbench(lambda stage, shared: None)

    def run(self, tasks, files):
        for task in sorted(tasks, key=lambda task: (task.mesh, task.stiffness)):
            yield [(task, self._bench.compute(task))]


class Desk:
    """A folder with the jobs, in which studies are written and run."""

    def __init__(self, path, patch):
        self.path, self._patch = path, patch

    def write(self, text, job="bar.toml"):
        (self.path / "study.toml").write_text(f'job = "{job}"\n{text}', encoding="utf-8")
        return self.path / "study.toml"

    def run(self, text, job="bar.toml", out="out", report=False, **options):
        with self._patch.context() as patch:
            patch.setattr(runner, "connect", lambda *_: nullcontext())
            patch.setattr(runner, "Dispatcher", _InThisProcess)
            if not report:
                patch.setattr(api, "_write_report", lambda *_: None)
            return api.run_study(self.write(text, job), self.path / out, **options)

    def table(self, out="out"):
        return (self.path / out / "table.csv").read_bytes()


@pytest.fixture
def desk(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).with_name("jobs"), tmp_path / "desk")
    return Desk(tmp_path / "desk", monkeypatch)
