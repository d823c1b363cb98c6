import numpy as np
import pytest
import tomli_w

PLATE = """
Point(1) = {0, 0, 0}; Point(2) = {40, 0, 0}; Point(3) = {40, 40, 0}; Point(4) = {0, 40, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Physical Surface("body") = {1}; Physical Point("origin") = {1}; Physical Point("guide") = {2};
Physical Curve("bottom") = {1}; Physical Curve("right") = {2};
Physical Curve("top") = {3}; Physical Curve("left") = {4};
"""
STEEL = {
    "young": 210000,
    "poisson": 0.3,
    "yield_strength": 500,
    "ultimate_strength": 610,
    "sn": {"limit": 100, "cycles": 1e7, "slope": 4, "mean_sensitivity": 0.1},
}


@pytest.fixture
def csv(tmp_path):
    """Write columns under their headings, and return the file's name."""

    def write(columns, name="record.csv"):
        rows = np.column_stack(list(columns.values()))
        np.savetxt(tmp_path / name, rows, "%.12g", ",", header=",".join(columns), comments="")
        return name

    return write


@pytest.fixture
def run_job(cli, tmp_path):
    """Run a material point or, given loads, a uniformly stressed plate of 40 x 40 x 1 mm."""

    def run(spectrum, loads=None, *settings, **tables):
        job = {"material": STEEL, "spectrum": spectrum}
        if loads:
            (tmp_path / "plate.geo").write_text(PLATE)
            job |= {
                "part": {"geometry": "plate.geo", "plane": "stress", "thickness": 1},
                "mesh": {"size": 20, "refine": False},
                "support": [{"group": "origin", "fix": ["x", "y"]}, {"group": "guide", "fix": ["y"]}],
                "load": loads,
                "crack": {"method": "none"},
            }
        (tmp_path / "job.toml").write_text(tomli_w.dumps(job | tables))
        sets = [word for setting in settings for word in ("--set", setting)]
        out = tmp_path / f"out{len(list(tmp_path.glob('out*')))}"
        return cli("run", tmp_path / "job.toml", "--out", out, "--json", *sets)

    return run
