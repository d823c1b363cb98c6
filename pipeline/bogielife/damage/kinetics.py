"""The state of material points, and how their properties follow it (Yakushev's kinetic curves)."""

from dataclasses import dataclass
from typing import get_args

import numpy as np
from numba import njit

from bogielife.common.arrays import Bools, Floats, Ints
from bogielife.common.threads import in_shares
from bogielife.curves.levels import NO_DAMAGE
from bogielife.damage.walk import advance_property
from bogielife.inputs.fracture import Fracture
from bogielife.inputs.material import Criterion, Material
from bogielife.loads.block import cycles_between

# A point with less than this share of the worst damage may be advanced by a shortcut.
_QUIET = 0.5
CRITERIA: tuple[Criterion, ...] = get_args(Criterion)


@dataclass(frozen=True)
class DamageState:
    """Per point, after `cycles`: Miner's sum D, and the strength (MPa) and failure strain lost."""

    cycles: float
    damage: Floats
    strength_lost: Floats
    strain_lost: Floats

    @classmethod
    def new(cls, points: int) -> "DamageState":
        return cls(0.0, np.zeros(points), np.zeros(points), np.zeros(points))

    def of_points(self, points: Ints) -> "DamageState":
        return DamageState(self.cycles, self.damage[points], self.strength_lost[points], self.strain_lost[points])


@dataclass(frozen=True)
class LoadCollective:
    """What points feel: peak stress in MPa and damage per cycle, both (point, level), and each level's cycles."""

    peaks: Floats
    rates: Floats
    cycles: Floats

    def damage(self, since: float, until: float) -> Floats:
        """What each point adds to Miner's sum between two cycle counts."""
        return self.rates @ cycles_between(self.cycles, since, until)

    @property
    def highest_peaks(self) -> Floats:
        # NumPy finds the place of a short row's maximum several times faster than its value.
        return self.peaks[np.arange(len(self.peaks)), self.peaks.argmax(axis=1)]

    @property
    def fastest_rates(self) -> Floats:
        """Each level's highest damage per cycle at any point."""
        return _column_maxima(self.rates)

    @property
    def mean_rates(self) -> Floats:
        """Damage per cycle over a whole block."""
        return self.rates @ (self.cycles / self.cycles.sum())


@njit(cache=True, nogil=True)
def _column_maxima(values: Floats) -> Floats:
    """NumPy takes several times as long over many short rows."""
    highest = values[0].copy()
    for row in range(len(values)):
        for column in range(len(highest)):
            highest[column] = max(highest[column], values[row, column])
    return highest


def stiffness_share(material: Material, damage: Floats) -> Floats:
    """E/E0 and ν/ν0."""
    return 1 - (1 - material.degradation.kappa) * np.minimum(damage, 1) ** material.degradation.beta


def toughness_left(fracture: Fracture, worn: Floats) -> Floats:
    """Kfc = K0 (1 - (1 - d) D^mK) in MPa√m, after the share `worn` of the life."""
    return fracture.toughness * (1 - (1 - fracture.toughness_ratio) * np.clip(worn, 0, 1) ** fracture.toughness_m)


def properties(material: Material, state: DamageState) -> dict[str, Floats]:
    """Each point's damage, E (MPa), ν, strength (MPa), failure strain and Kfc (MPa√m)."""
    share = stiffness_share(material, state.damage)
    return {
        "damage": state.damage,
        "young": material.young * share,
        "poisson": material.poisson * share,
        "strength": (material.breaking_strength or 0) - state.strength_lost,
        "failure_strain": material.degradation.failure_strain - state.strain_lost,
        "toughness": toughness_left(material.fracture, state.damage),
    }


def advance(
    material: Material, state: DamageState, collective: LoadCollective, until: float, points: Ints | None = None
) -> tuple[DamageState, Floats]:
    """The state at `until`, and the cycle count (criterion, point) at which each criterion was met, or infinity.

    Only `points` lose strength and strain, if they are given.
    """
    added = collective.damage(state.cycles, until)
    damage, count = state.damage + added, len(added)
    lost, failures = np.array([state.strength_lost, state.strain_lost]), np.full((len(CRITERIA), count), np.inf)
    quiet = damage < _QUIET * min(damage.max(), 1)
    points = np.arange(count) if points is None else points
    lost[:, points], failures[:2, points] = _weaken(material, lost, collective, points, quiet, state.cycles, until)
    spent = np.flatnonzero(damage >= 1 - 1e-9)
    failures[2:, spent] = miner_failures(state, collective, until, spent)
    # Stress beyond the ultimate strength breaks a point whatever the criterion.
    weakened = np.flatnonzero(np.isfinite(failures[0]))
    overloaded = weakened[collective.peaks[weakened].max(axis=1) >= (material.breaking_strength or np.inf)]
    failures[:, overloaded] = np.minimum(failures[:, overloaded], failures[0, overloaded])
    return DamageState(until, damage, *lost), failures


def _weaken(
    material: Material, lost: Floats, collective: LoadCollective, points: Ints, quiet: Bools, since: float, until: float
) -> tuple[Floats, Floats]:
    """The strength and strain that `points` have lost at `until`, and when each criterion was met, both (2, point)."""
    degradation = material.degradation
    curves = (
        (material.breaking_strength, 1.0, np.array(degradation.m)),
        (
            degradation.failure_strain,
            1 / (degradation.apparent_modulus or material.young),
            np.array(degradation.strain_m),
        ),
    )
    levels = (collective.peaks, collective.rates, collective.cycles)
    counts = cycles_between(collective.cycles, since, until)

    def walk(part: slice) -> Floats:
        return np.array(
            [
                advance_property(row, points[part], *levels, *curve, since, until, counts, quiet)
                for row, curve in zip(lost, curves, strict=True)
            ]
        )

    walked = np.concatenate(in_shares(walk, len(points)), axis=2)
    return walked[:, 0], walked[:, 1]


def miner_failures(state: DamageState, collective: LoadCollective, until: float, points: Ints) -> Floats:
    """When D reaches 1 at `points`: the kinetic curve with a room of 1 and an exponent of 1."""
    arguments = (collective.peaks, collective.rates, collective.cycles, 1.0, 0.0, np.ones((1, 2)), state.cycles, until)
    none_quiet = np.zeros(len(state.damage), bool)
    return advance_property(state.damage, points, *arguments, collective.cycles, none_quiet)[1]


def governing(material: Material, failures: Floats) -> Floats:
    """When each point fails by the job's criterion."""
    criterion = material.degradation.criterion
    return failures.min(axis=0) if criterion == "first" else failures[CRITERIA.index(criterion)]


def criterion_met(material: Material, failures: Floats) -> Criterion:
    """The criterion by which one point, with `failures` per criterion, failed."""
    criterion = material.degradation.criterion
    return CRITERIA[int(np.argmin(failures))] if criterion == "first" else criterion


def miner_life(collective: LoadCollective) -> tuple[float | None, int]:
    """The cycles until Miner's sum first reaches 1 anywhere, or None if it never does, and that point."""
    rates, block = collective.mean_rates, collective.cycles.sum()
    if not rates.max() > NO_DAMAGE:
        return None, 0
    until = 1 / rates.max() + 2 * block
    points = np.flatnonzero(rates * (until + block) >= 1 - 1e-9)
    lives = miner_failures(DamageState.new(len(rates)), collective, until * (1 + 1e-9), points)
    return float(lives.min()), int(points[lives.argmin()])
