"""Refining simplices by splitting edges, which keeps the mesh conforming."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from bogielife.common.arrays import Floats, Ints
from bogielife.common.errors import ComputationError
from bogielife.mesh.elements import shape_values
from bogielife.mesh.model import EDGES, Mesh

_SHIFT = 32
# Each sweep takes only the longest of the edges that are due: splitting the longest first keeps the shapes sound.
_SWEEP = 0.8
_MOST_SWEEPS = 300
# Edges that meet a frozen one stay this share of its length. At a half or less, the splitting would never end.
_BESIDE_FROZEN = 0.65


def edge_keys(pairs: Ints) -> Ints:
    """One number for each pair (..., 2) of vertices, whichever way round."""
    first, second = pairs[..., 0].astype(np.int64), pairs[..., 1].astype(np.int64)
    return np.minimum(first, second) << _SHIFT | np.maximum(first, second)


def edge_ends(keys: Ints) -> Ints:
    return np.stack([keys >> _SHIFT, keys & ((1 << _SHIFT) - 1)], axis=-1)


def look_up(sorted_keys: Ints, keys: Ints) -> Ints:
    """The place of each key, or -1."""
    if not len(sorted_keys):
        return np.full(keys.shape, -1)
    places = np.minimum(np.searchsorted(sorted_keys, keys), len(sorted_keys) - 1)
    return np.where(sorted_keys[places] == keys, places, -1)


@dataclass(frozen=True)
class Skeleton:
    """Tetrahedra by their corners alone, the element that each came from, and the simplices of the named groups."""

    points: Floats
    cells: Ints
    parents: Ints
    groups: Mapping[str, Ints]

    def split(self, keys: Ints, places: Floats) -> "Skeleton":
        """Put a vertex at `places` on each of the edges `keys`, which are sorted."""
        ends = self.points[edge_ends(keys)]
        rank = np.argsort(np.argsort(np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1), kind="stable"))
        first = len(self.points)
        cells, origins = _split(self.cells, keys, rank, first)
        groups = {name: _split(rows, keys, rank, first)[0] for name, rows in self.groups.items()}
        return Skeleton(np.vstack([self.points, places]), cells, self.parents[origins], groups)


def _split(simplices: Ints, keys: Ints, rank: Ints, first: int) -> tuple[Ints, Ints]:
    """The pieces and where each came from. All take their edges in order of `rank`, so shared faces match."""
    origins = np.arange(len(simplices))
    if simplices.shape[1] == 1 or not len(simplices) or not len(keys):
        return simplices, origins
    local = np.array(list(combinations(range(simplices.shape[1]), 2)))
    done, done_origins = [], []
    while len(simplices):
        found = look_up(keys, edge_keys(simplices[:, local]))
        due = (found >= 0).any(axis=1)
        done.append(simplices[~due])
        done_origins.append(origins[~due])
        simplices, origins, found = simplices[due], origins[due], found[due]
        rows, edge = np.arange(len(found)), np.where(found >= 0, rank[found], -1).argmax(axis=1)
        halves = np.array([simplices, simplices])
        for end, half in enumerate(halves):
            half[rows, local[edge, end]] = first + found[rows, edge]
        simplices, origins = np.concatenate(halves), np.tile(origins, 2)
    return np.concatenate(done), np.concatenate(done_origins)


@dataclass(frozen=True)
class Refined:
    """A refined skeleton, and how far the middle of each edge in the sorted `keys` bows from its chord, mm."""

    skeleton: Skeleton
    keys: Ints
    bows: Floats


def refine(base: Mesh, start: Skeleton, frozen: Ints, size: Callable[[Floats], Floats]) -> Refined:
    """Halve the edges, but for the sorted `frozen` ones, until none is longer than `size` at its middle.

    `start` holds elements of `base`. New vertices follow their curved shape.
    """
    skeleton, straight = start, start.points
    settled, shortest = frozen, np.zeros(len(straight))
    spans = np.linalg.norm(np.diff(straight[edge_ends(frozen)], axis=1), axis=2)
    np.maximum.at(shortest, edge_ends(frozen), _BESIDE_FROZEN * spans)
    for _ in range(_MOST_SWEEPS):
        keys, owners = _edges(skeleton)
        open_ = look_up(settled, keys) < 0
        ends = skeleton.points[edge_ends(keys[open_])]
        lengths = np.zeros(len(keys))
        lengths[open_] = np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1)
        due = open_.copy()
        due[open_] = lengths[open_] > size(ends.mean(axis=1))
        due &= lengths > shortest[edge_ends(keys)].max(axis=1)
        if not due.any():
            break
        settled = keys[~due]
        now = due & (lengths >= _SWEEP * lengths[due].max())
        middles = straight[edge_ends(keys[now])].mean(axis=1)
        skeleton = skeleton.split(keys[now], _curved(base, owners[now], middles))
        straight = np.vstack([straight, middles])
        shortest = np.append(shortest, np.zeros(len(middles)))
    else:
        raise ComputationError("the refinement of the mesh at the crack does not end")
    pairs = edge_ends(keys)
    bows = _curved(base, owners, straight[pairs].mean(axis=1)) - skeleton.points[pairs].mean(axis=1)
    return Refined(skeleton, keys, bows)


def _edges(skeleton: Skeleton) -> tuple[Ints, Ints]:
    """The sorted keys of all edges, and a parent element of each."""
    keys, first = np.unique(edge_keys(skeleton.cells[:, EDGES[3]]), return_index=True)
    return keys, skeleton.parents[first // len(EDGES[3])]


def _curved(base: Mesh, elements: Ints, straight: Floats) -> Floats:
    """Where points of the elements, drawn with straight edges, lie in the curved ones."""
    nodes = base.points[base.cells[elements]]
    sides = (nodes[:, 1:4] - nodes[:, :1]).transpose(0, 2, 1)
    places = np.linalg.solve(sides, (straight - nodes[:, 0])[..., None])[..., 0].astype(np.float64)
    return np.einsum("pn,pnd->pd", shape_values(3, places.T), nodes)
