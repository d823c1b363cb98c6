"""Checks on a command's flags and output files, made before any work."""

import math
from collections.abc import Iterable
from pathlib import Path

from bogielife.common.errors import InputError
from bogielife.common.units import to_number

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")


def within(option: str, value: float, low: float, high: float = math.inf) -> float:
    if not (math.isfinite(value) and low <= value <= high):
        span = f"of at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
        raise InputError(f"{option}: {value:g} is out of range. Give a number {span}.")
    return value


def positive(option: str, text: str, unit: str) -> float:
    """An option's value in `unit`; it may carry another unit of the same kind."""
    try:
        value = to_number(text, unit)
    except ValueError as error:
        raise InputError(f"{option}: {error}.") from None
    if value <= 0:
        raise InputError(f"{option}: {text} is not above zero. Give a positive value.")
    return value


def require_suffix(option: str, path: Path | None, *suffixes: str) -> None:
    if path is not None and path.suffix.lower() not in suffixes:
        raise InputError(f"{option} {path}: the name must end in {' or '.join(suffixes)}.")


def check_outputs(paths: Iterable[Path | None], source: Path | None, force: bool) -> None:
    """Refuse, before any work, to replace the input or, unasked, another file."""
    wanted = [path for path in paths if path is not None]
    for path in wanted:
        if [other.resolve() for other in (*wanted, source) if other].count(path.resolve()) > 1:
            raise InputError(f"{path}: this is also the input or another output. Choose another name.")
        if path.is_dir() or not path.parent.is_dir():
            raise InputError(f"{path}: cannot be written. Name a file in a folder that exists.")
        if path.exists() and not force:
            raise InputError(f"{path} exists. Choose another name, or add --force to replace it.")
