"""The state of material points, and how their properties follow it (Yakushev's kinetic curves)."""

from dataclasses import dataclass
from typing import get_args

import numpy as np

from bogielife.common.arrays import Floats, Ints
from bogielife.damage.walk import advance_property
from bogielife.job.material import Criterion, Material
from bogielife.loads.block import cycles_between

CRITERIA: tuple[Criterion, ...] = get_args(Criterion)


@dataclass(frozen=True)
class State:
    """Per point, after `cycles`: Miner's sum D, and the strength (MPa) and failure strain lost."""

    cycles: float
    damage: Floats
    strength_lost: Floats
    strain_lost: Floats

    @classmethod
    def new(cls, points: int) -> "State":
        return cls(0.0, np.zeros(points), np.zeros(points), np.zeros(points))


@dataclass(frozen=True)
class Exposure:
    """What points feel: peak stress in MPa and damage per cycle, both (point, level), and each level's cycles."""

    peaks: Floats
    rates: Floats
    cycles: Floats

    def damage(self, since: float, until: float) -> Floats:
        """What each point adds to Miner's sum between two cycle counts."""
        return self.rates @ cycles_between(self.cycles, since, until)

    @property
    def mean_rates(self) -> Floats:
        """Damage per cycle over a whole block."""
        return self.rates @ (self.cycles / self.cycles.sum())


def stiffness_share(material: Material, damage: Floats) -> Floats:
    """E/E0 and ν/ν0."""
    return 1 - (1 - material.degradation.kappa) * np.minimum(damage, 1) ** material.degradation.beta


def properties(material: Material, state: State) -> dict[str, Floats]:
    """Each point's damage, E (MPa), ν, strength (MPa), failure strain and Kfc (MPa√m)."""
    share, fracture = stiffness_share(material, state.damage), material.fracture
    toughness_lost = (1 - fracture.toughness_ratio) * np.minimum(state.damage, 1) ** fracture.toughness_m
    return {
        "damage": state.damage,
        "young": material.young * share,
        "poisson": material.poisson * share,
        "strength": (material.ultimate_strength or 0) - state.strength_lost,
        "failure_strain": material.degradation.failure_strain - state.strain_lost,
        "toughness": fracture.toughness * (1 - toughness_lost),
    }


def advance(
    material: Material, state: State, exposure: Exposure, until: float, points: Ints | None = None
) -> tuple[State, Floats]:
    """The state at `until`, and the cycle count (criterion, point) at which each criterion was met, or infinity.

    Only `points` lose strength and strain, if they are given.
    """
    everything = np.arange(len(state.damage))
    points = everything if points is None else points
    degradation = material.degradation
    failures = np.full((len(CRITERIA), len(everything)), np.inf)
    strain_per_stress = 1 / (degradation.apparent_modulus or material.young)
    curves = (
        (state.strength_lost, material.ultimate_strength, 1.0, degradation.m),
        (state.strain_lost, degradation.failure_strain, strain_per_stress, degradation.strain_m),
    )
    losses = []
    for row, (lost, start, per_stress, table) in enumerate(curves):
        losses.append(lost.copy())
        losses[row][points], failures[row, points] = advance_property(
            lost, points, exposure.peaks, exposure.rates, exposure.cycles, start, per_stress, np.array(table),
            state.cycles, until,
        )  # fmt: skip
    damage = state.damage + exposure.damage(state.cycles, until)
    spent = np.flatnonzero(damage >= 1 - 1e-9)
    failures[2:, spent] = miner_failures(state, exposure, until, spent)
    # Stress beyond the ultimate strength breaks a point whatever the criterion.
    weakened = np.flatnonzero(np.isfinite(failures[0]))
    overloaded = weakened[exposure.peaks[weakened].max(axis=1) >= (material.ultimate_strength or np.inf)]
    failures[:, overloaded] = np.minimum(failures[:, overloaded], failures[0, overloaded])
    return State(until, damage, *losses), failures


def miner_failures(state: State, exposure: Exposure, until: float, points: Ints) -> Floats:
    """When D reaches 1 at `points`: the kinetic curve with a room of 1 and an exponent of 1."""
    arguments = (exposure.peaks, exposure.rates, exposure.cycles, 1.0, 0.0, np.ones((1, 2)), state.cycles, until)
    return advance_property(state.damage, points, *arguments)[1]


def governing(material: Material, failures: Floats) -> Floats:
    """When each point fails by the job's criterion."""
    criterion = material.degradation.criterion
    return failures.min(axis=0) if criterion == "first" else failures[CRITERIA.index(criterion)]


def criterion_met(material: Material, failures: Floats) -> Criterion:
    """The criterion by which one point, with `failures` per criterion, failed."""
    criterion = material.degradation.criterion
    return CRITERIA[int(np.argmin(failures))] if criterion == "first" else criterion


def miner_life(exposure: Exposure) -> tuple[float | None, int]:
    """The cycles until Miner's sum first reaches 1 anywhere, or None if it never does, and that point."""
    rates, block = exposure.mean_rates, exposure.cycles.sum()
    if not rates.max() > 1e-30:
        return None, 0
    until = 1 / rates.max() + 2 * block
    points = np.flatnonzero(rates * (until + block) >= 1 - 1e-9)
    lives = miner_failures(State.new(len(rates)), exposure, until * (1 + 1e-9), points)
    return float(lives.min()), int(points[lives.argmin()])
