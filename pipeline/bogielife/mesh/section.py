"""A plane cut through a mesh: its cells, its outline, its chords, and nodal fields on it."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import shapely
from scipy.spatial import KDTree

from bogielife.common.arrays import Bools, Floats, Ints, unit
from bogielife.mesh.model import EDGES, FLAT_PIECES

if TYPE_CHECKING:
    from bogielife.mesh.model import Mesh

# Nodes this near to the plane, mm, lie in it. The CAD kernel fits curves of intersection to about 1e-5 mm.
IN_PLANE = 1e-3
# The straight simplices that a quadratic element splits into.
STRAIGHT_PIECES = {
    2: FLAT_PIECES[3],
    3: np.array(
        [[0, 4, 6, 7], [4, 1, 5, 8], [6, 5, 2, 9], [7, 8, 9, 3], [4, 5, 6, 8], [4, 6, 7, 8], [6, 7, 8, 9], [5, 6, 8, 9]]
    ),
}
# By a simplex's corners and how many of them come first by lying below the plane: the cut edges of each cell.
_CUT_EDGES = {
    (3, 1): [[[0, 1], [0, 2]]],
    (3, 2): [[[0, 2], [1, 2]]],
    (4, 1): [[[0, 1], [0, 2], [0, 3]]],
    (4, 2): [[[0, 2], [0, 3], [1, 3]], [[0, 2], [1, 3], [1, 2]]],
    (4, 3): [[[0, 3], [1, 3], [2, 3]]],
}
_STEPS_ON_EDGE = 12


@dataclass(frozen=True)
class Plane:
    """The rows of `axes` are the plane's own directions and, last, its normal. In a 2D model it is a line.

    A crack's plane has the direction of its length first, then that of its depth.
    """

    origin: Floats
    axes: Floats

    @classmethod
    def across(cls, origin: Floats, normal: Floats) -> "Plane":
        """The plane through `origin` with this normal, and any directions in it."""
        axes = np.vstack([np.linalg.svd(normal[None])[2][1:], unit(normal)])
        axes[0] *= np.sign(np.linalg.det(axes))
        return cls(origin, axes)

    @property
    def normal(self) -> Floats:
        return self.axes[-1]

    def local(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.axes.T

    def in_space(self, points: Floats) -> Floats:
        """The model's coordinates of points (point, axis) of the plane."""
        return self.origin + points @ self.axes[:-1]

    def heights(self, points: Floats) -> Floats:
        """How far `points` lie above the plane, mm; exactly 0 for those in it."""
        heights = (points - self.origin) @ self.normal
        return np.where(np.abs(heights) < IN_PLANE, 0.0, heights)

    def holds(self, points: Floats) -> Bools:
        return self.heights(points) == 0

    def above(self, points: Floats) -> Bools:
        return self.heights(points) > 0


class Section:
    """The cut as triangles, or as segments in a 2D model. Coordinates are the plane's own, in mm.

    `cells` are rows of `points`, anticlockwise, and `elements` names the element that each lies in. Each point lies
    between the two nodes of `ends`, its one of `shares` of the way along. Where the plane runs along faces, the cut is
    taken just above it, or just below if no metal lies above. `sizes` are the cells' areas, or lengths in a 2D model.
    """

    def __init__(self, mesh: "Mesh", plane: Plane) -> None:
        self.mesh = mesh
        self.plane = plane
        heights = plane.heights(mesh.points)
        self._side = 1.0 if heights.max() > 0 else -1.0
        heights = self._side * heights
        above = heights[mesh.cells] > 0
        crossed = np.flatnonzero(above.any(axis=1) & ~above.all(axis=1))
        pieces = mesh.cells[crossed][:, STRAIGHT_PIECES[mesh.dim]].reshape(-1, mesh.dim + 1)
        self.ends, self.shares, self.cells, owners = _cut(pieces, heights)
        self.elements = crossed[owners // len(STRAIGHT_PIECES[mesh.dim])]
        self.points = plane.local(self.values(mesh.points))[:, :-1]
        sizes = np.linalg.det(np.diff(self.points[self.cells], axis=1))
        self.cells[sizes < 0] = self.cells[sizes < 0, ::-1]
        self.sizes = np.abs(sizes) / (mesh.dim - 1)

    def values(self, field: Floats) -> Floats:
        """A nodal field (node, ...) at `points`, (point, ...)."""
        return _between(field, self.ends, self.shares)

    def interpolate(self, values: Floats, places: Floats) -> Floats:
        """`values` (point, ...) at `places` (place, axis). A place outside takes those of the nearest cell."""
        points = shapely.points(_in_two_axes(places))
        # Boxes find the cell of a place in the metal several times faster than distances do.
        asked, boxed = self._tree.query(points)
        holds = self._barycentric(boxed, places[asked]).min(axis=1) > -1e-9
        holds &= self.sizes[boxed] > 1e-12 * self.sizes.max()
        cells = np.full(len(places), -1)
        cells[asked[holds]] = boxed[holds]
        outside = np.flatnonzero(cells < 0)
        asked, nearest = self._tree.query_nearest(points[outside], all_matches=False)
        cells[outside[asked]] = nearest
        weights = np.maximum(self._barycentric(cells, places), 0)
        weights /= weights.sum(axis=1, keepdims=True)
        return np.einsum("pc,pc...->p...", weights, values[self.cells[cells]])

    @cached_property
    def outline(self) -> Ints:
        """The sides of the cells that lie on the part's surface: pairs of `points`, or single ones in a 2D model."""
        return _unshared(self.cells[:, EDGES[2]].reshape(-1, 2) if self.mesh.dim == 3 else self.cells.reshape(-1, 1))

    @cached_property
    def polygons(self) -> list[shapely.Polygon]:
        """The separate pieces of metal of a 3D model, with outlines that follow its curved faces."""
        facets = self.mesh.boundary.facets
        heights = self.plane.heights(self.mesh.points)[facets.T]
        # A curved facet can bulge through the plane between its nodes, but it stays between its Bézier points.
        heights[3:] = 2 * heights[3:] - heights[EDGES[2]].mean(axis=1)
        near = facets[(heights.min(axis=0) < 4 * IN_PLANE) & (heights.max(axis=0) > -4 * IN_PLANE)]
        points, triangles = _subdivide(self.mesh.points[near])
        ends, shares, segments, _ = _cut(triangles, self._side * self.plane.heights(points))
        if not len(segments):
            return []
        flat = self.plane.local(_between(points, ends, shares))[:, :2]
        same, pairs = np.arange(len(flat)), KDTree(flat).query_pairs(1e-5 * IN_PLANE, output_type="ndarray")
        np.minimum.at(same, pairs[:, 1], pairs[:, 0])
        segments = same[segments]
        segments = _unshared(segments[segments[:, 0] != segments[:, 1]])
        # Whole rings are nested far faster than their thousands of sides.
        area = shapely.build_area(shapely.line_merge(shapely.multilinestrings(flat[segments])))
        return [piece.simplify(IN_PLANE / 10) for piece in shapely.get_parts(area)]

    @cached_property
    def inner_polygons(self) -> list[shapely.Polygon]:
        """As `polygons`, less any outer face that lies in the plane: only where there is metal on both sides."""
        if not self.plane.holds(self.mesh.points)[self.mesh.boundary.facets].all(axis=1).any():
            return self.polygons
        other = Section(self.mesh, Plane(self.plane.origin, np.vstack([self.plane.axes[:-1], -self.plane.normal])))
        if min(self._side, other._side) < 0:
            return []
        both = shapely.MultiPolygon(self.polygons).intersection(shapely.MultiPolygon(other.polygons))
        return [piece for piece in shapely.get_parts(both) if piece.area > IN_PLANE * piece.length]

    def chord(self, point: Floats, axis: int) -> tuple[float, float] | None:
        """The ends, along `axis`, of the stretch of metal nearest to `point` on the line through it."""
        spans = self._spans(point, axis)
        if not len(spans):
            return None
        lows, highs = spans[np.argsort(spans[:, 0])].T
        reach = np.maximum.accumulate(highs)
        gaps = np.flatnonzero(lows[1:] > reach[:-1] + 1e-4 * (reach[-1] - lows[0]))
        starts = lows[np.append(0, gaps + 1)]
        ends = reach[np.append(gaps, -1)]
        nearest = np.argmin(np.maximum(starts - point[axis], point[axis] - ends))
        return float(starts[nearest]), float(ends[nearest])

    def _spans(self, point: Floats, axis: int) -> Floats:
        """Where the line enters and leaves each cell that it meets, (cell, 2)."""
        corners = self.points[self.cells]
        if self.mesh.dim == 2:
            return np.sort(corners[..., 0], axis=1)
        aside = corners[..., 1 - axis] - point[1 - axis]
        aside[np.abs(aside) < 1e-3 * IN_PLANE] = 0
        first = aside
        second = np.roll(aside, -1, axis=1)
        along = corners[..., axis]
        shares = first / np.where(first == second, 1, first - second)
        places = along + shares * (np.roll(along, -1, axis=1) - along)
        met = first * second <= 0
        spans = np.column_stack([np.where(met, places, np.inf).min(axis=1), np.where(met, places, -np.inf).max(axis=1)])
        return spans[met.any(axis=1)]

    def _barycentric(self, cells: Ints, places: Floats) -> Floats:
        offsets = places - self.points[self.cells[cells, 0]]
        others = np.einsum("pa,pac->pc", offsets, self._inverse_sides[cells])
        return np.column_stack([1 - others.sum(axis=1), others])

    @cached_property
    def _inverse_sides(self) -> Floats:
        corners = self.points[self.cells]
        return np.asarray(np.linalg.pinv(corners[:, 1:] - corners[:, :1]), float)

    @cached_property
    def _tree(self) -> shapely.STRtree:
        corners = _in_two_axes(self.points)[self.cells]
        return shapely.STRtree(shapely.polygons(corners) if self.mesh.dim == 3 else shapely.linestrings(corners))


def _cut(simplices: Ints, heights: Floats) -> tuple[Ints, Floats, Ints, Ints]:
    """Cut straight simplices where `heights` turn positive.

    Returns the two nodes that each point lies between, its share of the way, the cells, and each cell's simplex.
    """
    corners = simplices.shape[1]
    below = np.count_nonzero((heights <= 0)[np.ascontiguousarray(simplices.T)], axis=0)
    crossed = np.flatnonzero(below % corners)
    simplices, below = simplices[crossed], below[crossed]
    ordered = np.take_along_axis(simplices, np.argsort(heights[simplices] > 0, axis=1, kind="stable"), axis=1)
    chosen = [(np.flatnonzero(below == n), cell) for n in range(1, corners) for cell in _CUT_EDGES[corners, n]]
    edges = np.concatenate([ordered[rows][:, cell] for rows, cell in chosen]).reshape(-1, 2)
    owners = crossed[np.concatenate([rows for rows, _ in chosen])]
    # All edges from a node in the plane meet the plane in that one point.
    edges[:, 1] = np.where(heights[edges[:, 0]] == 0, edges[:, 0], edges[:, 1])
    keys, cells = np.unique(edges[:, 0].astype(np.int64) * len(heights) + edges[:, 1], return_inverse=True)
    ends = np.column_stack(np.divmod(keys, len(heights)))
    cells = cells.reshape(-1, corners - 1)
    sound = (cells != np.roll(cells, 1, axis=1)).all(axis=1)
    low, high = heights[ends].T
    return ends, low / np.where(low == high, 1, low - high), cells[sound], owners[sound]


def _between(field: Floats, ends: Ints, shares: Floats) -> Floats:
    first = field[ends[:, 0]]
    return first + shares.reshape(-1, *[1] * (field.ndim - 1)) * (field[ends[:, 1]] - first)


def _unshared(sides: Ints) -> Ints:
    """Those that occur an odd number of times, sorted. One key for each side sorts far faster than rows do."""
    shape = (int(sides.max(initial=0)) + 1,) * sides.shape[1]
    keys, counts = np.unique(np.ravel_multi_index(tuple(np.sort(sides, axis=1).T), shape), return_counts=True)
    return np.column_stack(np.unravel_index(keys[counts % 2 == 1], shape))


def _subdivide(facets: Floats) -> tuple[Floats, Ints]:
    """Points and small flat triangles on curved facets (facet, node, 3)."""
    from bogielife.mesh.elements import shape_values

    steps = _STEPS_ON_EDGE
    places = [(i, j) for i in range(steps + 1) for j in range(steps + 1 - i)]
    number = {place: index for index, place in enumerate(places)}
    upright = [[(i, j), (i + 1, j), (i, j + 1)] for i, j in places if i + j < steps]
    inverted = [[(i + 1, j), (i + 1, j + 1), (i, j + 1)] for i, j in places if i + j < steps - 1]
    triangles = np.array([[number[place] for place in triangle] for triangle in upright + inverted])
    points = shape_values(2, np.transpose(places) / steps) @ facets
    offsets = len(places) * np.arange(len(facets))
    return points.reshape(-1, 3), (offsets[:, None, None] + triangles).reshape(-1, 3)


def _in_two_axes(points: Floats) -> Floats:
    return np.pad(points, ((0, 0), (0, 2 - points.shape[1])))
