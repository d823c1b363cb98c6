"""Turning cracks in a 2D finite-element model."""
