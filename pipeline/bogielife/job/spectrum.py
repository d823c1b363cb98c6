"""The [spectrum] table."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from bogielife.job.base import Number, Section, Stress


class Step(Section):
    max: Stress
    """The cycle's upper end: a multiple of the loads, or MPa for a material point."""
    min: Stress
    """Its lower end."""
    cycles: Annotated[Number, Field(gt=0, le=1e18)]
    """Cycles of this step in one block."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.min > self.max:
            raise ValueError("min is above max. Swap them")
        return self


class Spectrum(Section):
    steps: Annotated[tuple[Step, ...], Field(min_length=1)]
    """The block, in order. It repeats until failure."""
    illustrative: bool = False
    """Say in the result that the block was made up, not measured."""
