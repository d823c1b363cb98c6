"""Opening a CAD model in a Gmsh session, with its parameters."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bogielife.common.errors import InputError, suggest
from bogielife.common.notes import Note
from bogielife.job.part import Part
from bogielife.mesh.session import gmsh_errors

CAD_SUFFIXES = (".geo",)


@dataclass(frozen=True)
class Parameter:
    value: float
    low: float | None
    high: float | None


def is_cad(path: Path) -> bool:
    """Whether the model can be meshed anew and cut, unlike a finished mesh."""
    return path.suffix.lower() in CAD_SUFFIXES


def open_cad(gmsh: Any, part: Part) -> tuple[Note, ...]:
    """Make the part the session's current model, in mm, with its named groups."""
    with gmsh_errors(InputError, f"{part.geometry}: Gmsh cannot build it: {{}}. Check it and part.parameters."):
        # Set first, so that the script runs only once.
        for name, value in part.parameters.items():
            gmsh.onelab.set(f'{{"type": "number", "name": "{name}", "values": [{value}]}}')
        gmsh.open(str(part.geometry))
    _check_parameters(part.parameters, parameters(gmsh))
    return ()


def parameters(gmsh: Any) -> dict[str, Parameter]:
    """The numeric parameters that the open script declares."""
    import json

    found = {}
    for name in gmsh.onelab.getNames():
        entry = json.loads(gmsh.onelab.get(name))
        if entry["type"] == "number" and "Gmsh" in entry.get("clients", {}) and not name.startswith("Gmsh/"):
            low, high = (entry[end] if abs(entry.get(end, 1e200)) < 1e199 else None for end in ("min", "max"))
            found[name] = Parameter(entry["values"][0], low, high)
    return found


def _check_parameters(given: Mapping[str, float], declared: Mapping[str, Parameter]) -> None:
    for name, value in given.items():
        if name not in declared:
            raise InputError(f"part.parameters: unknown parameter '{name}'. {suggest(name, declared, 'parameters')}")
        low, high = declared[name].low, declared[name].high
        if (low is not None and value < low) or (high is not None and value > high):
            raise InputError(f"part.parameters.{name}: {value:g} is outside the part's range, {low} to {high}.")
