"""What lies round a crack's own piece of the section: a hole behind its mouth, and cracks that start with it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from bogielife.fracture.handbook.cut import Cut, Hole, Mirror
from bogielife.fracture.handbook.holes import hole_radius
from bogielife.fracture.handbook.notch import measure_notch
from bogielife.fracture.handbook.rim import as_coordinates, as_points, exits
from bogielife.fracture.problem import GrowthProblem
from bogielife.fracture.site import Site


def with_surroundings(
    problem: GrowthProblem,
    site: Site,
    cut: Cut,
    pieces: Sequence[shapely.Polygon],
    faces: Sequence[tuple[complex, complex]],
) -> Cut:
    """Add the shape of the `faces`, each a point and its inward normal, any hole behind one, and any twin cracks."""
    size = min(problem.crack.flaw_size)
    notches = (measure_notch(problem.model, cut.plane, *face, size, site.principal) for face in faces)
    cut = replace(cut, notches=tuple(notches))
    twins = _twins(problem, cut)
    if hole := next((hole for face in faces if (hole := _hole(problem, cut, pieces, *face))), None):
        far = _beyond(pieces, hole)
        far_mouth = hole.centre - hole.radius * hole.inward
        if far is None or any(abs(((twin - far_mouth) / hole.inward).real) < hole.radius for twin in twins):
            cut = replace(cut, hole=replace(hole, twin=True), mirrors=(*cut.mirrors, Mirror(hole.centre, -hole.inward)))
        else:
            cut = replace(cut, hole=hole, far=far)
    for twin in twins:
        if cut.metal.distance(_point(twin)) < 0.05 * abs(twin):
            cut = _halve(cut, twin)
    return cut


def _hole(
    problem: GrowthProblem, cut: Cut, pieces: Sequence[shapely.Polygon], mouth: complex, inward: complex
) -> Hole | None:
    """One that parts the section, or whose far side lies behind a mirror."""
    if len(pieces) == 1 and not cut.mirrors:
        return None
    ligament = float(exits(list(cut.rings), mouth, np.array([complex(inward)]))[0])
    direction = as_coordinates(inward)[: len(cut.plane.axes) - 1] @ cut.plane.axes[:-1]
    radius = hole_radius(problem.model, cut.in_space(np.array(mouth)), direction, cut.plane.normal, ligament)
    if not radius or cut.holds(np.array(mouth - radius * inward)):
        return None
    hole = Hole(mouth, complex(inward), radius, twin=False)
    far = _beyond(pieces, hole)
    return hole if far is None or not far.intersects(cut.metal) else None


def _beyond(pieces: Sequence[shapely.Polygon], hole: Hole) -> shapely.Polygon | None:
    far_mouth = _point(hole.centre - hole.radius * hole.inward)
    nearest = min(pieces, key=far_mouth.distance)
    return nearest if nearest.distance(far_mouth) < 0.5 * hole.radius else None


def _twins(problem: GrowthProblem, cut: Cut) -> list[complex]:
    """The companions that are open when the crack is, nearest first. One that is shut then leaves the section whole."""
    places = [complex(as_points(np.append(cut.plane.local(site)[:-1], 0))) for site in problem.companions]
    own, *others = (
        problem.loads.worst_state(cut.stress(np.array([0j]))) @ cut.stress(np.array([0j, *places]))
    ).tolist()
    return sorted((place for place, stress in zip(places, others, strict=True) if stress > 0.3 * own), key=abs)


def _halve(cut: Cut, twin: complex) -> Cut:
    """The crack's own side of the line midway to its `twin`, which is then a mirror."""
    mirror = Mirror(twin / 2, twin / abs(twin))
    side = mirror.point + mirror.normal * cut.rings[0].length * np.array([1j, -1 + 1j, -1 - 1j, -1j])
    halves = shapely.get_parts(cut.metal.intersection(shapely.Polygon(as_coordinates(side))))
    return replace(cut, metal=min(halves, key=_point(0j).distance), mirrors=(*cut.mirrors, mirror))


def _point(place: complex) -> shapely.Point:
    return shapely.Point(place.real, place.imag)
