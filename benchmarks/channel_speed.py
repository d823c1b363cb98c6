"""Time the side frame's life under three channels of 100,000 samples: python benchmarks/channel_speed.py"""

import tempfile
import time
from pathlib import Path

import numpy as np
from scipy.signal import lfilter

from bogielife.api import run
from bogielife.common.arrays import Floats
from bogielife.common.shipped import shipped

SAMPLES, RATE, SPEED = 100_000, 50.0, 20.0  # Hz and m/s.


def made_up_record(samples: int) -> Floats:
    """Columns of time, s, and of vertical, lateral and longitudinal force, kN: resonances driven by noise."""
    noise = np.random.default_rng(0).normal(size=(3, samples))
    columns = [np.arange(samples) / RATE]
    for drive, hertz, mean, spread in zip(noise, (2.0, 1.1, 4.0), (210, 0, 0), (40, 6, 5), strict=True):
        motion = lfilter([1.0], [1.0, -1.9 * np.cos(2 * np.pi * hertz / RATE), 0.9025], drive)
        columns.append(mean + spread * motion / motion.std())
    return np.column_stack(columns)


def write_record(path: Path, samples: int, title: str = "") -> None:
    header = title + "time [s],vertical [kN],lateral [kN],longitudinal [kN]"
    np.savetxt(path, made_up_record(samples), "%.2f", ",", header=header, comments="")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        record = Path(folder) / "record.csv"
        write_record(record, SAMPLES)
        overrides = {"spectrum.file": str(record), "spectrum.km": SAMPLES / RATE * SPEED / 1000}
        wall, cpu = time.perf_counter(), time.process_time()
        result = run(shipped("runs") / "frame_measured.toml", overrides=overrides)
    print(f"{time.perf_counter() - wall:.0f} s ({time.process_time() - cpu:.0f} s of CPU)")
    print(f"initiation at {result['initiation']['km']:,.0f} km; life ends by {result['life']['end']}")


if __name__ == "__main__":
    main()
