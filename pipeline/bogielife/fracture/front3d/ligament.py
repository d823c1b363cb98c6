"""The stress at which the uncracked rest of the section would collapse."""

import numpy as np
import shapely
from scipy.optimize import minimize

from bogielife.common.arrays import Floats

_SAMPLES = 4000


def net_stress(ligament: shapely.Geometry, places: Floats, forces: Floats) -> float:
    """The yield strength, MPa, that the ligament needs to carry `forces` (node, 3), N, acting at `places` (node, 2).

    The third component is normal to the plane. Tension and bending form a plastic hinge about the worst neutral axis,
    by the upper-bound theorem; the mean shear is added by von Mises' rule.
    """
    points = _spread_over(ligament)
    centre, size = points.mean(axis=0), points.std(axis=0)
    stretches = np.column_stack([np.ones(len(points)), (points - centre) / size])
    work = np.column_stack([np.ones(len(places)), (places - centre) / size]).T @ forces[:, 2]
    # Of the plane fields of stretch on which the load does the same work, the hinge dissipates the least.
    first, *others = np.linalg.svd(work[None])[2]
    fixed, free = stretches @ first, stretches @ np.transpose(others)
    simplex = {"initial_simplex": [[0, 0], [0.3, 0], [0, 0.3]]}
    least = minimize(lambda mix: np.abs(fixed + free @ mix).mean(), [0, 0], method="Nelder-Mead", options=simplex).fun
    normal, shear = np.linalg.norm(work) / least, np.linalg.norm(forces[:, :2].sum(axis=0))
    return float(np.sqrt(normal**2 + 3 * shear**2) / ligament.area)


def _spread_over(shape: shapely.Geometry) -> Floats:
    """Evenly spread points, from the additive sequence of the plastic number: a grid would beat against thin walls."""
    low, high = np.reshape(shape.bounds, (2, 2))
    count = min(int(_SAMPLES * np.prod(high - low) / shape.area), 100 * _SAMPLES)
    points = low + (high - low) * (np.arange(count)[:, None] / 1.324717957244746 ** np.array([1, 2]) % 1)
    shapely.prepare(shape)
    return points[shapely.contains_xy(shape, *points.T)]
