"""The notch and size ratio Kσ/Kdσ by each of the methods of GOST 25.504."""

from dataclasses import dataclass
from math import pi

from bogielife.common.errors import InputError
from bogielife.common.notes import assumption, warning
from bogielife.standards.endurance import formulas
from bogielife.standards.endurance.case import EnduranceCase
from bogielife.standards.sheet import ASSUMED, Sheet

_PLANE_BENDING_SHARE = 0.08  # of a round bar's perimeter


@dataclass(frozen=True)
class Notch:
    """What the input does not determine is None."""

    concentration: float | None
    gradient: float | None
    theta: float | None
    ratio: float


def notch_and_size(case: EnduranceCase, sheet: Sheet) -> Notch:
    sheet.begin(f"Notch and size, {case.notch_method} method")
    k = "Kτ" if case.in_torsion else "Kσ"
    symbol = f"{k}/Kd{k[1]}"
    if case.notch_ratio:
        ratio = sheet.put("Kσ/Kdσ" if case.press_fit else symbol, "notch and size ratio", case.notch_ratio)
        if case.press_fit:
            ratio = sheet.put(
                symbol, "for the press fit", ratio * case.press_fit * (0.6 if case.in_torsion else 1), "", "(10)"
            )
        known = case.concentration or (case.feature and case.reduction_of_area)
        return Notch(_concentration(case, sheet) if known else None, None, None, ratio)
    alpha, gradient, perimeter = _concentration(case, sheet), _gradient(case, sheet), _perimeter(case, sheet)
    nu = _sensitivity(case, sheet)
    theta = None
    if gradient and perimeter:
        theta = sheet.put("Θ", "similarity criterion", formulas.similarity_criterion(perimeter, gradient), "", "(26)")
        _check_criterion(theta, sheet)
    if case.notch_method == "similarity":
        ratio = sheet.put(symbol, "notch and size ratio", alpha * _similarity(case, theta, nu, sheet), "", "(12a)")
        if case.diameter and case.section == "round" and case.feature != "smooth":
            sheet.put(k, "effective notch factor", ratio * _size_factor(case, perimeter, nu, sheet), "", "(11)")
        return Notch(alpha, gradient, theta, ratio)
    effective = (
        _by_gradient(case, alpha, gradient, sheet) if case.sensitivity is None else 1 + case.sensitivity * (alpha - 1)
    )
    formula = (13 if case.sensitivity is None else 18) + case.in_torsion
    sheet.put(k, "effective notch factor", effective, "", f"({formula})")
    sheet.note(assumption("endurance_rough_method", "The gradient and sensitivity methods may err by up to 20 %."))
    ratio = sheet.put(
        symbol, "notch and size ratio", effective / _size_factor(case, perimeter, nu, sheet), "", "quotient"
    )
    return Notch(alpha, gradient, theta, ratio)


def formula_concentration(case: EnduranceCase, radius: float) -> float:
    """α of the case's feature with this root radius."""
    net, gross = case.diameter or 0.0, case.outer_diameter or 0.0
    return formulas.concentration_factor(case.section, case.feature or "feature", case.table_load, net, gross, radius)


def _concentration(case: EnduranceCase, sheet: Sheet) -> float:
    if case.concentration:
        return sheet.put("α", "concentration factor", case.concentration)
    if case.feature == "smooth":
        return sheet.put("α", "concentration factor", 1.0, "", "smooth")
    return sheet.put("α", "concentration factor", formula_concentration(case, case.radius or 0.0), "", "(25)")


def _gradient(case: EnduranceCase, sheet: Sheet) -> float | None:
    if case.gradient:
        return sheet.put("G", "relative stress gradient", case.gradient, "1/mm")
    if case.feature == "smooth" and case.diameter and case.load != "tension":
        return sheet.put("G", "relative stress gradient", 2 / case.diameter, "1/mm", "2/d")
    row = formulas.gradient_row(case.section, case.feature or "", case.table_load)
    if row is None or case.radius is None:
        return None
    c_rho, uses_phi, c_d = row
    phi = 0.0
    if uses_phi and case.diameter and case.outer_diameter:
        phi = formulas.shallowness(case.diameter, case.outer_diameter, case.radius)
        sheet.put("φ", "correction for a shallow notch", phi, "", "table 1")
    gradient = c_rho * (1 + phi) / case.radius + (c_d / case.diameter if case.diameter else 0.0)
    return sheet.put("G", "relative stress gradient", gradient, "1/mm", "table 1")


def _perimeter(case: EnduranceCase, sheet: Sheet) -> float | None:
    meaning = "highly stressed perimeter"
    if case.perimeter:
        return sheet.put("L", meaning, case.perimeter, "mm")
    if case.section == "flat":
        return sheet.put("L", meaning, 2 * case.thickness, "mm", "2 × thickness") if case.thickness else None
    if case.diameter is None or case.feature == "hole":
        return None
    if case.load == "plane-bending":
        return sheet.put("L", meaning, _PLANE_BENDING_SHARE * pi * case.diameter, "mm", "0.08 π d")
    return sheet.put("L", meaning, pi * case.diameter, "mm", "π d")


def _sensitivity(case: EnduranceCase, sheet: Sheet) -> float:
    if case.nu:
        return sheet.put("ντ" if case.in_torsion else "νσ", "size sensitivity", case.nu)
    nu = sheet.put("νσ", "size sensitivity", formulas.size_sensitivity(case.ultimate), "", "(27)")
    return sheet.put("ντ", "size sensitivity in torsion", 1.5 * nu, "", "(28)") if case.in_torsion else nu


def _check_criterion(theta: float, sheet: Sheet) -> None:
    if not 10**-2.5 <= theta <= 1e4:
        sheet.note(
            warning(
                "endurance_theta_range",
                "The similarity criterion {theta:.3g} is outside table 4 of GOST 25.504, 0.0032 to 10,000.",
                theta=theta,
            )
        )


def _similarity(case: EnduranceCase, theta: float | None, nu: float, sheet: Sheet) -> float:
    if theta:
        return sheet.put("F", "similarity function", formulas.similarity_function(theta, nu), "", "table 4")
    if case.feature == "smooth" and case.load == "tension":
        return sheet.put("F", "similarity function", 1 / _size_factor(case, case.perimeter, nu, sheet), "", "1/Kd")
    raise InputError(
        "the similarity method needs the `gradient` and the `perimeter`, or the `feature` with its sizes "
        "(`diameter`; `thickness` for a flat bar). Otherwise choose another `method`."
    )


def _by_gradient(case: EnduranceCase, alpha: float, gradient: float | None, sheet: Sheet) -> float:
    if case.feature == "smooth":
        return alpha  # The gradient of a smooth bar is already in its size factor.
    if not (gradient and case.yield_strength):
        raise InputError(
            "the gradient method needs the `yield_strength`, and the `gradient` or a `feature` of table 1."
        )
    support = sheet.put("n", "support factor", formulas.support_factor(gradient, case.yield_strength), "", "(15)")
    if support > alpha:
        sheet.note(warning("endurance_support_capped", "The support factor exceeds α; the notch factor is held at 1."))
    return max(1.0, alpha / support)


def _size_factor(case: EnduranceCase, perimeter: float | None, nu: float, sheet: Sheet) -> float:
    """Kd of the smooth part of the same size."""
    symbol = "Kdτ" if case.in_torsion else "Kdσ"
    if case.section == "round" and not case.smooth_gradient:
        if case.diameter is None:
            raise InputError("the size factor needs the `diameter`.")
        share = _PLANE_BENDING_SHARE if case.load == "plane-bending" else 1.0
        theta = share * (case.diameter / formulas.SPECIMEN_DIAMETER) ** 2
    elif case.load == "tension" and not case.smooth_gradient:
        sheet.note(
            assumption(
                "endurance_no_gradient",
                "A smooth plate in tension has no gradient, so its size factor is taken at the lower bound, 0.5. "
                "The gradient of a smooth reference plate would raise it.",
            )
        )
        return sheet.put(symbol, "size factor", 0.5, "", ASSUMED)
    else:
        gradient = case.smooth_gradient or (2 / case.diameter if case.diameter else None)
        length = perimeter or (2 * case.thickness if case.thickness else None)
        if not (gradient and length):
            raise InputError("the size factor needs `thickness` or `perimeter`, and `diameter` or `smooth_gradient`.")
        theta = formulas.similarity_criterion(length, gradient)
    _check_criterion(sheet.put("Θs", "criterion of the smooth part", theta, "", "(26)"), sheet)
    return sheet.put(symbol, "size factor", 1 / formulas.similarity_function(theta, nu), "", "(12)")
