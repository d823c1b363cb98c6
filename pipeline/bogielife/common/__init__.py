"""Errors, notes, units and files: what every layer needs."""
