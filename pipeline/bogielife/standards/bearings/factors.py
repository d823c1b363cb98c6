"""The life modification factors of ISO 281: reliability, lubrication and contamination."""

from math import log, sqrt

from bogielife.common.errors import InputError, suggest
from bogielife.standards.lookup import interpolate, points, table

LARGEST_FACTOR = 50.0


def reliability_factor(per_cent: float) -> float:
    """a1 of table 12, interpolated on the Weibull scale, where the table is a straight line."""

    def weibull(reliability: float) -> float:
        return float(log(100 / reliability) ** (2 / 3))

    curve = sorted((weibull(each), a1) for each, a1 in points(table("iso281_a1"), "reliability", "a1"))
    return interpolate(curve, weibull(per_cent))


def reference_viscosity(speed: float, pitch: float) -> float:
    """(28), (29): ν1 in mm²/s, for a speed in rev/min and a pitch diameter in mm."""
    return float((45000 * speed**-0.83 if speed < 1000 else 4500 * speed**-0.5) / sqrt(pitch))


def contamination_factor(name: str, kappa: float, pitch: float) -> tuple[float, str]:
    """eC and its source, for a curve of annex A or a level of table 13, of which the lower end is taken."""
    wanted = name.strip().lower().replace(" ", "-").replace("_", "-").replace("а.", "a.")
    curves, levels = table("iso281_contamination_curves"), table("iso281_contamination_levels")
    for curve in curves:
        if wanted in (curve["name"], curve["figure"].lower()):
            film = min(1.0, float(curve["c1"]) * kappa**0.68 * pitch**0.55)
            size = 1 - float(curve["c2" if pitch < 500 else "c2_large"]) / pitch ** (1 / 3)
            return max(0.0, film * size), f"figure {curve['figure']}"
    for level in levels:
        if wanted == level["name"]:
            return float(level["ec" if pitch < 100 else "ec_large"]), "table 13, lower end"
    known = suggest(name, [row["name"] for row in (*curves, *levels)], "curves and levels")
    raise InputError(f"`contamination` '{name}' is neither a number from 0 to 1 nor a name. {known}")


def modification_factor(family: str, kappa: float, relative_limit: float) -> tuple[float, str]:
    """(31) to (42): aISO and its formula, for κ from 0.1 to 4 and `relative_limit` = eC Cu/P."""
    rows = [row for row in table("iso281_aiso") if row["family"] == family.replace("-", "_")]
    row = [each for each in rows if float(each["kappa_from"]) <= kappa][-1]
    a, b, c, u, s, w, t = (float(row[name]) for name in "ABcuswt")
    bracket = 1 - max(0.0, a - b / kappa**c) ** u * (relative_limit / s) ** w
    factor = LARGEST_FACTOR if bracket <= 0.1 else min(LARGEST_FACTOR, 0.1 * bracket**-t)
    return float(factor), f"({row['formula']})"
