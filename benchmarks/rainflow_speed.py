"""Time rainflow counting against pyLife's four-point counter: python benchmarks/rainflow_speed.py

pyLife is no dependency of bogielife. Install it, and pandas, to get its column.
"""

import time
from collections.abc import Callable
from importlib.util import find_spec

import numpy as np
from scipy.signal import lfilter

from bogielife.common.arrays import Floats
from bogielife.loads.rainflow import count_cycles

RUNS = 5


def ours(signal: Floats) -> float:
    return float(count_cycles(signal).count.sum())


def pylife(signal: Floats) -> float:
    from pylife.stress import rainflow

    detector = rainflow.FourPointDetector(recorder=rainflow.FullRecorder()).process(signal)
    return len(detector.recorder.values_from) + (len(detector.residuals) - 1) / 2


def best_time(counter: Callable[[Floats], float], signal: Floats) -> tuple[float, float]:
    """The least CPU time of several runs, after one that loads the code, and the cycles found."""
    counter(signal[:1000])
    times = []
    for _ in range(RUNS):
        start = time.process_time()
        cycles = counter(signal)
        times.append(time.process_time() - start)
    return min(times), cycles


def main() -> None:
    noise = np.random.default_rng(0).normal(size=10_000_000)
    signals = {"white noise": noise, "narrow band": lfilter([1.0], [1.0, -1.8, 0.95], noise)}
    counters = {"bogielife": ours} | ({"pyLife": pylife} if find_spec("pylife") else {})
    for name, signal in signals.items():
        for samples in (1_000_000, 10_000_000):
            for label, counter in counters.items():
                seconds, cycles = best_time(counter, signal[:samples])
                print(f"{name:12} {samples:>11,} samples  {label:10} {seconds:7.4f} s  {cycles:>12,.1f} cycles")


if __name__ == "__main__":
    main()
