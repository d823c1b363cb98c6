"""Finished meshes from other programs."""

from bogielife.common.errors import InputError
from bogielife.job.part import Part
from bogielife.mesh.extract import extract_mesh
from bogielife.mesh.model import Mesh
from bogielife.mesh.session import gmsh_errors, gmsh_session


def import_mesh(part: Part) -> Mesh:
    """The mesh file of `part`, with quadratic elements and its named groups."""
    if part.geometry.suffix.lower() != ".msh":
        raise InputError(f"part.geometry: {part.geometry.name} is not a supported model. Give a .geo or .msh file.")
    with gmsh_session() as gmsh, gmsh_errors(InputError, f"{part.geometry}: {{}}. Save it again from Gmsh."):
        gmsh.open(str(part.geometry))
        gmsh.model.mesh.setOrder(2)
        return extract_mesh(gmsh)
