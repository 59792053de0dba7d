"""Attraction between nodes (Zeng, Shao, Wang and Miao 2018); see docs/mba-dkin.md."""

from collections.abc import Iterable

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, as_scipy, components, degrees, sums_by, unweighted
from netsway.base.files import PathLike
from netsway.base.memory import available_memory, require_memory
from netsway.base.messages import arg
from netsway.costs import searches
from netsway.execution import Cost, Executor, Progress, Rng, Run, long_call
from netsway.graph import GraphLike, Node, as_graph, labels_of
from netsway.graph.access import links_of, symmetric_csr
from netsway.measures.artefacts import checked_for_ties
from netsway.measures.classical.nearness import hop_sums
from netsway.measures.classical.sampling import TargetSample, estimated_sums
from netsway.results import Influence, Scores

_TIE = 1e-12  # as in cpp/distance/attraction.cpp
_MOST_MATRIX_BYTES = 1.5e9
_ROWS_AT_ONCE = 64


@long_call
@checked_for_ties
def mba(
    graph: GraphLike,
    theta: float = 0.6,
    *,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
    samples: int | None = None,
    rng: Rng = 0,
) -> Scores:
    """How strongly all other nodes attract a node, and how many do so more than its average.

    Nodes of degrees k and l, d hops apart with c common neighbours, attract each other with
    (c + 1) / (((k + 1)(l + 1)) ** (theta / 2) * d ** 2). The score is the sum S of that, times
    exp(the share of nodes that give more than S / n). Directions and weights are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        theta: Larger values favour bridges over hubs.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.
        samples: Estimate it from this many nodes in each component, as in `closeness`.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.

    Examples:
        >>> mba([("a", "b"), ("b", "c")]).top(1)[0][0]
        'b'

    References:
        Zeng, Shao, Wang and Miao (2018), International Journal of Modern Physics C 29(12).
    """
    graph = as_graph(graph)
    arguments = {"theta": checks.number("theta", theta, 0, 30)}
    run = Run(
        "mba",
        graph,
        arguments | checks.sampling(samples, rng),
        threads,
        progress,
        executor,
        checkpoint,
    )
    csr = symmetric_csr(graph)
    pull = _pull(csr, theta)
    if samples and csr.n:
        values, stderr = _sampled_mba(run, csr, pull, samples)
        return Scores(labels_of(graph), values, run.params, stderr)
    sums, supporters = _sums_and_supporters(run, csr, pull)
    return Scores(labels_of(graph), pull * sums * np.exp(supporters / csr.n), run.params)


def _pull(csr: _core.Csr, theta: float) -> Floats:
    """Each node's factor in an attraction."""
    pull: Floats = (degrees(csr).astype(np.float64) + 1) ** (-theta / 2)
    return pull


def _sums_and_supporters(run: Run, csr: _core.Csr, pull: Floats) -> tuple[Floats, Floats]:
    """The sums lack the node's own pull."""
    order = np.argsort(degrees(csr), kind="stable")
    sweep = searches.sweeps(csr, csr.n, f"mba with {arg('samples', searches.SWEEP_LANES)}")
    near = searches.two_steps(csr, sweep.advice)
    run.require(Cost(2 * sweep.work + near.work, sweep.advice))
    plain = run.fold(sweep, _core.hop_sums, csr, order, pull[order], [-2])
    terms = run.fold(near, _core.common_neighbour_terms, csr, pull, plain)
    sums, bars, gained = terms.reshape(-1, 3).T
    return sums, gained + run.fold(sweep, _core.hop_counts, csr, order, pull[order], bars)


@long_call
@checked_for_ties
def support_rate(
    graph: GraphLike, theta: float = 0.6, *, threads: int | None = None, progress: Progress = None
) -> Scores:
    """The share of all nodes that attract a node more than its average: the P of equation 3.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        theta: How strongly a node's degree weakens its attraction.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).

    Examples:
        >>> support_rate([("a", "b"), ("b", "c")])["b"]
        0.6666666666666666

    References:
        Zeng, Shao, Wang and Miao (2018), International Journal of Modern Physics C 29(12).
    """
    graph = as_graph(graph)
    run = Run(
        "support_rate", graph, {"theta": checks.number("theta", theta, 0, 30)}, threads, progress
    )
    csr = symmetric_csr(graph)
    return Scores(
        labels_of(graph), _sums_and_supporters(run, csr, _pull(csr, theta))[1] / csr.n, run.params
    )


def attraction(
    graph: GraphLike, theta: float = 0.6, *, sources: Iterable[Node] | None = None
) -> Influence:
    """The attraction between each two nodes, of which `mba` is a sum (equation 2).

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        theta: How strongly a node's degree weakens its attraction.
        sources: The rows to keep; all by default.

    Examples:
        >>> attraction([("a", "b"), ("b", "c")], theta=0)["a", "c"]
        0.5

    References:
        Zeng, Shao, Wang and Miao (2018), International Journal of Modern Physics C 29(12).
    """
    from scipy.sparse.csgraph import dijkstra

    graph = as_graph(graph)
    labels, csr = labels_of(graph), links_of(graph)
    rows = labels.positions(sources, "sources")
    run = Run("attraction", graph, {"theta": checks.number("theta", theta, 0, 30)})
    run.require(searches.dijkstra(csr, len(rows), "fewer sources"))
    require_memory(run.measure, 8 * len(rows) * csr.n, "fewer sources, or mba")
    links, pull, cells = as_scipy(csr), _pull(csr, theta), np.zeros((len(rows), csr.n))
    for first in range(0, len(rows), _ROWS_AT_ONCE):
        some = rows[first : first + _ROWS_AT_ONCE]
        hops = dijkstra(links, indices=some, unweighted=True)
        hops[hops == 0] = np.inf
        common = (links[some] @ links).toarray()
        cells[first : first + len(some)] = (common + 1) * np.outer(pull[some], pull) / hops**2
    return Influence(labels.take(rows), labels, cells, run.params)


def _sampled_mba(run: Run, csr: _core.Csr, pull: Floats, samples: int) -> tuple[Floats, Floats]:
    """What common neighbours add to the sum is exact, and the rest is estimated."""
    sample, adjacent = TargetSample(run, csr, samples, pull), unweighted(csr)
    plain = estimated_sums(run, csr, sample, False, -2, pull)
    # A walk of two edges is a common neighbour. It counts 1/4, and 3/4 more in a triangle.
    two_steps = _core.multiply(adjacent, _core.multiply(adjacent, pull)) - degrees(csr) * pull
    triangles = run.fold(searches.triangles(csr), _core.triangle_sums, csr, pull)
    sums = plain.total + np.maximum(two_steps, 0) / 4 + 3 * triangles / 4
    bars, sweep = (1 + _TIE) * sums / csr.n, searches.sweeps(csr, sample.lanes, "fewer samples")
    near = searches.two_steps(csr, sweep.advice, sample.targets)
    hits = run.fold(sweep, _core.sampled_hop_counts, csr, pull, sample.core, bars)
    hits += run.fold(near, _core.sampled_gains, csr, pull, sample.targets, bars)
    count, part = np.maximum(sample.drawn, 1), sample.others / csr.n
    values = pull * sums * np.exp(part * hits / count)
    share = (hits + 1) / (count + 2)  # never quite 0 or 1, of which a sample cannot be sure
    unseen = np.maximum(1 - count / np.maximum(sample.others, 1), 0)
    support_error = part * np.sqrt(share * (1 - share) / count * unseen)
    # The two errors come from one sample, so they may well add up.
    return values, values * (
        np.sqrt(plain.total_variance) / np.where(sums > 0, sums, 1) + support_error
    )


@long_call
@checked_for_ties
def contraction(
    graph: GraphLike,
    *,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
) -> Scores:
    """How much tighter a node's component becomes when it merges with its neighbours.

    Cohesion is 1 / (nodes * mean distance), and the score is 1 - cohesion before / cohesion after.
    Directions and weights are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save to, and to resume from.

    Examples:
        >>> round(contraction([("a", "b"), ("b", "c")])["b"], 2)
        0.75

    References:
        Zeng, Shao, Wang and Miao (2018), International Journal of Modern Physics C 29(12).
    """
    graph = as_graph(graph)
    run = Run("contraction", graph, {}, threads, progress, executor, checkpoint)
    csr = symmetric_csr(graph)
    component, room = components(csr), min(_MOST_MATRIX_BYTES, available_memory() / 2)
    cost = searches.contraction(csr, np.bincount(component), room, "mba, or a smaller graph")
    run.require(cost)
    others, distances = hop_sums(run, csr, [0, 1], cost.advice)
    before = sums_by(component, distances, csr.n)[component]
    after = run.fold(cost, _core.contracted_distances, csr, room)

    def cohesion(others: Floats, total: Floats) -> Floats:
        return np.where(others > 0, others / np.maximum(total, 1), 1)

    ratio = cohesion(others, before) / cohesion(others - degrees(csr), after)
    return Scores(labels_of(graph), 1 - ratio, run.params)
