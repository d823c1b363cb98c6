"""The job's [spectrum] as a loading."""

import numpy as np

from bogielife.common.notes import assumption
from bogielife.fem.model import ElasticModel
from bogielife.fem.solver import Solution
from bogielife.job.schema import Job
from bogielife.loads.block import Block
from bogielife.loads.driver import Loading, ProportionalLoading


def build_loading(job: Job, model: ElasticModel | None = None, solution: Solution | None = None) -> Loading:
    """Called after each solve of the undamaged part, and with neither for a material point."""
    assert job.spectrum is not None
    block = Block(*np.array([(step.max, step.min, step.cycles) for step in job.spectrum.steps]).T.copy())
    made_up = assumption("illustrative_spectrum", "The load block is illustrative, not measured; so is the life.")
    return ProportionalLoading(block, job.material, (made_up,) if job.spectrum.illustrative else ())


def check_spectrum(job: Job) -> None:
    """Refuse a spectrum that cannot be used, before anything is meshed or solved."""
    build_loading(job)
