"""Dimensional values: a plain number is in the project's unit, a string such as "47 tf" is converted."""

import math
import re
from functools import cache
from typing import Any

_NUMBER_AND_UNIT = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)
_UNIT_FACTOR = r"[^\W\d]+(?:(?:\^|\*\*)-?\d(?:\.\d+)?)?"
_UNIT = re.compile(rf"%|(?:1/)?{_UNIT_FACTOR}(?:\s*[*/ ]\s*{_UNIT_FACTOR}){{0,5}}")
_RUSSIAN = {
    "мкм": "um", "мм": "mm", "см": "cm", "м": "m", "км": "km", "Н": "N", "кН": "kN", "МН": "MN", "кгс": "kgf",
    "тс": "tf", "Па": "Pa", "кПа": "kPa", "МПа": "MPa", "ГПа": "GPa", "кг": "kg", "с": "s", "ч": "h",
}  # fmt: skip
# Common units by kind, in the project's own. Loading pint takes a second, longer than a whole small command.
_COMMON = (
    {"um": 1e-3, "µm": 1e-3, "μm": 1e-3, "mm": 1.0, "cm": 10.0, "m": 1e3, "km": 1e6, "in": 25.4},
    {"N": 1.0, "kN": 1e3, "MN": 1e6, "kgf": 9.80665, "tf": 9806.65},
    {"Pa": 1e-6, "kPa": 1e-3, "MPa": 1.0, "GPa": 1e3, "N/mm^2": 1.0, "kgf/mm^2": 9.80665},
    {"N*mm": 1.0, "N*m": 1e3, "kN*m": 1e6, "kgf*m": 9806.65, "tf*m": 9806650.0},
    {"mm^2/s": 1.0, "cSt": 1.0},
)


@cache
def _registry() -> Any:
    import pint  # Half a second to load, so only when a unit must really be converted.

    return pint.UnitRegistry()


def _spelling(unit: str) -> str:
    """The unit as pint spells it."""
    unit = re.sub(r"[А-яЁё]+", lambda word: _RUSSIAN.get(word[0], word[0]), unit)
    unit = re.sub(r"\s*\*?\s*(?:√|sqrt)\(?(\w+)\)?", r"*\1^0.5", unit.replace("·", "*"))
    unit = unit.replace("²", "^2").replace("³", "^3").replace("/cycle", "")
    return re.sub(r"(?<=m)([23])\b", r"^\1", unit)


def to_number(value: object, unit: str) -> float:
    """`value` in `unit`. Raises ValueError, with the remedy, for anything but a finite value of that dimension."""
    if isinstance(value, str):
        number = _from_text(value, unit)
    elif isinstance(value, int | float) and not isinstance(value, bool):
        number = float(value)
    else:
        raise ValueError(f'expected a number in {unit}, or text with a unit such as "10 {unit}"')
    if not math.isfinite(number):
        raise ValueError("expected a finite number")
    return number


def _from_text(text: str, unit: str) -> float:
    match = _NUMBER_AND_UNIT.fullmatch(text.strip().replace("−", "-").replace("\xa0", " "))
    if match is None or re.match(r"[,\d]", match[2]):
        raise ValueError(f'cannot read "{text}": write a number with a decimal point, then a unit, as "2.5 {unit}"')
    number, given, wanted = float(match[1]), _spelling(match[2]), _spelling(unit)
    if given in ("", wanted):
        return number
    for factors in _COMMON:
        if given in factors and wanted in factors:
            return number * factors[given] / factors[wanted]
    import pint

    try:
        if not _UNIT.fullmatch(given):
            raise pint.UndefinedUnitError(given)
        return float(_registry().Quantity(number, given).to(wanted).magnitude)
    except pint.DimensionalityError:
        hint = "; a tonne-force is tf" if given in ("t", "kg") and wanted == "N" else ""
        raise ValueError(f'"{text}" cannot be converted to {unit}: give a unit of the same kind{hint}') from None
    except (pint.PintError, ValueError):
        raise ValueError(f'unknown unit in "{text}": use one such as {unit}; letter case matters') from None
