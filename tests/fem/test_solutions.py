import numpy as np
import pytest

from bogielife import InputError
from bogielife.mesh.build import build_mesh, checked
from bogielife.mesh.model import Mesh
from findings import warned
from jobs import DATA, load, run


def ring(size, plane="stress"):
    return run(
        "le1",
        {
            "part": {"geometry": "ring.geo", "plane": plane, "thickness": 3},
            "mesh": {"size": size, "refine": False},
            "load": [{"group": "bore", "pressure": 30}],
            "probes": {"bore": [10, 0], "inside": [10.5, 10.5]},
        },
    )


def test_nafems_le1():
    assert run("le1")["probes"]["D"]["stress"]["yy"] == pytest.approx(92.7, rel=0.005)


def test_nafems_le10():
    result = run("le10", {"mesh": {"size": 400, "refine": False}})
    assert result["probes"]["D"]["stress"]["yy"] == pytest.approx(-5.38, rel=0.02)


def test_stress_in_a_ring_converges_to_lame_at_second_order():
    errors = [abs(ring(size)["probes"]["bore"]["stress"]["xx"] + 30) for size in (2, 0.5)]
    assert errors[1] < 0.1
    assert np.log2(errors[0] / errors[1]) / 2 > 1.6


def test_plane_strain_follows_lame():
    probes = ring(0.7, "strain")["probes"]
    assert probes["inside"]["stress"]["zz"] == pytest.approx(0.3 * 20, rel=0.005)
    assert probes["bore"]["displacement"][0] == pytest.approx(1.3 / 210000 * 10 * (0.4 * 10 + 40), rel=1e-3)


def test_a_bed_spreads_its_reaction_and_has_its_stiffness():
    supports = [{"group": "bottom", "fix": ["y"], "stiffness": "2 kN/mm"}, {"group": "anchor", "fix": ["x"]}]
    result = run("bar", {"support": supports, "load": [{"group": "top", "force": [0, 20]}], "probes.foot": [2, -10]})
    assert result["supports"][0]["reaction"] == pytest.approx([0, -20], abs=1e-6)
    assert result["probes"]["foot"]["displacement"][1] == pytest.approx(0.01)
    assert result["stress"]["von_mises"]["value"] == pytest.approx(1)


def test_a_pin_presses_with_a_cosine_and_the_exact_force():
    # Half of a pin's 600 N on half of the hole: the pressure peaks at 2 F/(π r t).
    overrides = {
        "part.groups.hole": {"centre": [0, 0], "radius": 1.5},
        "load": [{"group": "hole", "force": [600, 0], "distribution": "bearing"}],
        "probes.crown": [1.5, 0],
        "spectrum.steps.0.max": 1,
    }
    result = run("hole", overrides)
    assert result["loads"][0]["force"] == pytest.approx([600, 0], abs=1e-9)
    assert result["probes"]["crown"]["stress"]["xx"] == pytest.approx(-2 * 600 / (np.pi * 1.5 * 2), rel=0.01)


def test_the_hot_spot_is_found_and_refined():
    coarse = {"part.parameters.fine": 2}
    refined, unrefined, fine = run("hole", coarse), run("hole", coarse | {"mesh.refine": False}), run("hole")
    assert refined["hot_spot"]["position"] == pytest.approx([1.5, 0], abs=0.1)
    assert refined["initiation"]["cycles"] == pytest.approx(fine["initiation"]["cycles"], rel=0.02)
    assert "coarse_hot_spot" in warned(unrefined) - warned(refined)


ANGLE = {
    "part.geometry": "angle.geo",
    "mesh.size": 3,
    "support": [{"group": "top", "fix": ["x", "y"], "stiffness": 1e6}],
    "load": [{"group": "tip", "force": [0, -0.1]}],
}


def test_a_sharp_corner_is_warned_of_until_the_mesh_resolves_the_radius():
    assert "hot_spot_at_corner" in warned(run("bar", ANGLE | {"mesh.refine": False, "mesh.size": 1.5}))
    resolved = run("bar", ANGLE)
    assert resolved["hot_spot"]["position"] == pytest.approx([10, 10], abs=0.4)
    assert "hot_spot_at_corner" not in warned(resolved)


def test_a_hot_spot_at_a_clamp_is_warned_of_and_can_be_excluded():
    clamped = {"support": [{"group": "bottom", "fix": ["x", "y"]}], "mesh.size": 1}
    assert "hot_spot_at_support" in warned(run("bar", clamped))
    excluded = run("bar", clamped | {"hot_spot": {"exclude": ["bottom"], "margin": 5}})
    assert excluded["hot_spot"]["position"][1] > -6
    assert "hot_spot_at_support" not in warned(excluded)


@pytest.mark.parametrize(
    ("supports", "motion"),
    [([{"group": "bottom", "fix": ["y"]}], "move along x"), ([{"group": "anchor", "fix": ["x", "y"]}], "turn about z")],
)
def test_a_part_that_is_not_held_is_refused_with_its_motion(supports, motion):
    with pytest.raises(InputError, match=motion):
        run("bar", {"support": supports})


def test_an_inverted_element_is_refused_with_its_place():
    job = load("bar")
    mesh = build_mesh(job.part, job.mesh)
    points = mesh.points.copy()
    points[mesh.cells[0, 3]] = 2 * points[mesh.cells[0, 2]] - points[mesh.cells[0, 3]]
    with pytest.raises(InputError, match=r"strip\.geo: \d+ element.*inverted.*first at \("):
        checked(Mesh(points, mesh.cells, mesh.groups), job.part)


def test_a_mesh_file_gives_the_life_of_its_script(tmp_path):
    from bogielife.mesh.session import gmsh_session

    with gmsh_session() as gmsh:
        gmsh.open(str(DATA / "strip.geo"))
        gmsh.model.mesh.generate(2)
        gmsh.write(str(tmp_path / "strip.msh"))
    life = run("bar", {"part.geometry": str(tmp_path / "strip.msh")})["life"]["cycles"]
    assert life == pytest.approx(run("bar")["life"]["cycles"], rel=1e-6)


def test_renumbering_a_large_mesh_changes_no_answer(monkeypatch):
    before = run("le1")["probes"]["D"]["stress"]
    monkeypatch.setattr("bogielife.mesh.generate._BEYOND_CACHE", 0)
    assert run("le1")["probes"]["D"]["stress"] == pytest.approx(before, abs=1e-6)
