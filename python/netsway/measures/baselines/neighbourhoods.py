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
from netsway.measures.artefacts import checked_for_ties
from netsway.results import Scores


def _ring_sums(run: Run, csr: _core.Csr, weights: Floats, factors: Floats) -> Floats:
    """For each node, the sum over the others of weight * factors[hops - 1]."""
    near_together = _core.breadth_first_order(csr)
    targets = near_together[np.argsort(weights[near_together], kind="stable")]
    targets = targets[weights[targets] > 0]
    cost = searches.rings(csr, len(targets), len(factors))
    return run.fold(cost, _core.ring_sums, csr, targets, weights[targets], factors)


def _hops_up_to(radius: int, n: int) -> Floats:
    return np.arange(1.0, min(checks.integer("radius", radius), n) + 1)


@long_call
@checked_for_ties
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
    """The sum, over the nodes nearby, of the product of the two masses over the squared hops.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        radius: The most hops that count.
        mass: `"core"` is a node's k-shell, and `"degree"` its degree.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.

    Examples:
        >>> gravity([("a", "b"), ("b", "c")])["a"]
        1.25

    References:
        Ma et al. (2016).
    """
    graph = as_graph(graph)
    checks.choice("mass", mass, ("core", "degree"))
    hops, csr = _hops_up_to(radius, len(graph)), symmetric_csr(graph)
    run = Run(
        "gravity", graph, {"radius": radius, "mass": mass}, threads, progress, executor, checkpoint
    )
    masses = (_core.core_numbers(csr) if mass == "core" else degrees(csr)).astype(float)
    return Scores(labels_of(graph), masses * _ring_sums(run, csr, masses, hops**-2), run.params)


@long_call
@checked_for_ties
def collective_influence(
    graph: GraphLike,
    *,
    radius: int = 2,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
) -> Scores:
    """A node's degree less 1, times the sum of the same over the nodes `radius` hops away.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        radius: The hops to the nodes that count; nearer ones do not.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.

    Examples:
        >>> collective_influence([(1, 2), (2, 3), (3, 4), (4, 5)])[2]
        1.0

    References:
        Morone and Makse (2015).
    """
    graph = as_graph(graph)
    hops, csr = _hops_up_to(radius, len(graph)), symmetric_csr(graph)
    run = Run(
        "collective_influence", graph, {"radius": radius}, threads, progress, executor, checkpoint
    )
    onward = np.maximum(degrees(csr) - 1.0, 0)
    return Scores(
        labels_of(graph), onward * _ring_sums(run, csr, onward, 1.0 * (hops == radius)), run.params
    )


@long_call
@checked_for_ties
def semi_local(
    graph: GraphLike,
    *,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
) -> Scores:
    """Over a node's neighbours' neighbours, the sum of how many nodes each has within two hops.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.

    Examples:
        >>> semi_local([("a", "b"), ("b", "c")])["a"]
        4.0

    References:
        Chen et al. (2012).
    """
    graph = as_graph(graph)
    run, csr = (
        Run("semi_local", graph, {}, threads, progress, executor, checkpoint),
        links_of(graph),
    )
    near = _ring_sums(run, csr, np.ones(csr.n), np.ones(2))
    return Scores(labels_of(graph), _core.multiply(csr, _core.multiply(csr, near)), run.params)


@long_call
@checked_for_ties
def cluster_rank(
    graph: GraphLike, *, threads: int | None = None, progress: Progress = None
) -> Scores:
    """The sum of the neighbours' degrees plus 1 each, times 10 ** -(the node's clustering).

    Clustering is the share of the pairs of a node's neighbours that are linked.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).

    Examples:
        >>> cluster_rank([("a", "b"), ("b", "c")])["b"]
        4.0

    References:
        Chen et al. (2013).
    """
    graph = as_graph(graph)
    run, csr = Run("cluster_rank", graph, {}, threads, progress), links_of(graph)
    degree = degrees(csr).astype(float)
    twice_linked = run.fold(searches.triangles(csr), _core.triangle_sums, csr, np.ones(csr.n))
    clustering = twice_linked / np.maximum(degree * (degree - 1), 1)
    return Scores(labels_of(graph), 10**-clustering * _core.multiply(csr, degree + 1), run.params)


@checked_for_ties
def neighbourhood_coreness(graph: GraphLike, *, depth: int = 1) -> Scores:
    """The sum of the neighbours' k-shells.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        depth: At 2, the sum of the neighbours' sums, and so on.

    Examples:
        >>> neighbourhood_coreness([("a", "b"), ("b", "c")])["b"]
        2.0

    References:
        Bae and Kim (2014).
    """
    graph = as_graph(graph)
    run, csr = (
        Run("neighbourhood_coreness", graph, {"depth": checks.integer("depth", depth)}),
        links_of(graph),
    )
    run.require(searches.passes(csr, depth, advice="a smaller depth"))
    values = _core.core_numbers(csr).astype(float)
    for _ in range(depth):
        values = _core.multiply(csr, values)
    return Scores(labels_of(graph), values, run.params)


@checked_for_ties
def dynamics_sensitive(graph: GraphLike, *, infection: float = 0.1, steps: int = 5) -> Scores:
    """The walks of up to `steps` edges from a node, each edge discounted by `infection`.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        infection: The chance that an edge passes on an infection.
        steps: The length of the longest walks.

    Examples:
        >>> dynamics_sensitive([("a", "b")], infection=0.5, steps=2)["a"]
        0.75

    References:
        Liu et al. (2016).
    """
    graph = as_graph(graph)
    arguments = {
        "infection": checks.number("infection", infection, 0, 1),
        "steps": checks.integer("steps", steps),
    }
    run, csr = Run("dynamics_sensitive", graph, arguments), links_of(graph)
    run.require(searches.passes(csr, steps, advice="fewer steps"))
    total = np.zeros(csr.n)
    with np.errstate(all="ignore"):  # Scores reports an overflow
        for _ in range(steps):
            total = infection * _core.multiply(csr, 1 + total)
    return Scores(labels_of(graph), total, run.params)
