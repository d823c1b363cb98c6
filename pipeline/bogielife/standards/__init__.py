"""GOST 25.504 endurance, ISO 281 bearings and ISO 286 fits."""
