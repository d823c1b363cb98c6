"""Compiled element loops for isotropic elasticity.

`axes` is (0, 1) or (0, 1, 2): a tuple's length is known when compiling, which lets the inner loops unroll.
"""

import numpy as np
from numba import njit

from bogielife.common.arrays import Bools, Floats, Ints

Axes = tuple[int, ...]


@njit(cache=True, nogil=True)
def upper_node_graph(cells: Ints, nodes: int) -> tuple[Ints, Ints]:
    """For each node, in CSR form, the sorted nodes from itself upwards that share an element with it."""
    first = np.zeros(nodes + 1, np.int64)
    for used in cells.ravel():
        first[used + 1] += 1
    first = np.cumsum(first)
    filled, owners = first[:-1].copy(), np.empty(cells.size, np.int64)
    for element in range(len(cells)):
        for node in cells[element]:
            owners[filled[node]] = element
            filled[node] += 1
    starts, seen = np.zeros(nodes + 1, np.int64), np.full(nodes, -1)
    columns = np.empty(cells.size * (cells.shape[1] + 1) // 2, np.int64)
    count = 0
    for node in range(nodes):
        for element in owners[first[node] : first[node + 1]]:
            for other in cells[element]:
                if other >= node and seen[other] != node:
                    seen[other] = node
                    place = count
                    while place > starts[node] and columns[place - 1] > other:
                        columns[place] = columns[place - 1]
                        place -= 1
                    columns[place] = other
                    count += 1
        starts[node + 1] = count
    return starts, columns[:count].copy()


@njit(cache=True, nogil=True)
def upper_pattern(starts: Ints, columns: Ints, dim: int) -> tuple[np.ndarray, np.ndarray]:
    """The upper triangle's CSR pattern, with a full block for each pair of nodes."""
    nodes = len(starts) - 1
    indptr = np.zeros(dim * nodes + 1, np.int32)
    indices = np.empty(dim * dim * len(columns) - nodes * dim * (dim - 1) // 2, np.int32)
    count = 0
    for row in range(dim * nodes):
        for other in columns[starts[row // dim] : starts[row // dim + 1]]:
            for column in range(max(row, dim * other), dim * other + dim):
                indices[count] = column
                count += 1
        indptr[row + 1] = count
    return indptr, indices


@njit(cache=True, nogil=True, fastmath=True)
def stiffness_entries(
    axes: Axes, cells: Ints, gradients: Floats, weights: Floats, lame: Floats, shear: Floats,
    starts: Ints, columns: Ints, indptr: np.ndarray,
) -> Floats:  # fmt: skip
    """The values for `upper_pattern`: K_ia,jb = ∫ λ Ni,a Nj,b + μ (Ni,b Nj,a + δab ∇Ni·∇Nj)."""
    dim = len(axes)
    data, block = np.zeros(indptr[-1]), np.empty((dim, dim))
    for e in range(len(cells)):
        for i in range(cells.shape[1]):
            row = cells[e, i]
            for j in range(cells.shape[1]):
                if cells[e, j] < row:
                    continue
                trace = 0.0
                for a in range(dim):
                    for b in range(dim):
                        total = 0.0
                        for q in range(weights.shape[1]):
                            total += weights[e, q] * gradients[e, q, i, a] * gradients[e, q, j, b]
                        block[a, b] = total
                    trace += block[a, a]
                k = 0
                while columns[starts[row] + k] != cells[e, j]:
                    k += 1
                for a in range(dim):
                    for b in range(a if k == 0 else 0, dim):
                        value = lame[e] * block[a, b] + shear[e] * (block[b, a] + (trace if a == b else 0.0))
                        data[indptr[dim * row + a] + dim * k + b - a] += value
    return data


@njit(cache=True, nogil=True)
def add_supports(
    indptr: np.ndarray, indices: np.ndarray, data: Floats, rows: Ints, columns: Ints, values: Floats, fixed: Bools
) -> None:
    """Add the upper entries of the elastic beds, then uncouple the fixed unknowns."""
    for entry in range(len(values)):
        place = indptr[rows[entry]]
        while indices[place] != columns[entry]:
            place += 1
        data[place] += values[entry]
    for row in range(len(fixed)):
        for place in range(indptr[row] + 1, indptr[row + 1]):
            if fixed[row] or fixed[indices[place]]:
                data[place] = 0.0


@njit(cache=True, nogil=True, fastmath=True)
def internal_forces(
    axes: Axes, cells: Ints, gradients: Floats, weights: Floats, lame: Floats, shear: Floats, elements: Ints, u: Floats
) -> Floats:
    """K u over `elements` with no matrix, so that new moduli need no assembly."""
    dim = len(axes)
    nodes = (dim + 1) * (dim + 2) // 2
    forces = np.zeros(len(u))
    local, result = np.empty((nodes, dim)), np.empty((nodes, dim))
    slope, stress = np.empty((dim, dim)), np.empty((dim, dim))
    for e in elements:
        for i in range(nodes):
            for a in range(dim):
                local[i, a], result[i, a] = u[dim * cells[e, i] + a], 0.0
        for q in range(weights.shape[1]):
            trace = 0.0
            for a in range(dim):
                for b in range(dim):
                    total = 0.0
                    for i in range(nodes):
                        total += local[i, a] * gradients[e, q, i, b]
                    slope[a, b] = total
                trace += slope[a, a]
            for a in range(dim):
                for b in range(dim):
                    normal = lame[e] * trace if a == b else 0.0
                    stress[a, b] = weights[e, q] * (shear[e] * (slope[a, b] + slope[b, a]) + normal)
            for i in range(nodes):
                for a in range(dim):
                    total = 0.0
                    for b in range(dim):
                        total += stress[a, b] * gradients[e, q, i, b]
                    result[i, a] += total
        for i in range(nodes):
            for a in range(dim):
                forces[dim * cells[e, i] + a] += result[i, a]
    return forces


@njit(cache=True, nogil=True, fastmath=True)
def fill_stresses(
    axes: Axes, cells: Ints, gradients: Floats, lame: Floats, shear: Floats, plane_stress: bool, u: Floats,
    stress: Floats,
) -> None:  # fmt: skip
    """Write `stress` (element, point, 6) in the order xx, yy, zz, xy, yz, xz."""
    dim = len(axes)
    nodes = (dim + 1) * (dim + 2) // 2
    local, slope = np.empty((nodes, dim)), np.zeros((3, 3))
    for e in range(len(cells)):
        for i in range(nodes):
            for a in range(dim):
                local[i, a] = u[dim * cells[e, i] + a]
        for q in range(gradients.shape[1]):
            for a in range(dim):
                for b in range(dim):
                    total = 0.0
                    for i in range(nodes):
                        total += local[i, a] * gradients[e, q, i, b]
                    slope[a, b] = total
            normal = lame[e] * (slope[0, 0] + slope[1, 1] + slope[2, 2])
            for a in range(3):
                b = (a + 1) % 3
                stress[e, q, a] = normal + 2 * shear[e] * slope[a, a]
                stress[e, q, 3 + a] = shear[e] * (slope[a, b] + slope[b, a])
            if plane_stress:
                stress[e, q, 2] = 0.0
