"""Scatter of the part's limit: GOST 25.504 (31) to (44)."""

from math import hypot
from statistics import NormalDist, mean, stdev

from bogielife.common.errors import InputError
from bogielife.common.notes import assumption
from bogielife.standards.endurance import formulas
from bogielife.standards.endurance.case import EnduranceCase
from bogielife.standards.endurance.notch import Notch, formula_concentration
from bogielife.standards.sheet import ASSUMED, Sheet

_SCATTER_KEYS = ("probability", "melt_scatter", "radius_tolerance", "radius_scatter")


def variation(case: EnduranceCase, notch: Notch, sheet: Sheet) -> float | None:
    """The coefficient of variation of the limit, or None if nothing about scatter is asked."""
    if not case.melt_limits and all(getattr(case, key) is None for key in _SCATTER_KEYS):
        return None
    sheet.begin("Scatter")
    parts = (_within_melt(case, notch, sheet), _between_melts(case, sheet), _from_radius(case, notch, sheet))
    return sheet.put("v", "variation of the part's limit", hypot(*parts), "", "(34)")


def limit_at(probability: float, limit: float, scatter: float, in_torsion: bool, sheet: Sheet) -> float:
    """The limit below which this share of parts lies, MPa."""
    z = sheet.put("zP", f"normal quantile of {100 * probability:g} %", NormalDist().inv_cdf(probability), "", "Φ⁻¹(P)")
    if z * scatter <= -1:
        raise InputError(
            f"the normal law gives no positive limit at a `probability` of {probability:g}; with this scatter it "
            f"must be above {NormalDist().cdf(-1 / scatter):.2g}."
        )
    symbol, formula = ("τ-1D,P", "(32)") if in_torsion else ("σ-1D,P", "(31)")
    return sheet.put(symbol, "limit at that failure probability", limit * (1 + z * scatter), "MPa", formula)


def _within_melt(case: EnduranceCase, notch: Notch, sheet: Sheet) -> float:
    meaning = "variation within a melt"
    if notch.theta is None:
        sheet.note(
            assumption("endurance_no_theta", "Without Θ, the scatter within a melt is at its upper bound, 0.10.")
        )
        return sheet.put("vmax", meaning, 0.1, "", ASSUMED)
    nu = case.nu / (1.5 if case.in_torsion else 1) if case.nu else formulas.size_sensitivity(case.ultimate)
    return sheet.put("vmax", meaning, float(0.1 / (1 + notch.theta**nu)), "", "(38)")


def _between_melts(case: EnduranceCase, sheet: Sheet) -> float:
    meaning = "variation between melts"
    if case.melt_limits:
        return sheet.put("vm", meaning, stdev(case.melt_limits) / mean(case.melt_limits), "", "(35)-(37)")
    if case.melt_scatter is not None:
        return sheet.put("vm", meaning, case.melt_scatter)
    sheet.note(assumption("endurance_melts", "The scatter between melts is 0.10, the top of the usual 0.04 to 0.10."))
    return sheet.put("vm", meaning, 0.1, "", ASSUMED)


def _from_radius(case: EnduranceCase, notch: Notch, sheet: Sheet) -> float:
    radius, alpha = case.radius, notch.concentration
    if not (radius and (case.radius_scatter or case.radius_tolerance)):
        return 0.0
    if alpha is None or (case.concentration_slope is None and case.feature not in ("notch", "shoulder")):
        raise InputError("the scatter of the radius needs the `concentration` and the `concentration_slope`.")
    of_radius = case.radius_scatter or (case.radius_tolerance or 0.0) / 3 / radius
    sheet.put("vρ", "variation of the root radius", of_radius, "", "(39)-(41)")
    slope = case.concentration_slope
    if slope is None:
        slope = (formula_concentration(case, 1.001 * radius) - formula_concentration(case, 0.999 * radius)) / (
            0.002 * radius
        )
    sheet.put("dα/dρ", "slope of α", slope, "1/mm", "(25), (44)" if case.concentration_slope is None else "given")
    return sheet.put("vα", "variation of α", abs(slope) * radius / alpha * of_radius, "", "(43)")
