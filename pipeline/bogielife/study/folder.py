"""The study folder: finished runs, kept under a digest of their inputs, and the outputs."""

import json
from itertools import count
from pathlib import Path

from bogielife.common.errors import InputError
from bogielife.common.files import refuse_file, write_text
from bogielife.study.execution.task import Record

RESULT, TABLE, REPORT, FIGURES = "study.json", "table.csv", "report.html", "figures"
_FINISHED, _EARLIER, _MARK = "finished_runs", "earlier", "outputs.txt"


class StudyFolder:
    def __init__(self, path: Path) -> None:
        refuse_file(path, "study")
        if path.exists() and any(path.iterdir()) and not (path / _FINISHED).is_dir():
            raise InputError(f"{path}: the folder is not empty, and is not a study's. Name another with --out.")
        self.path, self._finished = path, path / _FINISHED

    def load(self, digest: str) -> Record | None:
        """The finished run with these inputs. A damaged one counts as not finished."""
        try:
            record = json.loads((self._finished / f"{digest}.json").read_bytes())
        except (FileNotFoundError, ValueError):
            return None
        return record if isinstance(record, dict) and record.get("status") == "done" else None

    def create(self) -> None:
        self._finished.mkdir(parents=True, exist_ok=True)

    def save(self, digest: str, record: Record) -> None:
        write_text(self._finished / f"{digest}.json", json.dumps(record, allow_nan=False))

    def claim(self, digest: str) -> Path | None:
        """Move the outputs of a result with another `digest` out of the way, and return where to."""
        self.create()
        mark, aside = self._finished / _MARK, None
        outputs = [self.path / name for name in (RESULT, TABLE, REPORT, FIGURES) if (self.path / name).exists()]
        if outputs and not (mark.is_file() and mark.read_bytes() == digest.encode()):
            aside = next(path for n in count(1) if not (path := self.path / _EARLIER / str(n)).exists())
            aside.mkdir(parents=True)
            for output in outputs:
                output.rename(aside / output.name)
        write_text(mark, digest)
        return aside
