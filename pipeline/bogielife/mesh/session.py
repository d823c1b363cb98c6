"""Gmsh is global state: one clean session at a time, and what its current model holds."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from bogielife.common.arrays import Floats
from bogielife.common.errors import ComputationError

_LOCK = threading.Lock()
_LIBRARIES = "libglu1-mesa libgl1 libxrender1 libxcursor1 libxft2 libxinerama1 libgomp1"
# Set before a script is read, so that the script can change them.
_DEFAULTS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,  # More threads give a different mesh each time.
    "Mesh.MeshSizeFromCurvature": 12,
    "Mesh.LcIntegrationPrecision": 1e-4,
}


@contextmanager
def gmsh_session() -> Iterator[Any]:
    """Yield the gmsh module with fresh options and no model. Sessions do not nest."""
    try:
        import gmsh
    except (ImportError, OSError) as error:
        raise ComputationError(
            f"Gmsh cannot be loaded ({error}). On Debian or Ubuntu run: sudo apt-get install {_LIBRARIES}; "
            "on ARM also python3-gmsh, in an environment made with --system-site-packages."
        ) from None
    with _LOCK:
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        try:
            gmsh.onelab.clear()
            for option, value in _DEFAULTS.items():
                gmsh.option.setNumber(option, value)
            yield gmsh
        finally:
            gmsh.finalize()


@contextmanager
def gmsh_errors(kind: type[Exception], template: str) -> Iterator[None]:
    """Turn Gmsh's bare Exception into `kind`, with its message in place of {} in `template`."""
    try:
        yield
    except Exception as error:
        if type(error) is not Exception:
            raise
        raise kind(template.replace("{}", str(error).strip() or "no reason given")) from None


def bounding_box(gmsh: Any) -> Floats:
    """The current model's lowest and highest corner, (2, 3)."""
    return np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3))


def group_members(gmsh: Any, dim: int, group: int) -> list[int]:
    """The entities of a physical group, without the signs that orient them."""
    return [abs(int(tag)) for tag in gmsh.model.getEntitiesForPhysicalGroup(dim, group)]


def meshed_bodies(gmsh: Any) -> list[tuple[int, int]]:
    """The bodies in a group, or all if none is. As in Gmsh's own output, the others are construction aids."""
    dim = gmsh.model.getDimension()
    named = {(dim, tag) for group in gmsh.model.getPhysicalGroups(dim) for tag in group_members(gmsh, *group)}
    return sorted(named) or gmsh.model.getEntities(dim)
