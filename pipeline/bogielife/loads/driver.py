"""From stress tensors under unit loads to the cycles that each material point feels."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from bogielife.common.arrays import Floats, Ints
from bogielife.common.notes import Note
from bogielife.curves.choice import fatigue_curve
from bogielife.curves.levels import NO_DAMAGE, FatigueCurve, Levels
from bogielife.curves.memory import LoopMemory, loop_shifts
from bogielife.fem.stress import principal_range, signed_von_mises
from bogielife.inputs.material import Material
from bogielife.loads.block import Block
from bogielife.loads.mixture import BlockLoads, Loads
from bogielife.loads.shear import shear_factor


class Driver(Protocol):
    """A loading bound to a set of material points."""

    def levels(self, stress: Floats, points: Ints) -> Levels:
        """The cycles at some of the `points`, whose stress per channel is now `stress` (channel, point, 6)."""


class Loading(Protocol):
    """The service loading, whatever its source."""

    @property
    def cycles(self) -> Floats:
        """The length of each level of the block in service cycles, which convert to km."""

    @property
    def notes(self) -> tuple[Note, ...]: ...

    @property
    def material(self) -> Material: ...

    @property
    def states(self) -> Floats:
        """Every state of the loads, (state, channel). A single column drives all loads together."""

    def for_material(self, material: Material) -> "Loading":
        """The same loads, as another steel or curve feels them."""

    def bind(self, stress: Floats) -> Driver:
        """The driver of points whose stress in the undamaged part is `stress` (channel, point, 6)."""

    def at(self, stress: Floats) -> tuple[Floats, Block]:
        """A mix of the channels, and a block of multiples of it, that stand for the loading at `stress` (channel, 6).

        The block spans as many service cycles as `cycles`.
        """


@dataclass(frozen=True)
class ProportionalLoading:
    """All loads rise and fall together by one block. `loads` has the same cycles, and may know their order."""

    block: Block
    material: Material
    notes: tuple[Note, ...] = ()
    loads: Loads | None = None

    @property
    def cycles(self) -> Floats:
        return self.block.cycles

    @property
    def states(self) -> Floats:
        return BlockLoads(self.block).samples

    def for_material(self, material: Material) -> "ProportionalLoading":
        return replace(self, material=material)

    def bind(self, stress: Floats) -> Driver:
        return self

    def at(self, stress: Floats) -> tuple[Floats, Block]:
        return np.ones(len(stress)), self.block

    def levels(self, stress: Floats, points: Ints) -> Levels:
        """Both ends of a cycle are projected on one principal direction: the one that it damages more."""
        tensor, measure = stress.sum(axis=0), self.material.degradation.measure
        if measure == "von_mises":
            return self._scaled(signed_von_mises(tensor))
        first, third = principal_range(tensor).T
        if measure == "principal":
            return self._worse(self._scaled(first), self._scaled(third))
        return self._worse(self._scaled(first, third), self._scaled(third, first))

    def _scaled(self, unit: Floats, opposite: Floats | None = None) -> Levels:
        high, low = self.block.high, self.block.low
        swing = np.abs(unit) * (1 if opposite is None else shear_factor(unit, opposite))
        mean, amplitude = np.outer(unit, (high + low) / 2), np.outer(swing, np.abs(high - low) / 2)
        peak, valley = mean + amplitude, mean - amplitude
        memory = None if self._shifts is None else LoopMemory(self._shifts, (unit < 0).astype(np.int64))
        return Levels(peak, valley, memory=memory)

    def _worse(self, first: Levels, third: Levels) -> Levels:
        """Level by level; but loops that yield shape one another, so they stay on one plane."""
        if self._shifts is not None:
            return worst_levels(fatigue_curve(self.material), [first, third], self.cycles)[1]
        on_first, on_third = (self.material.sn.utilisation(each.peak, each.valley) for each in (first, third))
        governs = np.where(on_first == on_third, first.peak >= third.peak, on_first > on_third)
        return Levels(np.where(governs, first.peak, third.peak), np.where(governs, first.valley, third.valley))

    @cached_property
    def _shifts(self) -> Floats | None:
        """Those of a stress that follows the loads, and of one that opposes them."""
        cyclic, block = fatigue_curve(self.material).cyclic, self.block
        if cyclic is None:
            return None
        ends = self.loads.cycles(np.ones(1)).ends if self.loads else None
        in_order = self.loads is not None and ends is not None and len(ends) == len(block.cycles)
        path = self.loads.samples[:, 0] if self.loads and in_order else self.states[:, 0]
        ends = ends if in_order else None
        following = loop_shifts(cyclic, path, block.high, block.low, ends)
        opposing = loop_shifts(cyclic, -path, -block.low, -block.high, ends)
        return np.array([following, opposing])


def worst_levels(curve: FatigueCurve, candidates: list[Levels], cycles: Floats) -> tuple[Ints, Levels]:
    """For each point, the number of the candidate that does most damage in a block of `cycles`, and its levels.

    Where none does any, it is the one that gets furthest from zero.
    """
    if len(candidates) == 1:
        return np.zeros(len(candidates[0].peak), np.int64), candidates[0]
    damage = np.array([(each.weight * curve.rate(each).damage) @ cycles for each in candidates])
    reach = np.array([np.maximum(each.peak, -each.valley).max(axis=1) for each in candidates])
    worst = np.where(damage.max(axis=0) > NO_DAMAGE * cycles.sum(), damage.argmax(axis=0), reach.argmax(axis=0))
    points = np.arange(len(worst))

    def pick(values: list[Floats] | list[Ints]) -> np.ndarray:
        return np.array(values)[worst, points]

    weight = pick([each.weights for each in candidates])
    memory = candidates[0].memory
    if memory is not None:
        memory = replace(memory, follows=pick([each.memory.follows for each in candidates if each.memory]))
    peak, valley = pick([each.peak for each in candidates]), pick([each.valley for each in candidates])
    return worst, Levels(peak, valley, weight, memory)
