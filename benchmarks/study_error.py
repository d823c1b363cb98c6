"""The frame's estimated lives against full runs: python benchmarks/study_error.py [SAMPLES [FOLDER]]

The study's own check runs decide when it stops, so this takes other samples: the first SAMPLES of the Sobol sequence,
by default 32, less those that were run in full anyway. FOLDER, by default out/frame_reliability, holds the study.
"""

import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np

from bogielife.common.shipped import shipped
from bogielife.study.api import run_study


def main() -> None:
    samples = int(sys.argv[1]) if sys.argv[1:] else 32
    folder = Path(sys.argv[2] if sys.argv[2:] else "out/frame_reliability")
    study = shipped("runs") / "frame_reliability.toml"
    estimated = run_study(study, folder)["runs"]
    with tempfile.TemporaryDirectory() as scratch:
        copy = shutil.copytree(folder, Path(scratch) / "full")
        full = run_study(study, copy, overrides={"samples": samples, "surrogate_error": 0, "sensitivity": "none"})[
            "runs"
        ]
    pairs = [(guess, run) for guess, run in zip(estimated, full, strict=False) if guess["status"] == "estimated"]
    assert all(guess["values"] == run["values"] for guess, run in pairs)
    for table in ("life", "initiation", "growth"):
        errors = np.array([guess[table]["km"] / run[table]["km"] - 1 for guess, run in pairs])
        spread, worst = np.sqrt((errors**2).mean()), errors[np.abs(errors).argmax()]
        print(f"{table}: {len(errors)} samples, root mean square {spread:.1%}, worst {worst:+.1%}")


if __name__ == "__main__":
    main()
