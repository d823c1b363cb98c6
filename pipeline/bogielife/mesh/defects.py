"""Casting defects cut into a CAD model."""

from collections.abc import Sequence
from typing import Any

from bogielife.common.errors import InputError
from bogielife.job.defect import Defect
from bogielife.job.meshing import Zone


def cut_defects(gmsh: Any, defects: Sequence[Defect]) -> tuple[Zone, ...]:
    """Cut the defects from the current model, keeping its groups, and return the zones to refine round them."""
    if defects:
        raise InputError("defect: not available in this release. Remove it.")
    return ()
