"""Time the report of a finished run, and weigh it: python benchmarks/report_speed.py out/side_frame"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path


def main(run: str) -> None:
    with tempfile.TemporaryDirectory() as out:
        started = time.perf_counter()
        subprocess.run([sys.executable, "-m", "bogielife", "report", run, "--out", out], check=True)
        seconds, size = time.perf_counter() - started, (Path(out) / "report.html").stat().st_size
    print(f"{seconds:.1f} s; report.html is {size / 1e6:.1f} MB")


if __name__ == "__main__":
    main(sys.argv[1])
