"""What the commands that read a table share: their options, their checks and their CSV output."""

import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from bogielife.cli.output import console, print_warnings
from bogielife.common.errors import InputError
from bogielife.common.files import atomic
from bogielife.common.notes import Note
from bogielife.common.units import to_number

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

TableFile = Annotated[Path, typer.Argument(help="CSV, text, xlsx, RPC III or TDMS file.")]
DecimalOption = Annotated[
    Literal["point", "comma"] | None, typer.Option("--decimal", help="The decimal mark, if the file leaves doubt.")
]
SheetOption = Annotated[str | None, typer.Option("--sheet", help="The sheet of a workbook.")]
ForceFlag = Annotated[bool, typer.Option("--force", help="Replace output files that exist.")]
SlopeOption = Annotated[float, typer.Option("--slope", help="Exponent of the S-N curve.")]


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


def check_outputs(paths: Iterable[Path | None], source: Path, force: bool) -> None:
    """Refuse, before any work, to replace the input or, unasked, another file."""
    wanted = [path for path in paths if path is not None]
    for path in wanted:
        if [other.resolve() for other in (*wanted, source)].count(path.resolve()) > 1:
            raise InputError(f"{path}: this is also the input or another output. Choose another name.")
        if path.is_dir() or not path.parent.is_dir():
            raise InputError(f"{path}: cannot be written. Name a file in a folder that exists.")
        if path.exists() and not force:
            raise InputError(f"{path} exists. Choose another name, or add --force to replace it.")


def write_columns(path: Path, columns: Mapping[str, "ArrayLike"]) -> None:
    """Numbers under fixed headings, as CSV."""
    import numpy as np

    with atomic(path) as partial:
        rows = np.column_stack(list(columns.values()))
        np.savetxt(partial, rows, fmt="%.15g", delimiter=",", header=",".join(columns), comments="")


def print_summary(rows: Mapping[str, str], notes: Iterable[Note], as_json: bool) -> None:
    """Labelled figures and assumptions for people, unless JSON was asked for; warnings always."""
    notes = tuple(notes)
    if not as_json:
        width = max(map(len, rows))
        lines = [f"{label:<{width}}  {text}" for label, text in rows.items()]
        lines += [f"Assumed: {note.text}" for note in notes if note.kind == "assumption"]
        console(False).print("\n".join(lines), soft_wrap=True)
    print_warnings(note.text for note in notes if note.kind == "warning")
