"""The yield strength at which a ligament collapses as a plastic hinge."""

from itertools import product

import numpy as np

from bogielife.common.arrays import Floats

# A fan of plane fields of stretch (field, hinge), enough to tell which load state is the worst.
_HINGES = np.array(
    [
        [np.cos(tilt), np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn)]
        for tilt in np.linspace(0, np.pi / 2, 9)
        for turn in np.linspace(0, 2 * np.pi, 24, endpoint=False)
    ]
).T
_GRIDS = {count: np.array(list(product(np.linspace(-1, 1, 5), repeat=count))) for count in (1, 2)}
_ZOOMS = 9


def collapse_stress(stretches: Floats, areas: Floats, works: Floats, shears: Floats) -> float:
    """The yield strength, MPa, that a ligament needs under the worst of some load states.

    The ligament is points with `areas`, mm², and `stretches` (point, field): 1, and then each coordinate in which it
    is free to turn. `works` (state, field) are the normal force times those fields, and `shears` (state) the force in
    the plane, N. Tension and bending form a hinge about the worst neutral axis, by the upper-bound theorem; the mean
    shear is added by von Mises' rule.
    """
    area = areas.sum()
    shares = areas / area
    centre = np.append(0, shares @ stretches[:, 1:])
    spread = np.sqrt(np.abs(shares @ (stretches - centre) ** 2)) + 1e-12
    stretches = (stretches - centre) / spread
    works = (works - works[:, :1] * centre) / spread
    worst = _worst_state(stretches, shares, works, shears)
    normal = _hinge_force(stretches, shares, works[worst])
    return float(np.sqrt(normal**2 + 3 * shears[worst] ** 2) / area)


def _worst_state(stretches: Floats, shares: Floats, works: Floats, shears: Floats) -> int:
    largest = int(np.abs(works).sum(axis=1).argmax())
    if shears[largest] == shears.max() and np.linalg.matrix_rank(works, rtol=1e-9) <= 1:
        return largest  # The others are smaller multiples of it.
    hinges = _HINGES[: works.shape[1]]
    dissipated = shares.astype(np.float32) @ np.abs(stretches.astype(np.float32) @ hinges.astype(np.float32))
    rough = np.abs(works @ hinges / (dissipated + 1e-12)).max(axis=1)
    return int(np.argmax(rough**2 + 3 * shears**2))


def _hinge_force(stretches: Floats, shares: Floats, work: Floats) -> float:
    """Of the plane fields of stretch on which the load does the same work, the hinge dissipates the least."""
    if len(work) == 1:
        return float(abs(work[0]))
    first, *others = np.linalg.svd(work[None])[2]
    fixed, free = stretches @ first, stretches @ np.transpose(others)
    # Made orthonormal, so that the least lies in a round hollow near the origin, which a shrinking grid finds.
    root = np.linalg.cholesky((free.T * shares) @ free + 1e-12 * np.eye(len(others)))
    free = free @ np.linalg.inv(root).T
    fixed = fixed - free @ ((shares * fixed) @ free)
    span, grid = 2 * np.sqrt(np.abs(shares @ fixed**2)), _GRIDS[len(others)]
    for _ in range(_ZOOMS):
        trials = fixed + (span * grid) @ free.T
        dissipated = np.abs(trials) @ shares
        fixed, span = trials[dissipated.argmin()], span / 2
    return float(np.linalg.norm(work) / dissipated.min())
