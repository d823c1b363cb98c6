"""The degradation loop, from new material to the first failed element."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from bogielife.common.arrays import Floats
from bogielife.common.errors import ComputationError, InputError
from bogielife.damage.feedback import Feedback
from bogielife.damage.kinetics import DamageState, LoadCollective, criterion_met
from bogielife.damage.materials import PartKinetics
from bogielife.inputs.material import Criterion
from bogielife.inputs.solver import Solver
from bogielife.loads.block import time_to_accumulate

_MOST_UPDATES = 5000
_WATCHED = 200

# Called with each accepted state while the feedback holds the solution for it.
Observer = Callable[[DamageState], None]


@dataclass(frozen=True)
class FirstFailure:
    """The state when `element` failed. `step_error` is the most damage by which one step's two estimates differed."""

    state: DamageState
    element: int
    criterion: Criterion
    step_error: float


def initiate(feedback: Feedback, settings: Solver, observe: Observer, start: DamageState | None = None) -> FirstFailure:
    """Degrade until an element fails. Some element must be taking damage. `start` is an earlier observed state."""
    state, worst = start or DamageState.new(len(feedback.live)), 0.0
    for _ in range(_MOST_UPDATES):
        collective = feedback.collective(state.damage)
        observe(state)
        if settings.blocks_per_update is None:
            after, failures, error = _midpoint_step(feedback, state, collective, settings.step)
        else:
            until = state.cycles + settings.blocks_per_update * collective.cycles.sum()
            _check_update_count(collective, state, until)
            after, failures = feedback.kinetics.advance(state, collective, until)
            error = float((np.minimum(after.damage, 1) - np.minimum(state.damage, 1)).max())
        worst = max(worst, error)
        times = feedback.kinetics.governing(failures)
        if np.isfinite(times.min()):
            element = int(np.argmax(np.where(times == times.min(), feedback.tracker.extreme, -1)))
            final, _ = feedback.kinetics.advance(state, feedback.tracker.current, float(times.min()))
            if final.cycles > state.cycles:
                feedback.collective(final.damage)
                observe(final)
            return FirstFailure(
                final, element, criterion_met(feedback.materials.at(element), failures[:, element]), worst
            )
        state = after
    raise ComputationError(f"no element failed in {_MOST_UPDATES} stress updates. Raise solver.step.")


def step_end(cycles: Floats, fastest: Floats, since: float, damage: float) -> float:
    """The cycle count by which each level's `fastest` rate has done `damage`; a block's end, if that is near."""
    block, until = cycles.sum(), time_to_accumulate(cycles, fastest, since, damage)
    return float(until // block * block if 50 * block < until - since < np.inf else until)


def _midpoint_step(
    feedback: Feedback, state: DamageState, start: LoadCollective, step: float
) -> tuple[DamageState, Floats, float]:
    """One step at the rates of its middle. It is halved while they differ too much from those at its start.

    The strength and strain criteria compare with the present stress, so the step that fails must be short.
    """
    kinetics, last_step = feedback.kinetics, step / 5
    # The tracker works in place, and a rejected step needs the rates at the start again.
    start = replace(start, rates=start.rates.copy())
    end_after = partial(step_end, start.cycles, start.fastest_rates, state.cycles)
    left = _damage_to_failure(kinetics, state, start, end_after(2 * step))
    size = min(step, max(0.9 * left, min(1.3 * left + 1e-3 * step, last_step)))
    while True:
        until = end_after(size)
        halfway = min(end_after(size / 2), until)
        middle = feedback.collective(state.damage + start.damage(state.cycles, halfway))
        error = float(np.abs(middle.damage(state.cycles, until) - start.damage(state.cycles, until)).max())
        if error <= 2 * step**2 or size < 1e-3 * step:
            after, failures = kinetics.advance(state, middle, until)
            if size <= last_step or error < 1e-3 * step or np.isinf(kinetics.governing(failures).min()):
                return after, failures, error
        size /= 2


def _damage_to_failure(kinetics: PartKinetics, state: DamageState, collective: LoadCollective, until: float) -> float:
    """How much damage the fastest element takes before the first failure at these rates; infinity beyond `until`."""
    watched = np.argsort(state.damage + collective.damage(state.cycles, until))[-_WATCHED:]
    failure = kinetics.governing(kinetics.advance(state, collective, until, watched)[1]).min()
    return float(collective.damage(state.cycles, failure).max()) if np.isfinite(failure) else np.inf


def _check_update_count(collective: LoadCollective, state: DamageState, until: float) -> None:
    updates = 1 / collective.mean_rates.max() / (until - state.cycles)
    if state.cycles == 0 and updates > _MOST_UPDATES / 4:
        raise InputError(
            f"solver.blocks_per_update: the life needs about {updates:,.0f} stress updates at this setting. "
            f"Raise it at least {np.ceil(4 * updates / _MOST_UPDATES):.0f} times, or remove it for adaptive steps."
        )
