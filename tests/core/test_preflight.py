import pytest

from bogielife.stages.unused import unused_key_notes
from findings import warned
from jobs import DATA, load, run

GROWING = {"crack.method": "handbook", "crack.centre": [0, 0], "crack.length": 2}


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("crack={centre=[500,0]}", "crack.centre: the point lies"),
        ("crack={points=[[100,0],[120,0]]}", "crack.points: the crack lies outside"),
        ("crack={normal=[0,1,0]}", "crack.normal: the model is 2D"),
        ("spectrum.gauge.position=[100,0]", "spectrum.gauge.position: the point lies"),
    ],
)
def test_check_refuses_a_misplaced_flaw_or_gauge(cli, setting, message):
    outcome = cli("check", DATA / "bar.toml", "--set", setting)
    assert outcome.code == 2
    assert message in outcome.err


def test_check_refuses_a_front_in_a_finished_mesh(cli, tmp_path):
    cli("export", DATA / "bar.toml", "--out", tmp_path / "bar.inp")
    settings = ("--set", f"part.geometry={tmp_path / 'bar.inp'}", "--set", "crack.method=front")
    assert "finished mesh" in cli("check", DATA / "bar.toml", *settings).err


def test_check_gives_the_warnings_of_a_record(cli, tmp_path):
    (tmp_path / "record.csv").write_text("0\n200\n50\n150\n")
    setting = f"spectrum={{file='{tmp_path / 'record.csv'}'}}"
    assert "km" in cli("check", DATA / "bar.toml", "--set", setting, "--json").json["warnings"][0]


@pytest.mark.parametrize(
    ("name", "others", "key", "value"),
    [
        ("bar", GROWING, "material.fracture.walker_gamma", 0.3),
        ("bar", GROWING, "material.fracture.wheeler_m", 2),
        ("bar", GROWING, "crack.front_size", 0.1),
        ("bar", GROWING, "crack.wall", 5),
        ("bar", GROWING, "mesh.hot_spot_size", 1),
        ("bar", {}, "crack.length", 3),
        ("bar", {}, "hot_spot.margin", 3),
        ("point", {}, "crack.method", "handbook"),
        ("le1", {}, "crack.method", "front"),
    ],
)
def test_a_key_without_effect_is_named(name, others, key, value):
    assert not unused_key_notes(load(name, others))
    (note,) = unused_key_notes(load(name, others | {key: value}))
    assert note.values["keys"] == key


def test_a_run_warns_of_a_key_without_effect():
    assert "unused_keys" in warned(run("point", {"crack.length": 5}))


def test_a_modulus_in_pascals_is_refused(cli):
    assert "beyond any material" in cli("check", DATA / "point.toml", "--set", "material.young=2.1e11").err


@pytest.mark.parametrize(("key", "value"), [("paris_c", 5.21e-13), ("toughness", 3000), ("threshold", 63)])
def test_fracture_constants_in_millimetre_units_draw_a_warning(key, value):
    assert "unusual_fracture_values" not in warned(run("bar", GROWING))
    assert "unusual_fracture_values" in warned(run("bar", GROWING | {f"material.fracture.{key}": value}))


def test_a_flaw_that_breaks_out_at_its_start_draws_a_warning():
    result = run("bar", GROWING | {"crack.centre": [3.9, 0], "crack.stop_length": 2})
    assert result["growth"]["steps"][0]["shape"] == "edge"
    assert "handbook_break_out" in warned(result)


def test_an_impossible_folder_is_refused_before_the_run(cli, tmp_path):
    (tmp_path / "file").touch()
    outcome = cli("run", DATA / "bar.toml", "--out", tmp_path / "file" / "run")
    assert outcome.code == 2
    assert "Meshing" not in outcome.err


def test_a_study_given_as_a_job_is_named_as_one(cli, tmp_path):
    cli("init", tmp_path / "study.toml", "--example", "frame_design_study")
    assert "bogielife study" in cli("run", tmp_path / "study.toml").err


def test_init_does_not_put_a_study_and_its_job_in_one_file(cli, tmp_path):
    assert cli("init", tmp_path / "side_frame.toml", "--example", "frame_design_study").code == 2
    assert not any(tmp_path.iterdir())


def test_a_step_in_stress_units_needs_a_load_of_one_megapascal(cli):
    check = ("check", DATA / "bar.toml", "--set", "spectrum.steps.0.max=0.1 GPa")
    assert cli(*check).code == 0
    assert "would not be a stress" in cli(*check, "--set", "load.0.traction=[0,2]").err
