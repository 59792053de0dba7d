"""The parts of a graph that decide its largest eigenvalue.

A graph's spectral radius is the largest of those of its strong components. They are solved one by
one, since solvers fail on the defective eigenvalues that the whole matrix may have. No component's
radius is above its largest row sum, so most of them can be skipped.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from netsway import _core
from netsway.base.arrays import Floats, Ints, as_scipy, components, dot, row_sums
from netsway.base.memory import require_memory
from netsway.measures.spectrum.perron import checked_pair, radius_of, symmetric_radius

_TIE = 1e-10  # the relative gap within which the radii of two components are the same
_EQUAL_SUMS = 1e-15  # the same for row sums
# Outside this range the weights are rescaled. ARPACK's test of convergence is not relative for
# tiny eigenvalues.
_LEAST_SAFE_WEIGHT = 1e-8
_MOST_SAFE_WEIGHT = 1e50
_BYTES_PER_EDGE = 60
_BYTES_PER_NODE = 400


@dataclass
class Core:
    """A strong component with its own largest eigenvalue and eigenvector."""

    nodes: Ints
    radius: float
    vector: Floats  # of unit length
    error: float  # an estimate for the vector, relative to its largest entry


def spectral_radius(csr: _core.Csr) -> float:
    """The largest eigenvalue of the matrix of weights. It is 0 if the graph has no cycle."""
    if csr.m > 0 and csr.symmetric():
        rescaled, unit = _rescale_weights(csr)
        quick_radius = symmetric_radius(rescaled)
        if quick_radius:
            return quick_radius * unit

    radius = 0.0
    for nodes, rough_bound in _components_by_bound(csr):
        if rough_bound <= radius:
            break
        component = _Component(csr, nodes)
        if component.tight_bound > radius:
            radius = max(radius, component.find_radius())
    return radius


def leading_cores(csr: _core.Csr) -> list[Core]:
    """The strong components whose radius is the graph's. There are none if it has no cycle."""
    cores = []
    least_radius = 0.0  # that ties with the largest so far
    for nodes, rough_bound in _components_by_bound(csr):
        if rough_bound <= least_radius:
            break
        component = _Component(csr, nodes)
        if component.tight_bound > least_radius:
            core = component.find_core()
            cores.append(core)
            least_radius = max(least_radius, core.radius * (1 - _TIE))
    return [core for core in cores if core.radius >= least_radius]


class _Component:
    """A strong component as a graph of its own.

    Its radius is at most its `tight_bound`, the largest row sum without the edges that leave it.
    """

    def __init__(self, whole: _core.Csr, nodes: Ints) -> None:
        self._nodes = nodes
        csr = whole if len(nodes) == whole.n else _core.subgraph(whole, nodes)
        self._csr, self._unit = _rescale_weights(csr)
        self._row_sums = row_sums(self._csr)
        self.tight_bound = self._row_sums.max() * self._unit

    def _has_equal_row_sums(self) -> bool:
        """If it has, that sum is the eigenvalue, and all entries of the eigenvector are equal."""
        return bool(np.ptp(self._row_sums) <= _EQUAL_SUMS * self._row_sums[0])

    def find_radius(self) -> float:
        if self._has_equal_row_sums():
            return self._unit * float(self._row_sums[0])
        return self._unit * radius_of(self._csr)

    def find_core(self) -> Core:
        if self._has_equal_row_sums():
            radius = float(self._row_sums[0])
            vector = np.ones(len(self._nodes))
            error = 0.0
        else:
            radius, vector, error = checked_pair(self._csr)
        unit_vector = vector / dot(vector, vector) ** 0.5
        return Core(self._nodes, radius * self._unit, unit_vector, error)


def _rescale_weights(csr: _core.Csr) -> tuple[_core.Csr, float]:
    """Return the graph with weights that are safe for the solvers, and the unit of those."""
    largest = float(csr.weights.max())
    if _LEAST_SAFE_WEIGHT < largest < _MOST_SAFE_WEIGHT:
        return csr, 1.0
    return csr.with_weights(csr.weights / largest), largest


def _strong_components(csr: _core.Csr) -> Ints:
    """Each node's strong component, numbered from 0."""
    if csr.symmetric():
        return components(csr)
    from scipy.sparse.csgraph import connected_components

    _, component = connected_components(as_scipy(csr), connection="strong")
    return np.asarray(component)


def _components_by_bound(csr: _core.Csr) -> Iterator[tuple[Ints, float]]:
    """Yield each strong component's nodes and a rough bound on its radius, the highest first.

    The bound is its largest row sum in the whole graph, with the edges that leave the component.
    """
    if csr.m == 0:
        return
    memory = _BYTES_PER_EDGE * csr.m + _BYTES_PER_NODE * csr.n
    require_memory("The eigenvalue solver", memory, "a smaller graph")

    component = _strong_components(csr)
    component_count = component.max() + 1
    order = np.argsort(component, kind="stable")
    starts = np.searchsorted(component[order], np.arange(component_count + 1))
    largest_sums = np.maximum.reduceat(row_sums(csr)[order], starts[:-1])
    has_cycle = np.diff(starts) > 1  # a graph has no loops, so a single node has none
    bounds = np.where(has_cycle, largest_sums, 0)
    for number in np.argsort(-bounds, kind="stable"):
        yield order[starts[number] : starts[number + 1]], bounds[number]
