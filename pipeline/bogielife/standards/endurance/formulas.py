"""The high-cycle formulas of GOST 25.504-82 with amendment 1, by their numbers. Units: MPa, mm; Rz in µm."""

from collections.abc import Sequence
from math import log10, sqrt
from statistics import linear_regression

from bogielife.common.errors import InputError
from bogielife.standards.lookup import Row, table

SPECIMEN_DIAMETER = 7.5
SPECIMEN_GRADIENT = 2 / SPECIMEN_DIAMETER
SPECIMEN_CRITERION = 88.3  # L/G of the smooth specimen in rotating bending, mm²


def estimated_limit(ultimate: float) -> float:
    """(7): the median limit of smooth specimens in bending, without test data."""
    return (0.55 - 0.0001 * ultimate) * ultimate


def mean_sensitivity(ultimate: float) -> float:
    """(48): ψσ of the steel."""
    return 0.02 + 2e-4 * ultimate


def stock_factor(size: float) -> float:
    """(20): K1 of alloy steel. Stock thinner than the specimen earns no credit."""
    return 0.74 if size > 150 else min(1.0, 1 - 0.2 * log10(size / SPECIMEN_DIAMETER))


def roughness_factor(rz: float, ultimate: float) -> float:
    """(29): KFσ. A finish better than Rz 1 earns no credit."""
    return min(1.0, 1 - 0.22 * log10(max(rz, 1.0)) * (log10(ultimate / 20) - 1))


def anisotropy_factor(ultimate: float) -> float:
    """Table 5: KA for stress across the rolling direction."""
    return next((factor for up_to, factor in ((600, 0.90), (900, 0.86), (1200, 0.83)) if ultimate <= up_to), 0.80)


def size_sensitivity(ultimate: float) -> float:
    """(27): νσ."""
    return 0.211 - 0.000143 * ultimate if ultimate <= 1300 else 0.025


def similarity_criterion(perimeter: float, gradient: float) -> float:
    """(26): Θ."""
    return perimeter / gradient / SPECIMEN_CRITERION


def similarity_function(theta: float, nu: float) -> float:
    """F(Θ, ν) of table 4. It tends to 2 as the gradient vanishes."""
    return float(2 / (1 + theta**-nu))


def support_factor(gradient: float, yield_strength: float) -> float:
    """(15): n. The constants are those of DIN 743-2."""
    return float(1 + sqrt(gradient) * 10 ** -(0.33 + yield_strength / 712))


def _row(name: str, section: str, feature: str, load: str) -> Row | None:
    wanted = (section, feature, load)
    return next((row for row in table(name) if (row["section"], row["feature"], row["load"]) == wanted), None)


def concentration_factor(section: str, feature: str, load: str, net: float, gross: float, radius: float) -> float:
    """(25) with table 3: α on the net section of a notch or a shoulder."""
    row = _row("gost25504_concentration", section, feature, load)
    if row is None:
        raise InputError(
            f"formula (25) covers notches and shoulders, not a {feature} in a {section} section in {load}. "
            "Give the concentration, from a chart or finite elements."
        )
    a, b, c, z = (float(row[name]) for name in "ABCZ")
    bluntness, relative = 2 * radius / (gross - net), radius / net
    return 1 + 1 / sqrt(a * bluntness + 2 * b * relative * (1 + 2 * relative) ** 2 + c * bluntness**z * net / gross)


def shallowness(net: float, gross: float, radius: float) -> float:
    """φ of table 1."""
    return 1 / (4 * sqrt((gross - net) / 2 / radius) + 2) if gross / net < 1.5 else 0.0


def gradient_row(section: str, feature: str, load: str) -> tuple[float, bool, float] | None:
    """Table 1 as G = c_rho (1 + φ)/ρ + c_d/d: c_rho, whether φ applies, and c_d."""
    row = _row("gost25504_gradient", section, feature, load)
    return None if row is None else (float(row["c_rho"]), row["uses_phi"] == "1", float(row["c_d"]))


def measured_sensitivity(thetas: Sequence[float], peak_limits: Sequence[float], specimen_limit: float) -> float:
    """Annex 7: ν from the limits, as peak stress α σ-1D, of four or more specimen types with criteria Θ."""
    if len(thetas) != len(peak_limits) or len(set(thetas)) < 4:
        raise InputError("annex 7 needs one limit for each of at least four different specimen types.")
    if min(thetas) <= 0 or min(peak_limits) <= specimen_limit / 2:
        raise InputError("annex 7 needs positive criteria, and peak limits above half the specimen limit.")
    excess = [log10(2 * limit / specimen_limit - 1) for limit in peak_limits]
    return -linear_regression([log10(theta) for theta in thetas], excess, proportional=True).slope
