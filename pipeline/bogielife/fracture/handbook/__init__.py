"""Crack growth by handbook formulas for a plate that stands for the wall."""
