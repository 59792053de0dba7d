"""Degrees and strengths."""

import numpy as np

from netsway.base import checks
from netsway.base.arrays import Floats, Ints, column_sums, degrees, row_sums
from netsway.base.doubts import collected_doubts
from netsway.execution import Run
from netsway.graph import Graph, GraphLike, as_graph, csr_of, labels_of
from netsway.measures.artefacts import warn_on_ties
from netsway.results import Scores


@warn_on_ties
def degree(graph: GraphLike, direction: str = "total", *, weighted: bool = False) -> Scores:
    """Score each node by the number of its edges, or by their total weight.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        direction: Which edges count: `"in"`, `"out"`, `"total"` for both, or `"difference"` for out
            less in. In an undirected graph the first three are the same.
        weighted: Add up the weights of the edges, which gives the node's strength.

    Examples:
        >>> degree([("a", "b", 2), ("b", "c", 5)], "difference", weighted=True)["b"]
        3.0

    References:
        Freeman (1979), Centrality in social networks: conceptual clarification. For weights, Barrat
        et al. (2004), The architecture of complex weighted networks.
    """
    graph = as_graph(graph)
    checks.choice("direction", direction, ("total", "in", "out", "difference"))
    arguments = {"direction": direction, "weighted": checks.flag("weighted", weighted)}
    run = Run("degree", graph, arguments)

    outgoing = _out_degrees(graph, weighted)
    incoming = outgoing
    total = outgoing
    if graph.directed:
        incoming = _in_degrees(graph, weighted)
        total = outgoing + incoming
    by_direction = {
        "in": incoming,
        "out": outgoing,
        "total": total,
        "difference": outgoing - incoming,
    }
    return Scores(labels_of(graph), by_direction[direction], run.params)


def _out_degrees(graph: Graph, weighted: bool) -> Floats | Ints:
    if weighted:
        return row_sums(csr_of(graph))
    return degrees(csr_of(graph))


def _in_degrees(graph: Graph, weighted: bool) -> Floats | Ints:
    if weighted:
        return column_sums(csr_of(graph))
    return np.bincount(csr_of(graph).heads, minlength=len(graph))


def degree_distribution(graph: GraphLike, direction: str = "total") -> dict[int, int]:
    """Count how many nodes have each degree, from the lowest degree up. Weights are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        direction: Which edges count: `"in"`, `"out"`, `"total"` for both, or `"difference"` for out
            less in.

    Examples:
        >>> degree_distribution([("a", "b"), ("b", "c")])
        {1: 2, 2: 1}
    """
    graph = as_graph(graph)
    with collected_doubts():  # `degree` warns of ties, which are no fault in a distribution
        node_degrees = degree(graph, direction).to_numpy().astype(int)
    distinct_degrees, counts = np.unique(node_degrees, return_counts=True)
    return dict(zip(distinct_degrees.tolist(), counts.tolist(), strict=True))
