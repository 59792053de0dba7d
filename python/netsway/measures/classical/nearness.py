"""How near a node is to the others: closeness and harmonic centrality."""

from collections.abc import Iterable

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats
from netsway.base.files import PathLike
from netsway.errors import InputError
from netsway.execution import Executor, Progress, Rng, Run, long_call
from netsway.graph import GraphLike, Node, as_graph, labels_of
from netsway.measures.artefacts import warn_on_ties
from netsway.measures.classical.distances import distance_sums, sums_to_targets
from netsway.measures.classical.lengths import with_lengths
from netsway.measures.classical.sampling import EstimatedSums, TargetSample, estimate_sums
from netsway.results import Scores


@long_call
@warn_on_ties
def closeness(
    graph: GraphLike,
    direction: str = "out",
    *,
    distance: str | None = None,
    unreachable: float | None = None,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
    samples: int | None = None,
    rng: Rng = 0,
) -> Scores:
    """Score each node by the inverse of its mean distance to the nodes that it reaches.

    That is multiplied by the share of the other nodes that it reaches, so that a node in a small
    component does not come first.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        direction: `"out"` uses the distances from the node to the others, and `"in"` those from the
            others to it.
        distance: How an edge's weight becomes its length. With `None` every edge has length 1.
            `"inverse"` is 1 / weight, `"weight"` is the weight itself, and `"complement"` is the
            largest weight + 1 - weight.
        unreachable: The distance to assume where there is no path. All nodes then count as reached.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.
        samples: Estimate the scores from the distances to this many random nodes of each component.
            Without `distance`, 512 take about as long as 2.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.

    Examples:
        >>> closeness([("a", "b"), ("b", "c")])["b"]
        0.5

    References:
        Wasserman and Faust (1994), Social Network Analysis: Methods and Applications, page 201.
    """
    graph = as_graph(graph)
    csr = with_lengths(graph, direction, distance)
    has_lengths = distance is not None
    if unreachable is not None:
        checks.number("unreachable", unreachable, 0, above=True)
    arguments: dict[str, object] = {
        "direction": direction,
        "distance": distance,
        "unreachable": unreachable,
    }
    arguments |= checks.sampling(samples, rng)
    run = Run("closeness", graph, arguments, threads, progress, executor, checkpoint)

    estimate = None
    if samples is None or csr.n == 0:
        reached, total = distance_sums(run, csr, powers=[0, 1], has_lengths=has_lengths)
    else:
        estimate = _sample_sums(run, csr, power=1, has_lengths=has_lengths)
        reached = estimate.reached
        total = estimate.total

    others = max(csr.n - 1, 1)
    if unreachable is not None and csr.n > 1:
        total = total + (others - reached) * unreachable
        reached = np.full(csr.n, others)
    total = np.where(total > 0, total, 1)  # a node that reaches none scores 0, not 0 / 0
    scores = reached / total * (reached / others)
    if estimate is None:
        return Scores(labels_of(graph), scores, run.params)
    stderr = scores * _relative_error(estimate, total, unreachable)
    return Scores(labels_of(graph), scores, run.params, stderr)


def _sample_sums(run: Run, csr: _core.Csr, power: float, has_lengths: bool) -> EstimatedSums:
    """Estimate each node's sum of distance ** power, from as many targets as the run asks for."""
    weights = np.ones(csr.n)
    sample = TargetSample(run, csr, run.params["samples"], weights)
    return estimate_sums(run, csr, sample, power, weights, has_lengths=has_lengths)


def _relative_error(estimate: EstimatedSums, total: Floats, unreachable: float | None) -> Floats:
    """The standard error of closeness as a share of it, which is that of its logarithm.

    To first order, the logarithm gains `gain` for each further node reached, and loses 1 / total
    for each further unit of distance. `total` is the sum of distances that the score divides by.
    """
    gain = _gain_per_node(estimate.reached, total, unreachable)
    variance = gain**2 * estimate.reached_variance - 2 * gain / total * estimate.covariance
    variance += estimate.total_variance / total / total
    error: Floats = np.sqrt(np.maximum(variance, 0))
    return error


def _gain_per_node(reached: Floats, total: Floats, unreachable: float | None) -> Floats:
    """How much the logarithm of closeness rises for each further node that is reached."""
    if unreachable is None:
        return 2 / np.maximum(reached, 1)  # the score is in proportion to reached ** 2
    return unreachable / total  # that node no longer adds the assumed distance to the total


@long_call
@warn_on_ties
def harmonic(
    graph: GraphLike,
    direction: str = "out",
    *,
    distance: str | None = None,
    delta: float = 1.0,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
    samples: int | None = None,
    rng: Rng = 0,
    sources: Iterable[Node] | None = None,
) -> Scores:
    """Score each node by the mean of 1 / distance to the other nodes.

    A node that it does not reach counts as 0.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        direction: `"out"` uses the distances from the node to the others, and `"in"` those from the
            others to it.
        distance: How an edge's weight becomes its length. With `None` every edge has length 1.
            `"inverse"` is 1 / weight, `"weight"` is the weight itself, and `"complement"` is the
            largest weight + 1 - weight.
        delta: How quickly a node counts less with its distance. It counts as distance ** -delta.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.
        samples: Estimate the scores from the distances to this many random nodes of each component.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        sources: Count only the distances between the node and these nodes. The sum is still divided
            by the number of all other nodes.

    Examples:
        >>> harmonic([("a", "b"), ("b", "c")])["a"]
        0.75

    References:
        Marchiori and Latora (2000), Harmony in the small-world.
    """
    graph = as_graph(graph)
    labels = labels_of(graph)
    csr = with_lengths(graph, direction, distance)
    has_lengths = distance is not None
    delta = checks.number("delta", delta, 0)
    arguments: dict[str, object] = {"direction": direction, "distance": distance, "delta": delta}
    if sources is not None:
        targets = np.sort(labels.positions(sources, "sources"))
        arguments["sources"] = labels.take(targets).all
        if samples is not None:
            raise InputError("Give either sources or samples, not both.")
    arguments |= checks.sampling(samples, rng)
    run = Run("harmonic", graph, arguments, threads, progress, executor, checkpoint)

    others = max(csr.n - 1, 1)
    stderr = None
    if sources is not None:
        total = sums_to_targets(run, csr, targets, power=-delta, has_lengths=has_lengths)
    elif samples is None or csr.n == 0:
        [total] = distance_sums(run, csr, powers=[-delta], has_lengths=has_lengths)
    else:
        estimate = _sample_sums(run, csr, power=-delta, has_lengths=has_lengths)
        total = estimate.total
        stderr = np.sqrt(estimate.total_variance) / others
    return Scores(labels, total / others, run.params, stderr)
