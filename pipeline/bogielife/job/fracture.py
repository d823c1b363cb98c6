"""The [material.fracture] table."""

from typing import Annotated, Literal

from pydantic import Field

from bogielife.job.base import Intensity, Number, Positive, Section, assumed


class Fracture(Section):
    toughness: Annotated[Intensity, Field(gt=0)] = assumed(155.0, "new steel of the 20L group")
    """Cyclic toughness Kfc of new material, MPa√m."""
    toughness_ratio: Annotated[Number, Field(gt=0, le=1)] = assumed(
        0.307, "three measured ages extrapolated to 32 years"
    )
    """Share of the toughness left at failure, d."""
    toughness_m: Positive = assumed(0.369, "fitted to three ages of different grades")
    """Exponent of the toughness curve, mK."""
    ageing: Literal["lower", "age", "damage", "none"] = assumed("lower", "the lower of toughness by age and by damage")
    """What lowers the toughness that a crack meets."""
    threshold: Annotated[Intensity, Field(ge=0)] = assumed(7.1, "steel of the 20L group")
    """Range of K below which a crack does not grow, MPa√m."""
    paris_c: Positive = assumed(6.9e-12, "usual for ferrite-pearlite steel; not measured on these grades")
    """m/cycle, with K in MPa√m."""
    paris_m: Positive = assumed(3.0, "usual for ferrite-pearlite steel; not measured on these grades")
    """Exponent of the Paris law."""
