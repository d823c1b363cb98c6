"""The search for the lightest design that lasts: propose on interpolated surfaces, then run the proposal in full."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.interpolate import RBFInterpolator
from scipy.optimize import differential_evolution

from bogielife.common.arrays import Floats
from bogielife.common.text import rounded
from bogielife.study.comparing import assured_years, lightest_assured
from bogielife.study.designs import Design
from bogielife.study.factors import Range
from bogielife.study.noise import Noise
from bogielife.study.sampling import Values
from bogielife.study.schema import Study

# Proposals aim this share above the required life, so that a near miss still passes.
_AIM = 0.005
# The most by which they aim below it, in ln life.
_BOLDEST = 0.2
# The search ends when it expects to save less than this share of the mass.
_WORTH_A_RUN = 5e-4
# Lives beyond this factor from the required one, unlimited ones included, are held at it for the interpolation.
_FAR = 1e3


def search_bounds(study: Study) -> dict[str, tuple[float, float]]:
    """The keys that the search may move, which are those with numbers, and their least and greatest values."""
    bounds = {}
    for key, given in study.vary.items():
        values = [given.min, given.max] if isinstance(given, Range) else given
        if all(type(value) in (int, float) for value in values) and min(values) < max(values):
            bounds[key] = (float(min(values)), float(max(values)))
    return bounds


def propose(designs: Sequence[Design], given: int, study: Study, noise: Noise | None) -> Values | None:
    """The next design to run, or None if none promises to last and be lighter. The first `given` are the user's."""
    bounds, usable = search_bounds(study), [design for design in designs if design.has_life and design.mass]
    if not usable:
        return None
    best = lightest_assured(designs, noise)
    start = designs[best] if best is not None else max(usable, key=lambda design: assured_years(design, noise))
    # Keys that are not numbers, such as the steel, stay as in the best design.
    held = {key: value for key, value in start.values.items() if key not in bounds}
    alike = [design for design in usable if all(design.values[key] == value for key, value in held.items())]
    low, high = np.array(list(bounds.values())).T

    def placed(among: Sequence[Design]) -> Floats:
        return (np.array([[design.values[key] for key in bounds] for design in among]) - low) / (high - low)

    points, distinct = np.unique(placed(alike), axis=0, return_index=True)
    if np.linalg.matrix_rank(points - points[0]) < len(bounds):
        return None
    known = np.array([(math.log(design.mass or 1), _ln_reserve(design, noise)) for design in alike])
    surfaces = RBFInterpolator(points, known[distinct], kernel="cubic", degree=1)
    aim = _aim(designs, given, noise)
    point = _lightest_on(surfaces, aim, len(bounds), study.seed)
    mass, reserve = surfaces(point[None])[0]
    if reserve < aim - _AIM or (best is not None and math.exp(mass) > (start.mass or 0) * (1 - _WORTH_A_RUN)):
        return None
    found = held | {key: rounded(value, 5) for key, value in zip(bounds, low + point * (high - low), strict=True)}
    return None if any(design.values == found for design in designs) else {key: found[key] for key in study.vary}


def _ln_reserve(design: Design, noise: Noise | None) -> float:
    return math.log(min(max(assured_years(design, noise) / design.required_years, 1 / _FAR), _FAR))


def _aim(designs: Sequence[Design], given: int, noise: Noise | None) -> float:
    """The ln reserve to aim at. While proposals use up little of the reserve, it is lowered by ever more.

    Where another hot spot takes over, life stops rising, and plain interpolation would creep along that plateau.
    """
    surplus = 0.0
    for number in range(given, len(designs)):
        best, reserve = lightest_assured(designs[:number], noise), _ln_reserve(designs[number], noise)
        creeping = best is not None and reserve > max(2 * _AIM, _ln_reserve(designs[best], noise) / 2)
        surplus = 2 * surplus + reserve if creeping else 0.0
    return _AIM - min(surplus, _BOLDEST)


def _lightest_on(surfaces: RBFInterpolator, aim: float, dimensions: int, seed: int) -> Floats:
    """The point of least mass in the unit cube among those that reach `aim`. `surfaces`: ln mass, ln reserve."""

    def cost(points: Floats) -> Floats:
        mass, reserve = surfaces(points.T).T
        return mass + 100 * np.maximum(aim - reserve, 0)

    return differential_evolution(
        cost, [(0, 1)] * dimensions, seed=seed, tol=0, atol=1e-7, polish=False, vectorized=True, updating="deferred"
    ).x
