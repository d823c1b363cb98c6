"""Element validity."""

import numpy as np
from skfem.quadrature import get_quadrature

from bogielife.common.arrays import Floats
from bogielife.common.errors import InputError
from bogielife.common.text import format_point
from bogielife.mesh.elements import ELEMENTS, reference_gradients
from bogielife.mesh.model import Mesh

# An element with a smaller ratio of Jacobians is inverted or flat.
VALID_RATIO = 1e-3


def jacobian_ratios(mesh: Mesh) -> Floats:
    """Smallest over largest Jacobian at each element's quadrature points: 1 if straight, 0 or less if inverted."""
    places, _ = get_quadrature(ELEMENTS[mesh.dim], 2)
    nodes = mesh.points[mesh.cells].transpose(0, 2, 1)
    jacobians = np.linalg.det(nodes[:, None] @ reference_gradients(mesh.dim, places))
    largest = np.maximum(np.abs(jacobians).max(axis=1), 1e-10 * mesh.sizes**mesh.dim)
    return jacobians.min(axis=1) / np.maximum(largest, np.finfo(float).tiny)


def require_valid(mesh: Mesh, name: str) -> None:
    """Refuse a mesh with an inverted or flat element."""
    bad = np.flatnonzero(jacobian_ratios(mesh) < VALID_RATIO)
    if len(bad):
        place = format_point(mesh.centres[bad[0]])
        raise InputError(
            f"{name}: {len(bad)} element(s) are inverted or flat (negative Jacobian), the first at {place}. "
            "Mesh that place finer, or mend the model there."
        )
