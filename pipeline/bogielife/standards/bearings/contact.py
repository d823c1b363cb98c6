"""The ball load at which a Hertzian contact reaches the fatigue limit stress: ISO 281 (B.1) to (B.8)."""

from math import pi, sqrt

from bogielife.standards.roots import falling_root

LIMIT_STRESS = 1500.0  # MPa


def elliptic_integrals(ratio: float) -> tuple[float, float]:
    """(B.3), (B.4): K and E for an ellipse with this ratio of axes, by the arithmetic-geometric mean."""
    a, b = 1.0, 1 / ratio
    deficit = (1 - b * b) / 2
    for step in range(8):
        deficit += 2**step * ((a - b) / 2) ** 2
        a, b = (a + b) / 2, sqrt(a * b)
    first = pi / (2 * a)
    return first, first * (1 - deficit)


def limit_load(ball: float, raceway: float, groove: float, young: float, poisson: float) -> tuple[float, float]:
    """The ellipse ratio χ, and Qu in N.

    `ball` is the diameter in mm, `raceway` is γ/(1 - γ) at the inner ring and -γ/(1 + γ) at the outer,
    and `groove` is the groove radius in mm.
    """
    conformity = ball / (2 * groove)
    curvature = 2 / ball * (2 + raceway - conformity)
    difference = abs(raceway + conformity) / (2 + raceway - conformity)

    def shortfall(ratio: float) -> float:
        first, second = elliptic_integrals(ratio)
        return difference - 1 + 2 * (first / second - 1) / (ratio**2 - 1)

    # (B.2) is 0/0 for the circular contact of a spherical raceway, so the search starts just above it.
    ratio = falling_root(shortfall, 1.0001, 1e4)
    compliance = (1 - poisson**2) / young * elliptic_integrals(ratio)[1] / curvature
    return ratio, LIMIT_STRESS**3 * 32 * pi * ratio / 3 * compliance**2
