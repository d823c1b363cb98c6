"""Spectra, signals, rainflow counting and critical planes."""
