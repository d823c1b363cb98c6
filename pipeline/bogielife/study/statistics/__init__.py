"""Quantiles, response surfaces and sensitivity indices."""
