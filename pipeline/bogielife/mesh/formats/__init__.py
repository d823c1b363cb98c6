"""Readers of other programs' mesh files, and their conversion to quadratic simplices."""
