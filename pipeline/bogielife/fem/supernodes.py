"""The layout of a sparse Cholesky factor: the order of the nodes, and their grouping into dense supernodes.

The work is done on the elements' corners, a seventh of the nodes. Each mid-side node goes with the corner that is
eliminated first, so that a separator of the corners also separates the quadratic mesh.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse

from bogielife.common.arrays import Ints
from bogielife.fem.pardiso import nested_dissection
from bogielife.mesh.model import EDGES, Mesh

# A supernode joins its parent if that adds no more zeros than this share of their entries, and this many besides.
_ZEROS_SHARE, _FREE_ZEROS = 0.06, 12
# A wider supernode is split, so that the cores can share it and less of its diagonal block is zeros.
_MOST_NODES = 72
# Branches of at most this share of the factor are small enough to be dealt out evenly.
_LARGEST_BRANCH = 0.2


@dataclass(frozen=True)
class Supernodes:
    """Node `order[i]` is eliminated i-th. Supernode s eliminates the places from `firsts[s]` to `firsts[s + 1]`.

    Its rows, as places in the order, are `rows[starts[s] : starts[s + 1]]`: its own, and then those that it updates.
    """

    order: Ints
    firsts: Ints
    starts: Ints
    rows: Ints

    @property
    def owners(self) -> Ints:
        """The supernode of each place."""
        return np.repeat(np.arange(len(self.firsts) - 1), np.diff(self.firsts))


def find_supernodes(mesh: Mesh) -> Supernodes:
    """For a matrix that couples only the nodes of each element."""
    middles, where = np.unique(mesh.cells[:, mesh.dim + 1 :], return_index=True)
    corners, ends = np.unique(mesh.cells[:, EDGES[mesh.dim]].reshape(-1, 2)[where], return_inverse=True)
    ranks = np.argsort(nested_dissection(_upper_graph(ends.reshape(-1, 2), len(corners))))
    ends = ranks[ends.reshape(-1, 2)]
    groups = _group_corners(_upper_graph(ends, len(corners)))
    leaders = np.empty(len(mesh.points), np.int64)
    leaders[corners], leaders[middles] = ranks, ends.min(axis=1)
    order = np.lexsort((leaders, groups[leaders]))
    firsts = _split(np.flatnonzero(np.diff(groups[leaders[order]], prepend=-1, append=-1)))
    return Supernodes(order, firsts, *_fill(np.argsort(order)[mesh.cells], firsts))


def halve_tree(supernodes: Supernodes) -> Ints:
    """For each supernode 0 or 1, as two halves of about equal work that do not update each other, or 2 for the trunk.

    Each half is whole branches of the elimination tree, so it updates only itself and the trunk.
    """
    widths, heights = np.diff(supernodes.firsts), np.diff(supernodes.starts)
    count, has_parent = len(widths), heights > widths
    parents = np.full(count, count)
    parents[has_parent] = supernodes.owners[supernodes.rows[(supernodes.starts[:-1] + widths)[has_parent]]]
    entries = np.append(widths * heights, 0)
    for child, parent in enumerate(parents.tolist()):
        entries[parent] += entries[child]
    in_trunk = entries > _LARGEST_BRANCH * entries[count]
    sides, dealt = np.where(in_trunk, 2, -1), np.zeros(2)
    branches = np.flatnonzero(in_trunk[parents] & ~in_trunk[:count])
    for branch in branches[np.argsort(-entries[branches], kind="stable")]:
        sides[branch] = dealt.argmin()
        dealt[sides[branch]] += entries[branch]
    for child in np.flatnonzero(sides < 0)[::-1]:
        sides[child] = sides[parents[child]]
    return sides[:count]


def _upper_graph(ends: Ints, count: int) -> sparse.csr_array:
    links = sparse.csr_array((np.ones(len(ends)), (ends.min(axis=1), ends.max(axis=1))), (count, count))
    return links + sparse.eye_array(count, format="csr")


def _group_corners(graph: sparse.csr_array) -> Ints:
    """For each corner the last of its supernode, by relaxed amalgamation (Ashcraft and Grimes, 1989)."""
    count, linked = graph.shape[0], graph.indices.tolist()
    children: list[list[tuple[int, set[int]]]] = [[] for _ in range(count)]
    joins, widths, zeros = np.arange(count), [1] * count, [0] * count
    for corner, (start, end) in enumerate(pairwise(graph.indptr.tolist())):
        waiting = sorted(children[corner], key=lambda child: -len(child[1]))
        heights = [len(below) for _, below in waiting]
        below = waiting[0][1] if waiting else set()
        below.update(linked[start:end], *(other for _, other in waiting[1:]))
        below.discard(corner)
        for (child, _), height in zip(waiting, heights, strict=True):
            width = widths[child] + widths[corner]
            added = zeros[child] + zeros[corner] + widths[child] * (widths[corner] + len(below) - height)
            if added <= _FREE_ZEROS + _ZEROS_SHARE * width * (width / 2 + len(below)):
                joins[child], widths[corner], zeros[corner] = corner, width, added
        children[corner] = []
        if below:
            children[min(below)].append((corner, below))
    while not np.array_equal(further := joins[joins], joins):
        joins = further
    return joins


def _split(firsts: Ints) -> Ints:
    widths = np.diff(firsts)
    pieces = -(-widths // _MOST_NODES)
    within = np.arange(pieces.sum()) - np.repeat(np.cumsum(pieces) - pieces, pieces)
    offsets = within * np.repeat(widths, pieces) // np.repeat(pieces, pieces)
    return np.append(np.repeat(firsts[:-1], pieces) + offsets, firsts[-1])


def _fill(cells: Ints, firsts: Ints) -> tuple[Ints, Ints]:
    """The `starts` and `rows`. An element's nodes are rows of the first supernode that it touches, and pass upwards."""
    owners = np.repeat(np.arange(len(firsts) - 1), np.diff(firsts))
    entering = owners[cells.min(axis=1)]
    by_supernode = np.argsort(entering, kind="stable")
    elements = np.split(cells[by_supernode], np.searchsorted(entering[by_supernode], np.arange(1, len(firsts) - 1)))
    gathered = [[nodes.ravel()] for nodes in elements]
    rows = []
    for number, (first, end) in enumerate(pairwise(firsts.tolist())):
        places = np.sort(np.concatenate([np.arange(first, end), *gathered[number]]))
        rows.append(places[np.append(True, places[1:] != places[:-1])])
        if len(below := rows[-1][end - first :]):
            gathered[owners[below[0]]].append(below)
    return np.cumsum([0, *map(len, rows)]), np.concatenate(rows)
