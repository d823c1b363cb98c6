"""A CAD part's mesh from the cache, where all that it depends on is unchanged."""

import json
from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from bogielife.common.cache import NO_CACHE, Cache, digest
from bogielife.common.checkpoint import Arrays
from bogielife.common.notes import Note
from bogielife.common.progress import Progress
from bogielife.inputs.meshing import Zone
from bogielife.inputs.part import Part
from bogielife.mesh.cad import is_cad, is_script
from bogielife.mesh.floor import FlooredMesh, TightFace
from bogielife.mesh.model import Group, Mesh
from bogielife.mesh.opened import files_opened
from bogielife.mesh.scripts import is_repeatable
from bogielife.mesh.source import MeshSource

# The mesh's cached properties that are quicker to read than to work out.
_DERIVED = ("neighbours", "centres", "sizes")


def cached_mesh(source: MeshSource, zones: Sequence[Zone], progress: Progress, cache: Cache) -> Mesh:
    """The mesh that `source.build` gives."""
    if cache is NO_CACHE or not _is_repeatable(source.part):
        return source.build(zones, progress)
    key = _key(source, zones)
    if arrays := cache.load(key):
        progress("Taking the mesh from the cache", None)
        return _unpack(arrays, source)
    mesh = source.build(zones, progress)
    # The model's file may have been saved again meanwhile.
    if key == _key(source, zones):
        cache.save(key, _pack(mesh))
    return mesh


def _is_repeatable(part: Part) -> bool:
    if is_script(part.geometry):
        return not part.allows_shell and is_repeatable(part.geometry)
    return is_cad(part.geometry)


def _key(source: MeshSource, zones: Sequence[Zone]) -> str:
    tables = (source.part, source.meshing, *source.defects)
    given = [table.model_dump_json(exclude_unset=True) for table in tables]
    contents = [np.frombuffer(path.read_bytes(), np.uint8) for path in files_opened(source.part.geometry)]
    return digest("mesh", *given, *sorted(zone.model_dump_json() for zone in zones), *contents)


def _pack(mesh: Mesh) -> Arrays:
    floor, notches = (mesh.floor, mesh.notches) if isinstance(mesh, FlooredMesh) else (0.0, ())
    words = {
        "groups": [(name, group.dim) for name, group in mesh.groups.items()],
        "notes": [asdict(note) for note in mesh.notes],
        "floor": floor,
        "notches": [(int(face.number), face.radius) for face in notches],
    }
    return {
        "words": np.array(json.dumps(words, default=float)),
        "points": mesh.points,
        "cells": mesh.cells,
        **{name: getattr(mesh, name) for name in _DERIVED},
        **{f"group_{index}": group.cells for index, group in enumerate(mesh.groups.values())},
        **{f"notch_{index}": face.nodes for index, face in enumerate(notches)},
    }


def _unpack(arrays: Arrays, source: MeshSource) -> Mesh:
    words = json.loads(arrays["words"].item())
    groups = {name: Group(dim, arrays[f"group_{index}"]) for index, (name, dim) in enumerate(words["groups"])}
    notes = tuple(Note(**note) for note in words["notes"])
    notches = tuple(
        TightFace(number, radius, arrays[f"notch_{index}"]) for index, (number, radius) in enumerate(words["notches"])
    )
    mesh = FlooredMesh(arrays["points"], arrays["cells"], groups, notes, source, words["floor"], notches)
    mesh.__dict__.update({name: arrays[name] for name in _DERIVED})
    return mesh
