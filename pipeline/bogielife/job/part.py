"""The [part] table: which model to analyse."""

from pathlib import Path
from typing import Any, Literal, Self

from pydantic import field_validator, model_validator

from bogielife.common.errors import suggest
from bogielife.common.shipped import shipped
from bogielife.job.base import ExistingFile, Length, Section, Size


class Part(Section):
    geometry: ExistingFile
    """A model file, or the name of a built-in part such as "side_frame"."""
    parameters: dict[str, Length] = {}  # noqa: RUF012
    """Values for the parameters of a .geo file."""
    plane: Literal["stress", "strain"] | None = None
    """For a 2D part: plane stress or plane strain."""
    thickness: Size | None = None
    """For a 2D part: its thickness, mm."""

    @field_validator("geometry", mode="before")
    @classmethod
    def _built_in(cls, value: Any) -> Any:
        if not isinstance(value, str) or Path(value).suffix:
            return value
        parts = {path.stem: path for path in shipped("geometry").glob("*.geo")}
        if value not in parts:
            raise ValueError(f"there is no built-in part '{value}'. {suggest(value, parts, 'parts')}")
        return parts[value]

    @model_validator(mode="after")
    def _plane_has_thickness(self) -> Self:
        if (self.plane is None) != (self.thickness is None):
            raise ValueError("a 2D part needs both plane and thickness, and a 3D part neither")
        return self
