"""Baselines that take nodes away one by one. Directions and weights are ignored."""

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.costs import searches
from netsway.execution import Run
from netsway.graph import GraphLike, as_graph, labels_of
from netsway.graph.access import symmetric_csr
from netsway.measures.artefacts import checked_for_ties
from netsway.results import Scores

_PASSES = 50  # that a priority queue over the edges costs as much as


@checked_for_ties
def mixed_degree(graph: GraphLike, *, exhausted: float = 0.7) -> Scores:
    """Like the k-shell, but a neighbour that has been peeled away still counts in part.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        exhausted: That part. 0 gives `core_number`, and 1 the degree.

    Examples:
        >>> mixed_degree([("a", "b"), ("b", "c")])["b"]
        1.4

    References:
        Zeng and Zhang (2013).
    """
    graph = as_graph(graph)
    run = Run("mixed_degree", graph, {"exhausted": checks.number("exhausted", exhausted, 0, 1)})
    csr = symmetric_csr(graph)
    run.require(searches.passes(csr, _PASSES, memory=16 * csr.m))
    return Scores(labels_of(graph), _core.mixed_degrees(csr, exhausted), run.params)


@checked_for_ties
def vote_rank(graph: GraphLike, k: int | None = None) -> Scores:
    """Elects spreaders in turn. Nodes vote for their neighbours, and less once one is elected.

    The first of m elected scores m, the last 1, and the others 0. Ties go by node order.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        k: The most to elect; by default until no votes are left.

    Examples:
        >>> vote_rank([("a", "b"), ("b", "c")]).top(1)
        [('b', 1.0)]

    References:
        Zhang et al. (2016).
    """
    graph = as_graph(graph)
    run, csr = Run("vote_rank", graph, {"k": k}), symmetric_csr(graph)
    run.require(searches.passes(csr, _PASSES))
    elected, scores = _core.elect(csr, checks.limit("k", k)), np.zeros(csr.n)
    scores[elected] = np.arange(len(elected), 0, -1)
    return Scores(labels_of(graph), scores, run.params)
