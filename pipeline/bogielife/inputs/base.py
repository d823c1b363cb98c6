"""The building blocks of the job schema: strict tables, dimensional values, paths and assumed defaults."""

import os
from functools import partial
from math import hypot
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, model_validator

from bogielife.common.errors import suggest
from bogielife.common.notes import Note, assumption
from bogielife.common.units import split_quantity, to_celsius, to_number, to_share


class InputTable(BaseModel):
    """An immutable table of a job file, in which an unknown key is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _known_keys_only(cls, data: Any) -> Any:
        for key in data if isinstance(data, dict) else ():
            if key not in cls.model_fields:
                raise ValueError(f"unknown key '{key}'. {suggest(str(key), cls.model_fields, 'keys')}")
        return data


def in_unit(unit: str) -> BeforeValidator:
    """Accept a plain number in `unit`, or text with any unit of the same kind."""
    return BeforeValidator(partial(to_number, unit=unit))


def _plain_number(value: object) -> object:
    """Accept "40 %" for 0.4, and refuse true and false."""
    if isinstance(value, bool):
        raise ValueError("expected a number, not true or false")
    if isinstance(value, str) and "," in value:
        split_quantity(value, "%")
    return to_share(value)


def _as_text(value: object) -> object:
    return str(value) if isinstance(value, int) and not isinstance(value, bool) else value


def beside_job(path: Path, info: ValidationInfo) -> Path:
    """An existing file, looked for beside the file that names it."""
    folder = Path((info.context or {}).get("folder", "."))
    found = (folder / os.path.expanduser(str(path).replace("\\", "/"))).resolve()  # noqa: PTH111  # No home is no error.
    if not found.is_file():
        raise ValueError(f"there is no file {found}. Paths are relative to the file that names them")
    return found


Number = Annotated[float, BeforeValidator(_plain_number)]
PerCent = Annotated[float, in_unit("%")]
# The name of a group, a column or a sheet, which may be given as a whole number.
Name = Annotated[str, BeforeValidator(_as_text)]
Positive = Annotated[Number, Field(gt=0)]
Length = Annotated[float, in_unit("mm")]
Size = Annotated[Length, Field(gt=0)]
Force = Annotated[float, in_unit("N")]
Stress = Annotated[float, in_unit("MPa")]
Strength = Annotated[Stress, Field(gt=0)]
Intensity = Annotated[float, in_unit("MPa√m")]
Temperature = Annotated[float, BeforeValidator(to_celsius)]
Distance = Annotated[float, in_unit("km"), Field(gt=0)]
Point = Annotated[tuple[Length, ...], Field(min_length=2, max_length=3)]
Direction = Annotated[tuple[Number, ...], Field(min_length=2, max_length=3)]
ExistingFile = Annotated[Path, AfterValidator(beside_job)]


def at_right_angles(first: tuple[float, ...], second: tuple[float, ...]) -> bool:
    """Within about 6°, which forgives rounded components."""
    return abs(sum(a * b for a, b in zip(first, second, strict=True))) <= 0.1 * hypot(*first) * hypot(*second)


def assumed(default: Any, why: str) -> Any:
    """A default that is an assumption: a run that relies on it says so. `why` completes "key = value: ..."."""
    return Field(default=default, json_schema_extra={"assumed": why})


def as_typed(value: object) -> str:
    """A value as a job file would give it."""
    if isinstance(value, tuple) and len(value) == 1 and isinstance(value[0], tuple):
        return as_typed(value[0][1])  # A table of one row stands for a constant.
    if isinstance(value, tuple):
        return f"[{', '.join(map(as_typed, value))}]"
    return f"{value:.8g}" if isinstance(value, float) else "unset" if value is None else str(value)


def assumed_defaults(section: InputTable, prefix: str, keys: tuple[str, ...] | None = None) -> tuple[Note, ...]:
    """A note for each assumed default of `section`, or of its `keys`, that the user left alone."""
    notes = []
    for key, field in type(section).model_fields.items():
        extra = field.json_schema_extra
        wanted = keys is None or key in keys
        if wanted and isinstance(extra, dict) and "assumed" in extra and key not in section.model_fields_set:
            shown = as_typed(getattr(section, key))
            why = str(extra["assumed"])
            notes.append(assumption("default", "{key} = {value}: {why}.", key=f"{prefix}.{key}", value=shown, why=why))
    return tuple(notes)
