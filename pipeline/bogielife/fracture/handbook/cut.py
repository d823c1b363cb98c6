"""The piece of the uncracked part's section that a crack can cross, with the stress across it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from bogielife.common.arrays import Bools, Floats, Ints
from bogielife.fracture.handbook.notch import Notch
from bogielife.fracture.handbook.rim import Points, Ring, as_coordinates, as_points, rings_of
from bogielife.mesh.section import Plane

_SAMPLES = 20_000
_SAMPLES_ON_LINE = 2000
_MOST_CELLS = 2_000_000
# The lattice is turned, so that its rows do not beat against straight walls.
_TURN = np.exp(0.4j)


@dataclass(frozen=True, eq=False)
class Lattice:
    """Square cells of side `pitch` over some metal. `solid` marks those of the grid `cells` that lie in it."""

    cells: Points
    solid: Bools
    pitch: float
    cell_area: float

    @cached_property
    def points(self) -> Points:
        return self.cells[self.solid]

    @cached_property
    def coarse(self) -> tuple[Points, Floats]:
        """`coarsen` with every cell whole."""
        return self.coarsen(np.ones(len(self.points)))

    def coarsen(self, shares: Floats) -> tuple[Points, Floats]:
        """The centres and areas, mm², of blocks of neighbouring cells, of which these `shares` count."""
        areas, x, y = (np.bincount(self._blocks, shares * each) for each in (1, self.points.real, self.points.imag))
        kept = areas > 0
        return (x + 1j * y)[kept] / areas[kept], np.asarray(self.cell_area * areas[kept], float)

    @cached_property
    def _blocks(self) -> Ints:
        if self.solid.shape[1] == 1:
            return np.arange(len(self.points)) // 2
        rows, columns = np.nonzero(self.solid)
        return np.unique(rows // 3 * self.solid.shape[1] + columns // 3, return_inverse=True)[1]

    def spread(self, values: Floats, outside: float) -> Floats:
        """`values` of the points on the whole grid."""
        grid = np.full(self.solid.shape, outside)
        grid[self.solid] = values
        return grid


def lattice_over(metal: shapely.Polygon, flat: bool) -> Lattice:
    """A 2D model is `flat`: its section is a line along x, of unit thickness."""
    if flat:
        low, _, high, _ = metal.bounds
        pitch = (high - low) / _SAMPLES_ON_LINE
        cells = low + pitch * (np.arange(_SAMPLES_ON_LINE)[:, None] + 0.5) + 0j
        return Lattice(cells, np.ones(cells.shape, bool), pitch, pitch)
    turned = as_coordinates(as_points(shapely.get_coordinates(metal)) / _TURN)
    low, high = turned.min(axis=0), turned.max(axis=0)
    pitch = float(np.sqrt(max(metal.area / _SAMPLES, np.prod(high - low) / _MOST_CELLS)))
    x, y = (np.arange(start - 2.5 * pitch, end + 3 * pitch, pitch) for start, end in zip(low, high, strict=True))
    cells = (x[:, None] + 1j * y) * _TURN
    shapely.prepare(metal)
    solid = shapely.contains_xy(metal, cells.real, cells.imag)
    return Lattice(cells, solid, pitch, metal.area / solid.sum())


@dataclass(frozen=True)
class Mirror:
    """A line of symmetry through `point`, whose unit `normal` points out of the metal. It does not let it turn."""

    point: complex
    normal: complex

    def distance(self, points: Points | complex) -> Floats:
        return np.asarray(((self.point - points) / self.normal).real)

    def reflect(self, points: Points) -> Points:
        return points + 2 * self.distance(points) * self.normal


@dataclass(frozen=True)
class Hole:
    """A hole behind the crack's `mouth`, which faces `inward`. With a `twin`, the same crack grows on its far side."""

    mouth: complex
    inward: complex
    radius: float
    twin: bool

    @property
    def centre(self) -> complex:
        return self.mouth - self.radius * self.inward


@dataclass(frozen=True, eq=False)
class Cut:
    """`metal` in the coordinates of `plane`, mm.

    `traction` gives the stress on the plane per unit load (axis, channel, point), MPa, the normal one last. `far`
    is the metal beyond a `hole`, which bears load together with this piece. A 2D model's metal runs along x.
    """

    plane: Plane
    metal: shapely.Polygon
    traction: Callable[[Points], Floats]
    poisson: float
    mirrors: tuple[Mirror, ...] = ()
    hole: Hole | None = None
    far: shapely.Polygon | None = None
    notches: tuple[Notch, ...] = ()

    @property
    def flat(self) -> bool:
        return len(self.plane.origin) == 2

    @cached_property
    def rings(self) -> tuple[Ring, ...]:
        return rings_of(self.metal)

    @cached_property
    def lattice(self) -> Lattice:
        return lattice_over(self.metal, self.flat)

    @cached_property
    def far_lattice(self) -> Lattice | None:
        return None if self.far is None else lattice_over(self.far, self.flat)

    @cached_property
    def lattices(self) -> list[Lattice]:
        return [lattice for lattice in (self.lattice, self.far_lattice) if lattice]

    def stress(self, points: Points) -> Floats:
        """The normal stress (channel, point) per unit load, MPa."""
        return self.traction(points)[-1]

    @cached_property
    def lattice_traction(self) -> list[Floats]:
        return [self.traction(lattice.points) for lattice in self.lattices]

    @cached_property
    def resultants(self) -> tuple[Floats, Floats]:
        """Per unit load: the normal force times the `stretches` (channel, field), and the shear (channel, axis), N."""
        pieces = list(zip(self.lattices, self.lattice_traction, strict=True))
        works = [each.cell_area * traction[-1] @ self.stretches(each.points) for each, traction in pieces]
        shears = [each.cell_area * traction[:-1].sum(axis=2).T for each, traction in pieces]
        return np.sum(works, axis=0), np.sum(shears, axis=0)

    def ligament(self, sound: Floats | None = None) -> tuple[Points, Floats]:
        """Points and their areas, mm², for all the metal, or for the share `sound` at each point of the lattice."""
        own = self.lattice.coarse if sound is None else self.lattice.coarsen(sound)
        pieces = [own, *(lattice.coarse for lattice in self.lattices[1:])]
        points, areas = zip(*pieces, strict=True)
        return np.concatenate(points), np.concatenate(areas)

    @cached_property
    def turns(self) -> Points:
        """The directions in which stretch may vary across the section: those that no mirror holds."""
        held = [mirror.normal for mirror in self.mirrors] + [1j] * self.flat
        if not held:
            return np.array([1, 1j])
        parallel = all(abs((normal / held[0]).imag) < 0.1 for normal in held)
        return np.array([1j * held[0]] if parallel else [], complex)

    def stretches(self, points: Points) -> Floats:
        """The plane fields of stretch that the section is free to take, at `points`, (..., field)."""
        relative = (points - self._centre) / np.sqrt(self.metal.area)
        return np.concatenate([np.ones((*points.shape, 1)), (relative[..., None] / self.turns).real], axis=-1)

    @cached_property
    def inertia(self) -> Floats:
        """The area and the second moments of the `stretches`, (field, field), mm²."""
        fields = [(lattice.cell_area, self.stretches(lattice.points)) for lattice in self.lattices]
        return np.sum([area * stretch.T @ stretch for area, stretch in fields], axis=0)

    @cached_property
    def _centre(self) -> complex:
        return complex(*self.metal.centroid.coords[0])

    def mirror_along(self, path: Points) -> Mirror | None:
        """The mirror that the whole of `path` lies on."""
        near = 0.01 * (self.lattice.pitch + np.abs(path - path[0]).max())
        return next((mirror for mirror in self.mirrors if np.abs(mirror.distance(path)).max() < near), None)

    def notch_facing(self, inward: complex) -> Notch | None:
        """The face at the starting flaw's mouth from which this direction leads into the metal."""
        return next((notch for notch in self.notches if abs(np.angle(inward / notch.inward)) < 0.6), None)

    def in_space(self, points: Points) -> Floats:
        return self.plane.in_space(as_coordinates(points)[..., : 1 if self.flat else 2])

    def holds(self, points: Points) -> Bools:
        return np.asarray(shapely.intersects_xy(self.metal, points.real, points.imag))
