"""Cutting the uncracked part on the flaw's plane, and placing the flaw in the cut."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import shapely

from bogielife.common.arrays import Floats, unit
from bogielife.common.errors import InputError
from bogielife.fem.stress import as_matrix
from bogielife.fracture.handbook.break_out import QuickCrack, break_out, inward_at, nearest_rim, straight_crack
from bogielife.fracture.handbook.cut import Cut, Mirror
from bogielife.fracture.handbook.ellipse import EllipticalCrack
from bogielife.fracture.handbook.plate import Plate, measure_strip, measure_wall
from bogielife.fracture.handbook.rim import SHARP, Points, as_coordinates, as_points
from bogielife.fracture.handbook.straight import SEVERED, StraightCrack
from bogielife.fracture.handbook.surroundings import with_surroundings
from bogielife.fracture.handbook.unrolled import UnrolledCut
from bogielife.fracture.paths import edge_length, given_path
from bogielife.fracture.problem import GrowthProblem
from bogielife.fracture.site import Site, crack_plane, find_site
from bogielife.mesh.section import Plane, Section

# A flaw whose centre is nearer to a face than this share of its size starts on it.
_ON_FACE = 0.05
_ONLY_TOUCHES = "crack: the flaw's plane only touches the part. Check crack.centre and crack.normal."


@dataclass(frozen=True, eq=False)
class QuickStart:
    """The `flaw` as it was given, and the `crack` that it is taken as once any thin ligament is broken."""

    site: Site
    cut: Cut
    plate: Plate
    flaw: QuickCrack
    crack: QuickCrack


def place_flaw(problem: GrowthProblem) -> QuickStart:
    return _in_sheet(problem) if problem.model.mesh.dim == 2 else _in_solid(problem)


def _in_solid(problem: GrowthProblem) -> QuickStart:
    crack, site = problem.crack, find_site(problem)
    section = problem.model.mesh.section(crack_plane(problem, site))
    length, depth = crack.flaw_size
    angles = np.linspace(0, 2 * np.pi, 360, endpoint=False)
    ellipse = shapely.Polygon(np.column_stack([length / 2 * np.cos(angles), depth * np.sin(angles)]))
    metal = max(section.polygons, key=lambda piece: piece.intersection(ellipse).area, default=None)
    if metal is None or not metal.intersection(ellipse).area:
        raise InputError(_ONLY_TOUCHES)
    sample = _path_sampler(problem, section, site)
    cut = Cut(section.plane, metal, sample, problem.material.poisson, _mirrors(problem, section))
    plate = measure_wall(cut, problem.loads, min(length / 2, depth))
    if crack.wall or crack.width:
        plate = replace(plate, wall=crack.wall or plate.wall, width=crack.width or plate.width)
        cut = replace(cut, metal=plate.outline, mirrors=())
    else:
        cut = with_surroundings(problem, site, cut, section.polygons, _faces(cut, min(length / 2, depth)))
    region = min(shapely.get_parts(cut.metal.intersection(ellipse)), key=shapely.Point(0, 0).distance)
    flaw = _elliptical_flaw(cut, length / 2, depth)
    if region.area >= SEVERED * cut.metal.area:
        return QuickStart(site, cut, plate, flaw, straight_crack(cut, np.repeat(flaw.centre, 2), "seed", region))
    return QuickStart(site, cut, plate, flaw, break_out(flaw, region))


def _faces(cut: Cut, size: float) -> list[tuple[complex, complex]]:
    """A point and the inward normal of the face nearest to the flaw, or of both faces of an edge."""
    ring, mouth = nearest_rim(cut, 0j)
    rim = cut.rings[ring]
    beside = rim.at(rim.nearest(mouth) + min(size / 2, rim.length / 16) * np.array([-1.0, 1.0]))
    faces = [(complex(place), inward_at(cut, ring, place, 0.1 * size)) for place in beside]
    return (
        faces if np.angle(faces[1][1] / faces[0][1]) > np.pi - SHARP else [(mouth, inward_at(cut, ring, mouth, size))]
    )


def _elliptical_flaw(cut: Cut, c: float, a: float) -> EllipticalCrack:
    ring, mouth = nearest_rim(cut, 0j)
    if abs(mouth) > _ON_FACE * min(a, c) and cut.holds(np.array(0j)):
        return EllipticalCrack(cut, "buried", 0j, a, c)
    inward = inward_at(cut, ring, mouth, 0.1 * min(a, c))
    depth, half_length = (1 / float(np.hypot(way.real / c, way.imag / a)) for way in (inward, 1j * inward))
    return EllipticalCrack(cut, "surface", mouth, depth, half_length, ring)


def _in_sheet(problem: GrowthProblem) -> QuickStart:
    crack = problem.crack
    site, length, tips = _line_of(problem)
    # Its axis runs from the nearer edge into the ligament.
    for way in (1, -1):
        axes = np.array([way * site.normal[::-1] * [1, -1], site.normal])
        section = problem.model.mesh.section(Plane(site.point, axes))
        chord = section.chord(np.zeros(1), 0)
        if chord is None or chord[1] - chord[0] < 1e-3:
            raise InputError(_ONLY_TOUCHES)
        if -chord[0] <= chord[1]:
            break
    assert chord is not None
    scale = (crack.width or chord[1] - chord[0]) / (chord[1] - chord[0])
    low, high = scale * chord[0], scale * chord[1]
    sample = _path_sampler(problem, section, site)
    metal = shapely.box(low, -0.5, high, 0.5)
    cut = Cut(section.plane, metal, lambda points: sample(points / scale), problem.material.poisson)
    if not crack.width:
        ends = np.sort(section.points[section.outline].ravel()).reshape(-1, 2)
        pieces = [shapely.box(start, -0.5, end, 0.5) for start, end in ends]
        cut = with_surroundings(
            problem, site, replace(cut, mirrors=_mirrors(problem, section)), pieces, [(complex(low), 1)]
        )
    if tips == 1 or (tips is None and -low < _ON_FACE * edge_length(crack)):
        wall = UnrolledCut(cut, np.zeros(2, complex), "start")
        flaw = StraightCrack(wall, 0.0, min(length or edge_length(crack), wall.sheet.end))
    else:
        half = (length or crack.flaw_size[0]) / 2
        wall = UnrolledCut(cut, np.zeros(2, complex), "none")
        flaw = StraightCrack(wall, max(-half, wall.sheet.start), min(half, wall.sheet.end))
    return QuickStart(site, cut, measure_strip(cut), flaw, break_out(flaw))


def _line_of(problem: GrowthProblem) -> tuple[Site, float | None, int | None]:
    """In 2D: the site, and for the job's line its length from end to end and the number of its tips."""
    crack = problem.crack
    if crack.points is None:
        return find_site(problem), None, None
    path = given_path(problem.model.mesh, crack.points)
    first, last = path.points[[0, -1]]
    normal = unit(last - first)[::-1] * [-1, 1]
    straight = crack.model_copy(update={"centre": tuple((first + last) / 2), "normal": tuple(normal)})
    site = find_site(replace(problem, crack=straight))
    if path.tips == 1:
        site = replace(site, point=first + 1e-3 * (last - first))
    return site, float(np.linalg.norm(last - first)), path.tips


def _path_sampler(problem: GrowthProblem, section: Section, site: Site) -> Callable[[Points], Floats]:
    """A turned crack really starts in the principal plane, and so feels that plane's stress wherever it is higher."""
    on_section = _sampler(problem, section)
    if site.principal is None:
        return on_section
    skew = np.outer(site.principal, site.normal) - np.outer(site.normal, site.principal)
    rotation = np.eye(len(skew)) + skew + skew @ skew / (1 + site.principal @ site.normal)
    on_principal = _sampler(problem, problem.model.mesh.section(Plane(site.point, section.plane.axes @ rotation.T)))
    state = problem.loads.worst_state(on_principal(np.array([0j]))[-1])

    def sample(points: Points) -> Floats:
        own, other = on_section(points), on_principal(points)
        return np.where((state @ own[-1] > 0) & (state @ other[-1] > state @ own[-1]), other, own)

    return sample


def _sampler(problem: GrowthProblem, section: Section) -> Callable[[Points], Floats]:
    """A function for the traction (axis, channel, point) on the section, MPa per unit load."""
    dim, plane = problem.model.mesh.dim, section.plane
    tensors = as_matrix(section.values(problem.field.nodal.swapaxes(0, 1)))[..., :dim, :dim]
    tractions = tensors @ plane.normal @ plane.axes.T

    def sample(points: Points) -> Floats:
        places = as_coordinates(points)[:, : dim - 1]
        found = section.interpolate(tractions, places)
        if residual := problem.field.residual:
            # Its profile may be far steeper than the mesh can follow.
            found[:, -1] = as_matrix(residual.at(plane.in_space(places)))[:, :dim, :dim] @ plane.normal @ plane.axes.T
        return found.T

    return sample


def _mirrors(problem: GrowthProblem, section: Section) -> tuple[Mirror, ...]:
    """The model's planes of symmetry that the crack's plane crosses nearly at right angles."""
    plane, mirrors = section.plane, []
    for symmetry in problem.model.symmetry_planes:
        normal = complex(as_points(np.append(plane.axes[:-1] @ symmetry.normal, 0)))
        if abs(normal) > 0.7:
            direction = normal / abs(normal)
            mirrors.append(Mirror(direction * float(symmetry.distance(plane.origin)) / abs(normal), direction))
    return tuple(mirrors)
