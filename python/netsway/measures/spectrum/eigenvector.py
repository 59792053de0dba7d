"""The Perron vector of a whole graph, put together from those of its strong components."""

import math

import numpy as np

from netsway import _core
from netsway.base.arrays import Bools, Floats, Ints, as_scipy, dot, tails
from netsway.base.doubts import warn
from netsway.measures.spectrum.cores import Core
from netsway.measures.spectrum.perron import RELIABLE
from netsway.measures.spectrum.systems import Matrix, solve

_NO_CORE = -1


def perron_vector(csr: _core.Csr, cores: list[Core]) -> Floats:
    """The non-negative x of unit length with W x = radius * x, given the graph's `leading_cores`.

    It is positive on the cores that no other core has a path to, and on the nodes that have a path
    to those. Elsewhere it is 0.
    """
    cores = _uppermost_cores(csr, cores)
    _warn_if_doubtful(cores)
    vector = np.zeros(csr.n)
    for core in cores:
        # Among several cores, each gets the share that it has in a vector of ones.
        vector[core.nodes] = core.vector * core.vector.sum()

    core_nodes = np.concatenate([core.nodes for core in cores])
    if len(core_nodes) < csr.n and not csr.symmetric():
        _fill_upstream(vector, csr, core_nodes, cores[0].radius)
    with np.errstate(invalid="ignore"):  # Scores reports an overflow
        vector /= vector.max()
    return vector / math.sqrt(dot(vector, vector))


def _reached_from(csr: _core.Csr, starts: Ints) -> Bools:
    """Whether each node is one of `starts`, or a path leads to it from one."""
    from scipy.sparse.csgraph import dijkstra

    hops = dijkstra(as_scipy(csr), indices=starts, min_only=True, unweighted=True)
    is_reached: Bools = np.isfinite(hops)
    return is_reached


def _uppermost_cores(csr: _core.Csr, cores: list[Core]) -> list[Core]:
    """The cores that no other core has a path to."""
    if len(cores) == 1:
        return cores
    core_of = np.full(csr.n, _NO_CORE)
    for number, core in enumerate(cores):
        core_of[core.nodes] = number
    tail_core = core_of[tails(csr)]
    head_core = core_of[csr.heads]
    leaves_a_core = (tail_core != _NO_CORE) & (tail_core != head_core)
    if not leaves_a_core.any():
        return cores
    is_downstream = _reached_from(csr, csr.heads[leaves_a_core])
    return [core for core in cores if not is_downstream[core.nodes[0]]]


def _warn_if_doubtful(cores: list[Core]) -> None:
    error = max(core.error for core in cores)
    if error > RELIABLE:
        warn(
            "The two largest eigenvalues are too close to tell apart, as when dense parts are "
            f"joined only weakly. The scores may be off by {min(error, 1):.0e} of the largest, or "
            "more. Katz centrality (katz) has no such doubt."
        )
    if len(cores) > 1:
        warn(
            f"The eigenvector is not unique: {len(cores)} separate parts of the graph have the "
            "largest eigenvalue, and each was given a share. Katz centrality (katz) has no such "
            "doubt."
        )


def _fill_upstream(vector: Floats, csr: _core.Csr, core_nodes: Ints, radius: float) -> None:
    """Fill in the entries of the nodes outside the cores that have a path to them.

    With the cores' entries known, x = W x / radius is a linear system in the others. It converges,
    since the graph of those nodes has a smaller radius.
    """
    is_upstream = _reached_from(csr.reversed(), core_nodes)
    is_upstream[core_nodes] = False
    upstream = np.flatnonzero(is_upstream)
    discount = 1 / radius
    from_cores = discount * _core.multiply(csr, vector)[upstream]
    among_upstream = Matrix(_core.subgraph(csr, upstream))
    vector[upstream] = solve(among_upstream, discount, from_cores, advice="katz")
