"""One crack analysed in the whole part."""

from dataclasses import dataclass

import numpy as np

from bogielife.common.arrays import Floats
from bogielife.common.errors import ComputationError
from bogielife.fracture.front3d.elasticity import CrackedSolver
from bogielife.fracture.front3d.intensity import intensities
from bogielife.fracture.front3d.ligament import net_stress
from bogielife.fracture.front3d.opening import CrackedMesh, open_crack
from bogielife.fracture.front3d.plane import Plane
from bogielife.fracture.front3d.region import Crack

# Element sizes to try in turn, as shares of the usual one.
_FINENESS = (1.0, 0.8, 0.6)


@dataclass(frozen=True)
class Analysed:
    """Per unit load: `k` (point) and `modes` (point, 3) in MPa√m along the fronts in turn, and the net stress in MPa.

    `on_boundary` says whether the crack has run onto a loaded or supported group.
    """

    crack: Crack
    k: Floats
    modes: Floats
    net_stress: float
    unknowns: int
    on_boundary: bool


def analyse(solver: CrackedSolver, plane: Plane, crack: Crack, front_size: float | None) -> Analysed:
    """Solve with the crack, on a finer mesh if the usual one fails."""
    *earlier, last = _FINENESS
    for fineness in earlier:
        try:
            return _solved(solver, plane, crack, open_crack(solver.parts, plane, crack, front_size or np.inf, fineness))
        except ComputationError:
            continue
    return _solved(solver, plane, crack, open_crack(solver.parts, plane, crack, front_size or np.inf, last))


def _solved(solver: CrackedSolver, plane: Plane, crack: Crack, cracked: CrackedMesh) -> Analysed:
    model, u = solver.solve(cracked)
    found = intensities(model, u, cracked, plane, crack)
    k, modes = np.concatenate([each.k for each in found]), np.vstack([each.modes for each in found])
    mesh, nodes = model.mesh, cracked.sound_nodes
    below = np.flatnonzero(~plane.above(mesh.points)[mesh.cells[:, :4]].any(axis=1))
    carried = model.internal_forces(model.moduli(), u, below).reshape(-1, 3)[nodes] @ plane.axes.T
    stress = net_stress(crack.ligament, plane.local(mesh.points[nodes])[:, :2], carried)
    faces = cracked.faces + solver.parts.far_nodes
    on_boundary = any(np.isin(group.cells, faces).any() for group in cracked.whole.groups.values())
    return Analysed(crack, k, modes, float(np.copysign(stress, k.mean())), cracked.whole.points.size, on_boundary)
