"""Crack growth by the job's method."""

from bogielife.common.errors import InputError
from bogielife.common.progress import Progress
from bogielife.fracture.problem import Growth, GrowthProblem


def grow(problem: GrowthProblem, progress: Progress) -> Growth:
    raise InputError('crack.method: not available yet. Use "none".')
