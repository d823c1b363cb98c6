"""A root finder that spares the commands the time it takes to import SciPy."""

from collections.abc import Callable
from math import sqrt


def falling_root(function: Callable[[float], float], low: float, high: float) -> float:
    """Where a falling function crosses zero between two positive bounds, or the nearer bound if it does not."""
    for _ in range(60):
        middle = sqrt(low * high)
        if function(middle) > 0:
            low = middle
        else:
            high = middle
    return sqrt(low * high)
