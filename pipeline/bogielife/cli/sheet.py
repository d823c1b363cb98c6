"""Printing a calculation sheet."""

import sys
import unicodedata
from dataclasses import asdict
from itertools import groupby
from typing import TYPE_CHECKING

from bogielife.cli.output import print_json, print_warnings
from bogielife.standards.sheet import Line

if TYPE_CHECKING:
    from bogielife.standards.bearings.calculation import BearingResult
    from bogielife.standards.endurance.calculation import EnduranceResult
    from bogielife.standards.fits.calculation import FitResult

_PLAIN = {"µ": "u", "×": "x", "·": "*", "√": "sqrt", "°": " deg", "²": "^2", "⁶": "^6", "⁻": "^-", "¹": "1", "±": "+-"}


def show(title: str, result: "BearingResult | EnduranceResult | FitResult", as_json: bool, figure: str = "") -> None:
    """The sheet and its assumptions, or the JSON, on stdout; warnings on stderr."""
    if as_json:
        print_json(asdict(result))
    else:
        assumptions = [f"  {note.text}" for note in result.notes if note.kind == "assumption"]
        blocks = [title, *_sections(result.sheet), figure, "\n".join(["Assumed", *assumptions]) if assumptions else ""]
        print(_printable("\n\n".join(block for block in blocks if block)), flush=True)
    print_warnings(note.text for note in result.notes if note.kind == "warning")


def _sections(lines: tuple[Line, ...]) -> list[str]:
    rows = [
        (_printable(line.symbol), _printable(line.meaning), _number(line.value), _printable(line.unit))
        for line in lines
    ]
    # A line without a value is a remark, which may run past the columns.
    symbol, meaning, value, unit = (max(len(row[column]) for row in rows if row[2]) for column in range(4))
    texts = [
        (line.section, f"  {a:<{symbol}}  {b:<{meaning}}  {c:>{value}} {d:<{unit}}  {line.source}".rstrip())
        for line, (a, b, c, d) in zip(lines, rows, strict=True)
    ]
    return ["\n".join([name, *(text for _, text in group)]) for name, group in groupby(texts, key=lambda pair: pair[0])]


def _number(value: float | str) -> str:
    if isinstance(value, str):
        return value
    return f"{value:,.0f}" if 1e4 <= abs(value) < 1e12 else f"{value:.5g}"


def _printable(text: str) -> str:
    """Output redirected on Windows has no Greek letters, so they are spelled out there."""
    if (sys.stdout.encoding or "utf-8").lower().startswith("utf"):
        return text
    return "".join(char if char.isascii() else _PLAIN.get(char) or _spelled(char) for char in text)


def _spelled(char: str) -> str:
    name = unicodedata.name(char, "?")
    return name.split()[-1].capitalize() if "CAPITAL" in name else name.split()[-1].lower()
