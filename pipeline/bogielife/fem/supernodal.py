"""A left-looking supernodal Cholesky factor in single precision, on NumPy's and SciPy's dense BLAS.

Each supernode is a dense panel with a row for each of its rows' unknowns. Its diagonal block is kept inverted, so that
every step is a matrix product. Updates are summed in a fixed order, so the factor is the same on any number of cores.
"""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numba import njit
from scipy import sparse
from scipy.linalg.lapack import spotrf, strtri
from threadpoolctl import threadpool_limits

from bogielife.common.arrays import Bools, Floats, Ints
from bogielife.common.errors import ComputationError
from bogielife.common.threads import in_shares, side_by_side, thread_count
from bogielife.fem.supernodes import Supernodes, halve_tree


@dataclass(frozen=True, eq=False)
class SupernodalFactor:
    """`values` holds the panels one after another, row by row. Each node has `dim` unknowns."""

    supernodes: Supernodes
    dim: int
    values: np.ndarray

    @property
    def name(self) -> str:
        return "supernodal"

    @cached_property
    def layout(self) -> tuple[Ints, Ints, Ints, Ints]:
        """The supernodes' `firsts`, `starts` and `rows`, and where each panel begins in `values`."""
        nodes = self.supernodes
        return nodes.firsts, nodes.starts, nodes.rows, _panel_offsets(nodes, self.dim)

    @cached_property
    def _halves(self) -> tuple[Ints, Ints, Ints, Bools]:
        """The supernodes of the tree's two halves and of its trunk, and which unknowns are of the second half."""
        sides = halve_tree(self.supernodes)
        first, second, trunk = (np.flatnonzero(sides == side) for side in range(3))
        return first, second, trunk, (sides == 1)[self.supernodes.owners].repeat(self.dim)

    def solve(self, forces: Floats) -> Floats:
        if forces.ndim == 2:
            return np.array([self.solve(row) for row in forces])
        unknowns = self._unknowns
        # Scaled, so that a small residual does not sink below the range of single precision.
        scale = np.abs(forces).max() or 1.0
        solution = np.empty(len(forces))
        solution[unknowns] = self._substitute((forces[unknowns] / scale).astype(np.float32))
        return scale * solution

    @cached_property
    def _unknowns(self) -> Ints:
        """In the order of elimination."""
        return (self.dim * self.supernodes.order[:, None] + np.arange(self.dim)).ravel()

    def _substitute(self, right: np.ndarray) -> np.ndarray:
        """Solve L Lᵀ x = `right`. Forwards both halves update the trunk, so each has a vector of its own."""
        first, second, trunk, in_second = self._halves
        sweep = partial(_sweep, self.values, *self.layout, self.dim)
        x, other = right * ~in_second, right * in_second
        side_by_side(lambda half: sweep(*half, True), [(first, x), (second, other)])
        x += other
        sweep(trunk, x, True)
        sweep(trunk, x, False)
        side_by_side(lambda half: sweep(half, x, False), [first, second])
        return x


def factorise_supernodal(upper: sparse.csr_array, supernodes: Supernodes, dim: int) -> SupernodalFactor:
    """Factor the positive definite matrix whose upper triangle is given."""
    factor = SupernodalFactor(supernodes, dim, np.zeros(_panel_offsets(supernodes, dim)[-1], np.float32))
    places = np.argsort(supernodes.order)
    matrix, layout, owners = (upper.indptr, upper.indices, upper.data), factor.layout, supernodes.owners

    def scatter(part: slice) -> bool:
        return _scatter(factor.values, *layout, *matrix, supernodes.order[part], places, owners, dim)

    # Shared by the order of elimination, so that each core is the first to touch its own panels' memory.
    if not all(in_shares(scatter, len(places))):
        raise ComputationError("the matrix couples nodes that share no element.")
    elimination = _Elimination(factor)
    with threadpool_limits(1, "blas"), ThreadPoolExecutor(thread_count()) as pool:
        workers = [pool.submit(elimination.work) for _ in range(thread_count())]
        try:
            for worker in workers:
                worker.result()
        finally:
            elimination.stop()
    return factor


def _panel_offsets(supernodes: Supernodes, dim: int) -> Ints:
    return np.append(0, np.cumsum(dim**2 * np.diff(supernodes.firsts) * np.diff(supernodes.starts)))


class _Elimination:
    """Workers take the supernodes in turn, leaves first, and each waits only for the sources that are not yet done."""

    def __init__(self, factor: SupernodalFactor) -> None:
        self._factor, nodes = factor, factor.supernodes
        count = len(nodes.firsts) - 1
        sources, targets = np.repeat(np.arange(count), np.diff(nodes.starts)), nodes.owners[nodes.rows]
        # A source's rows in one target are consecutive: from `low` to `high` in `rows`.
        edges = np.flatnonzero(np.diff(sources * count + targets, prepend=-1, append=-1))
        runs = np.column_stack([sources[edges[:-1]], edges[:-1], edges[1:], targets[edges[:-1]]])
        runs = runs[runs[:, 0] != runs[:, 3]]
        levels = [0] * count
        for source, target in runs[:, [0, 3]].tolist():
            levels[target] = max(levels[target], levels[source] + 1)
        runs = runs[np.lexsort((np.array(levels)[runs[:, 0]], runs[:, 3]))]
        self._updates = np.split(np.ascontiguousarray(runs[:, :3]), np.searchsorted(runs[:, 3], np.arange(1, count)))
        self._waiting = np.argsort(levels, kind="stable")[::-1].tolist()
        self._done = np.zeros(count, bool)
        self._changed = threading.Condition()

    def work(self) -> None:
        *_, offsets = self._factor.layout
        scratch = np.empty(np.diff(offsets).max(), np.float32)
        positions = np.empty(len(self._factor.supernodes.order), np.int64)
        try:
            while (target := self._take()) is not None:
                self._update(target, scratch, positions)
                self._eliminate(target, scratch)
                with self._changed:
                    self._done[target] = True
                    self._changed.notify_all()
        except BaseException:
            self.stop()
            raise

    def stop(self) -> None:
        with self._changed:
            self._waiting.clear()
            self._done[:] = True
            self._changed.notify_all()

    def _take(self) -> int | None:
        with self._changed:
            return self._waiting.pop() if self._waiting else None

    def _update(self, target: int, scratch: np.ndarray, positions: Ints) -> None:
        factor, updates = self._factor, self._updates[target]
        while len(updates):
            with self._changed:
                while not self._done[updates[0, 0]]:
                    self._changed.wait()
                ready = int(np.append(self._done[updates[:, 0]], False).argmin())
            _subtract_updates(factor.values, *factor.layout, target, updates[:ready], scratch, positions, factor.dim)
            updates = updates[ready:]

    def _eliminate(self, target: int, scratch: np.ndarray) -> None:
        firsts, _, _, offsets = self._factor.layout
        width = self._factor.dim * (firsts[target + 1] - firsts[target])
        panel = self._factor.values[offsets[target] : offsets[target + 1]].reshape(-1, width)
        # LAPACK sees the transpose, and so an upper triangle.
        triangle, failed = spotrf(panel[:width].T, overwrite_a=True)
        if failed:
            raise ComputationError("the stiffness matrix is not positive definite in single precision.")
        inverse = strtri(triangle, overwrite_c=True)[0]
        below = scratch[: panel.size - width**2].reshape(-1, width)
        panel[width:] = np.matmul(panel[width:], inverse, out=below)
        panel[:width] = inverse.T


@njit(cache=True, nogil=True)
def _scatter(
    values: np.ndarray, firsts: Ints, starts: Ints, rows: Ints, offsets: Ints,
    indptr: np.ndarray, indices: np.ndarray, data: Floats, nodes: Ints, places: Ints, owners: Ints, dim: int,
) -> bool:  # fmt: skip
    """Put the matrix's rows for `nodes` into the lower triangle of the panels. False if an entry has no place there."""
    for turn in range(dim * len(nodes)):
        node, axis = nodes[turn // dim], turn % dim
        i, place = dim * node + axis, places[node]
        node_start, node_end, corner, stride = 0, 0, 0, 0
        for entry in range(indptr[i], indptr[i + 1]):
            j = indices[entry]
            if not node_start <= j < node_end:
                node_start, other = j // dim * dim, places[j // dim]
                node_end, column, row = node_start + dim, min(place, other), max(place, other)
                owner = owners[column]
                low, high = starts[owner], starts[owner + 1] - 1
                while low < high:
                    middle = (low + high) // 2
                    low, high = (middle + 1, high) if rows[middle] < row else (low, middle)
                if rows[low] != row:
                    return False
                width = dim * (firsts[owner + 1] - firsts[owner])
                corner = offsets[owner] + dim * ((low - starts[owner]) * width + column - firsts[owner])
                corner, stride = (corner + axis, width) if place <= other else (corner + axis * width, 1)
            values[corner + (j - node_start) * stride] = data[entry]
    return True


@njit(cache=True, nogil=True)
def _subtract_updates(
    values: np.ndarray, firsts: Ints, starts: Ints, rows: Ints, offsets: Ints,
    target: int, updates: Ints, scratch: np.ndarray, positions: Ints, dim: int,
) -> None:  # fmt: skip
    """Each row of `updates` is a source, and the stretch of `rows` in which it has the target's own nodes."""
    width = dim * (firsts[target + 1] - firsts[target])
    for entry in range(starts[target], starts[target + 1]):
        positions[rows[entry]] = dim * (entry - starts[target])
    columns = np.empty(width, np.uint64)
    for number in range(len(updates)):
        source, low, high = updates[number, 0], updates[number, 1], updates[number, 2]
        depth, height, span = (
            dim * (firsts[source + 1] - firsts[source]),
            dim * (starts[source + 1] - low),
            dim * (high - low),
        )
        lower = values[offsets[source + 1] - height * depth : offsets[source + 1]].reshape(height, depth)
        product = scratch[: height * span].reshape(height, span)
        np.dot(lower, lower[:span].T, product)
        for column in range(span):
            columns[column] = positions[rows[low + column // dim]] + column % dim
        is_dense = columns[span - 1] - columns[0] == span - 1
        for row in range(height):
            start = np.uint64(offsets[target] + width * (positions[rows[low + row // dim]] + row % dim))
            if is_dense:
                line = values[start + columns[0] :]
                for column in range(span):
                    line[column] -= product[row, column]
            else:
                for column in range(span):
                    values[start + columns[column]] -= product[row, column]


@njit(cache=True, nogil=True)
def _sweep(
    values: np.ndarray, firsts: Ints, starts: Ints, rows: Ints, offsets: Ints, dim: int, supernodes: Ints,
    x: np.ndarray, forward: bool,
) -> None:  # fmt: skip
    """The part of these `supernodes` in solving L y = b, or backwards Lᵀ x = y, in place."""
    for turn in range(len(supernodes)):
        each = supernodes[turn if forward else -1 - turn]
        first, width = dim * firsts[each], dim * (firsts[each + 1] - firsts[each])
        height, outer = (offsets[each + 1] - offsets[each]) // width - width, starts[each] + width // dim
        inverse = values[offsets[each] : offsets[each] + width * width].reshape(width, width)
        below = values[offsets[each] + width * width : offsets[each + 1]].reshape(height, width)
        own = x[first : first + width]
        if forward:
            solved = np.dot(inverse, own)
            passed = np.dot(below, solved)
            for node in range(height // dim):
                for axis in range(dim):
                    x[dim * rows[outer + node] + axis] -= passed[dim * node + axis]
        else:
            passed = np.empty(height, np.float32)
            for node in range(height // dim):
                for axis in range(dim):
                    passed[dim * node + axis] = x[dim * rows[outer + node] + axis]
            taken = np.dot(passed, below)
            for column in range(width):
                taken[column] = own[column] - taken[column]
            solved = np.dot(taken, inverse)
        for column in range(width):
            own[column] = solved[column]
