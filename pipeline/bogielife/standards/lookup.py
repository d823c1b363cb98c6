"""The standards' tables. NumPy is left out so that the commands start quickly."""

import csv
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

Row = Mapping[str, str]
Points = Sequence[tuple[float, float]]


@cache
def table(name: str) -> tuple[Row, ...]:
    """The rows of tables/<name>.csv, whose first line is its title."""
    lines = (Path(__file__).with_name("tables") / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    return tuple(csv.DictReader(lines[1:]))


def points(rows: Sequence[Row], x: str, y: str) -> Points:
    """Column `y` against column `x`, without the empty cells."""
    return [(float(row[x]), float(row[y])) for row in rows if row[y]]


def interpolate(curve: Points, x: float) -> float:
    """Linear between points. The ends are held, so the caller must check the range."""
    after = bisect_left(curve, x, key=lambda point: point[0])
    if after in (0, len(curve)):
        return curve[min(after, len(curve) - 1)][1]
    (x0, y0), (x1, y1) = curve[after - 1], curve[after]
    return y0 + (y1 - y0) * (x - x0) / (x1 - x0)
