"""The quick method in fillets and bent walls, against solved cracks."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from bogielife.common.progress import silent
from bogielife.fracture.front3d.advance import steepness
from bogielife.fracture.growing import grow, pose_problem
from bogielife.fracture.handbook import formulas
from bogielife.fracture.handbook.growth import HandbookModel
from bogielife.fracture.handbook.notch import Notch
from bogielife.fracture.handbook.start import place_flaw
from bogielife.inputs.crack import Crack
from bogielife.inputs.tolerance import Tolerance
from bogielife.job.reading import job_from_tables
from bogielife.simulate import compute
from bogielife.tolerance.flaw_map import map_flaws
from bogielife.tolerance.part import LoadedPart
from bogielife.tolerance.paths import CrackPaths
from findings import codes
from fracture.cracked import PLAIN, grown, problem

STEEL = {
    "young": 210000,
    "poisson": 0.3,
    "yield_strength": 294,
    "ultimate_strength": 490,
    "sn": {"form": "amplitude", "limit": 76.5, "cycles": 1e7, "slope": 4.5, "below_limit": "continue"},
    "fracture": PLAIN,
}
BENT, PULLED = (2300, 0), (0, 40000)
# The cycles of a front from the fillet of `bent_shaft`, which takes a minute.
SHAFT_BY_FRONT = 2.08e6


def shouldered_job(force, shoulder, method, flat):
    """A plate or a shaft that is 40 across."""
    part = {
        "geometry": "shouldered.geo",
        "parameters": {"shoulder": shoulder, "flat": int(flat)},
        "groups": {"held": {"y": -60}, "end": {"y": 120}},
    }
    tables = {
        "part": part | ({"plane": "stress", "thickness": 10} if flat else {}),
        "mesh": {} if flat else {"size": 16, "hot_spot_size": 3},
        "material": STEEL,
        "support": [{"group": "held", "fix": ["x", "y", "z"][: len(force)], "stiffness": 1e8}],
        "load": [{"group": "end", "force": force}],
        "spectrum": {"steps": [{"max": 1, "min": 0, "cycles": 100}]},
        "crack": {"method": method},
    }
    return job_from_tables(tables, Path(__file__))


def shouldered(force, shoulder, method):
    return compute(shouldered_job(force, shoulder, method, flat=True)).fatigue.sites[0].growth


@cache
def bent_plate():
    job = shouldered_job(BENT, 100, "handbook", flat=True)
    return job, compute(job)


@cache
def bent_shaft():
    job = shouldered_job((5300, 0, 0), 100, "handbook", flat=False)
    return job, compute(job)


@pytest.mark.parametrize(("force", "shoulder"), [(BENT, 100), (BENT, 56), (PULLED, 100)])
def test_a_crack_at_a_shoulder_lasts_as_long_as_one_that_is_free_to_turn(force, shoulder):
    quick, front = (shouldered(force, shoulder, method) for method in ("handbook", "front"))
    assert 0.8 < quick.cycles / front.cycles < 1.1
    assert "crack_plane_turned" in codes(quick)


def test_one_of_two_facing_cracks_breaks_a_pulled_bar_sooner_than_both(monkeypatch):
    leading = shouldered(PULLED, 100, "handbook")
    monkeypatch.setattr("bogielife.fracture.growing.one_may_lead", lambda growth: False)
    twins = shouldered(PULLED, 100, "handbook")
    assert (len(leading.companions), len(twins.companions)) == (0, 1)
    assert leading.cycles < 0.8 * twins.cycles


@pytest.mark.parametrize("degrees", [43, 57, 72])
def test_a_flaw_anywhere_round_a_fillet_has_the_k_and_the_life_of_one_that_is_free_to_turn(degrees):
    job, result = bent_plate()
    centre = (-25 + 5 * np.cos(np.radians(degrees)), 5 - 5 * np.sin(np.radians(degrees)))
    flaws = (Crack(centre=centre, depth=0.5, method=method) for method in ("handbook", "front"))
    problems = (pose_problem(result.stress, result.loads.spectrum, job.material, flaw, job.service) for flaw in flaws)
    quick, front = (grow(each, silent) for each in problems)
    assert quick.steps[0].k_max == approx(front.steps[0].k_max, rel=0.1)
    assert 0.65 < quick.cycles / front.cycles < 1.1


def test_a_turned_flaw_deep_in_a_fillet_feels_the_principal_stress_at_its_mouth():
    job, result = bent_plate()

    def at_mouth(**plane):
        flaw = Crack(centre=(-21.34, 1.59), depth=0.5, **plane)
        placed = place_flaw(pose_problem(result.stress, result.loads.spectrum, job.material, flaw, job.service))
        return placed.site.is_turned, placed.cut.stress(np.array([0j]))[0, 0]

    assert at_mouth() == (True, approx(at_mouth(normal=(0.68, 0.73))[1], rel=0.01))


def test_a_crack_at_a_shafts_shoulder_crosses_the_shaft():
    growth = bent_shaft()[1].fatigue.sites[0].growth
    assert abs(growth.details.normal[1]) > np.cos(np.radians(7))
    assert "corner" not in {step.shape for step in growth.steps[:-1] if step.area > 0.35 * np.pi * 20**2}
    assert 0.65 < growth.cycles / SHAFT_BY_FRONT < 1.1


def test_the_map_of_flaws_turns_its_cracks_at_a_shoulder_too():
    job, result = bent_shaft()
    part = LoadedPart(result.stress, result.loads.spectrum, job.material, job.service)
    flaws = map_flaws(CrackPaths(part, 12, silent), Tolerance(), silent)
    node = np.linalg.norm(part.mesh.points - [-20.2, 3.6, 0], axis=1).argmin()
    assert 0.5 < flaws.surface.cycles[node] / SHAFT_BY_FRONT < 1.1


def test_a_plain_wall_keeps_the_principal_plane():
    assert "crack_plane_turned" not in codes(grown("tube", {"centre": [50, 250, 0]}, fracture={"toughness": 1}))


@pytest.mark.parametrize(("depth", "biaxial"), [(0.1, 1.98), (0.2, 1.82), (0.3, 1.67)])
def test_the_relief_in_a_round_notch_is_that_of_bowies_crack_at_a_hole(depth, biaxial):
    """Bowie's K/(S √(π a)) of one crack at a hole of radius 1, in equal tension both ways. Closed, it relieves more."""
    distances = np.geomspace(0.01, 1.9, 60)
    angles = np.repeat((np.pi / 2 + np.arcsin(distances / 2))[:, None], 2, axis=1)
    relief = Notch(0j, 1, distances, angles, np.ones((60, 2))).relief(depth)
    shares = np.sin(np.linspace(0, np.pi / 2, 2001))
    stress = np.average(1 + (1 + depth * shares) ** -2, weights=1.3 - 0.3 * shares**1.25)
    assert 1 < relief * 1.1215 * stress / biaxial < 1.05


def test_a_through_crack_in_a_bent_wall_feels_its_shrinking_ligament():
    crack = {"centre": [0, 0, 0], "normal": [0, 1, 0], "along": [0, 0, 1], "length": 56, "depth": 400, "stop_length": 1}
    quick, front = (grow(problem("bent_block", crack | {"method": m}), silent).steps[0] for m in ("handbook", "front"))
    assert quick.k_max == approx(front.k_max, rel=0.2)


def test_the_ends_of_a_half_circle_grow_by_the_mean_k_of_their_front():
    model = HandbookModel(problem("block", {"centre": [-20, 0, 0], "length": 4, "depth": 2}))
    angles = (np.arange(500) + 0.5) / 500 * np.pi / 2
    along, at_end = (formulas.surface(1.0, 0.05, each)[0] for each in (angles, 0.0))
    mean = np.sqrt(np.average(along**2, weights=np.cos(angles) ** 2)) / at_end
    assert model.front(model.start()).mean_share == approx([1, mean, mean], abs=0.003)


def test_the_mean_k_changes_no_life_by_paris_law_alone(monkeypatch):
    def cycles(**fracture):
        crack = {"centre": [-20, 0, 0], "length": 4, "depth": 2, "stop_length": 8}
        return grown("block", crack, fracture=fracture).cycles

    plain, steep = cycles(), cycles(law="bs7910")
    monkeypatch.setattr("bogielife.fracture.handbook.ellipse._LEAST_MEAN_SHARE", 1.0)
    assert plain == approx(cycles(), rel=1e-9)
    assert 1.01 < steep / cycles(law="bs7910") < 1.4


def test_a_front_is_damped_by_the_real_slope_of_its_law():
    k = np.linspace(10, 11, 9)
    assert [steepness(k, k**power, 3) for power in (3, 8, 40)] == approx([4, 8, 12])
    assert steepness(np.full(9, 10.0), np.ones(9), 3) == 4
