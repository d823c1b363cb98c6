"""The shape of the surface before and behind a crack's mouth: in a notch more metal holds the crack shut."""

from dataclasses import dataclass

import numpy as np
import shapely

from bogielife.common.arrays import Floats
from bogielife.fem.model import ElasticModel
from bogielife.fracture.handbook.rim import Ring, exits, rings_of
from bogielife.fracture.paths import Rim
from bogielife.mesh.section import Plane

# A crack feels the surface up to about this many depths from its mouth.
_REACH = 1.5
# K under a uniform pressure is 1.1215 √(π a) at a flat edge and 0.900 √(π a) at the tip of a long slit.
_AT_SLIT = 0.900 / 1.1215
# Between the two, relief goes by how far the surface has risen at these many depths from the mouth, and the first
# degrees give most. Both are calibrated on solved cracks in grooves and fillets, whose K they give within 3 %.
_RISE_AT, _LEVELLING = np.array([1.0, 2.0, 4.0]), 1.5


@dataclass(frozen=True, eq=False)
class Notch:
    """A face at the crack's mouth, whose normal in the cut is `inward`.

    On each side of the crack's plane, `angles` (distance, 2) are those of the metal, radians, up to the surface's point
    at each of the `distances` from the mouth. `heights` (distance, 2) are those of the metal at that depth, mm.
    """

    mouth: complex
    inward: complex
    distances: Floats
    angles: Floats
    heights: Floats

    def angle(self, depth: float) -> float:
        """Of the metal on both sides, as a crack of this depth, mm, feels it."""
        return float(np.interp(_REACH * depth, self.distances, self.angles.sum(axis=1)))

    def arms(self, depth: float) -> Floats:
        """The height, mm, of the arm on each side of a crack this deep: the least of its inner half, where it bends."""
        depths = depth * np.array([0.5, 0.75, 1.0])
        return np.array([np.interp(depths, self.distances, side).min() for side in self.heights.T])

    def relief(self, depth: float) -> float:
        """K of a long crack of this depth over that at a flat face. On a ridge K is higher, which is not counted."""
        rises = [np.interp(_RISE_AT * depth, self.distances, side).mean() - np.pi / 2 for side in self.angles.T]
        share = np.expm1(-_LEVELLING * np.array(rises)).mean() / np.expm1(-_LEVELLING * np.pi / 2)
        return float(_AT_SLIT ** np.clip(share, 0, 1))


def measure_notch(
    model: ElasticModel, plane: Plane, mouth: complex, inward: complex, size: float, principal: Floats | None
) -> Notch:
    """At the `mouth`, in the coordinates of the crack's `plane`, of a flaw of this `size`, mm.

    `principal` is the normal of the plane in which a turned crack really starts.
    """
    within = plane.axes[:-1]
    origin = plane.origin + np.array([mouth.real, mouth.imag])[: len(within)] @ within
    direction = np.array([inward.real, inward.imag])[: len(within)] @ within
    rings = [ring for piece in _profile(model, origin, direction, plane.normal) for ring in rings_of(piece)]
    if not rings:
        return Notch(mouth, inward, np.ones(1), np.full((1, 2), np.pi / 2), np.full((1, 2), model.mesh.diagonal))
    ring = min(rings, key=lambda ring: abs(ring.at(ring.nearest(0j))))
    station = ring.nearest(0j)
    distances = np.minimum(size * np.geomspace(0.5, 200, 28), 0.9 * ring.diameter)
    halves = np.full((len(distances), 2), np.pi / 2)
    for row, distance in enumerate(distances):
        for column, way in enumerate((1, -1)):
            path = ring.walk(station, distance, way)
            halves[row, column] = halves[row - 1, column] if path is None else abs(np.angle(path[-1] - path[0]))
    heights = _heights(rings, distances, model.mesh.diagonal)
    if principal is not None:
        # The wedge between a turned plane and its own face is no arm, so the outline is also sought along that face.
        slant = float(principal @ direction / (principal @ plane.normal))
        along_face = _heights(rings, distances, model.mesh.diagonal, slant)
        meets_hole = heights < _heights([ring], distances, model.mesh.diagonal)
        heights = np.where(meets_hole, heights, np.maximum(heights, along_face))
    for symmetry in model.symmetry_planes:
        side = float(symmetry.normal @ plane.normal)
        if abs(side) > 0.9:
            # The metal is on the left of the forward way, which therefore runs against the normal.
            beyond, mirrored = distances > symmetry.distance(origin), int(side > 0)
            halves[beyond, mirrored] = halves[beyond, 1 - mirrored]
            reaches = heights[:, mirrored] > symmetry.distance(origin) - 0.01 * size
            heights[reaches, mirrored] = 2 * heights[reaches, mirrored] + heights[reaches, 1 - mirrored]
    return Notch(mouth, inward, distances, halves, heights)


def _heights(rings: list[Ring], depths: Floats, unknown: float, slant: float = 0.0) -> Floats:
    """Against the normal and along it, (depth, 2), on rays that go `slant` mm deeper for each mm of height.

    Beyond the wall, where no crack goes, they stay as they were.
    """
    ways = np.array([-1, 1]) * (slant + 1j)
    heights = np.full((len(depths), 2), unknown)
    wall = float(exits(rings, 0.5 * depths[0] + 0j, np.ones(1, complex))[0]) + 0.5 * depths[0]
    for row, depth in enumerate(depths):
        heights[row] = exits(rings, complex(depth), ways) if depth < wall else heights[row - 1]
    return heights


def _profile(model: ElasticModel, origin: Floats, inward: Floats, normal: Floats) -> list[shapely.Polygon]:
    """The part cut across the mouth, with x running inward and y along the crack's normal."""
    if model.mesh.dim == 3:
        return model.mesh.section(Plane(origin, np.array([inward, normal, np.cross(inward, normal)]))).polygons
    rim, plane = Rim(model.mesh), Plane(origin, np.array([inward, normal]))
    sides = np.stack([plane.local(rim.starts), plane.local(rim.ends)], axis=1)
    return list(shapely.get_parts(shapely.build_area(shapely.multilinestrings(sides.round(9)))))
