"""The steel's own limit, and the factors for its surface: GOST 25.504 (2) to (8), (20), (29), (30)."""

from bogielife.common.errors import InputError, suggest
from bogielife.common.notes import assumption, warning
from bogielife.standards.endurance import formulas
from bogielife.standards.endurance.case import EnduranceCase
from bogielife.standards.lookup import table
from bogielife.standards.sheet import ASSUMED, Sheet

SCALE_RZ = 200.0  # µm


def steel_limit(case: EnduranceCase, sheet: Sheet) -> float:
    """σ-1 or τ-1: the median limit of specimens cut from stock as large as the part, MPa."""
    sheet.begin("Steel")
    sheet.put("σB", "tensile strength", case.ultimate, "MPa")
    symbol = "τ-1" if case.in_torsion else "σ-1"
    size = case.stock_size
    if case.specimen_limit:
        limit = sheet.put(f"{symbol[0]}'-1", "limit of smooth specimens", case.specimen_limit, "MPa")
        size = size or (case.thickness if case.section == "flat" else case.outer_diameter or case.diameter)
        if case.steel == "alloy" and size is None:
            raise InputError("alloy steel with a `specimen_limit` needs the `stock_size`.")
    else:
        sheet.note(
            assumption(
                "endurance_estimated_limit",
                "The specimen limit is estimated from the tensile strength, which must be that of stock as thick as "
                "the part unless a stock size is given. Casting defects can lower it.",
            )
        )
        limit = sheet.put("σ'-1", "estimated specimen limit", formulas.estimated_limit(case.ultimate), "MPa", "(7)")
        if case.in_torsion:
            limit = sheet.put("τ'-1", "the same in torsion", 0.6 * limit, "MPa", "(8)")
    factor = formulas.stock_factor(size) if case.steel == "alloy" and size else 1.0
    source = "(20)" if case.steel == "alloy" and size else "carbon steel" if case.steel == "carbon" else "within (7)"
    sheet.put("K1", "stock size factor", factor, "", source)
    return sheet.put(symbol, "limit of the steel", factor * limit, "MPa", "(6)" if case.in_torsion else "(3)")


def reduction_factor(case: EnduranceCase, ratio: float, notched: bool, sheet: Sheet) -> float:
    """K, from the notch and size ratio."""
    sheet.begin("Surface")
    finish = sheet.put("Kcor", "corrosion factor", case.corrosion) if case.corrosion else _roughness(case, sheet)
    hardening = _hardening(case, notched, sheet)
    if hardening > 1:
        sheet.note(
            warning(
                "endurance_hardening",
                "The hardening factor {factor:g} needs trials on the actual part, and the formulas for scatter "
                "do not cover hardened surfaces.",
                factor=hardening,
            )
        )
    across = case.across_rolling and not case.in_torsion
    anisotropy = sheet.put(
        "KA", "anisotropy factor", formulas.anisotropy_factor(case.ultimate) if across else 1.0, "", "table 5"
    )
    sheet.begin("Endurance limit")
    total = (ratio + 1 / finish - 1) / (hardening * anisotropy)
    return sheet.put("K", "total reduction factor", total, "", "(5)" if case.in_torsion else "(2)")


def _roughness(case: EnduranceCase, sheet: Sheet) -> float:
    if case.rz is None:
        sheet.note(assumption("endurance_scale", "No roughness is given, so the surface counts as scaled: Rz 200 µm."))
    elif not 1 <= case.rz <= SCALE_RZ:
        sheet.note(
            warning(
                "endurance_rz_range",
                "Rz {rz:g} µm is outside the range of formula (29), 1 to 200 µm. A finer surface earns no credit; "
                "for a rougher one the formula is extrapolated.",
                rz=case.rz,
            )
        )
    rz = (
        sheet.put("Rz", "roughness", case.rz, "µm")
        if case.rz
        else sheet.put("Rz", "roughness", SCALE_RZ, "µm", ASSUMED)
    )
    factor = sheet.put("KFσ", "roughness factor", formulas.roughness_factor(rz, case.ultimate), "", "(29)")
    if factor <= 0:
        raise InputError(f"`rz` {rz:g} µm is far outside formula (29), which covers 1 to 200 µm.")
    return sheet.put("KFτ", "the same in torsion", 0.575 * factor + 0.425, "", "(30)") if case.in_torsion else factor


def _hardening(case: EnduranceCase, notched: bool, sheet: Sheet) -> float:
    if case.hardening is None:
        return sheet.put("KV", "hardening factor", 1.0, "", "not hardened")
    try:
        factor = float(case.hardening)
    except ValueError:
        factor = _treatment(case.hardening, notched, case.diameter)
        return sheet.put("KV", f"hardening factor, {case.hardening}", factor, "", "annex 5, lower end")
    if not 0.5 <= factor <= 3:
        raise InputError(f"`hardening` {case.hardening} is outside 0.5 to 3; annex 5 of GOST 25.504 has 1.1 to 3.")
    return sheet.put("KV", "hardening factor", factor)


def _treatment(name: str, notched: bool, diameter: float | None) -> float:
    """The lowest KV of annex 5. Between two bands of diameter the thicker one, with the lower factor, holds."""
    everything = table("gost25504_hardening")
    rows = [row for row in everything if row["treatment"] == name.lower()]
    if not rows:
        known = suggest(name, [row["treatment"] for row in everything], "treatments")
        raise InputError(f"`hardening` '{name}' is neither a number nor a treatment. {known}")
    rows = [row for row in rows if row["notched"] == str(int(notched))] or rows
    low, high = float(rows[0]["d_from"]), float(rows[-1]["d_to"])
    if diameter is None or not low <= diameter <= high:
        raise InputError(
            f"annex 5 of GOST 25.504 covers {name} for a diameter of {low:g} to {high:g} mm. "
            "Otherwise give `hardening` as a number from trials."
        )
    return next(float(row["KV_min"]) for row in rows if diameter <= float(row["d_to"]))
