"""Degree, shell and important neighbours (Wang); see docs/mba-dkin.md."""

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import degrees
from netsway.costs import searches
from netsway.errors import InputError
from netsway.execution import Cost, Progress, Run, long_call
from netsway.graph import Graph, GraphLike, as_graph, csr_of, labels_of
from netsway.graph.access import symmetric_csr
from netsway.measures.artefacts import checked_for_ties
from netsway.results import Scores


def _linear_cost(graph: Graph) -> Cost:
    csr = csr_of(graph)
    return searches.passes(csr, 2, memory=36 * csr.m * graph.directed + 60 * csr.n)


@long_call
@checked_for_ties
def dkin(
    graph: GraphLike,
    *,
    alpha: float = 0.3,
    beta: float = 0.4,
    gamma: float = 0.3,
    threads: int | None = None,
    progress: Progress = None,
) -> Scores:
    """A blend of a node's degree, its k-shell, and its share of important neighbours.

    A neighbour is important if its shell is deeper than the node's, or the deepest of all.
    Directions and weights are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        alpha, beta, gamma: The weights of the three parts, each of which lies in [0, 1].
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).

    Examples:
        >>> dkin([("a", "b"), ("b", "c")])["b"]
        1.0

    References:
        Wang, A new method for ranking the most influential node in complex networks.
    """
    graph = as_graph(graph)
    given = {"alpha": alpha, "beta": beta, "gamma": gamma}
    arguments = {name: checks.number(name, value, 0, 1) for name, value in given.items()}
    if abs(alpha + beta + gamma - 1) > 1e-9:
        raise InputError(f"alpha + beta + gamma must be 1, not {alpha + beta + gamma:g}.")
    run = Run("dkin", graph, arguments, threads, progress)
    run.require(_linear_cost(graph))
    csr = symmetric_csr(graph)
    degree, shell = degrees(csr), _core.core_numbers(csr)
    important = run.fold(_linear_cost(graph), _core.important_neighbours, csr, shell)
    values = (
        alpha * degree / degree.max(initial=1)
        + beta * shell / shell.max(initial=1)
        + gamma * important / np.maximum(degree, 1)
    )
    return Scores(labels_of(graph), values, run.params)


@checked_for_ties
def core_number(graph: GraphLike) -> Scores:
    """A node's k-shell: the largest k such that it lies among nodes with k neighbours each there.

    Directions and weights are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.

    Examples:
        >>> core_number([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")]).top(4)
        [('a', 2.0), ('b', 2.0), ('c', 2.0), ('d', 1.0)]

    References:
        Seidman (1983); the algorithm is that of Batagelj and Zaveršnik (2003).
    """
    graph = as_graph(graph)
    run = Run("core_number", graph, {})
    run.require(_linear_cost(graph))
    return Scores(labels_of(graph), _core.core_numbers(symmetric_csr(graph)), run.params)


@long_call
@checked_for_ties
def h_index(graph: GraphLike, *, threads: int | None = None, progress: Progress = None) -> Scores:
    """The largest h such that h of a node's neighbours have degree h or more.

    Directions and weights are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).

    Examples:
        >>> h_index([("a", "b"), ("b", "c")])["b"]
        1.0

    References:
        Lü, Zhou, Zhang and Stanley (2016).
    """
    graph = as_graph(graph)
    run = Run("h_index", graph, {}, threads, progress)
    values = run.fold(_linear_cost(graph), _core.h_indices, symmetric_csr(graph))
    return Scores(labels_of(graph), values, run.params)
