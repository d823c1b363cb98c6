"""Meshing with Gmsh, model import, groups and quality."""
