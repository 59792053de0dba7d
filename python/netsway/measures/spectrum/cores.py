"""The parts of a graph that decide its largest eigenvalue."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints, as_scipy, components, dot, row_sums
from netsway.base.memory import require_memory
from netsway.measures.spectrum.perron import checked_pair, radius_of, symmetric_radius

_TIE = 1e-10  # between the eigenvalues of two components
_LEVEL = 1e-15  # row sums this near each other are equal, and are the eigenvalue
_SAFE_WEIGHTS = 1e-8, 1e50  # ARPACK's test of convergence is not relative for tiny eigenvalues
_BYTES_PER_EDGE, _BYTES_PER_NODE = 60, 400


@dataclass
class Core:
    """A strong component with its own largest eigenvalue and eigenvector."""

    nodes: Ints
    radius: float
    vector: Floats  # of unit length
    error: float  # estimated, relative to its largest entry


def spectral_radius(csr: _core.Csr) -> float:
    if csr.m and csr.symmetric():
        scaled, unit = _in_safe_range(csr)
        if radius := symmetric_radius(scaled):
            return radius * unit
    best = [0.0]
    for _, block, unit, level in _components(csr, best):
        best[0] = max(best[0], unit * (level or radius_of(block)))
    return best[0]


def leading_cores(csr: _core.Csr) -> list[Core]:
    """The strong components whose radius is the graph's; none if it has no cycle."""
    cores, floor = [], [0.0]
    for nodes, block, unit, level in _components(csr, floor):
        radius, x, error = (level, np.ones(len(nodes)), 0.0) if level else checked_pair(block)
        cores.append(Core(nodes, radius * unit, x / dot(x, x) ** 0.5, error))
        floor[0] = max(floor[0], radius * unit * (1 - _TIE))
    return [core for core in cores if core.radius >= floor[0]]


def _in_safe_range(csr: _core.Csr) -> tuple[_core.Csr, float]:
    """The graph, and the unit that its weights are in."""
    unit = float(csr.weights.max())
    if _SAFE_WEIGHTS[0] < unit < _SAFE_WEIGHTS[1]:
        return csr, 1.0
    return csr.with_weights(csr.weights / unit), unit


def _strong_components(csr: _core.Csr) -> Ints:
    if csr.symmetric():
        return components(csr)
    from scipy.sparse.csgraph import connected_components

    return np.asarray(connected_components(as_scipy(csr), connection="strong")[1])


def _components(
    csr: _core.Csr, floor: list[float]
) -> Iterator[tuple[Ints, _core.Csr, float, float | None]]:
    """The strong components whose radius may pass `floor[0]`, which the caller raises as it goes.

    Each comes as its nodes, its graph, the unit of that one's weights, and its row sum if all are
    equal. Solvers fail on the defective eigenvalues of a whole reducible matrix.
    """
    if csr.m == 0:
        return
    size = _BYTES_PER_EDGE * csr.m + _BYTES_PER_NODE * csr.n
    require_memory("The eigenvalue solver", size, "a smaller graph")
    component = _strong_components(csr)
    count = component.max() + 1
    order = np.argsort(component, kind="stable")
    starts = np.searchsorted(component[order], np.arange(count + 1))
    bounds = np.maximum.reduceat(row_sums(csr)[order], starts[:-1]) * (np.diff(starts) > 1)
    for c in np.argsort(-bounds, kind="stable"):
        if bounds[c] <= floor[0]:
            return
        nodes = order[starts[c] : starts[c + 1]]
        block, unit = _in_safe_range(csr if count == 1 else _core.subgraph(csr, nodes))
        sums = row_sums(block)
        if sums.max() * unit > floor[0]:
            yield nodes, block, unit, float(sums[0]) if np.ptp(sums) <= _LEVEL * sums[0] else None
