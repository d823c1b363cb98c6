"""Turning a flat crack so that it crosses the member which it will sever.

At a fillet the principal plane dips into the shoulder, where a flat crack would find a wide section and little stress.
A real crack turns, and crosses the narrow member.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from bogielife.common.arrays import Floats
from bogielife.fem.stress import as_matrix
from bogielife.mesh.model import Mesh
from bogielife.mesh.section import Plane

_TURNS = np.radians(np.arange(-88, 89, 4))
# A turned plane must have metal on both sides, as far as this many turns away. Else it only grazes a face.
_BESIDE = 2
# A turn must shorten the way through the metal to this share, and raise the section's stress by this factor.
_SHORTER, _HIGHER = 0.95, 1.05
# A section with less than this share of the load only cuts off a chip.
_LOADED = 0.8


def across_narrows(mesh: Mesh, stress: Floats, point: Floats, normal: Floats, inwards: Floats) -> Floats | None:
    """The `normal` of a crack from `point`, turned about its mouth if that gives a narrower, more stressed section.

    `stress` (node, 6) drives it, and `inwards` is the direction of its depth. None if no turn does that.
    """
    ways = _ways_through(mesh, point, normal, inwards)
    around, inner = sliding_window_view(ways, 2 * _BESIDE + 1), slice(_BESIDE, -_BESIDE)
    turns = _TURNS[inner][(ways[inner] < _SHORTER * ways[len(ways) // 2]) & (around.min(axis=1) > ways[inner] / 2)]
    if not len(turns):
        return None
    tensors = as_matrix(stress)[:, : mesh.dim, : mesh.dim]
    normals = [normal, *(np.cos(turn) * normal - np.sin(turn) * inwards for turn in turns)]
    areas, stresses, loads = np.array([_borne(mesh, tensors, Plane.across(point, each)) for each in normals]).T
    best = np.where((areas <= areas[0]) & (loads >= _LOADED * loads[0]), stresses, 0).argmax()
    return normals[best] if stresses[best] > _HIGHER * stresses[0] else None


def _ways_through(mesh: Mesh, point: Floats, normal: Floats, inwards: Floats) -> Floats:
    """From `point` to where the metal ends, mm, along `inwards` turned towards `normal` by each of `_TURNS`.

    It is 0 where the way leaves the metal at once.
    """
    if mesh.dim == 3:
        profile = mesh.section(Plane(point, np.array([inwards, normal, np.cross(inwards, normal)])))
        sides = profile.points[profile.outline]
    else:
        sides = (mesh.points[mesh.boundary.facets[:, :2]] - point) @ np.array([inwards, normal]).T
    starts, ends = (sides @ np.array([1, 1j])).T[:, None] * np.exp(-1j * _TURNS)[:, None]
    crossed = (starts.imag > 0) != (ends.imag > 0)
    places = starts.real + (ends - starts).real * starts.imag / np.where(crossed, (starts - ends).imag, 1)
    # The mouth's own face is met too, since the outline's sides are straight.
    beyond_mouth = places > 0.25 * np.abs(ends - starts)
    crossings = (crossed & beyond_mouth).sum(axis=1)
    first = np.where(crossed & beyond_mouth, places, np.inf).min(axis=1, initial=np.inf)
    # A way that starts in the metal crosses the outline an odd number of times.
    return np.where(crossings % 2 == 1, first, 0.0)


def _borne(mesh: Mesh, tensors: Floats, plane: Plane) -> tuple[float, float, float]:
    """Of the piece of section at the plane's origin: the area, the root mean square of normal stress, and the load.

    The load counts tension and compression alike.
    """
    section = mesh.section(plane)
    cells, count = section.cells, len(section.points)
    if not len(cells):
        return 0.0, 0.0, 0.0
    links = coo_array((np.ones(cells.size), (cells.ravel(), np.roll(cells, 1, axis=1).ravel())), (count, count))
    pieces = connected_components(links, directed=False)[1]
    nearest = cells.ravel()[np.linalg.norm(section.points[cells.ravel()], axis=1).argmin()]
    own = pieces[cells[:, 0]] == pieces[nearest]
    cells, areas = cells[own], section.sizes[own]
    stress = (section.values(tensors) @ plane.normal @ plane.normal)[cells].mean(axis=1)
    return float(areas.sum()), float(np.sqrt(areas @ stress**2 / areas.sum())), float(areas @ np.abs(stress))
