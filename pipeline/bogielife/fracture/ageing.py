"""How toughness and threshold fall with age and damage, by Yakushev's kinetic curve."""

from dataclasses import dataclass

import numpy as np

from bogielife.common.arrays import Floats
from bogielife.damage.collective import CollectiveTracker
from bogielife.fracture.problem import GrowthProblem
from bogielife.fracture.toughness import aged_toughness, fracture_toughness
from bogielife.inputs.fracture import Fracture

# The fall of the threshold is followed in this many equal drops.
_DROPS = 1000
# And that of the toughness in this many, where it only scales the rate.
_TOUGHNESS_DROPS = 100


@dataclass(frozen=True)
class LocalDamage:
    """Damage of the material at some points when growth starts, and what each cycle adds."""

    damage: Floats
    rate: Floats

    def towards(self, other: "LocalDamage", share: float) -> "LocalDamage":
        damage = self.damage + share * (other.damage - self.damage)
        return LocalDamage(damage, self.rate + share * (other.rate - self.rate))


class Ageing:
    """The material's state a number of `cycles` after growth starts."""

    def __init__(self, problem: GrowthProblem) -> None:
        self.problem = problem
        self._rates = np.full(len(problem.damage), np.nan)

    @property
    def fracture(self) -> Fracture:
        return self.problem.material.fracture

    def years(self, cycles: float) -> float:
        problem = self.problem
        return problem.crack.age + problem.service.years(self.problem.start_cycles + cycles)

    def local_damage(self, places: Floats) -> LocalDamage:
        """That of the elements nearest to `places`. Damage goes on as it would in the uncracked part."""
        if self.fracture.ageing in ("age", "none"):
            return LocalDamage(np.zeros(len(places)), np.zeros(len(places)))
        problem, elements = self.problem, self.problem.model.mesh.centre_tree.query(places)[1]
        new = np.unique(elements[np.isnan(self._rates[elements])])
        if len(new):
            stress = problem.solution.stress[:, new].mean(axis=2)
            self._rates[new] = CollectiveTracker(problem.loading, stress).first_rates
        return LocalDamage(problem.damage[elements], self._rates[elements])

    def toughness(self, local: LocalDamage, cycles: float) -> Floats:
        """Kfc, which the rate of growth feels all the year round."""
        return aged_toughness(self.fracture, self.years(cycles), local.damage + local.rate * cycles)

    def winter_toughness(self, local: LocalDamage, cycles: float, front_length: float) -> Floats:
        """The K that breaks the part on the coldest day."""
        damage, coldest = local.damage + local.rate * cycles, self.problem.service.coldest
        return fracture_toughness(self.fracture, self.years(cycles), coldest, front_length, damage=damage)

    def least_toughness(self, front_length: float) -> float:
        """The `winter_toughness` once ageing is over."""
        fracture, coldest = self.fracture, self.problem.service.coldest
        return float(fracture_toughness(fracture, fracture.ageing_years, coldest, front_length, damage=1.0))

    def threshold(self, local: LocalDamage, cycles: float) -> tuple[float, float]:
        """The threshold at R = 0, and the cycle count until which the rates hold. That is inf once ageing is over."""
        fracture = self.fracture
        ratio = fracture.aged_threshold_share
        worn = self.years(cycles) / fracture.ageing_years
        if worn < 1 - 1e-9 and fracture.ageing != "none":
            drops = _DROPS if ratio < 1 or fracture.law == "forman" else 1
            drops = max(drops, _TOUGHNESS_DROPS) if fracture.law == "bs7910" else drops
            drop = min(np.floor(worn**fracture.toughness_m * drops + 1e-6) + 1, drops) / drops
            years = (drop ** (1 / fracture.toughness_m) - worn) * fracture.ageing_years
            until = cycles + years / self.problem.service.years(1.0)
            return fracture.threshold * (1 - (1 - ratio) * drop), max(until, np.nextafter(cycles, np.inf))
        rising = (local.rate > 0) & (local.damage + local.rate * cycles < 1 - 1e-9)
        until = ((1 - local.damage[rising]) / local.rate[rising]).max() if rising.any() else np.inf
        return fracture.threshold * ratio, float(until)
