"""Betweenness by maximum flows, which use all paths and not only the shortest."""

from netsway import _core
from netsway.base.files import PathLike
from netsway.costs import searches
from netsway.execution import Executor, Progress, Run, long_call
from netsway.graph import GraphLike, as_graph, csr_of, labels_of
from netsway.measures.artefacts import warn_on_ties
from netsway.results import Scores


@long_call
@warn_on_ties
def flow_betweenness(
    graph: GraphLike,
    *,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
) -> Scores:
    """Score each node by how much less could flow between other nodes without it.

    The weights are the capacities of the edges. Each pair of other nodes adds the amount by which
    the maximum flow between them falls when the node is removed.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.

    Examples:
        >>> flow_betweenness([("a", "b", 2), ("b", "c", 3)])["b"]
        2.0

    References:
        Freeman, Borgatti and White (1991), Centrality in valued graphs: a measure of betweenness
        based on network flow.
    """
    graph = as_graph(graph)
    run = Run("flow_betweenness", graph, {}, threads, progress, executor, checkpoint)
    csr = csr_of(graph)
    cost = searches.flows(csr, graph.directed, advice="betweenness, or a smaller graph")
    is_undirected = not graph.directed
    losses = run.fold(cost, _core.flow_losses, csr, is_undirected)
    return Scores(labels_of(graph), losses, run.params)
