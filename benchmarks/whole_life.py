"""A whole life against one static solve by CalculiX and by NGSolve, each as a process, on the same mesh.

    python benchmarks/whole_life.py [PYTHON_WITH_NGSOLVE]

NGSolve brings its own MKL and OpenCASCADE, so install it in another environment.
"""

import json
import statistics
import sys
import tempfile
from pathlib import Path

import numpy as np
from processes import BOGIELIFE, timed

from bogielife.common.shipped import shipped
from bogielife.io.calculix import deck_lines
from bogielife.job.reading import load_job
from bogielife.stages.stress import solve_part

JOB = shipped("runs") / "side_frame_benchmark.toml"
REPEATS = 5


def write_models(folder: Path) -> float:
    """Write the CalculiX deck and the model for NGSolve; return our largest displacement, mm."""
    job = load_job(JOB)
    solved = solve_part(job)
    (folder / "frame.inp").write_text("\n".join(deck_lines(job.title, solved.model)) + "\n")
    mesh = solved.mesh
    faces = {each.group: mesh.groups[each.group].cells for each in (*job.support, *job.load)}
    np.savez(folder / "frame.npz", points=mesh.points, cells=mesh.cells, job=job.model_dump_json(), **faces)
    return float(np.linalg.norm(solved.solution.displacement.reshape(-1, 3), axis=1).max())


def main() -> None:
    life = [*BOGIELIFE, "run", JOB, "--force", "--json"]
    commands = {"bogielife, whole life": life, "CalculiX, one solve": ["ccx", "frame"]}
    if len(sys.argv) > 1:
        commands["NGSolve, one solve"] = [
            Path(sys.argv[1]).absolute(),
            Path(__file__).resolve().with_name("ngsolve_peer.py"),
        ]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        displacement = write_models(folder)
        timed(life, folder)  # Compiles the kernels, once for good.
        rounds = [{label: timed(command, folder) for label, command in commands.items()} for _ in range(REPEATS)]
        rows = {label: [each[label] for each in rounds] for label in commands}
        rows["bogielife, finding the hot spots too"] = [
            timed([*life, "--set", "mesh={size=45, hot_spot_size=3}"], folder)
        ]
        rows["bogielife, refactoring at every update"] = [timed([*life, "--set", "solver.refactor=true"], folder)]
    peer = statistics.median(seconds for seconds, _, _ in rows["CalculiX, one solve"])
    print("| Process | Seconds, median (range) | Over CalculiX | Peak GB |\n|---|--:|--:|--:|")
    for label, runs in rows.items():
        times = [seconds for seconds, _, _ in runs]
        median = statistics.median(times)
        print(
            f"| {label} | {median:.1f} ({min(times):.1f}-{max(times):.1f}) | {median / peer:.2f} | {runs[0][1]:.1f} |"
        )
    ours, _, tight = (json.loads(runs[0][2]) for label, runs in rows.items() if label.startswith("bogielife"))
    print(f"\n{ours['model']['unknowns']:,} unknowns; {ours['solver']}; {ours['timing']}")
    print(f"Life against the refactored one: {ours['life']['km'] / tight['life']['km'] - 1:+.3%}")
    if "NGSolve, one solve" in rows:
        print(f"Largest displacement, mm: ours {displacement:.5f}, NGSolve {rows['NGSolve, one solve'][0][2].strip()}")


if __name__ == "__main__":
    main()
