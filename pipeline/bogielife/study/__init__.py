"""Sweeps, scatter and their execution."""
