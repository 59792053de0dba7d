"""Baselines that sum over a node's surroundings. Directions and weights are ignored."""

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, degrees
from netsway.base.files import PathLike
from netsway.costs import searches
from netsway.execution import Executor, Progress, Run, long_call
from netsway.graph import GraphLike, as_graph, labels_of
from netsway.graph.access import links_of, symmetric_csr
from netsway.measures.artefacts import warn_on_ties
from netsway.results import Scores


def _ring_sums(run: Run, csr: _core.Csr, weights: Floats, factors: Floats) -> Floats:
    """For each node, the sum of weights[v] * factors[hops to v - 1] over the other nodes v.

    Nodes that are more hops away than there are factors do not count.
    """
    # The kernel is quickest if equal weights stand together, and among them nearby nodes.
    targets = _core.breadth_first_order(csr)
    targets = targets[np.argsort(weights[targets], kind="stable")]
    targets = targets[weights[targets] > 0]
    cost = searches.rings(csr, len(targets), radius=len(factors))
    return run.fold(cost, _core.ring_sums, csr, targets, weights[targets], factors)


def _hops_up_to(radius: int, n: int) -> Floats:
    """The numbers from 1 to `radius`, but no further than a graph of `n` nodes needs."""
    most_hops = min(checks.integer("radius", radius), n)
    return np.arange(1.0, most_hops + 1)


@long_call
@warn_on_ties
def gravity(
    graph: GraphLike,
    *,
    radius: int = 3,
    mass: str = "core",
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
) -> Scores:
    """Score each node by its pull on the nodes nearby, as in Newton's law of gravity.

    Each node within the radius adds the product of the two nodes' masses, divided by the square of
    the number of hops between them. Directions and weights are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        radius: The most hops that a node may be away and still count.
        mass: What a node's mass is: `"core"` for its `core_number`, or `"degree"` for its degree.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.

    Examples:
        >>> gravity([("a", "b"), ("b", "c")])["a"]
        1.25

    References:
        Ma, Ma, Zhang and Wang (2016), Identifying influential spreaders in complex networks based
        on gravity formula.
    """
    graph = as_graph(graph)
    checks.choice("mass", mass, ("core", "degree"))
    hops = _hops_up_to(radius, len(graph))
    csr = symmetric_csr(graph)
    arguments = {"radius": radius, "mass": mass}
    run = Run("gravity", graph, arguments, threads, progress, executor, checkpoint)
    masses = _masses(csr, mass)
    scores = masses * _ring_sums(run, csr, weights=masses, factors=hops**-2)
    return Scores(labels_of(graph), scores, run.params)


def _masses(csr: _core.Csr, mass: str) -> Floats:
    if mass == "core":
        return _core.core_numbers(csr).astype(float)
    return degrees(csr).astype(float)


@long_call
@warn_on_ties
def collective_influence(
    graph: GraphLike,
    *,
    radius: int = 2,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
) -> Scores:
    """Score each node by its own degree and those of the nodes on a ring around it.

    The score is the node's degree less 1, times the sum of the degrees less 1 of the nodes that
    are exactly `radius` hops away. Directions and weights are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        radius: The number of hops to the nodes that count. Nearer ones do not count.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.

    Examples:
        >>> collective_influence([(1, 2), (2, 3), (3, 4), (4, 5)])[2]
        1.0

    References:
        Morone and Makse (2015), Influence maximization in complex networks through optimal
        percolation.
    """
    graph = as_graph(graph)
    hops = _hops_up_to(radius, len(graph))
    csr = symmetric_csr(graph)
    arguments = {"radius": radius}
    run = Run("collective_influence", graph, arguments, threads, progress, executor, checkpoint)
    onward_edges = np.maximum(degrees(csr) - 1.0, 0)
    only_the_ring = np.where(hops == radius, 1.0, 0.0)
    scores = onward_edges * _ring_sums(run, csr, weights=onward_edges, factors=only_the_ring)
    return Scores(labels_of(graph), scores, run.params)


@long_call
@warn_on_ties
def semi_local(
    graph: GraphLike,
    *,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
) -> Scores:
    """Score each node by how well connected its neighbours' neighbours are.

    Each node first counts the others within two hops of it. The score is the sum of those counts
    over each neighbour of each of the node's neighbours. Directions and weights are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.

    Examples:
        >>> semi_local([("a", "b"), ("b", "c")])["a"]
        4.0

    References:
        Chen, Lü, Shang, Zhang and Zhou (2012), Identifying influential nodes in complex networks.
    """
    graph = as_graph(graph)
    run = Run("semi_local", graph, {}, threads, progress, executor, checkpoint)
    links = links_of(graph)
    within_two_hops = _ring_sums(run, links, weights=np.ones(links.n), factors=np.ones(2))
    sum_over_neighbours = _core.multiply(links, within_two_hops)
    scores = _core.multiply(links, sum_over_neighbours)
    return Scores(labels_of(graph), scores, run.params)


@long_call
@warn_on_ties
def cluster_rank(
    graph: GraphLike, *, threads: int | None = None, progress: Progress = None
) -> Scores:
    """Score each node by its neighbours' degrees, and lower if they are linked to each other.

    The score is 10 ** -clustering, times the sum over the neighbours of their degree plus 1. The
    clustering is the share of the pairs of the node's neighbours that are linked. Directions and
    weights are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.

    Examples:
        >>> cluster_rank([("a", "b"), ("b", "c")])["b"]
        4.0

    References:
        Chen, Gao, Lü and Zhou (2013), Identifying influential nodes in large-scale directed
        networks: the role of clustering.
    """
    graph = as_graph(graph)
    run = Run("cluster_rank", graph, {}, threads, progress)
    links = links_of(graph)
    degree = degrees(links).astype(float)
    # Pairs are ordered: the kernel adds 1 for each of a triangle's two other corners.
    pairs = degree * (degree - 1)
    linked_pairs = run.fold(searches.triangles(links), _core.triangle_sums, links, np.ones(links.n))
    clustering = linked_pairs / np.maximum(pairs, 1)
    scores = 10**-clustering * _core.multiply(links, degree + 1)
    return Scores(labels_of(graph), scores, run.params)


@warn_on_ties
def neighbourhood_coreness(graph: GraphLike, *, depth: int = 1) -> Scores:
    """Score each node by the sum of its neighbours' k-shells, as `core_number` gives them.

    Directions and weights are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        depth: How many times to sum over the neighbours. At 2 the score is the sum of the
            neighbours' scores at 1, and so on.

    Examples:
        >>> neighbourhood_coreness([("a", "b"), ("b", "c")])["b"]
        2.0

    References:
        Bae and Kim (2014), Identifying and ranking influential spreaders in complex networks by
        neighborhood coreness.
    """
    graph = as_graph(graph)
    run = Run("neighbourhood_coreness", graph, {"depth": checks.integer("depth", depth)})
    links = links_of(graph)
    run.require(searches.passes(links, depth, advice="a smaller depth"))
    scores = _core.core_numbers(links).astype(float)
    for _ in range(depth):
        scores = _core.multiply(links, scores)
    return Scores(labels_of(graph), scores, run.params)


@warn_on_ties
def dynamics_sensitive(graph: GraphLike, *, infection: float = 0.1, steps: int = 5) -> Scores:
    """Score each node by the short walks along which an infection could spread from it.

    Each walk of 1 to `steps` edges adds `infection` to the power of its length. Directions and
    weights are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        infection: The chance that an edge passes on an infection.
        steps: The number of edges in the longest walks that count.

    Examples:
        >>> dynamics_sensitive([("a", "b")], infection=0.5, steps=2)["a"]
        0.75

    References:
        Liu, Lin, Guo and Zhou (2016), Locating influential nodes via dynamics-sensitive centrality.
    """
    graph = as_graph(graph)
    arguments = {
        "infection": checks.number("infection", infection, 0, 1),
        "steps": checks.integer("steps", steps),
    }
    run = Run("dynamics_sensitive", graph, arguments)
    links = links_of(graph)
    run.require(searches.passes(links, steps, advice="fewer steps"))
    scores = np.zeros(links.n)
    with np.errstate(all="ignore"):  # Scores reports an overflow
        for _ in range(steps):
            # A walk goes to a neighbour, and then either ends or goes on as one of that node's.
            scores = infection * _core.multiply(links, 1 + scores)
    return Scores(labels_of(graph), scores, run.params)
