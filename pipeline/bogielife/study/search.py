"""The search for the lightest design that lasts: propose on interpolated surfaces, then run the proposal in full."""

from collections.abc import Sequence

import numpy as np
from scipy.interpolate import RBFInterpolator
from scipy.optimize import differential_evolution

from bogielife.common.arrays import Floats
from bogielife.study.comparing import assured_years, lightest_assured
from bogielife.study.designs import Design
from bogielife.study.factors import Range, rounded
from bogielife.study.noise import Noise
from bogielife.study.sampling import Values
from bogielife.study.schema import Study

# Proposals aim this share above the required life, so that a near miss still passes.
_AIM = 0.005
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


def propose(designs: Sequence[Design], study: Study, noise: Noise | None) -> Values | None:
    """The next design to run, or None if none promises to last and be lighter than the best so far."""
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
    known = np.array([(design.mass, assured_years(design, noise) / design.required_years) for design in alike])
    known[:, 1] = known[:, 1].clip(1 / _FAR, _FAR)
    surfaces = RBFInterpolator(points, np.log(known[distinct]), kernel="cubic", degree=1)
    point = _lightest_on(surfaces, len(bounds), study.seed)
    mass, reserve = np.exp(surfaces(point[None])[0])
    if reserve < 1 or (best is not None and mass > (start.mass or 0) * (1 - _WORTH_A_RUN)):
        return None
    found = held | {key: rounded(value, 5) for key, value in zip(bounds, low + point * (high - low), strict=True)}
    return None if any(design.values == found for design in designs) else {key: found[key] for key in study.vary}


def _lightest_on(surfaces: RBFInterpolator, dimensions: int, seed: int) -> Floats:
    """The point of the unit cube of least mass among those that last. `surfaces` give ln mass and ln reserve."""

    def cost(points: Floats) -> Floats:
        mass, reserve = surfaces(points.T).T
        return mass + 100 * np.maximum(_AIM - reserve, 0)

    return differential_evolution(
        cost, [(0, 1)] * dimensions, seed=seed, tol=0, atol=1e-7, polish=False, vectorized=True, updating="deferred"
    ).x
