"""Betweenness by shortest paths: exact, from sampled sources, or within a tolerance."""

import math

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Bools, Floats, Ints, components, degrees, standard_error, unweighted
from netsway.base.files import PathLike
from netsway.base.messages import arg
from netsway.costs import searches, units
from netsway.errors import InputError
from netsway.execution import Cost, Executor, Progress, Rng, Run, long_call
from netsway.graph import GraphLike, Labels, as_graph, labels_of
from netsway.graph.access import edges_of, labelled_edges
from netsway.graph.changing import replace_edges
from netsway.measures.artefacts import checked_for_ties
from netsway.measures.classical.lengths import with_lengths, without_detours
from netsway.results import Scores

_MANY_NODES, _MANY_LEAVES = 500, 0.05  # from which it pays to fold leaves into their neighbours
_PILOT_RISK, _RISK = 0.005, 0.045  # that some node misses the tolerance; 5% together
_PILOT_SIZE = 1.5  # times log(n / risk) / tolerance: enough to show that most nodes are near 0
_LEAST_TOLERANCE = 1e-9
_SURELY_WITHIN = 3  # standard errors


def credit_rule(
    worth: Floats,
    *,
    lengths: bool = False,
    counts: bool = False,
    ends: bool = False,
    edges: bool = False,
    exact_ties: bool = False,
) -> _core.Geodesics:
    """`worth` is that of a pair by its hops; see cpp/distance/distance.hpp for the rest."""
    return _core.Geodesics(lengths, counts, ends, worth, edges, exact_ties)


def every_pair(n: int) -> Floats:
    """The `worth` under which all pairs of different nodes count alike."""
    return np.append(0.0, np.ones(n))


def edge_credits(
    run: Run, csr: _core.Csr, lengths: bool, sources: Ints, *, exact_ties: bool = False
) -> _core.Csr:
    """Each edge's share of the shortest paths from these sources."""
    rule = credit_rule(every_pair(csr.n), lengths=lengths, edges=True, exact_ties=exact_ties)
    order, cost = (
        _core.breadth_first_order(csr),
        _search_cost(csr, lengths, len(sources), "a smaller graph"),
    )
    cells = run.fold(
        cost, _core.geodesic_credits, csr, rule, order[np.isin(order, sources)], np.ones(csr.n)
    )
    return csr.with_weights(cells[2 * csr.n :])


def _search_cost(csr: _core.Csr, lengths: bool, sources: int, advice: str) -> Cost:
    return (searches.dijkstra if lengths else searches.brandes)(csr, sources, advice)


def geodesic_credits(
    run: Run,
    csr: _core.Csr,
    rule: _core.Geodesics,
    lengths: bool,
    sources: Ints,
    mass: Floats | None = None,
) -> Floats:
    """Each node's credit summed over `sources`, and the sum of its squares."""
    advice = f"{arg('tolerance', 0.01)} or {arg('samples', 1000)}"
    order = _core.breadth_first_order(csr)  # of the whole graph, since checkpoints depend on it
    csr = without_detours(csr, len(sources)) if lengths else csr
    cost = _search_cost(
        csr, lengths, len(sources), advice if run.measure == "betweenness" else "a smaller graph"
    )
    mass = np.ones(csr.n) if mass is None else mass
    sums = run.fold(cost, _core.geodesic_credits, csr, rule, order[np.isin(order, sources)], mass)
    return sums.reshape(2, csr.n)


def _without_leaves(run: Run, csr: _core.Csr, rule: _core.Geodesics, lengths: bool) -> Floats:
    """Plain betweenness over ordered pairs. A leaf's neighbour stands for it in the searches."""
    inner, component = np.flatnonzero(degrees(csr) > 1), components(csr)
    others = np.bincount(component)[component[inner]] - 1
    smaller = _core.subgraph(csr, inner)
    leaves = (degrees(csr)[inner] - degrees(smaller)).astype(float)
    credits, _ = geodesic_credits(run, smaller, rule, lengths, np.arange(len(inner)), 1 + leaves)
    total = np.zeros(csr.n)
    total[inner] = credits + leaves * (2 * others - leaves - 1)
    return total


def _from_sources(
    run: Run, csr: _core.Csr, rule: _core.Geodesics, lengths: bool, drawn: int
) -> tuple[Floats, Floats]:
    """The sums over ordered pairs, and their standard errors."""
    n, sources = csr.n, run.choose(csr.n, drawn)
    total, squares = geodesic_credits(run, csr, rule, lengths, sources)
    # A node earns nothing as a source, so its sample is the other sources, out of n - 1.
    count = np.maximum(drawn - np.isin(np.arange(n), sources), 1)
    with np.errstate(all="ignore"):  # the caller reports counts that overflow
        error = np.where(count > 1, standard_error(total, squares, count), total)
        return total * ((n - 1) / count), error * np.sqrt((n - 1.0) * np.maximum(n - 1 - count, 0))


def _can_lie_inside(csr: _core.Csr) -> Bools:
    return (degrees(csr) > csr.symmetric()) & (degrees(csr.reversed()) > 0)


def _error_of_neighbours(csr: _core.Csr, drawn: int) -> Floats:
    """A node earns most from the sources next to it, and a sample that has none looks too steady.

    This is the error that those would cause if each sent an equal share along each of its edges.
    """
    shares = csr.n / np.maximum(degrees(csr), 1)
    squares = _core.multiply(unweighted(csr).reversed(), shares**2)
    errors: Floats = np.sqrt(squares * (csr.n - drawn) / max(drawn, 1)) * _can_lie_inside(csr)
    return errors


def _error_of_unseen(csr: _core.Csr, total: Floats, drawn: int) -> Floats:
    """A sample that misses the few sources which matter to a node shows no spread at all.

    In a tree they are the node's branch. Their paths to the sampled sources mirror those that were
    counted, so they add about as much as was seen, and a sample can miss only so many of them. In
    K(3, 2500) nothing was seen, and they are the node's neighbours.
    """
    likely_missed = (csr.n - drawn) / drawn
    mirrored = np.minimum(total, csr.n * likely_missed) / _SURELY_WITHIN
    return np.where(total > 0, mirrored, _error_of_neighbours(csr, drawn))


def _draws_needed(variances: Floats, tolerance: float, risk: float) -> int:
    """For means of values in [0, 1], by Bernstein's inequality summed over the nodes."""
    kinds, counts = np.unique(variances, return_counts=True)
    rates = tolerance**2 / (2 * kinds + 2 * tolerance / 3)
    few, enough = 0, math.ceil(math.log(2 * len(variances) / risk) / rates.min())
    while enough - few > 1:
        middle = (few + enough) // 2
        is_enough = 2 * (counts * np.exp(-middle * rates)).sum() <= risk
        few, enough = (few, middle) if is_enough else (middle, enough)
    return int(enough)


def _from_paths(
    run: Run, csr: _core.Csr, tolerance: float, exact: Cost
) -> tuple[Floats, Floats] | None:
    """As `_from_sources`, from random pairs; None if the exact sums are cheaper.

    A pilot bounds each node's share of the paths, and so its variance. That fixes the size of a
    second, independent sample, which gives the answer.
    """
    n, pairs = csr.n, csr.n * (csr.n - 1.0)
    tolerance *= (n - 2) / n  # scores are per pair of other nodes
    advice, log_odds = "a larger tolerance", math.log(n / _PILOT_RISK)

    def cost(count: int, each: float) -> Cost:
        return Cost(count * each * units.SCAN * units.slowdown(8 * n), advice, 12 * csr.m, 30 * n)

    trial = 100
    steps = run.probe(cost(trial, 0), _core.path_samples, csr, 0, trial, 0)[-1]
    each = float(steps) / trial + units.HEAP
    pilot = math.ceil(_PILOT_SIZE * log_odds / tolerance)
    if cost(2 * pilot, each).work > exact.work:
        return None
    hits = run.fold(cost(pilot, each), _core.path_samples, csr, 0, pilot, run.seed)[:-1]
    most = np.minimum((hits + log_odds + np.sqrt(log_odds * (2 * hits + log_odds))) / pilot, 0.5)
    count = _draws_needed(most * (1 - most), tolerance, _RISK)
    if cost(count, each).work > exact.work:
        return None
    hits = run.fold(cost(count, each), _core.path_samples, csr, pilot, count, run.seed)[:-1]
    # A node that no path met is not certainly 0.
    spread = (hits + _can_lie_inside(csr)) * (1 - hits / (count + 1))
    return hits * (pairs / count), np.sqrt(spread) * (pairs / count)


@long_call
@checked_for_ties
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
    """The sum, over pairs of other nodes, of the share of their shortest paths through a node.

    Lengths within 1e-10 of each other tie.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        distance: An edge's length: `None` is 1, `"inverse"` 1 / weight, `"weight"` the weight, and
            `"complement"` the largest weight + 1 - weight.
        delta: Weigh a pair by (hops - 1) ** -delta.
        counts: Sum the numbers of paths, and not their shares.
        normalized: Divide by the number of pairs of other nodes.
        samples: Estimate it from this many sources.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.
        tolerance: Sample until, with a chance of 95%, no normalised score is off by more.
        endpoints: Count the pairs of which the node is an end, too.

    Examples:
        >>> betweenness([("a", "b"), ("b", "c")])["b"]
        1.0

    References:
        Freeman (1977); the algorithm is that of Brandes (2001).
    """
    graph = as_graph(graph)
    csr, n, lengths = with_lengths(graph, "out", distance), len(graph), distance is not None
    if checks.number("delta", delta) != 0 and lengths:
        raise InputError(f"delta weighs pairs by their hops, so it needs {arg('distance', None)}.")
    drawn = n if samples is None else min(n, checks.integer("samples", samples, 2, ", or None"))
    arguments = {
        "distance": distance,
        "delta": delta,
        "counts": checks.flag("counts", counts),
        "normalized": checks.flag("normalized", normalized),
        "samples": samples,
        "rng": rng,
    }
    if tolerance is not None:
        arguments["tolerance"] = checks.number("tolerance", tolerance, 0, 1)
        if samples is not None or counts or delta < 0:
            raise InputError(
                "tolerance chooses the samples itself, and bounds shares of at most 1. Leave out "
                "samples, counts and a negative delta."
            )
    if checks.flag("endpoints", endpoints):
        arguments["endpoints"] = True
        if delta or samples or tolerance is not None:
            raise InputError("endpoints is for exact sums; leave out delta, samples and tolerance.")
    run = Run("betweenness", graph, arguments, threads, progress, executor, checkpoint)
    with np.errstate(over="ignore"):
        worth = np.concatenate(([0, 0], np.arange(1.0, n) ** -delta))
    worth[1] = endpoints
    rule, found = credit_rule(worth, lengths=lengths, counts=counts, ends=endpoints), None
    if tolerance is not None and tolerance > _LEAST_TOLERANCE and n > 2:
        drawn = min(n, 1 + _draws_needed(np.full(n, 0.25), tolerance, _RISK))
        if not (lengths or delta):
            found = _from_paths(run, csr, tolerance, _search_cost(csr, False, drawn, ""))
    plain = not (graph.directed or counts or delta or samples or found or endpoints) and drawn == n
    if plain and n > _MANY_NODES and (degrees(csr) == 1).sum() > _MANY_LEAVES * n:
        found = _without_leaves(run, csr, rule, lengths), np.zeros(n)
    total, stderr = found or _from_sources(run, csr, rule, lengths, drawn)
    if tolerance is not None and not found:
        stderr = np.maximum(stderr, _error_of_neighbours(csr, drawn))
    elif drawn < n and not found:
        stderr = np.maximum(stderr, _error_of_unseen(csr, total, drawn))
    if counts and not np.isfinite(total).all():
        raise InputError(
            "The number of shortest paths is beyond the range of floats; use "
            f"{arg('counts', False)}."
        )
    pairs = (n - 1) * (n if endpoints else n - 2)
    scale = 1 / max(pairs, 1) if normalized else 1 if graph.directed else 0.5
    is_sampled = n and not (samples is None and tolerance is None)
    return Scores(
        labels_of(graph), total * scale, run.params, stderr * scale if is_sampled else None
    )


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
    """For each edge `(u, v)`: the sum, over all pairs, of the share of their shortest paths on it.

    An undirected edge stands once, with its ends in the order of the graph's nodes.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        distance: An edge's length: `None` is 1, `"inverse"` 1 / weight, `"weight"` the weight, and
            `"complement"` the largest weight + 1 - weight.
        normalized: Divide by the number of pairs.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.

    Examples:
        >>> edge_betweenness([("a", "b"), ("b", "c")])["a", "b"]
        2.0

    References:
        Freeman (1977); the algorithm is that of Brandes (2001).
    """
    graph = as_graph(graph)
    csr, n = with_lengths(graph, "out", distance), len(graph)
    arguments = {"distance": distance, "normalized": checks.flag("normalized", normalized)}
    run = Run("edge_betweenness", graph, arguments, threads, progress, executor, checkpoint)
    credited = edge_credits(run, csr, distance is not None, np.arange(n))
    credits = replace_edges(graph, credited, directed=graph.directed)
    # An undirected edge stands once, and its one direction carries each pair once.
    scale = (1 if graph.directed else 2) / max(n * (n - 1), 1) if normalized else 1
    edges = Labels((u, v) for u, v, _ in labelled_edges(credits))
    return Scores(edges, scale * edges_of(credits)[2], run.params)
