"""DKIN, which blends degree, k-shell and important neighbours; see docs/mba-dkin.md.

The k-shell and the h-index, two measures of how deep in the graph a node lies, are here too.
"""

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import degrees
from netsway.costs import searches, units
from netsway.errors import InputError
from netsway.execution import Cost, Progress, Run, long_call
from netsway.graph import Graph, GraphLike, as_graph, csr_of, labels_of
from netsway.graph.access import symmetric_csr
from netsway.measures.artefacts import warn_on_ties
from netsway.results import Scores

_ROUNDING = 1e-9  # by which alpha, beta and gamma may miss a sum of 1


def _cost(graph: Graph) -> Cost:
    """Each measure here takes about two passes over the edges."""
    csr = csr_of(graph)
    memory = units.bytes_for(csr, per_node=60)
    if graph.directed:  # an undirected copy must be made
        memory += units.bytes_for(csr, per_edge=36)
    return searches.passes(csr, count=2, memory=memory)


@long_call
@warn_on_ties
def dkin(
    graph: GraphLike,
    *,
    alpha: float = 0.3,
    beta: float = 0.4,
    gamma: float = 0.3,
    threads: int | None = None,
    progress: Progress = None,
) -> Scores:
    """Score each node by a blend of its degree, its k-shell, and its important neighbours.

    The k-shell is the node's `core_number`. A neighbour is important if its shell is deeper than
    the node's, or is the deepest of all. Directions and weights are ignored. `alpha`, `beta` and
    `gamma` must sum to 1, so the scores lie between 0 and 1.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        alpha: The weight of the node's degree, as a share of the largest degree.
        beta: The weight of the node's k-shell, as a share of the deepest shell.
        gamma: The weight of the share of the node's neighbours that are important.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.

    Examples:
        >>> dkin([("a", "b"), ("b", "c")])["b"]
        1.0

    References:
        Zhisong Wang, A new method for ranking the most influential node in complex networks.
    """
    graph = as_graph(graph)
    arguments = {
        "alpha": checks.number("alpha", alpha, 0, 1),
        "beta": checks.number("beta", beta, 0, 1),
        "gamma": checks.number("gamma", gamma, 0, 1),
    }
    if abs(alpha + beta + gamma - 1) > _ROUNDING:
        raise InputError(f"alpha + beta + gamma must be 1, not {alpha + beta + gamma:g}.")
    run = Run("dkin", graph, arguments, threads, progress)
    cost = _cost(graph)
    run.require(cost)

    csr = symmetric_csr(graph)
    degree = degrees(csr)
    shell = _core.core_numbers(csr)
    important_neighbours = run.fold(cost, _core.important_neighbours, csr, shell)
    scores = (
        alpha * degree / degree.max(initial=1)
        + beta * shell / shell.max(initial=1)
        + gamma * important_neighbours / np.maximum(degree, 1)
    )
    return Scores(labels_of(graph), scores, run.params)


@warn_on_ties
def core_number(graph: GraphLike) -> Scores:
    """Score each node by its k-shell, which tells how deep in the graph's core it lies.

    That is the largest k such that the node belongs to a group in which everyone has at least k
    neighbours within the group. Directions and weights are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.

    Examples:
        >>> core_number([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")]).top(4)
        [('a', 2.0), ('b', 2.0), ('c', 2.0), ('d', 1.0)]

    References:
        Seidman (1983), Network structure and minimum degree. The algorithm is that of Batagelj and
        Zaveršnik (2003), An O(m) algorithm for cores decomposition of networks.
    """
    graph = as_graph(graph)
    run = Run("core_number", graph, {})
    run.require(_cost(graph))
    return Scores(labels_of(graph), _core.core_numbers(symmetric_csr(graph)), run.params)


@long_call
@warn_on_ties
def h_index(graph: GraphLike, *, threads: int | None = None, progress: Progress = None) -> Scores:
    """Score each node by the largest h such that h of its neighbours have a degree of h or more.

    Directions and weights are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.

    Examples:
        >>> h_index([("a", "b"), ("b", "c")])["b"]
        1.0

    References:
        Lü, Zhou, Zhang and Stanley (2016), The H-index of a network node and its relation to degree
        and coreness.
    """
    graph = as_graph(graph)
    run = Run("h_index", graph, {}, threads, progress)
    scores = run.fold(_cost(graph), _core.h_indices, symmetric_csr(graph))
    return Scores(labels_of(graph), scores, run.params)
