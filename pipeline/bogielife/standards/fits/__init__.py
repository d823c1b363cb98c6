"""ISO 286 limits, and interference and transition fits of plain cylinders."""
