"""Handbook geometry factors Y in K = Y S √(π a), for tension and for the outer-fibre bending stress.

Elliptical cracks are from Newman and Raju, NASA TM 85793; a is the depth, c the half-length, and φ is π/2 at the
deepest point. Straight cracks are from Tada, Paris and Irwin's handbook.
"""

from math import cos, pi, sin, sqrt, tan

from scipy.special import ellipe


def surface(aspect: float, depth: float, phi: float) -> tuple[float, float]:
    """A half-ellipse with a/c = `aspect` and a/t = `depth` in a wide plate."""
    r, u = aspect, depth
    if r <= 1:
        m = 1.13 - 0.09 * r + (0.89 / (0.2 + r) - 0.54) * u**2 + (0.5 - 1 / (0.65 + r) + 14 * (1 - r) ** 24) * u**4
    else:
        m = (1 + 0.04 / r) / sqrt(r) + (0.2 * u**2 - 0.11 * u**4) / r**4
    g = 1 + (0.1 + 0.35 * u**2 / max(r, 1)) * (1 - sin(phi)) ** 2
    tension = m * g * _angle_factor(r, phi) / _shape_factor(r)
    return tension, tension * _bending_ratio(r, u, phi, 0.55)


def corner(aspect: float, depth: float, phi: float) -> tuple[float, float]:
    """A quarter-ellipse at the edge of a wide plate."""
    r, u = aspect, depth
    if r <= 1:
        m = 1.08 - 0.03 * r + (1.06 / (0.3 + r) - 0.44) * u**2 + (0.25 * r - 0.5 + 14.8 * (1 - r) ** 15) * u**4
    else:
        m = (1.08 - 0.03 / r) / sqrt(r) + (0.375 * u**2 - 0.25 * u**4) / r**2
    reach = (u / max(r, 1)) ** 2
    g = (1 + (0.08 + 0.4 * reach) * (1 - sin(phi)) ** 3) * (1 + (0.08 + 0.15 * reach) * (1 - cos(phi)) ** 3)
    tension = m * g * _angle_factor(r, phi) / _shape_factor(r)
    return tension, tension * _bending_ratio(r, u, phi, 0.64)


def corner_width(reach: float) -> float:
    """The corner crack's finite-width factor, at `reach` = (c/W) √(a/t)."""
    return 1 - 0.2 * reach + 9.4 * reach**2 - 19.4 * reach**3 + 27.1 * reach**4


def buried(aspect: float, depth: float, phi: float) -> float:
    """An ellipse in tension whose semi-axis a is the share `depth` of the way to the surface. Exact at `depth` = 0."""
    r, u = aspect, depth
    m = 1 / sqrt(max(r, 1)) + 0.05 / (0.11 + r**1.5) * u**2 + 0.29 / (0.23 + r**1.5) * u**4
    g = 1 - u**4 * sqrt(2.6 - 2 * u) / (1 + 4 * r) * abs(cos(phi))
    return m * g * _angle_factor(r, phi) / float(ellipe(1 - min(r, 1 / r) ** 2))


def secant(share: float) -> float:
    """Feddersen's factor for a centre crack that takes this share of the width."""
    return 1 / sqrt(cos(pi * share / 2))


def edge(share: float) -> tuple[float, float]:
    """A straight edge crack through this share of a strip that is free to bend."""
    angle = pi * share / 2
    common, rest = sqrt(tan(angle) / angle) / cos(angle), 1 - sin(angle)
    return common * (0.752 + 2.02 * share + 0.37 * rest**3), common * (0.923 + 0.199 * rest**4)


def held_edge(share: float) -> float:
    """A straight edge crack through this share of a ligament that cannot bend, as in a strip cracked at both edges."""
    return (1.122 - 0.561 * share - 0.205 * share**2 + 0.471 * share**3 - 0.190 * share**4) / sqrt(1 - share)


def _shape_factor(r: float) -> float:
    return sqrt(1 + 1.464 * min(r, 1 / r) ** 1.65)


def _angle_factor(r: float, phi: float) -> float:
    return float((((r * cos(phi)) ** 2 + sin(phi) ** 2) / max(r, 1) ** 2) ** 0.25)


def _bending_ratio(r: float, u: float, phi: float, g2: float) -> float:
    q = min(r, 1 / r)
    if r <= 1:
        at_surface = 1 - 0.34 * u - 0.11 * r * u
        deepest = 1 - (1.22 + 0.12 * r) * u + (g2 - 1.05 * r**0.75 + 0.47 * r**1.5) * u**2
    else:
        at_surface = 1 - (0.04 + 0.41 * q) * u + (0.55 - 1.93 * q**0.75 + 1.38 * q**1.5) * u**2
        deepest = 1 + (0.77 * q - 2.11) * u + (g2 - 0.72 * q**0.75 + 0.14 * q**1.5) * u**2
    return float(at_surface + (deepest - at_surface) * sin(phi) ** (0.2 + q + 0.6 * u))
