"""How far each point of the fronts moves in one step."""

from collections.abc import Sequence

import numpy as np

from bogielife.common.arrays import Floats
from bogielife.fracture.front3d.region import Crack, Front

# A through crack's step is a share of its length, but of no more than this many times the wall.
_WALLS = 3.0
_LEAST_SUBSTEPS = 8
# In radians per scale of the front. K has no shorter waves, and following them would only add substeps.
_SHORTEST_WAVE = 30.0


def reach(crack: Crack, step: float) -> float:
    """The advance of the fastest point, mm, for a `step` that is a share of the crack's size."""
    return step * min(crack.size, _WALLS * max(front.scale for front in crack.fronts))


def advances(fronts: Sequence[Front], rates: Sequence[Floats], exponent: float, distance: float) -> list[Floats]:
    """The advance of each point, mm, while the fastest goes `distance` at `rates` that vary as K^`exponent`.

    Held for a whole step, the rates would make any ripple of a front swing ever wider. They are therefore renewed
    within the step by Rice's (1985) result that a ripple δ of wave number κ changes K by -κ δ/2 of itself.
    """
    shielding = [exponent / 2 * _wave_numbers(front) for front in fronts]
    longest = 1 / max(_LEAST_SUBSTEPS / distance, *(np.abs(each).sum(axis=1).max() for each in shielding))
    moved = [np.zeros(len(front.points)) for front in fronts]
    while (left := distance - max(each.max() for each in moved)) > 1e-6 * distance:
        now = [rate * np.exp(-matrix @ each) for rate, matrix, each in zip(rates, shielding, moved, strict=True)]
        time = min(longest, left) / max(each.max() for each in now)
        moved = [each + time * rate for each, rate in zip(moved, now, strict=True)]
    return moved


def evened(front: Front, advance: Floats) -> Floats:
    """The advance, changed so as to even out kinks that are too short for K to show."""
    target = front.points + advance[:, None] * front.normals
    change = ((front.smoothed(target) - target) * front.normals).sum(axis=1)
    return advance + np.clip(change, -advance / 2, advance / 2)


def _wave_numbers(front: Front) -> Floats:
    """The matrix that multiplies each ripple by its wave number, 1/mm.

    Waves as long as the front's own bend are a change of the crack's proportions, and are left to the next solve.
    """
    count, gaps = len(front.points), np.diff(front.stations)
    slopes = (np.roll(np.eye(count), 1, axis=1) - np.eye(count))[: len(gaps)] / np.sqrt(gaps)[:, None]
    root = np.sqrt(front.shares)
    squares, waves = np.linalg.eigh((slopes / root).T @ (slopes / root))
    headings = np.unwrap(np.arctan2(*front.normals.T))
    bend = abs(headings[-1] - headings[0]) / front.length
    numbers = np.clip(np.sqrt(np.abs(squares)) - 2 * bend, 0, _SHORTEST_WAVE / front.scale)
    return (waves / root[:, None] * numbers) @ (waves.T * root)
