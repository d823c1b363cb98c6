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
