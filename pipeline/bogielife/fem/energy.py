"""The strain energy that several displacements share in some elements."""

import numpy as np

from bogielife.common.arrays import Floats, Ints
from bogielife.common.threads import in_shares
from bogielife.fem import kernels
from bogielife.fem.model import ElasticModel, LameParameters

# So few elements' strains stay in the processor's cache.
_CHUNK = 800
# A tensor has each shear strain twice.
_TIMES_IN_TENSOR = np.array([1, 1, 1, 2, 2, 2])


def mutual_energies(model: ElasticModel, moduli: LameParameters, displacements: Floats, elements: Ints) -> Floats:
    """u_i K u_j of the `elements` for each pair of `displacements`, N mm: ∫ λ tr ε_i tr ε_j + 2 μ ε_i : ε_j.

    This is cheaper than by their nodal forces, which span all unknowns.
    """

    def of_share(part: slice) -> Floats:
        chunks = np.array_split(elements[part], 1 + len(elements[part]) // _CHUNK)
        return np.sum([_of_chunk(model, moduli, displacements, chunk) for chunk in chunks], axis=0)

    return np.sum(in_shares(of_share, len(elements)), axis=0)


def _of_chunk(model: ElasticModel, moduli: LameParameters, displacements: Floats, elements: Ints) -> Floats:
    axes, cells, gradients = tuple(range(model.mesh.dim)), model.mesh.cells[elements], model.gradients[elements]
    volumes = model.weights[elements]
    strains = np.empty((len(displacements), *volumes.shape, 6))
    for u, strain in zip(displacements, strains, strict=True):
        # With λ = 0 and μ = 1/2, the stress is the strain.
        kernels.fill_stresses(axes, cells, gradients, np.zeros(len(cells)), np.full(len(cells), 0.5), False, u, strain)
    traces = strains[..., 0] + strains[..., 1] + strains[..., 2]
    by_lame = volumes * moduli.lame[elements, None]
    by_shear = (2 * volumes * moduli.shear[elements, None])[..., None] * _TIMES_IN_TENSOR
    of_volume = np.tensordot(traces * by_lame, traces, ((1, 2), (1, 2)))
    return of_volume + np.tensordot(strains * by_shear, strains, ((1, 2, 3), (1, 2, 3)))
