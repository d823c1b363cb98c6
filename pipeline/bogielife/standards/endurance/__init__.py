"""Fatigue characteristics of steel parts by GOST 25.504-82."""
