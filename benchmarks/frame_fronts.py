"""The side frame's crack by the 3D front and by the handbook, for several shapes. About two minutes for each.

python benchmarks/frame_fronts.py [RADIUS,WALL ...]
"""

import resource
import sys
import time
from pathlib import Path

from bogielife.common.progress import silent
from bogielife.job.reading import load_job
from bogielife.simulate import simulate
from bogielife.stages.stress import solve_part

JOB = Path(__file__).parents[1] / "runs" / "side_frame_front.toml"
SHAPES = ("35,18", "55,18", "75,18", "55,14", "55,22")


def row(radius: float, wall: float) -> str:
    shape = {"part.parameters.corner_radius": radius, "part.parameters.wall": wall}
    job, started, used = load_job(JOB, shape), time.perf_counter(), time.process_time()
    solved = solve_part(job, silent)
    result = simulate(job, solved=solved).result
    cost = f"{time.perf_counter() - started:.0f} | {time.process_time() - used:.0f}"
    handbook = simulate(load_job(JOB, {**shape, "crack.method": "handbook"}), solved=solved).result
    site = ", ".join(f"{value:.0f}" for value in result["growth"]["plane"]["origin"])
    ends = [(each["growth"]["end"], each["growth"]["steps"][-1]) for each in (result, handbook)]
    lives = " | ".join(f"{last['km']:,.0f} | {last['length']:.0f} | {end}" for end, last in ends)
    warnings = ", ".join(note["code"] for note in result["warnings"])
    return f"| {radius:g} | {wall:g} | {site} | {lives} | {cost} | {warnings} |"


if __name__ == "__main__":
    print("| Radius | Wall | Site | Front, km | mm | End | Handbook, km | mm | End | Seconds | CPU | Warnings |")
    for each in sys.argv[1:] or SHAPES:
        print(row(*map(float, each.split(","))), flush=True)
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20:.1f} GB")
