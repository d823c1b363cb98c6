"""The checks that need no solve."""

from typing import Any

from bogielife.common.notes import Note
from bogielife.job.schema import Job
from bogielife.stages.bearings import check_bearings
from bogielife.stages.endurance import check_endurance
from bogielife.stages.growth import check_method
from bogielife.stages.spectrum import build_loading, check_spectrum
from bogielife.stages.stress import set_up
from bogielife.stages.unused import unused_key_notes


def check_inputs(job: Job) -> None:
    """Refuse what can be refused before meshing."""
    if job.spectrum is not None:
        check_spectrum(job)
    check_method(job)
    check_endurance(job)
    check_bearings(job)


def dry_run(job: Job) -> dict[str, Any]:
    """Also mesh the part and put the supports and loads on it."""
    check_inputs(job)
    notes = (*unused_key_notes(job), *(build_loading(job).notes if job.spectrum else ()))
    if job.part is None:
        return {"warnings": _warnings(notes)}
    model, _ = set_up(job, [])
    warnings = _warnings((*notes, *model.mesh.notes))
    return {"unknowns": model.unknowns, "groups": sorted(model.mesh.groups), "warnings": warnings}


def _warnings(notes: tuple[Note, ...]) -> list[str]:
    return [note.text for note in notes if note.kind == "warning"]
