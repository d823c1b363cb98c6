"""Element validity."""

import numpy as np
from skfem import ElementTetP2, ElementTriP2
from skfem.quadrature import get_quadrature

from bogielife.common.arrays import Floats
from bogielife.common.errors import InputError
from bogielife.common.text import format_point
from bogielife.mesh.model import Mesh

ELEMENTS = {2: ElementTriP2(), 3: ElementTetP2()}


def reference_gradients(dim: int, places: Floats) -> Floats:
    """Shape-function gradients (place, node, dim) at reference coordinates `places` (dim, place)."""
    element = ELEMENTS[dim]
    return np.array([element.lbasis(places, node)[1] for node in range(len(element.doflocs))]).transpose(2, 0, 1)


def jacobian_ratios(mesh: Mesh) -> Floats:
    """Smallest over largest Jacobian at each element's quadrature points: 1 if straight, 0 or less if inverted."""
    places, _ = get_quadrature(ELEMENTS[mesh.dim], 2)
    nodes = mesh.points[mesh.cells].transpose(0, 2, 1)
    jacobians = np.linalg.det(nodes[:, None] @ reference_gradients(mesh.dim, places))
    largest = np.maximum(np.abs(jacobians).max(axis=1), 1e-10 * mesh.sizes**mesh.dim)
    return jacobians.min(axis=1) / np.maximum(largest, np.finfo(float).tiny)


def require_valid(mesh: Mesh, name: str) -> None:
    """Refuse a mesh with an inverted or flat element."""
    bad = np.flatnonzero(jacobian_ratios(mesh) < 1e-3)
    if len(bad):
        place = format_point(mesh.centres[bad[0]])
        raise InputError(
            f"{name}: {len(bad)} element(s) are inverted or flat (negative Jacobian), the first at {place}. "
            "Mesh that place finer, or mend the model there."
        )
