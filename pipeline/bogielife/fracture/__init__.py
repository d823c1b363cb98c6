"""Stress intensity, growth laws and crack fronts."""
