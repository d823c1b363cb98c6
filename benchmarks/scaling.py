"""Time and memory of the frame's whole life against the number of unknowns.

python benchmarks/scaling.py [MESH_SIZE ...]
"""

import json
import sys
import tempfile
from pathlib import Path

from processes import BOGIELIFE, timed

from bogielife.common.shipped import shipped

SIZES = ("45", "21", "11.4", "9.2")


def main() -> None:
    print("| mesh.size, mm | Unknowns | Seconds | Peak GB | Foreseen GB |\n|--:|--:|--:|--:|--:|")
    for size in sys.argv[1:] or SIZES:
        settings = ["--set", f"mesh={{size={size}, refine=false}}"]
        with tempfile.TemporaryDirectory() as folder:
            command = [*BOGIELIFE, "run", shipped("runs") / "side_frame_benchmark.toml", *settings, "--json"]
            seconds, memory, printed = timed(command, Path(folder))
        result = json.loads(printed)
        unknowns, foreseen = result["model"]["unknowns"], result["solver"]["memory_gb"]
        print(f"| {size} | {unknowns:,} | {seconds:.0f} | {memory:.1f} | {foreseen:.1f} |", flush=True)


if __name__ == "__main__":
    main()
