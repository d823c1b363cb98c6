"""The checks that need no solve."""

from typing import Any

from bogielife.job.schema import Job
from bogielife.stages.bearings import check_bearings
from bogielife.stages.endurance import check_endurance
from bogielife.stages.spectrum import check_spectrum
from bogielife.stages.stress import set_up


def check_inputs(job: Job) -> None:
    """Refuse what can be refused before meshing."""
    if job.spectrum is not None:
        check_spectrum(job)
    check_endurance(job)
    check_bearings(job)


def dry_run(job: Job) -> dict[str, Any]:
    """Also mesh the part and put the supports and loads on it."""
    check_inputs(job)
    if job.part is None:
        return {"warnings": []}
    model, _ = set_up(job, [])
    warnings = [note.text for note in model.mesh.notes if note.kind == "warning"]
    return {"unknowns": model.unknowns, "groups": sorted(model.mesh.groups), "warnings": warnings}
