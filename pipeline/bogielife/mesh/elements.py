"""The quadratic reference elements and their shape functions, from scikit-fem."""

import numpy as np
from skfem import ElementLineP2, ElementTetP2, ElementTriP2

from bogielife.common.arrays import Floats

ELEMENTS = {1: ElementLineP2(), 2: ElementTriP2(), 3: ElementTetP2()}


def shape_values(dim: int, places: Floats) -> Floats:
    """Shape functions (place, node) at reference coordinates `places` (dim, place)."""
    element = ELEMENTS[dim]
    return np.array([element.lbasis(places, node)[0] for node in range(len(element.doflocs))]).T


def reference_gradients(dim: int, places: Floats) -> Floats:
    """Shape-function gradients (place, node, dim) at reference coordinates `places` (dim, place)."""
    element = ELEMENTS[dim]
    return np.array([element.lbasis(places, node)[1] for node in range(len(element.doflocs))]).transpose(2, 0, 1)
