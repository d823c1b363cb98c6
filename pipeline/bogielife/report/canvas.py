"""A lit view of a surface, which can be coloured by any field."""

import numpy as np
import pyvista as pv
from matplotlib.colors import to_rgb
from PIL import Image

from bogielife.common.arrays import Bools, Floats
from bogielife.report.fields import CRACK
from bogielife.report.part import NODAL, Part, triangles
from bogielife.report.raster import Camera, Raster, rasterise
from bogielife.report.timeline import Moment

_LAMP = np.array([-0.35, 0.5, 0.79])
_CUT_METAL = (0.72, 0.75, 0.79)


class Canvas:
    """Pictures are (row, column, RGB) in bytes, `width` pixels across. A `lit` one is shaded."""

    def __init__(self, part: Part, surface: pv.PolyData, camera: Camera, width: int, lit: bool) -> None:
        self.camera, self._part, self._surface = camera, part, surface
        corners = triangles(surface)
        # Twice the size, so that averaging four pixels smooths the edges.
        raster = rasterise(camera, surface.points, corners, 2 * width)
        self._seen = raster.triangle >= 0
        shown = raster.triangle[self._seen]
        self._corners, self._weights = corners[shown], raster.weights[self._seen].astype(np.float32)
        self._elements = np.asarray(surface.cell_data["element"] if len(shown) else [], int)[shown]
        normals = np.zeros((*self._seen.shape, 3), np.float32)
        for axis, component in enumerate(camera.axes @ np.asarray(surface.point_data["Normals"]).T):
            normals[self._seen, axis] = self._interpolated(component)
        # Through a cut, the eye is inside the metal wherever it sees the back of a face.
        self._cut = (
            _from_behind(camera, surface, shown) if lit and np.isfinite(camera.front) else np.zeros(len(shown), bool)
        )
        normals[tuple(np.argwhere(self._seen)[self._cut].T)] = (0, 0, 1)
        light = (
            0.5 + 0.25 * np.abs(normals @ _LAMP) + 0.27 * np.abs(normals[..., 2]) if lit else np.ones(self._seen.shape)
        )
        light[self._edges(raster, normals)] *= 0.35
        self._light = np.minimum(light[self._seen, None], 1).astype(np.float32)

    def field(self, name: str, moment: Moment) -> np.ndarray:
        scale = self._part.scale(name)
        if name in NODAL:
            return self._picture(scale.colours(scale.shares(self._nodal(name)))[:, :3])
        colours = scale.colours(scale.shares(self._part.element_values(name, moment)))[:, :3].astype(np.float32)
        colours[self._part.removed(moment)] = to_rgb(CRACK)
        return self._picture(colours[self._elements])

    def marked(self, base: str, marks: dict[str, str]) -> np.ndarray:
        """In one colour, but for the faces whose nodes are all in one of the masks that `marks` gives a colour."""
        colours = np.tile(to_rgb(base), (len(self._elements), 1))
        for mask, colour in marks.items():
            colours[np.asarray(self._surface.point_data[mask])[self._corners].all(axis=1)] = to_rgb(colour)
        return self._picture(colours)

    def covers(self, points: Floats) -> Bools:
        """Whether the part lies behind each point, as the camera sees it."""
        shares = (self.camera.project(points)[:, :2] / self.camera.reach * [1, -1] + 1) / 2
        size = np.array(self._seen.shape[::-1])
        columns, rows = np.clip(shares * size, 0, size - 1).astype(int).T
        return self._seen[rows, columns]

    def _nodal(self, name: str) -> Floats:
        return self._interpolated(np.asarray(self._surface.point_data.get(name, [])))

    def _interpolated(self, values: Floats) -> Floats:
        return np.einsum("pc,pc->p", values.astype(np.float32)[self._corners], self._weights)

    def _edges(self, raster: Raster, normals: Floats) -> np.ndarray:
        """Pixels at an outline, a crease or a step in depth."""
        pixel = 2 * self.camera.reach[0] / self._seen.shape[1]
        depth = np.where(self._seen, raster.depth, -1e9)
        depth[tuple(np.argwhere(self._seen)[self._cut].T)] = self.camera.front
        edges = np.zeros(self._seen.shape, bool)
        for first, second in ((np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1])):
            creased = np.einsum("rcd,rcd->rc", normals[first], normals[second]) < 0.85
            found = creased | (np.abs(depth[first] - depth[second]) > 20 * pixel)
            edges[first] |= found
            edges[second] |= found
        return edges

    def _picture(self, colours: Floats) -> np.ndarray:

        colours[self._cut] = _CUT_METAL
        picture = np.full((*self._seen.shape, 3), 255, np.uint8)
        picture[self._seen] = (255 * self._light * colours).astype(np.uint8)
        return np.asarray(Image.fromarray(picture).reduce(2))


def _from_behind(camera: Camera, surface: pv.PolyData, shown: np.ndarray) -> np.ndarray:
    a, b, c = np.asarray(surface.points)[triangles(surface).T]
    return (np.cross(b - a, c - a) @ camera.eye < 0)[shown]
