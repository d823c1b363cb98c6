"""Time the two frame studies and 1,024 full runs of a small part: python benchmarks/study_speed.py [FOLDER]

The studies are written under FOLDER, which must be new; without one they are thrown away.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from bogielife.common.shipped import shipped

BAR = Path(__file__).resolve().parents[1] / "tests" / "data" / "bar.toml"
SMALL = """samples = 1024
[scatter]
"material.sn.limit" = { distribution = "normal", cv = 0.08 }
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(sys.argv[1]) if sys.argv[1:] else Path(scratch) / "out"
        folder.mkdir(parents=True)  # Finished runs would not be timed.
        small = Path(scratch) / "bar_scatter.toml"
        small.write_text(f"job = '{BAR}'\n{SMALL}", encoding="utf-8")
        for study in (small, shipped("runs") / "frame_design_study.toml", shipped("runs") / "frame_reliability.toml"):
            started = time.perf_counter()
            subprocess.run(
                [sys.executable, "-m", "bogielife", "study", study, "--out", folder / study.stem], check=True
            )
            print(f"{study.stem}: {time.perf_counter() - started:.0f} s\n", flush=True)


if __name__ == "__main__":
    main()
