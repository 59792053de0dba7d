"""Betweenness by shortest paths: exact, from sampled sources, or within a tolerance."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, components, degrees
from netsway.base.files import PathLike
from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.execution import Executor, Progress, Rng, Run, long_call
from netsway.graph import Graph, GraphLike, Labels, as_graph, labels_of
from netsway.graph.access import edges_of, labelled_edges
from netsway.graph.changing import replace_edges
from netsway.measures.artefacts import warn_on_ties
from netsway.measures.classical.geodesics import (
    credit_rule,
    edge_credits,
    node_credits,
    search_cost,
)
from netsway.measures.classical.lengths import with_lengths
from netsway.measures.classical.sampled_betweenness import (
    Estimate,
    error_from_missed_sources,
    error_from_neighbours,
    estimate_from_paths,
    estimate_from_sources,
    sources_needed,
)
from netsway.results import Scores

# It pays to fold leaves into their neighbours above so many nodes, and such a share of leaves.
_MANY_NODES = 500
_MANY_LEAVES = 0.05
_LEAST_TOLERANCE = 1e-9  # a finer one gets the exact sums


@dataclass(frozen=True)
class _Options:
    """The arguments of `betweenness` that decide its result, as the user gave them."""

    distance: str | None
    delta: float
    counts: bool
    normalized: bool
    samples: int | None
    rng: Rng
    tolerance: float | None
    endpoints: bool

    @property
    def has_lengths(self) -> bool:
        return self.distance is not None

    @property
    def is_sampled(self) -> bool:
        return self.samples is not None or self.tolerance is not None


@long_call
@warn_on_ties
def betweenness(
    graph: GraphLike,
    *,
    distance: str | None = None,
    delta: float = 0.0,
    counts: bool = False,
    normalized: bool = False,
    samples: int | None = None,
    rng: Rng = 0,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
    tolerance: float | None = None,
    endpoints: bool = False,
) -> Scores:
    """Score each node by how often it lies on the shortest paths between other nodes.

    Each pair of other nodes adds the share of its shortest paths that pass through the node. In a
    directed graph, a pair counts once each way. Lengths within a relative 1e-10 of each other tie.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        distance: How an edge's weight becomes its length. With `None` every edge has length 1.
            `"inverse"` is 1 / weight, `"weight"` is the weight itself, and `"complement"` is the
            largest weight + 1 - weight.
        delta: How much less a distant pair counts. A pair is weighted by (hops - 1) ** -delta, so
            at 0 all count alike. It cannot be combined with `distance`.
        counts: Add up the numbers of shortest paths through the node, and not their shares.
        normalized: Divide the scores by the number of pairs that could count.
        samples: Estimate the scores from the paths that start at this many random nodes.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.
        tolerance: Estimate the scores so that, with a chance of 95%, no normalised score is off by
            more than this.
        endpoints: Also count the pairs of which the node itself is one end.

    Examples:
        >>> betweenness([("a", "b"), ("b", "c")])["b"]
        1.0

    References:
        Freeman (1977), A set of measures of centrality based on betweenness. The algorithm is that
        of Brandes (2001), A faster algorithm for betweenness centrality.
    """
    graph = as_graph(graph)
    csr = with_lengths(graph, "out", distance)
    options = _Options(distance, delta, counts, normalized, samples, rng, tolerance, endpoints)
    arguments = _check_options(options)
    run = Run("betweenness", graph, arguments, threads, progress, executor, checkpoint)

    total, stderr = _sum_over_pairs(run, graph, csr, options)
    if counts and not np.isfinite(total).all():
        raise InputError(
            "The number of shortest paths is beyond the range of floats; use "
            f"{arg('counts', False)}."
        )
    scale = _scale(graph, options)
    if options.is_sampled and len(graph) > 0:
        return Scores(labels_of(graph), total * scale, run.params, stderr * scale)
    return Scores(labels_of(graph), total * scale, run.params)


def _check_options(options: _Options) -> dict[str, Any]:
    """Refuse options that are invalid or clash, and return the arguments for a `Run`.

    `tolerance` and `endpoints` are among those only if they are used, as checkpoints require.
    """
    if checks.number("delta", options.delta) != 0 and options.has_lengths:
        raise InputError(f"delta weighs pairs by their hops, so it needs {arg('distance', None)}.")
    if options.samples is not None:
        checks.integer("samples", options.samples, least=2, also=", or None")
    arguments = {
        "distance": options.distance,
        "delta": options.delta,
        "counts": checks.flag("counts", options.counts),
        "normalized": checks.flag("normalized", options.normalized),
        "samples": options.samples,
        "rng": options.rng,
    }
    if options.tolerance is not None:
        arguments["tolerance"] = checks.number("tolerance", options.tolerance, 0, 1)
        if options.samples is not None or options.counts or options.delta < 0:
            raise InputError(
                "tolerance chooses the samples itself, and bounds shares of at most 1. Leave out "
                "samples, counts and a negative delta."
            )
    if checks.flag("endpoints", options.endpoints):
        arguments["endpoints"] = True
        if options.delta != 0 or options.is_sampled:
            raise InputError("endpoints is for exact sums; leave out delta, samples and tolerance.")
    return arguments


def _sum_over_pairs(run: Run, graph: Graph, csr: _core.Csr, options: _Options) -> Estimate:
    """Each node's credit from all ordered pairs, by the cheapest way that the options allow."""
    n = csr.n
    has_lengths = options.has_lengths
    tolerance = options.tolerance

    source_count = n
    if options.samples is not None:
        source_count = min(n, int(options.samples))
    elif tolerance is not None and tolerance > _LEAST_TOLERANCE and n > 2:
        source_count = sources_needed(n, tolerance)
        if not has_lengths and options.delta == 0:  # random paths know only hops, all alike
            work_of_sources = search_cost(csr, source_count, advice="", has_lengths=False).work
            estimate = estimate_from_paths(run, csr, tolerance, most_work=work_of_sources)
            if estimate is not None:
                return estimate

    rule = _rule(n, options)
    if source_count == n and _is_worth_folding_leaves(graph, csr, options):
        total = _sum_with_folded_leaves(run, csr, rule, has_lengths)
        return Estimate(total, stderr=np.zeros(n))

    total, stderr = estimate_from_sources(run, csr, rule, source_count, has_lengths=has_lengths)
    if tolerance is not None:
        stderr = np.maximum(stderr, error_from_neighbours(csr, source_count))
    elif source_count < n:
        stderr = np.maximum(stderr, error_from_missed_sources(csr, total, source_count))
    return Estimate(total, stderr)


def _rule(n: int, options: _Options) -> _core.Geodesics:
    """The kernel's rule, by which a pair that is some hops apart is worth (hops - 1) ** -delta."""
    with np.errstate(over="ignore"):
        from_two_hops_on = np.arange(1.0, n) ** -options.delta
    worth = np.concatenate(([0, 0], from_two_hops_on))
    if options.endpoints:
        worth[1] = 1  # no node lies between two neighbours, but they are the ends of a path
    return credit_rule(
        worth, has_lengths=options.has_lengths, counts=options.counts, ends=options.endpoints
    )


def _is_worth_folding_leaves(graph: Graph, csr: _core.Csr, options: _Options) -> bool:
    """Whether `_sum_with_folded_leaves` gives this kind of betweenness, and saves time."""
    if graph.directed or options.counts or options.endpoints:
        return False
    if options.delta != 0 or options.samples is not None or csr.n <= _MANY_NODES:
        return False
    leaf_count = np.count_nonzero(degrees(csr) == 1)
    return bool(leaf_count > _MANY_LEAVES * csr.n)


def _sum_with_folded_leaves(
    run: Run, csr: _core.Csr, rule: _core.Geodesics, has_lengths: bool
) -> Floats:
    """Exact betweenness over ordered pairs, from searches that leave out the leaves.

    A leaf has one neighbour, and all its paths pass through that. So in the searches the neighbour
    can stand for itself and its leaves. It then lacks only the credit for those leaves' own paths.
    """
    inner = np.flatnonzero(degrees(csr) > 1)
    inner_graph = _core.subgraph(csr, inner)
    leaves = (degrees(csr)[inner] - degrees(inner_graph)).astype(float)
    sources = np.arange(len(inner))
    credits = node_credits(
        run, inner_graph, rule, sources, has_lengths=has_lengths, mass=1 + leaves
    )

    component = components(csr)
    others = np.bincount(component)[component[inner]] - 1
    # Each leaf makes two ordered pairs with each of the `others` but itself. That counts the
    # leaves * (leaves - 1) pairs among the leaves twice.
    pairs_with_a_leaf = leaves * (2 * others - leaves - 1)
    total = np.zeros(csr.n)
    total[inner] = credits.sums + pairs_with_a_leaf
    return total


def _scale(graph: Graph, options: _Options) -> float:
    """The factor that turns a sum over ordered pairs into the score."""
    n = len(graph)
    if options.normalized and options.endpoints:
        return 1 / max((n - 1) * n, 1)
    if options.normalized:
        return 1 / max((n - 1) * (n - 2), 1)
    if graph.directed:
        return 1
    return 0.5  # each pair was counted both ways


@long_call
def edge_betweenness(
    graph: GraphLike,
    *,
    distance: str | None = None,
    normalized: bool = False,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
) -> Scores:
    """Score each edge `(u, v)` by how often it lies on shortest paths.

    Each pair of nodes adds the share of its shortest paths that use the edge. An undirected edge
    is listed once, with its ends in the order of the graph's nodes.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        distance: How an edge's weight becomes its length. With `None` every edge has length 1.
            `"inverse"` is 1 / weight, `"weight"` is the weight itself, and `"complement"` is the
            largest weight + 1 - weight.
        normalized: Divide the scores by the number of pairs of nodes.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.

    Examples:
        >>> edge_betweenness([("a", "b"), ("b", "c")])["a", "b"]
        2.0

    References:
        Girvan and Newman (2002), Community structure in social and biological networks. The
        algorithm is that of Brandes (2008), On variants of shortest-path betweenness centrality and
        their generic computation.
    """
    graph = as_graph(graph)
    n = len(graph)
    csr = with_lengths(graph, "out", distance)
    arguments = {"distance": distance, "normalized": checks.flag("normalized", normalized)}
    run = Run("edge_betweenness", graph, arguments, threads, progress, executor, checkpoint)

    credited_csr = edge_credits(run, csr, np.arange(n), has_lengths=distance is not None)
    # This lists one direction of an undirected edge, and so counts each unordered pair once.
    credited_graph = replace_edges(graph, credited_csr, directed=graph.directed)
    edges = Labels((u, v) for u, v, _ in labelled_edges(credited_graph))
    _, _, credits = edges_of(credited_graph)
    if normalized:
        ordered_pairs = max(n * (n - 1), 1)
        orders_per_pair = 1 if graph.directed else 2
        credits = orders_per_pair / ordered_pairs * credits
    return Scores(edges, credits, run.params)
