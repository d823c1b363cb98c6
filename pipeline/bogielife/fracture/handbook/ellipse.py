"""A crack that has not yet crossed a wall: an ellipse, or a half or a quarter of one bent to the section's outline."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from bogielife.common.arrays import Floats
from bogielife.fracture.handbook import formulas
from bogielife.fracture.handbook.cut import Cut
from bogielife.fracture.handbook.ellipse_weights import EllipseKind, FaceRule, face_rule, scaled_weights
from bogielife.fracture.handbook.notch import Notch
from bogielife.fracture.handbook.rim import Points, Ring, as_coordinates, cross, exits, opening, path_length

# The share of a ligament that a crack crosses before it is taken to have broken it. Newman and Raju's fits end there.
BREAK_OUT = 0.8
_SWEEP = {"buried": 2 * np.pi, "surface": np.pi, "corner": np.pi / 2}
_RAYS_IN_QUADRANT = 24
# A notch relieves an ellipse nearly as much as a long crack. This power is calibrated on fronts in grooves and fillets.
_SHARE_OF_RELIEF = 0.9
# Newman and Raju advise this share of K at the surface, from tests. The front's mean is never taken as less.
_LEAST_MEAN_SHARE = 0.9
_SHARES = (np.arange(12) + 0.5) / 12


@dataclass(frozen=True, eq=False)
class EllipticalCrack:
    """Semi-axes `a` and `c`, mm, about a `centre`. A buried crack has `c` along x.

    Any other has its centre on the outline `ring` of the cut, and ends on it. A surface crack is `c` long each way;
    a corner crack is `c` long forwards and `a` backwards.
    """

    cut: Cut
    kind: EllipseKind
    centre: complex
    a: float
    c: float
    ring: int = 0

    @property
    def rule(self) -> FaceRule:
        return face_rule(self.kind)

    @property
    def rim(self) -> Ring:
        return self.cut.rings[self.ring]

    @cached_property
    def station(self) -> float:
        return self.rim.nearest(self.centre)

    def legs(self, scale: float = 1.0) -> tuple[Points, Points] | None:
        """The mouth from the centre forwards and backwards, `scale` times as long. None if the outline is too short."""
        forward = self.rim.walk(self.station, scale * self.c, 1)
        backward = self.rim.walk(self.station, scale * (self.a if self.kind == "corner" else self.c), -1)
        return None if forward is None or backward is None else (forward, backward)

    @cached_property
    def _legs(self) -> tuple[Points, Points]:
        legs = self.legs()
        assert legs is not None
        return legs

    @property
    def mouth(self) -> Points:
        forward, backward = self._legs
        return np.append(backward[:0:-1], forward)

    @cached_property
    def wedge(self) -> tuple[float, float]:
        """The direction of the forward end from the centre, and the angle of metal between the ends, radians."""
        if self.kind == "buried":
            return 0.0, 2 * np.pi
        forward, backward = (leg[-1] - self.centre for leg in self._legs)
        return float(np.angle(forward)), opening(forward, backward)

    def place(self, unit: Points) -> Points:
        """Points of the unit circle in the section. Angles are stretched so that the ends lie on the outline."""
        upright = self.c * unit.real + 1j * self.a * unit.imag
        if self.kind == "buried":
            return self.centre + upright
        start, angle = self.wedge
        return self.centre + np.abs(upright) * np.exp(
            1j * (start + np.abs(np.angle(upright)) * angle / _SWEEP[self.kind])
        )

    @cached_property
    def line(self) -> Points:
        """The front, from the forward end round to the backward one."""
        sweep = _SWEEP[self.kind]
        return self.place(np.exp(1j * np.linspace(0, sweep, round(sweep / np.pi * 32) + 1)))

    @property
    def points(self) -> Points:
        """Where K is found: the deepest point, then the ends."""
        return self.place(self.rule.front)

    @cached_property
    def region(self) -> shapely.Geometry:
        outline = self.line if self.kind == "buried" else np.append(self.line, self.mouth[1:-1])
        return shapely.Polygon(as_coordinates(outline)).buffer(0)

    @cached_property
    def face(self) -> tuple[Points, Floats]:
        """The places of the rule in the section, and the area that each stands for, mm²."""
        stretch = self.wedge[1] / _SWEEP[self.kind]
        return self.place(self.rule.points), self.rule.areas * self.a * self.c * stretch * self._fullness

    @cached_property
    def _fullness(self) -> float:
        """The area within the real mouth over that of the sector, which has a straight line to each end."""
        if self.kind == "buried":
            return 1.0
        line, mouth = self.line - self.centre, self.mouth - self.centre
        return float(max(1 + cross(mouth[:-1], mouth[1:]).sum() / cross(line[:-1], line[1:]).sum(), 0.25))

    @cached_property
    def mirrored_leg(self) -> int | None:
        """Which leg of a corner crack lies on a plane of symmetry. The whole part has a surface crack there."""
        on_mirror = [self.kind == "corner" and self.cut.mirror_along(self._legs[leg]) is not None for leg in (0, 1)]
        return on_mirror.index(True) if any(on_mirror) else None

    @property
    def length(self) -> float:
        """Along the surface and round any edge, or the axis along x of a buried crack, mm."""
        if self.kind == "buried":
            return 2 * self.c
        if self.mirrored_leg is not None:
            return 2 * path_length(self._legs[1 - self.mirrored_leg])
        return path_length(self.mouth)

    @property
    def trace(self) -> float:
        return self.length if self.kind != "buried" and self.rim.outer else 0.0

    @property
    def size(self) -> float:
        """The distance over which K changes, mm."""
        return min(self.a, self.c)

    def grow(self, growth: Floats) -> "EllipticalCrack":
        """After each of `points` has gone its way, mm."""
        if self.kind == "corner":
            return replace(self, a=self.a + growth[0], c=self.c + growth[1])
        c, shift = self.c + (growth[1] + growth[2]) / 2, (growth[1] - growth[2]) / 2
        if self.kind == "surface":
            return replace(self, centre=complex(self.rim.at(self.station + shift)), a=self.a + growth[0], c=c)
        centre = self.centre + shift + 0.5j * (growth[0] - growth[3])
        return replace(self, centre=centre, a=self.a + (growth[0] + growth[3]) / 2, c=c)

    @cached_property
    def room(self) -> tuple[Points, Floats]:
        """Evenly spread points of the unit circle, and by how much the crack must grow to reach a face through each."""
        count = round(_SWEEP[self.kind] / (np.pi / 2)) * _RAYS_IN_QUADRANT
        unit = np.exp(1j * _SWEEP[self.kind] * (np.arange(count) + 0.5) / count)
        return unit, self._room_along(unit)

    def _room_along(self, unit: Points) -> Floats:
        # The crack flows round a cavity that is smaller than itself.
        rings = [ring for ring in self.cut.rings if ring.outer or ring.diameter > 2 * self.size]
        return exits(rings, self.centre, self.place(unit) - self.centre)

    def depth_towards(self, direction: complex) -> float:
        """Newman and Raju's a/t for a face in this direction of the unit circle: that of the plate which is as near.

        A face reflects stress as the cube of the crack's size over its distance.
        """
        unit, room = self.room
        facing = np.maximum((unit / direction).real, 0)
        return float(min(((facing**2 / room**3).sum() / (facing**5).sum()) ** (1 / 3), BREAK_OUT / 0.95))

    def ligament(self) -> tuple[Points, Floats]:
        """The uncracked metal as points with areas, mm²: the whole section, and the crack with negative ones."""
        (points, areas), (places, cracked) = self.cut.ligament(), self.face
        return np.append(points, places), np.append(areas, -cracked * self.cut.holds(places))

    def k(self) -> Floats:
        """K (channel, point) per unit load, MPa√m."""
        places, areas = self.face
        stress = self.cut.stress(places)
        if self.kind == "buried":
            stress = stress * self.cut.holds(places)
        factors = self._factors(np.pi / 2 * np.abs(self.rule.front.imag))
        alone, in_wall = (scaled_weights(self.rule, self.a, self.c, each) for each in factors)
        balance = alone @ self._balance(places, areas)
        # The wall's factor and the section's equilibrium both stand for missing metal, so only the larger counts.
        counted = (in_wall - alone).sum(axis=1) / np.maximum(balance.sum(axis=1), 1e-30)
        relief = np.prod([notch.relief(depth) for notch, depth in self._notches]) ** _SHARE_OF_RELIEF
        return stress @ (in_wall + balance * np.clip(1 - counted, 0, 1)[:, None]).T * self._fullness**0.25 * relief

    def mean_shares(self, ranges: Floats) -> Floats:
        """The K that lengthens a surface crack over that at each of its ends, from the `ranges` of K at the `points`.

        K peaks in a thin layer at the surface, which cannot run ahead alone. By the energy released, the length grows
        by the root mean square along the front, weighted with cos² (Cruse and Besuner). Other points keep their K.
        """
        shares = np.ones(len(ranges))
        if self.kind != "surface" and self.mirrored_leg is None:
            return shares
        turns, deepest = np.pi / 2 * np.concatenate([[0], _SHARES, [1]]), int(self.depth_direction == 1)
        uniform = self._factors(np.pi / 2 - turns if deepest else turns)[1]
        ends = np.flatnonzero((np.arange(len(ranges)) != deepest) & (ranges > 0))
        # The stress that the front feels is taken as linear in its depth.
        at_ends, below = ranges[ends, None] / uniform[0], ranges[deepest] / uniform[-1]
        along = uniform * (at_ends + (below - at_ends) * np.sin(turns))
        squares = np.average(along[:, 1:-1] ** 2, axis=1, weights=np.cos(turns[1:-1]) ** 2)
        shares[ends] = np.clip(np.sqrt(squares) / ranges[ends], _LEAST_MEAN_SHARE, 1)
        return shares

    @cached_property
    def _notches(self) -> list[tuple[Notch, float]]:
        """The faces that the mouth lies on, where known, each with the crack's depth below it."""
        start, angle = self.wedge
        faces: list[tuple[float, float]] = {
            "buried": [],
            "surface": [(start + angle / 2, self.a)],
            "corner": [(start + np.pi / 2, self.a), (start + angle - np.pi / 2, self.c)],
        }[self.kind]
        found = [(self.cut.notch_facing(np.exp(1j * way)), depth) for way, depth in faces]
        return [(notch, depth) for notch, depth in found if notch]

    @property
    def ridge(self) -> float:
        """The smallest angle of metal across the mouth, radians. It is π on a flat face."""
        return min((notch.angle(depth) for notch, depth in self._notches), default=np.pi)

    def _factors(self, angles: Floats) -> tuple[Floats, Floats]:
        """K/(S √(π a)) under a uniform stress, without the wall's far face and with it, at `angles` from the axis c."""
        aspect = self.a / self.c
        if self.kind == "buried":
            above, below = self.depth_towards(1j), self.depth_towards(-1j)
            depths = np.array([above, max(above, below), max(above, below), below])
            return formulas.buried(aspect, 0.0, angles), formulas.buried(aspect, depths, angles)
        formula = formulas.corner if self.kind == "corner" and self.mirrored_leg is None else formulas.surface
        inward, scale = self.depth_direction, 1.0
        if inward == 1:
            aspect, angles, scale = 1 / aspect, np.pi / 2 - angles, 1 / np.sqrt(aspect)
        depth = self.depth_towards(inward)
        alone, in_plate = formula(aspect, 0.0, angles)[0], formula(aspect, depth, angles)[0]
        # A buried crack in the middle of a plate has the far face as near, but does not bend the plate.
        unbent = np.minimum(
            alone * formulas.buried(aspect, depth, angles) / formulas.buried(aspect, 0, angles), in_plate
        )
        return scale * alone, scale * (unbent + (in_plate - unbent) * self._pliancy)

    @cached_property
    def depth_direction(self) -> complex:
        """The axis of the unit circle that runs through the wall."""
        if self.kind != "corner":
            return 1j
        if self.mirrored_leg is not None:
            return 1j if self.mirrored_leg == 1 else 1
        return 1j if self.depth_towards(1j) >= self.depth_towards(1) else 1

    @cached_property
    def _pliancy(self) -> float:
        """How freely the wall round the crack bends, as a share of a flat plate: ribs and side walls stiffen it."""
        inward = self.depth_direction
        deep, long = (self.a, self.c) if inward == 1j else (self.c, self.a)
        wall = deep / self.depth_towards(inward)
        reach = long + wall / 2
        offsets = (self.cut.lattice.points - self.centre) / np.exp(
            1j * np.angle(self.place(np.array(inward)) - self.centre)
        )
        near = offsets[(np.abs(offsets.imag) < 3 * reach) & (np.abs(offsets.real - wall / 2) < wall / 2 + reach)]
        if len(near) < 100:
            return 1.0
        (along, skew), (_, through) = np.cov(near.imag, near.real, aweights=np.exp(-((near.imag / reach) ** 2)))
        return float(min(wall**2 / 12 / (through - skew**2 / along), 1))

    def _balance(self, places: Points, areas: Floats) -> Floats:
        """The plane stress (place, place) that keeps the section in equilibrium, per unit stress at each place.

        In a large body the force on the crack's face passes to the ligament as it does round a circular crack. What
        would fall outside the real section is missing from its force and moments, and the whole section takes it on.
        """
        radii, unit = np.abs(self.rule.points), np.exp(1j * np.angle(self.rule.points))
        order = self.rule.order
        room = np.maximum(np.repeat(self._room_along(unit[::order]), order), 1)
        inside = np.sqrt(1 - radii**2)
        angle = np.arctan(np.sqrt(room**2 - 1) / inside)
        reach = np.sqrt(1 + (inside[:, None] * np.tan(angle[:, None] * _SHARES)) ** 2).mean(axis=1)
        landed = self.centre + (places - self.centre) * reach / radii
        stretches = self.cut.stretches(places)
        missing = areas * (stretches - (angle / (np.pi / 2))[:, None] * self.cut.stretches(landed)).T
        return stretches @ np.linalg.solve(self.cut.inertia - missing @ stretches, missing)
