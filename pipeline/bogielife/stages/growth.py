"""Crack growth by the job's method."""

from bogielife.common.errors import InputError
from bogielife.common.progress import Progress
from bogielife.fracture.handbook.growth import grow_handbook
from bogielife.fracture.problem import Growth, GrowthProblem


def grow(problem: GrowthProblem, progress: Progress) -> Growth:
    """Grow the job's flaw, or the standard one at the initiation site, by method "handbook" or "front"."""
    crack, dim = problem.job.crack, problem.model.mesh.dim
    if dim == 3 and crack.points is not None:
        raise InputError("crack.points: the model is 3D. Give crack.centre, crack.length and crack.depth instead.")
    if crack.method == "handbook":
        return grow_handbook(problem, progress)
    if dim == 2:
        from bogielife.fracture.front2d.growth import grow_path

        return grow_path(problem, progress)
    from bogielife.fracture.front3d.growth import grow_front

    return grow_front(problem, progress)
