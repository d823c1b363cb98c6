"""The places where further cracks would start, after the first."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from bogielife.common.arrays import Bools, Floats, Ints
from bogielife.damage.degradation import DegradationLoop
from bogielife.damage.kinetics import LoadCollective, advance, criterion_met, governing
from bogielife.damage.outcome import Initiation
from bogielife.mesh.model import Mesh

# Two peaks are one site unless the stress between them falls this far below the lower. Mesh noise is less.
_DIP = 0.05
# Peaks within this many element sizes of each other are one site.
_NEAR = 2.0
# By this many Miner lives a point has met its criterion, whatever the order of the block.
_SURELY_FAILED = 3.0


def later_initiations(loop: DegradationLoop, first: Initiation) -> Iterator[Initiation]:
    """A crack's start at each other site, from the most stressed down. `loop` must stand at the `first`.

    The stress stays as it is then. So a later site gets no credit for softening further, and starts a little early.
    """
    assert first.hot_spot is not None
    tracker = loop.feedback.tracker
    collective = tracker.current
    severity = np.where(collective.mean_rates > 1e-30, tracker.severity, 0.0)
    for element in distinct_peaks(loop.field.mesh, severity, first.hot_spot.element):
        if later := _initiation_at(loop, first, collective, element):
            yield later


def distinct_peaks(mesh: Mesh, severity: Floats, first: int) -> Iterator[int]:
    """The worst element of each hill of `severity` but that of `first`, the highest hill first.

    A plateau is one hill. Where its worst element is buried, its worst at the surface follows, since a crack grows
    faster from there.
    """
    at_nodes = np.zeros(len(mesh.points))
    np.maximum.at(at_nodes, mesh.cells.ravel(), severity.repeat(mesh.cells.shape[1]))
    peaks = np.flatnonzero((severity > 0) & (severity >= at_nodes[mesh.cells].max(axis=1)))
    at_surface = np.zeros(len(severity), bool)
    at_surface[mesh.boundary.elements] = True
    seen, found = np.zeros(len(severity), bool), [first]
    for peak in (first, *peaks[np.argsort(-severity[peaks], kind="stable")]):
        if seen[peak]:
            continue
        hill = _connected(mesh, severity >= (1 - _DIP) * severity[peak], peak)
        is_new = not seen[hill].any()
        seen[hill] = True
        outer = hill[at_surface[hill]]
        candidates = [peak] if at_surface[peak] or not len(outer) else [peak, outer[severity[outer].argmax()]]
        for element in candidates if is_new else ():
            distances = np.linalg.norm(mesh.centres[found] - mesh.centres[element], axis=1)
            if (distances > _NEAR * np.minimum(mesh.sizes[found], mesh.sizes[element])).all():
                found.append(int(element))
                yield int(element)


def _connected(mesh: Mesh, among: Bools, start: int) -> Ints:
    """The elements `among` that are joined to `start` through shared nodes."""
    elements = np.flatnonzero(among)
    nodes, corners = np.unique(mesh.cells[elements, : mesh.dim + 1], return_inverse=True)
    corners = corners.reshape(len(elements), -1)
    links = (np.ones(corners[:, 1:].size), (np.repeat(corners[:, 0], mesh.dim), corners[:, 1:].ravel()))
    labels = connected_components(sparse.coo_array(links, (len(nodes),) * 2), directed=False)[1][corners[:, 0]]
    return elements[labels == labels[np.searchsorted(elements, start)]]


def _initiation_at(
    loop: DegradationLoop, first: Initiation, collective: LoadCollective, element: int
) -> Initiation | None:
    state, only, material = first.state, np.array([element]), loop.feedback.materials.at(element)
    point = state.of_points(only)
    own = replace(collective, peaks=collective.peaks[only], rates=collective.rates[only])
    until = state.cycles + _SURELY_FAILED / own.mean_rates[0] + own.cycles.sum()
    failures = advance(material, point, own, until)[1]
    cycles = float(governing(material, failures)[0])
    if not np.isfinite(cycles):
        return None
    damage = state.damage + collective.damage(state.cycles, cycles)
    peak = loop.hot_spot(element)
    return replace(
        first,
        cycles=cycles,
        miner_cycles=peak.miner_cycles,
        state=replace(state, cycles=cycles, damage=damage),
        criterion=criterion_met(material, failures[:, 0]),
        hot_spot=peak,
        frames=(),
        notes=(),
    )
