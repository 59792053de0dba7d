"""Degrees and strengths."""

import numpy as np

from netsway.base import checks
from netsway.base.arrays import column_sums, degrees, row_sums
from netsway.base.doubts import collected_doubts
from netsway.execution import Run
from netsway.graph import GraphLike, as_graph, csr_of, labels_of
from netsway.measures.artefacts import checked_for_ties
from netsway.results import Scores


@checked_for_ties
def degree(graph: GraphLike, direction: str = "total", *, weighted: bool = False) -> Scores:
    """The number of a node's edges, or with `weighted` their total weight.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        direction: `"in"`, `"out"`, `"total"`, or `"difference"` (out less in). In an undirected
            graph the first three are the same.
        weighted: Add up the weights, which gives the strength.

    Examples:
        >>> degree([("a", "b", 2), ("b", "c", 5)], "difference", weighted=True)["b"]
        3.0

    References:
        Freeman (1978), Centrality in social networks: conceptual clarification; for weights, Barrat
        et al. (2004).
    """
    graph = as_graph(graph)
    checks.choice("direction", direction, ("total", "in", "out", "difference"))
    arguments = {"direction": direction, "weighted": checks.flag("weighted", weighted)}
    csr = csr_of(graph)
    out = into = total = row_sums(csr) if weighted else degrees(csr)
    if graph.directed:
        into = column_sums(csr) if weighted else np.bincount(csr.heads, minlength=csr.n)
        total = out + into
    values = {"in": into, "out": out, "total": total, "difference": out - into}[direction]
    return Scores(labels_of(graph), values, Run("degree", graph, arguments).params)


def degree_distribution(graph: GraphLike, direction: str = "total") -> dict[int, int]:
    """How many nodes have each degree, from the lowest. `direction` is as in `degree`.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        direction: `"out"` scores swaying or reaching others, and `"in"` being swayed or reached.

    Examples:
        >>> degree_distribution([("a", "b"), ("b", "c")])
        {1: 2, 2: 1}
    """
    graph = as_graph(graph)
    with collected_doubts():  # ties are no fault in a distribution
        values = degree(graph, direction).to_numpy()
    found, counts = np.unique(values.astype(int), return_counts=True)
    return dict(zip(found.tolist(), counts.tolist(), strict=True))
