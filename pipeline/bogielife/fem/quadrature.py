"""Shape functions at quadrature points, from scikit-fem."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from skfem import AbstractBasis, Basis, Element, MeshTet2, MeshTri2
from skfem.assembly import Dofs
from skfem.quadrature import get_quadrature

from bogielife.common.arrays import Floats, Ints
from bogielife.mesh.elements import ELEMENTS, reference_gradients
from bogielife.mesh.model import Group, Mesh
from bogielife.mesh.quality import in_chunks, jacobian_cofactors

SURFACE_ORDER = 6


@dataclass(frozen=True)
class SurfaceRule:
    """Quadrature on lines or triangles: shape values (point, node), then measure, place and normal per (cell, point).

    Normals follow the node order; they are zero for a line in space.
    """

    shapes: Floats
    weights: Floats
    places: Floats
    normals: Floats

    @property
    def shape_products(self) -> Floats:
        """The integral of each pair of shape functions, (cell, node, node)."""
        return np.einsum("cq,qi,qj->cij", self.weights, self.shapes, self.shapes)


def skfem_mesh(mesh: Mesh) -> MeshTri2 | MeshTet2:
    """The same elements in the same order; scikit-fem numbers the nodes its own way."""
    kind = MeshTri2 if mesh.dim == 2 else MeshTet2
    return kind(np.ascontiguousarray(mesh.points.T), np.ascontiguousarray(mesh.cells.T), validate=False)


def basis_nodes(cells: Ints, basis: AbstractBasis) -> Ints:
    """For each node of a vector `basis` on the elements `cells`, in its order, our number."""
    dim = basis.mesh.dim()
    nodes = np.empty(basis.N // dim, np.int64)
    nodes[basis.dofs.element_dofs[::dim] // dim] = cells.T
    return nodes


def own_dofs(mesh: MeshTri2 | MeshTet2, element: Element, cells: Ints, nodes: int) -> Dofs:
    """Our numbering for a scalar or vector `element`, so that forms assemble in it.

    scikit-fem's own takes two edges with the same ends for one, which would close a crack beside its front.
    """
    dofs = Dofs(mesh, element)
    per_node = element.nodal_dofs
    dofs.element_dofs = (per_node * cells[:, :, None] + np.arange(per_node)).reshape(len(cells), -1).T
    dofs.N = per_node * nodes
    return dofs


def own_basis(mesh: Mesh, element: Element) -> Basis:
    """A basis on our quadrature points and in our numbering."""
    theirs = skfem_mesh(mesh)
    dofs = own_dofs(theirs, element, mesh.cells, len(mesh.points))
    return Basis(theirs, element, intorder=2, dofs=dofs, disable_doflocs=True)


def shape_gradients(mesh: Mesh) -> tuple[Floats, Floats]:
    """Gradients (element, point, node, dim), 1/mm, and the volume or area (element, point) of each point."""
    places, weights = get_quadrature(ELEMENTS[mesh.dim], 2)
    reference, start = reference_gradients(mesh.dim, places), 0
    gradients, volumes = np.empty((len(mesh.cells), *reference.shape)), np.empty((len(mesh.cells), len(weights)))
    # The chain rule as one matrix, since one large product is several times faster than a small one for each point.
    chain = np.einsum("qnr,ab,pq->rapqnb", reference, np.eye(mesh.dim), np.eye(len(weights)))
    chain = chain.reshape(-1, reference.size)
    for chunk in in_chunks(mesh):
        rows, (cofactors, determinants) = slice(start, start + len(chunk.cells)), jacobian_cofactors(chunk)
        inverses = (cofactors / determinants).reshape(len(chain), -1).T
        np.matmul(inverses, chain, out=gradients[rows].reshape(-1, reference.size))
        volumes[rows], start = np.abs(determinants.T) * weights, rows.stop
    return gradients, volumes


def point_volumes(mesh: Mesh) -> Floats:
    """The volumes or areas of `shape_gradients` alone, in a tenth of the memory. None is zero or negative."""
    determinants = np.concatenate([jacobian_cofactors(chunk)[1].T for chunk in in_chunks(mesh)])
    volumes = np.abs(determinants) * get_quadrature(ELEMENTS[mesh.dim], 2)[1]
    return np.maximum(volumes, 1e-12 * np.median(volumes))


def linear_weights(dim: int, places: Floats) -> Floats:
    """Weights (place, point) that carry values at the quadrature points linearly to reference `places` (dim, place)."""
    return np.vstack([np.ones(places.shape[1]), places]).T @ _to_linear(dim)


@cache
def _to_linear(dim: int) -> Floats:
    points, _ = get_quadrature(ELEMENTS[dim], 2)
    return np.linalg.inv(np.vstack([np.ones(dim + 1), points]).T)


def surface_rule(points: Floats, cells: Ints) -> SurfaceRule:
    """The rule on 3-node lines or 6-node triangles."""
    element = ELEMENTS[1 if cells.shape[1] == 3 else 2]
    places, weights = get_quadrature(element, SURFACE_ORDER)
    values = [element.lbasis(places, node) for node in range(cells.shape[1])]
    shapes, grads = np.array([value for value, _ in values]).T, np.array([grad for _, grad in values])
    # Coordinates come first until the end, which makes a few large products of many small ones.
    nodes = points.T[:, cells]
    tangents = nodes @ grads.transpose(1, 0, 2)[:, None]
    if len(tangents) == 2:
        normals = np.cross(tangents[0], tangents[1], axis=0)
    else:
        normals = np.array([tangents[0, 1], -tangents[0, 0]]) if len(nodes) == 2 else np.zeros_like(tangents[0])
    measure = np.linalg.norm(normals if len(tangents) == 2 else tangents[0], axis=0)
    return SurfaceRule(shapes, measure * weights, np.stack(nodes @ shapes.T, -1), np.stack(normals / measure, -1))


def centroid(mesh: Mesh, group: Group) -> Floats:
    """Of the group's length or area, mm. For points and bodies, the mean of their nodes."""
    if group.dim in (0, mesh.dim):
        return mesh.points[group.nodes].mean(axis=0)
    rule = surface_rule(mesh.points, group.cells)
    return np.einsum("cq,cqd->d", rule.weights, rule.places) / rule.weights.sum()
