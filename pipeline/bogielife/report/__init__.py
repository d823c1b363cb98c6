"""Plots, scenes and the HTML report."""
