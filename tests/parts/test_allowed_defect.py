import meshio
import numpy as np
import pytest

from bogielife.common.shipped import shipped

PLATE = shipped("runs") / "plate_with_hole.toml"


def size(cli, *flags):
    return cli("defect", "size", *flags, "--json").json


def test_round_defect_in_a_thick_wall_is_sneddons(cli):
    radius = 1000 * np.pi * (7.1 / (2 * 200)) ** 2
    found = size(cli, "--stress", 200, "--wall", 200)
    assert (found["width"], found["area"]) == pytest.approx((2 * radius, 4 * radius**2), rel=1e-3)


def test_elliptical_defect_meets_the_threshold_by_irwins_solution(cli):
    found = size(cli, "--stress", "0.15 GPa", "--aspect", 0.5, "--threshold", 6, "--wall", 200)
    assert found["length"] == pytest.approx(2 * found["width"])
    assert 150 * np.sqrt(np.pi * found["width"] / 2000) / 1.21106 == pytest.approx(6, rel=1e-3)


def test_m_raises_the_area_by_its_fourth_power_and_warns(cli):
    plain, lowered = (size(cli, "--stress", 200, "--wall", 500, "--m", m) for m in (1, 0.68))
    assert lowered["area"] / plain["area"] == pytest.approx(0.68**-4, rel=1e-3)
    assert "k_lowered" in [note["code"] for note in lowered["notes"]]


def test_mean_stress_lowers_the_threshold_and_compression_does_not_count(cli):
    assert size(cli, "--stress", 200, "--min-stress", 100)["governing_range"] == pytest.approx(100 / 0.5**0.7)
    assert size(cli, "--stress", 200, "--min-stress", 190)["governing_range"] == pytest.approx(10 * 7.1 / 3)
    assert size(cli, "--stress", 200, "--min-stress", -200)["governing_range"] == 200


def test_thin_wall_allows_less_and_never_over_half_of_itself(cli):
    assert size(cli, "--stress", 110, "--wall", 16)["width"] < 0.98 * size(cli, "--stress", 110, "--wall", 99)["width"]
    idle = size(cli, "--stress", -10, "--min-stress", -100)
    assert (idle["width"], idle["limited_by"]) == (9, "wall")


@pytest.mark.parametrize("slit", [5.4, 7.2, 9])
def test_formula_16_agrees_with_the_secant_formula(cli, slit):
    found = cli("defect", "strip", "--load", "3.6 kN", "--slit", slit, "--json").json
    secant = 100 * np.sqrt(np.pi * slit / 2000 / np.cos(np.pi * slit / 36))
    assert (found["k"], found["k_secant"]) == pytest.approx((secant, secant), rel=0.005)
    assert not found["notes"]


def test_formula_16_warns_outside_its_range(cli):
    assert "0.3 to 0.5" in cli("defect", "strip", "--load", 1000, "--slit", 2).err


def test_formula_17_recovers_k_close_to_the_tip_of_westergaards_crack(cli):
    half, ahead = 50.0, 0.05
    stress = 100 * (half + ahead) / np.sqrt((half + ahead) ** 2 - half**2)
    found = cli("defect", "gauge", "--stress", stress, "--distance", ahead, "--json").json
    assert found["k"] == pytest.approx(100 * np.sqrt(np.pi * half / 1000), rel=1e-3)


def test_map_agrees_with_the_single_stress_answer(cli, tmp_path):
    out = tmp_path / "map.vtu"
    found = cli("defect", "map", PLATE, "--out", out, "--json").json
    # Heywood's stress concentration factor, on the net section.
    assert found["governing_range"] == pytest.approx(90 * 18 / 15 * (2 + (15 / 18) ** 3), rel=0.02)
    assert np.abs(found["position"]) == pytest.approx([1.5, 0], abs=0.1)
    grid = meshio.read(out)
    area = grid.point_data["allowed_area"]
    assert area.min() == pytest.approx(found["area"])
    assert area[grid.points[:, 1].argmax()] == pytest.approx(size(cli, "--stress", 90)["area"], rel=0.05)
    assert cli("defect", "map", PLATE, "--out", out).code == 2


def test_map_of_a_run_in_compression_finds_the_tension_above_the_hole(cli, tmp_path):
    steps = "spectrum.steps=[{max=0,min=-90,cycles=1}]"
    assert cli("run", PLATE, "--out", tmp_path, "--set", steps, "--set", "crack.method=none").code == 0
    found = cli("defect", "map", tmp_path, "--json").json
    assert np.abs(found["position"]) == pytest.approx([0, 1.5], abs=0.1)
    assert found["governing_range"] == pytest.approx(90, rel=0.15)


@pytest.mark.parametrize(
    "words",
    [
        ("size", "--stress", "10 kg"),
        ("size", "--stress", 10, "--min-stress", 20),
        ("size", "--stress", 10, "--card", "granite"),
        ("strip", "--load", 10, "--slit", 18),
        ("map", shipped("runs") / "wall_defect.toml"),
    ],
)
def test_bad_input_is_refused(cli, words):
    outcome = cli("defect", *words)
    assert outcome.code == 2
    assert outcome.err.count("Error:") == 1


@pytest.mark.parametrize("channels", [1, 2])
def test_map_under_a_record_is_set_by_its_one_largest_cycle(cli, tmp_path, channels):
    record = 60 + 10 * np.random.default_rng(5).uniform(-1, 1, 5000)
    record[[1000, 3000]] = 110, 30
    np.savetxt(tmp_path / "record.csv", record / channels, header="stress", comments="")
    names = "ab"[:channels]
    loads = ",".join(f'{{group="top",traction=[0,1],channel="{name}"}}' for name in names)
    columns = ",".join(f'{name}="stress"' for name in names)
    spectrum = f"{{file='{tmp_path / 'record.csv'}',km=100,channels={{{columns}}}}}"
    mesh = ("--set", "mesh.refine=false", "--json")
    counted = cli("defect", "map", PLATE, "--set", f"load=[{loads}]", "--set", f"spectrum={spectrum}", *mesh).json
    single = cli("defect", "map", PLATE, "--set", "spectrum.steps=[{max=110,min=30,cycles=1}]", *mesh).json
    assert counted["area"] == pytest.approx(single["area"], rel=1e-6)
