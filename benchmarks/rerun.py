"""The frame's first run after installing, an ordinary run, and reruns from the cache."""

import operator
import os
import statistics
import tempfile
from pathlib import Path

from processes import BOGIELIFE, timed

from bogielife.common.shipped import shipped

RUN = [*BOGIELIFE, "run", shipped("runs") / "side_frame.toml", "--force"]
ROUNDS = 12
# Each round starts with an empty cache, so no rerun repeats another.
CHANGES = {
    "A heavier wagon": ("load.0.force.1", (-220000, -230000, -240000)),
    "Another spectrum": ("spectrum.steps.29.cycles", (5, 6, 7)),
    "Another steel": ("material.sn.limit", (72, 74, 80)),
    "A steel so weak that a second crack must be grown": ("material.sn.limit", (70,)),
}


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["NUMBA_CACHE_DIR"] = str(folder / "kernels")
        rows = {"The first after installing": [timed(RUN, folder)[0]], "With an empty cache": []}
        for turn in range(ROUNDS):
            rows["With an empty cache"].append(timed(RUN, folder)[0])
            for label, (key, values) in CHANGES.items():
                seconds = timed([*RUN, "--set", f"{key}={values[turn % len(values)]}"], folder, rerun=True)[0]
                rows.setdefault(label, []).append(seconds)
    print("| Run | Seconds, median (range) | Share |\n|---|--:|--:|")
    for label, times in rows.items():
        # Each run is set against the one of its own round, since a shared machine's speed drifts.
        share = statistics.median(map(operator.truediv, times, rows["With an empty cache"]))
        print(f"| {label} | {statistics.median(times):.1f} ({min(times):.1f}-{max(times):.1f}) | {share:.3f} |")


if __name__ == "__main__":
    main()
