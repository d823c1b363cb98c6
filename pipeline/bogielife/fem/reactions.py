"""The forces that supports and prescribed displacements put on the new part."""

from functools import cache

import numpy as np

from bogielife.common.arrays import Floats
from bogielife.fem.loading import nodal_forces
from bogielife.fem.model import ElasticModel


def restraint_forces(model: ElasticModel, displacement: Floats) -> list[Floats]:
    """For each of the model's restraints, its force (channel, row, dim) at each of its `nodes`, N."""
    shape = (len(displacement), *model.mesh.points.shape)

    @cache
    def unbalanced() -> Floats:
        resisted = np.array([model.internal_forces(model.moduli(), u) + model.bed @ u for u in displacement])
        return (resisted - model.forces).reshape(shape)

    found = []
    for each in model.restraints:
        if each.bed is None:
            found.append(model.conditions.rigid.share(each, unbalanced()))
        else:
            rows_at_node = np.bincount(each.nodes)[each.nodes, None]
            found.append(-(each.bed @ displacement.T).T.reshape(shape)[:, each.nodes] / rows_at_node)
    return found


def load_forces(model: ElasticModel, carried: list[Floats], number: int) -> Floats:
    """The nodal forces (node, dim) of the load `number` when all act as given, N. `carried` is `restraint_forces`.

    A displacement's is the force that it takes. Loads that move one group the same way each take their channel's,
    and share that of the other channels.
    """
    load = model.loads[number]
    forces = nodal_forces(model.mesh, load, model.load_setting, f"load.{number}")
    for each, rows in zip(model.restraints, carried, strict=True):
        movers = [other for other in model.loads if other.group == each.group and each.names[0] in other.moved_along]
        if each.imposed is None or not any(other is load for other in movers):
            continue
        for channel, in_channel in zip(model.channels, rows, strict=True):
            takers = [other for other in movers if other.driven_by == channel] or movers
            if any(other is load for other in takers):
                np.add.at(forces, each.nodes, in_channel / len(takers))
    return forces


def load_size(model: ElasticModel, carried: list[Floats]) -> float:
    """The sum of all nodal loads without their signs, N: what a reaction is small against."""
    driving = (rows for each, rows in zip(model.restraints, carried, strict=True) if each.imposed is not None)
    return float(np.abs(model.forces).sum() + sum(np.abs(rows).sum() for rows in driving))
