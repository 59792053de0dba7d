"""Baselines that take nodes away one by one. Directions and weights are ignored."""

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.costs import searches, units
from netsway.execution import Run
from netsway.graph import GraphLike, as_graph, labels_of
from netsway.graph.access import symmetric_csr
from netsway.measures.artefacts import warn_on_ties
from netsway.results import Scores

_QUEUE_PASSES = 50  # a priority queue over the edges costs as much as this many plain passes
_QUEUE_BYTES_PER_EDGE = 16


@warn_on_ties
def mixed_degree(graph: GraphLike, *, exhausted: float = 0.7) -> Scores:
    """Score each node by the level at which it goes, when nodes are peeled away from the lowest up.

    This is like `core_number`, but a neighbour that has been peeled away still counts in part
    towards a node's degree. Directions and weights are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        exhausted: How much a neighbour still counts once it is peeled away. 0 gives `core_number`,
            and 1 gives the degree.

    Examples:
        >>> mixed_degree([("a", "b"), ("b", "c")])["b"]
        1.4

    References:
        Zeng and Zhang (2013), Ranking spreaders by decomposing complex networks.
    """
    graph = as_graph(graph)
    run = Run("mixed_degree", graph, {"exhausted": checks.number("exhausted", exhausted, 0, 1)})
    csr = symmetric_csr(graph)
    queue_memory = units.bytes_for(csr, per_edge=_QUEUE_BYTES_PER_EDGE)
    run.require(searches.passes(csr, _QUEUE_PASSES, memory=queue_memory))
    return Scores(labels_of(graph), _core.mixed_degrees(csr, exhausted), run.params)


@warn_on_ties
def vote_rank(graph: GraphLike, k: int | None = None) -> Scores:
    """Score each node by how early it wins an election of spreaders that lie far apart.

    In each round all nodes vote for their neighbours, and one is elected. It then stops voting,
    and its neighbours' votes count less. Ties go by node order. Of m elected nodes the first
    scores m and the last 1, and all others score 0. Directions and weights are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        k: The most nodes to elect. By default the election goes on until no votes are left.

    Examples:
        >>> vote_rank([("a", "b"), ("b", "c")]).top(1)
        [('b', 1.0)]

    References:
        Zhang et al. (2016), Identifying a set of influential spreaders in complex networks.
    """
    graph = as_graph(graph)
    run = Run("vote_rank", graph, {"k": k})
    csr = symmetric_csr(graph)
    run.require(searches.passes(csr, _QUEUE_PASSES))
    elected = _core.elect(csr, checks.limit("k", k))
    scores = np.zeros(csr.n)
    scores[elected] = np.arange(len(elected), 0, -1)
    return Scores(labels_of(graph), scores, run.params)
