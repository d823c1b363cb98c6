"""Carrying a crack front through the block and the years, at the K that a method gives."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from bogielife.common.arrays import Floats
from bogielife.fracture.ageing import Ageing, LocalDamage
from bogielife.fracture.failure import AssessmentLine
from bogielife.fracture.laws import Tips, build_law, plain_k, threshold_share, walk
from bogielife.fracture.model import CrackFront
from bogielife.fracture.outcome import FAILURES, End, Failure

# Shares of a step at which K is renewed. The first sliver makes a crack below the threshold wait where it is.
_SHARES = np.concatenate([[0, 1e-7], np.linspace(0, 1, 9)[1:]])
_BISECTIONS = 40


@dataclass(frozen=True)
class Elapsed:
    """Cycles since growth started, and the plastic zone that earlier loads left ahead of each point, mm."""

    cycles: float = 0.0
    zones: Floats = field(default_factory=lambda: np.zeros(1))


@dataclass(frozen=True)
class Increment:
    """How a step went: when it ended, each point's growth in mm, the share that was made, and why if not all."""

    elapsed: Elapsed
    grown: Floats
    share: float
    end: End | None


class Propagation:
    """`plan` gives each point's advance, and once K is known on the advanced front, `travel` gives the time.

    Growth follows the block in order. Failure is tested at every instant with the highest load and the lowest
    temperature, wherever in the block and the year those fall.
    """

    def __init__(self, ageing: Ageing, upper: bool = False) -> None:
        """By the law's mean line, or by its `upper` one."""
        problem = ageing.problem
        self.problem, self.ageing, self.line = problem, ageing, AssessmentLine.of(problem.material)
        self.law = build_law(problem.material, problem.model.plane == "stress", upper)

    def threshold_share(self, front: CrackFront) -> float:
        """The largest range of K over its threshold, once that has aged."""
        fracture = self.problem.material.fracture
        aged = fracture.threshold * fracture.aged_threshold_share
        return float(threshold_share(self.law, self._tips(front, np.zeros(0), aged)[0]))

    def toughness(self, front: CrackFront, now: Elapsed) -> Floats:
        """The K that breaks the part at each point, MPa√m."""
        return self.ageing.winter_toughness(self.ageing.local_damage(front.places), now.cycles, front.length)

    def extreme_k(self, front: CrackFront) -> Floats:
        """The K that each point must bear, MPa√m: the highest in service, or that of the rare load."""
        return self.problem.loads.extreme_peak(front.k, front.k_steady)

    def failure(self, front: CrackFront, now: Elapsed) -> Failure | None:
        """Whether the part fails at once with this front."""
        return self._failure(front, self.ageing.local_damage(front.places), now.cycles)

    def plan(self, front: CrackFront, now: Elapsed, distance: float) -> Increment:
        """Each point's growth at today's K while the fastest grows `distance` mm.

        It has an `end`, which is final, only if the crack fails or arrests without moving.
        """
        damage = self.ageing.local_damage(front.places)
        made = self._cross((front, front), (damage, damage), now, _SHARES[:2], distance)
        if made.end:
            return made
        grown, zones, cycles = made.grown.copy(), made.elapsed.zones.copy(), made.elapsed.cycles
        while grown.max() < distance * (1 - 1e-9) and cycles < np.inf:
            cycles = self._walk(front, damage, grown, zones, cycles, (distance, np.inf))
        return Increment(now, grown * distance / grown.max(), 1.0, None)

    def travel(self, before: CrackFront, after: CrackFront, now: Elapsed, distance: float) -> Increment:
        """Grow from `before` to `after`, whose points match and whose fastest is `distance` mm further on.

        K is linear between them. `grown` is better than the plan's, and may serve to correct the front's shape.
        """
        damages = self.ageing.local_damage(before.places), self.ageing.local_damage(after.places)
        return self._cross((before, after), damages, now, _SHARES, distance)

    def shape(self, front: CrackFront, distance: float) -> Floats:
        """Each point's growth by the Paris exponent alone, to follow K past the end of the life; zero if closed."""
        opening = np.maximum(front.k_max, 0)
        return distance * (opening / (opening.max() or 1)) ** self.problem.material.fracture.paris_m

    def _cross(
        self,
        fronts: tuple[CrackFront, CrackFront],
        damages: tuple[LocalDamage, LocalDamage],
        start: Elapsed,
        shares: Floats,
        distance: float,
    ) -> Increment:
        def at(share: float) -> tuple[CrackFront, LocalDamage]:
            return fronts[0].towards(fronts[1], share), damages[0].towards(damages[1], share)

        def failure(share: float, cycles: float) -> Failure | None:
            return self._failure(*at(share), cycles) if may_fail else None

        def move(made: Increment, middle: float, goal: float, until: float) -> Increment:
            """At the K of the share `middle`, to the share `goal` or the cycle count `until`."""
            grown, zones = made.grown.copy(), made.elapsed.zones.copy()
            cycles = self._walk(*at(middle), grown, zones, made.elapsed.cycles, (goal * distance, until))
            share = float(grown.max() / distance)
            if cycles == np.inf:
                return Increment(made.elapsed, grown, share, "arrest")
            return Increment(Elapsed(cycles, zones), grown, share, failure(share, cycles))

        may_fail = self._may_fail(fronts)
        points = len(fronts[0].places)
        now = Increment(Elapsed(start.cycles, _resample(start.zones, points)), np.zeros(points), 0, None)
        if end := failure(0, start.cycles):
            return Increment(now.elapsed, now.grown, 0.0, end)
        for low, goal in pairwise(shares):
            while now.share < goal * (1 - 1e-9):
                then = move(now, (low + goal) / 2, goal, np.inf)
                if then.end in FAILURES:
                    early = now.elapsed.cycles
                    for _ in range(_BISECTIONS):
                        middle = (early + then.elapsed.cycles) / 2
                        trial = move(now, (low + then.share) / 2, goal, middle)
                        early, then = (early, trial) if trial.end else (middle, then)
                if then.end:
                    return then
                now = then
        return Increment(now.elapsed, now.grown, 1.0, None)

    def _walk(
        self,
        front: CrackFront,
        damage: LocalDamage,
        grown: Floats,
        zones: Floats,
        cycles: float,
        limits: tuple[float, float],
    ) -> float:
        """Grow in place towards a distance and a cycle count, but not past the next change of the material."""
        threshold, until = self.ageing.threshold(damage, cycles)
        tips, durations = self._tips(front, self.ageing.toughness(damage, cycles), threshold)
        until = min(until, limits[1])
        start = float(self.problem.start_cycles + cycles)
        taken = walk(self.law, durations, tips, grown, zones, start, (float(limits[0]), float(until - cycles)))
        return until if taken >= until - cycles else cycles + taken

    def _tips(self, front: CrackFront, toughness: Floats, threshold: float) -> tuple[Tips, Floats]:
        """With the duration of each level.

        The law and its threshold are read at the mean K of each point's stretch of the front. The rate is scaled back
        by Paris's exponent, so the point's own K keeps its margin, but a steeper law does not multiply that.
        """
        material, mean = self.problem.material, front.mean_share
        block, plain = self.problem.loads.cycles(front.k, front.k_steady), plain_k(material, front.size)
        weight = block.weight / mean**material.fracture.paris_m
        return Tips(mean * block.peak, mean * block.valley, weight, toughness, float(threshold), plain), block.durations

    def _may_fail(self, fronts: tuple[CrackFront, CrackFront]) -> bool:
        """False if even wholly aged steel bears the worse of both fronts, and so every front between them."""
        k = max(float(self.extreme_k(front).max()) for front in fronts)
        toughness = self.ageing.least_toughness(max(front.length for front in fronts))
        return self.line.failure(k / toughness, max(front.net_stress for front in fronts)) is not None

    def _failure(self, front: CrackFront, damage: LocalDamage, cycles: float) -> Failure | None:
        kr = float((self.extreme_k(front) / self.ageing.winter_toughness(damage, cycles, front.length)).max())
        return self.line.failure(kr, front.net_stress)


def _resample(values: Floats, count: int) -> Floats:
    """A remeshed front has other points, in the same order."""
    return np.interp(np.linspace(0, 1, count), np.linspace(0, 1, len(values)), values)
