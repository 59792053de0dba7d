"""How near a node is to the others."""

from collections.abc import Iterable

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, Ints
from netsway.base.files import PathLike
from netsway.base.messages import arg
from netsway.costs import searches
from netsway.errors import InputError
from netsway.execution import Executor, Progress, Rng, Run, long_call
from netsway.graph import GraphLike, Node, as_graph, labels_of
from netsway.measures.artefacts import checked_for_ties
from netsway.measures.classical.lengths import with_lengths, without_detours
from netsway.measures.classical.sampling import Sums, TargetSample, estimated_sums
from netsway.results import Scores

_SAMPLES = 512


def hop_sums(run: Run, csr: _core.Csr, powers: list[float], advice: str) -> Floats:
    """For each power, each node's sum of hops ** power over the nodes that it reaches."""
    cost, order = searches.sweeps(csr, csr.n, advice), _core.breadth_first_order(csr)
    sums = run.fold(cost, _core.hop_sums, csr, order, np.ones(csr.n), powers)
    return sums.reshape(csr.n, len(powers)).T


def exact_sums(run: Run, csr: _core.Csr, distance: str | None, powers: list[float]) -> Floats:
    if distance is None:
        return hop_sums(run, csr, powers, arg("samples", _SAMPLES))
    csr = without_detours(csr, csr.n)
    cost = searches.dijkstra(csr, csr.n, f"{arg('samples', _SAMPLES)}, or {arg('distance', None)}")
    return run.fold(cost, _core.length_sums, csr, powers).reshape(csr.n, len(powers)).T


def sums_over(run: Run, csr: _core.Csr, lengths: bool, power: float, targets: Ints) -> Floats:
    """Each node's sum of distance ** power, over the targets that it reaches."""
    if not len(targets):
        return np.zeros(csr.n)
    cost = (searches.dijkstra if lengths else searches.sweeps)(csr, len(targets), "fewer sources")
    summand, none = _core.Summand(lengths, power, np.ones(csr.n)), np.zeros(csr.n)
    cells = run.fold(
        cost, _core.far_sums, csr, summand, _core.Sample(targets, [0, len(targets)], none), none
    )
    return cells.reshape(-1, 4)[:, 2]


def _sampled_sums(run: Run, csr: _core.Csr, distance: str | None, power: float) -> Sums:
    ones = np.ones(csr.n)
    sample = TargetSample(run, csr, run.params["samples"], ones)
    return estimated_sums(run, csr, sample, distance is not None, power, ones)


@long_call
@checked_for_ties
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
    """The inverse of a node's mean distance to those it reaches, times the share that it reaches.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        direction: `"out"` scores swaying or reaching others, and `"in"` being swayed or reached.
        distance: An edge's length: `None` is 1, `"inverse"` 1 / weight, `"weight"` the weight, and
            `"complement"` the largest weight + 1 - weight.
        unreachable: A distance to assume for the nodes that are not reached.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.
        samples: Estimate it from this many targets in each component; 512 cost no more than 2.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.

    Examples:
        >>> closeness([("a", "b"), ("b", "c")])["b"]
        0.5

    References:
        Wasserman and Faust (1994).
    """
    graph = as_graph(graph)
    csr = with_lengths(graph, direction, distance)
    if unreachable is not None:
        checks.number("unreachable", unreachable, 0, above=True)
    arguments = {"direction": direction, "distance": distance, "unreachable": unreachable}
    run = Run(
        "closeness",
        graph,
        arguments | checks.sampling(samples, rng),
        threads,
        progress,
        executor,
        checkpoint,
    )
    sums = _sampled_sums(run, csr, distance, 1) if samples and csr.n else None
    reached, total = (sums.reached, sums.total) if sums else exact_sums(run, csr, distance, [0, 1])
    others = max(csr.n - 1, 1)
    if unreachable is not None and csr.n > 1:
        reached, total = np.full(csr.n, others), total + (others - reached) * unreachable
    total = np.where(total > 0, total, 1)
    values = reached / total * (reached / others)
    if sums is None:
        return Scores(labels_of(graph), values, run.params)
    # The score's logarithm gains `rise` with each node reached, and loses 1 / total with each hop.
    rise = 2 / np.maximum(reached, 1) if unreachable is None else unreachable / total
    variance = rise**2 * sums.reached_variance - 2 * rise / total * sums.covariance
    variance += sums.total_variance / total / total
    return Scores(labels_of(graph), values, run.params, values * np.sqrt(np.maximum(variance, 0)))


@long_call
@checked_for_ties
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
    """The mean of distance ** -delta to the other nodes, with 0 for those not reached.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        direction: `"out"` scores swaying or reaching others, and `"in"` being swayed or reached.
        distance: An edge's length: `None` is 1, `"inverse"` 1 / weight, `"weight"` the weight, and
            `"complement"` the largest weight + 1 - weight.
        delta: How quickly a node counts less with its distance.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.
        samples: Estimate it from this many targets in each component.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.
        sources: Count only these as the other nodes. The sum is still divided by n - 1.

    Examples:
        >>> harmonic([("a", "b"), ("b", "c")])["a"]
        0.75

    References:
        Marchiori and Latora (2000).
    """
    graph = as_graph(graph)
    csr = with_lengths(graph, direction, distance)
    delta = checks.number("delta", delta, 0)
    arguments: dict[str, object] = {"direction": direction, "distance": distance, "delta": delta}
    chosen = np.sort(labels_of(graph).positions(sources, "sources"))
    if sources is not None:
        arguments["sources"] = labels_of(graph).take(chosen).all
        if samples is not None:
            raise InputError("Give either sources or samples, not both.")
    run = Run(
        "harmonic",
        graph,
        arguments | checks.sampling(samples, rng),
        threads,
        progress,
        executor,
        checkpoint,
    )
    others = max(csr.n - 1, 1)
    if sources is not None:
        total = sums_over(run, csr, distance is not None, -delta, chosen)
        return Scores(labels_of(graph), total / others, run.params)
    if not (samples and csr.n):
        return Scores(
            labels_of(graph), exact_sums(run, csr, distance, [-delta])[0] / others, run.params
        )
    sums = _sampled_sums(run, csr, distance, -delta)
    return Scores(
        labels_of(graph), sums.total / others, run.params, np.sqrt(sums.total_variance) / others
    )
