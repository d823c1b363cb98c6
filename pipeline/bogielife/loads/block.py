"""A block of load cycles that repeats until failure."""

from dataclasses import dataclass

import numpy as np

from bogielife.common.arrays import Floats


@dataclass(frozen=True)
class Block:
    """Levels in order: the two ends of each cycle as multiples of the loads, `high >= low`, and its count."""

    high: Floats
    low: Floats
    cycles: Floats

    @property
    def total(self) -> float:
        return float(self.cycles.sum())


def cycles_between(cycles: Floats, start: float, end: float) -> Floats:
    """How many cycles of each level fall between two cycle counts, when a block of `cycles` repeats from 0."""
    before = np.cumsum(cycles) - cycles
    (blocks_0, phase_0), (blocks_1, phase_1) = divmod(start, cycles.sum()), divmod(end, cycles.sum())
    within = np.clip(phase_1 - before, 0, cycles) - np.clip(phase_0 - before, 0, cycles)
    return (blocks_1 - blocks_0) * cycles + within


def time_to_accumulate(cycles: Floats, rates: Floats, start: float, amount: float) -> float:
    """The cycle count at which `amount` has built up since `start`, at `rates` per cycle of each level."""
    sums = np.concatenate([[0], np.cumsum(cycles * rates)])
    if sums[-1] <= 0:
        return np.inf
    ends = np.concatenate([[0], np.cumsum(cycles)])
    blocks, phase = divmod(start, ends[-1])
    more, rest = divmod(np.interp(phase, ends, sums) + amount, sums[-1])
    if rest == 0 and more > 0:
        more, rest = more - 1, sums[-1]
    level = max(int(np.searchsorted(sums, rest)) - 1, 0)
    inside = (rest - sums[level]) / rates[level] if rates[level] > 0 else 0.0
    return max(start, float((blocks + more) * ends[-1] + ends[level] + inside))
