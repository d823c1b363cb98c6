"""Parallel projection with a depth buffer.

It tells which triangle each pixel shows, so a view is projected once and then coloured for any field and frame. It
needs no OpenGL, which on servers is often missing or aborts the process.
"""

import math
from dataclasses import dataclass

import numpy as np
from numba import njit

from bogielife.common.arrays import Floats, Ints, unit


@dataclass(frozen=True)
class Camera:
    """Looks at `focus` from the direction `eye`, and shows `reach` mm to either side and above and below.

    Whatever is more than `front` mm before the focus is cut away.
    """

    focus: Floats
    eye: Floats
    up: Floats
    reach: tuple[float, float]
    front: float = math.inf

    @property
    def axes(self) -> Floats:
        """Unit vectors to the right, upwards and towards the eye."""
        towards = unit(self.eye)
        right = np.cross(self.up, towards)
        if np.linalg.norm(right) < 0.05:
            right = np.cross(np.roll(self.up, 1), towards)
        right = unit(right)
        return np.array([right, np.cross(towards, right), towards])

    def project(self, points: Floats) -> Floats:
        """Distances from the focus along `axes`, mm."""
        return (np.asarray(points, float) - self.focus) @ self.axes.T


@dataclass(frozen=True)
class Raster:
    """For each pixel, rows from the top: its `triangle` or -1, that triangle's corner `weights`, and its `depth`."""

    triangle: Ints
    weights: np.ndarray
    depth: Floats


def rasterise(camera: Camera, points: Floats, triangles: Ints, width: int) -> Raster:
    per_mm = width / (2 * camera.reach[0])
    height = max(round(2 * camera.reach[1] * per_mm), 1)
    placed = camera.project(points) * [per_mm, -per_mm, 1] + [(width - 1) / 2, (height - 1) / 2, 0]
    return Raster(*_fill(placed, np.ascontiguousarray(triangles), height, width, float(camera.front)))


@njit(cache=True)
def _fill(points: Floats, triangles: Ints, height: int, width: int, front: float) -> tuple[Ints, np.ndarray, Floats]:
    shown = np.full((height, width), -1, np.int64)
    weights, depth = np.zeros((height, width, 3), np.float32), np.full((height, width), -np.inf)
    for number in range(len(triangles)):
        a, b, c = points[triangles[number, 0]], points[triangles[number, 1]], points[triangles[number, 2]]
        area = (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])
        if area == 0:
            continue
        left, right = max(math.ceil(min(a[0], b[0], c[0])), 0), min(math.floor(max(a[0], b[0], c[0])), width - 1)
        top, bottom = max(math.ceil(min(a[1], b[1], c[1])), 0), min(math.floor(max(a[1], b[1], c[1])), height - 1)
        for y in range(top, bottom + 1):
            for x in range(left, right + 1):
                u = ((x - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (y - a[1])) / area
                v = ((b[0] - a[0]) * (y - a[1]) - (x - a[0]) * (b[1] - a[1])) / area
                z = a[2] + u * (b[2] - a[2]) + v * (c[2] - a[2])
                # The margin leaves no gap at a pixel that lies on an edge.
                if min(u, v, 1 - u - v) >= -1e-9 and depth[y, x] < z <= front:
                    shown[y, x], depth[y, x] = number, z
                    weights[y, x, 0], weights[y, x, 1], weights[y, x, 2] = 1 - u - v, u, v
    return shown, weights, depth
