"""A section unrolled along its walls, so that a crack across them is a crack in a sheet of varying thickness."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import shapely
from scipy import ndimage, sparse
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from bogielife.common.arrays import Floats
from bogielife.fracture.handbook.cut import Cut, Lattice
from bogielife.fracture.handbook.rim import Points, as_coordinates, cross

Mouth = Literal["none", "seed", "start", "end"]
_MOVES = ((1, 0), (0, 1), (1, 1), (1, -1), (2, 1), (1, 2), (2, -1), (1, -2))
# A way made of those moves is at most this much longer than the straight one.
_DETOUR = 1.028
# In cells of the lattice.
_SMOOTHING = 1.5
_SEED_BAND = 2.3


@dataclass(frozen=True, eq=False)
class Sheet:
    """Bands of metal at even `stations`, mm, that fill the stretch from `start` to `end`.

    A band has its `thickness`, mm, the `centres` of its area, and `moments` (band, field, field): the mean products
    of the cut's stretches over it.
    """

    start: float
    end: float
    stations: Floats
    thickness: Floats
    centres: Points
    moments: Floats

    def at(self, values: np.ndarray, stations: Floats) -> np.ndarray:
        """`values` (band, ...) at any `stations`; the end bands' slopes go on."""
        places = (stations - self.stations[0]) / (self.stations[1] - self.stations[0])
        lower = np.clip(np.floor(places).astype(int), 0, len(self.stations) - 2)
        share = (places - lower).reshape(*places.shape, *[1] * (values.ndim - 1))
        return values[lower] + share * (values[lower + 1] - values[lower])

    def area(self, stations: Floats | float) -> Floats:
        """Of the metal before each station, mm²."""
        return np.asarray(np.interp(stations, *self._areas))

    def station_at(self, area: float) -> float:
        return float(np.interp(area, *self._areas[::-1]))

    @cached_property
    def _areas(self) -> tuple[Floats, Floats]:
        edges = np.linspace(self.start, self.end, len(self.stations) + 1)
        return edges, np.append(0, np.cumsum(self.thickness * np.diff(edges)))


class Bands:
    """Means over the bands of a lattice whose points have these `stations`."""

    def __init__(self, cut: Cut, lattice: Lattice, stations: Floats, start: float, end: float) -> None:
        count = max(round((end - start) / lattice.pitch), 2)
        width = (end - start) / count
        self._smoothing = 0.0 if cut.flat else _SMOOTHING
        self._band = np.clip((stations - start) // width, 0, count - 1).astype(int)
        self._count = count
        self._points = np.maximum(self._total(np.ones(len(stations))), 1e-9)
        stretches = cut.stretches(lattice.points)
        self.sheet = Sheet(
            start,
            end,
            start + width * (np.arange(count) + 0.5),
            self._points * lattice.cell_area / width,
            self.mean(lattice.points.real) + 1j * self.mean(lattice.points.imag),
            self.mean(stretches[:, :, None] * stretches[:, None]),
        )

    def mean(self, values: Floats) -> Floats:
        """Of `values` (point, ...), (band, ...)."""
        columns = [self._total(column) / self._points for column in values.reshape(len(values), -1).T]
        return np.transpose(columns).reshape(self._count, *values.shape[1:])

    def of_points(self, values: np.ndarray) -> np.ndarray:
        return values[self._band]

    def _total(self, values: Floats) -> Floats:
        totals = np.bincount(self._band, values, self._count).astype(float)
        return ndimage.gaussian_filter1d(totals, self._smoothing) if self._smoothing else totals


class UnrolledCut:
    """The cut's metal by its distance, along the walls, from the line `seed` on which a crack crossed it.

    Stations are negative on the seed's left, unless the crack's `mouth` is at the seed or at one end of the wall.
    They then start there, and the crack has one tip.
    """

    def __init__(self, cut: Cut, seed: Points, mouth: Mouth) -> None:
        self.cut, self.seed, self.mouth = cut, seed, mouth
        self.sides = 2 if mouth == "none" else 1
        lattice = cut.lattice
        stations = lattice.points.real - seed[0].real if cut.flat else _distances(lattice, seed, mouth != "seed")
        stations = -stations if mouth == "end" else stations
        margin = lattice.pitch / 2 * cut.flat
        start = 0.0 if mouth == "seed" else float(stations.min() - margin)
        if mouth in ("start", "end"):
            stations, start = stations - start, 0.0
        self.stations = stations
        self._bands = Bands(cut, lattice, stations, start, float(stations.max() + margin))
        self.sheet = self._bands.sheet

    @cached_property
    def behind_mouth(self) -> tuple[float, bool]:
        """The radius of the hole that the mouth opens into, and whether a twin lies beyond it; see `LineCrack`."""
        cut, near = self.cut, 3 * self.cut.lattice.pitch
        mouth = cut.lattice.points[self.stations < self.stations.min() + cut.lattice.pitch]
        if any(np.abs(mirror.distance(mouth)).max() < near for mirror in cut.mirrors):
            return 0.0, True
        hole = cut.hole
        if hole and np.abs(((mouth - hole.mouth) / hole.inward).real).mean() < 0.3 * hole.radius + near:
            return hole.radius, hole.twin
        return np.inf, False

    @cached_property
    def far_sheet(self) -> Sheet | None:
        """The metal beyond a hole, by its distance from the hole's centre."""
        hole, lattice = self.cut.hole, self.cut.far_lattice
        if hole is None or lattice is None or self.sides == 2 or self.behind_mouth[0] != hole.radius:
            return None
        behind = ((hole.centre - lattice.points) / hole.inward).real
        start = max(float(behind.min()) - lattice.pitch / 2, hole.radius)
        return Bands(self.cut, lattice, behind, start, max(float(behind.max()), start) + lattice.pitch / 2).sheet

    @cached_property
    def across(self) -> Points:
        """From each band's centre to one face of the wall."""
        sheet = self.sheet
        sigma = max(float(np.median(sheet.thickness)) / self.cut.lattice.pitch / 4, 1.0)
        slopes = [
            ndimage.gaussian_filter1d(part, sigma, order=1, mode="nearest") for part in as_coordinates(sheet.centres).T
        ]
        direction = 1j * np.exp(1j * np.arctan2(slopes[1], slopes[0]))
        offsets = (self.cut.lattice.points - self._bands.of_points(sheet.centres)) / self._bands.of_points(direction)
        return direction * np.sqrt(3 * self._bands.mean(offsets.real**2) + 1e-12)

    def stress(self, stations: Floats) -> tuple[Floats, Floats]:
        """The mean stress through the wall and the bending stress at the face `across`, (station, channel), MPa."""
        if self.cut.flat:
            membrane = self.cut.stress(self.sheet.at(self.sheet.centres, stations)).T
            return membrane, np.zeros_like(membrane)
        membrane, bending = self._band_stress
        return self.sheet.at(membrane, stations), self.sheet.at(bending, stations)

    @cached_property
    def _band_stress(self) -> tuple[Floats, Floats]:
        bands, stress = self._bands, self.cut.lattice_traction[0][-1].T
        membrane = bands.mean(stress)
        heights = ((self.cut.lattice.points - bands.of_points(self.sheet.centres)) / bands.of_points(self.across)).real
        return membrane, 3 * bands.mean((stress - bands.of_points(membrane)) * heights[:, None])

    def lines(self, station: float) -> list[Points]:
        """The fronts of a crack whose tip is at this station: one in each wall."""
        lattice = self.cut.lattice
        near = lattice.points[np.abs(self.stations - station) < 0.75 * lattice.pitch]
        if len(near) < 2:
            return [np.repeat(self.sheet.at(self.sheet.centres, np.array([station])), 2)]
        apart = np.abs(near[:, None] - near)
        joined = sparse.csr_matrix(np.where(apart < 3 * lattice.pitch, apart, 0))
        lines, left = [], np.ones(len(near), bool)
        while left.any():
            way = dijkstra(joined, indices=left.argmax())
            piece = np.isfinite(way)
            from_end = dijkstra(joined, indices=np.where(piece, way, -1).argmax())
            lines.append(_line_through(near[np.argsort(from_end)[: piece.sum()]]))
            left &= ~piece
        return lines

    def trace(self, low: float, high: float) -> float:
        """The longest unbroken line that the metal between these stations has on the outside of the part, mm."""
        stations, spacing = self._outside
        cracked = np.roll((stations >= low) & (stations <= high), -int(np.argmax(np.nan_to_num(stations, nan=np.inf))))
        changes = np.flatnonzero(np.diff(np.concatenate([[0], cracked, [0]])))
        return float(spacing * np.diff(changes)[::2].max(initial=0))

    @cached_property
    def _outside(self) -> tuple[Floats, float]:
        """The stations of even points round the outside, NaN on a mirror, and their spacing."""
        ring, lattice = self.cut.rings[0], self.cut.lattice
        count = round(2 * ring.length / lattice.pitch)
        points = ring.at(np.arange(count) * ring.length / count)
        tree = KDTree(as_coordinates(lattice.points), balanced_tree=False, compact_nodes=False)
        stations = self.stations[tree.query(as_coordinates(points))[1]]
        for mirror in self.cut.mirrors:
            stations[np.abs(mirror.distance(points)) < 0.01 * lattice.pitch] = np.nan
        return stations, ring.length / count


def _distances(lattice: Lattice, seed: Points, two_sides: bool) -> Floats:
    """Through the metal from the `seed`, mm; with `two_sides`, negative for the points nearer to its left."""
    points = lattice.points
    straight = shapely.distance(shapely.points(as_coordinates(points)), shapely.linestrings(as_coordinates(seed)))
    near = straight < straight.min() + _SEED_BAND * lattice.pitch
    left = (cross(seed[-1] - seed[0], points - seed[0]) > 0) & two_sides
    count = len(points)
    numbers = lattice.spread(np.arange(count, dtype=float), -1).astype(int)
    rows, columns = np.nonzero(lattice.solid)
    # Two more nodes stand for the seed's right and left sides.
    edges = [(count + left[near], np.flatnonzero(near), straight[near] + 1e-9)]
    for down, along in _MOVES:
        other = numbers[rows + down, columns + along]
        crosses_seed = near & near[other] & (left != left[other])
        linked = np.flatnonzero((other >= 0) & ~crosses_seed)
        length = np.full(len(linked), lattice.pitch * np.hypot(down, along))
        edges += [(linked, other[linked], length), (other[linked], linked, length)]
    starts, ends, lengths = (np.concatenate(part) for part in zip(*edges, strict=True))
    graph = sparse.csr_matrix((lengths, (starts, ends)), shape=(count + 2, count + 2))
    from_right, from_left = dijkstra(graph, indices=[count, count + 1])[:, :count]
    way = np.minimum(from_right, from_left)
    # A point that a thin neck cuts off on the lattice takes the straight way.
    distances = np.maximum(straight, np.where(np.isfinite(way), way / _DETOUR, 0))
    return np.where(from_left < from_right, -distances, distances)


def _line_through(points: Points) -> Points:
    """A smooth line along a thin band of points that are in order."""
    middles = [part.mean() for part in np.array_split(points, np.clip(len(points) // 5, 1, 10))]
    return np.array([points[0], *middles, points[-1]])
