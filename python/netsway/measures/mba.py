"""MBA, the method based on attraction between nodes, and its baseline; see docs/mba-dkin.md.

Below, a node's `pull` is (its degree + 1) ** (-theta / 2). Two nodes attract each other with the
product of their pulls, times (their common neighbours + 1), over the square of the hops between
them. A node's `supporters` are the nodes whose attraction is above its `bar`, which is its mean.
"""

from collections.abc import Iterable

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, as_scipy, components, degrees, sums_by, unweighted
from netsway.base.files import PathLike
from netsway.base.memory import available_memory, require_memory
from netsway.base.messages import arg
from netsway.costs import searches, units
from netsway.execution import Cost, Executor, Progress, Rng, Run, long_call
from netsway.graph import GraphLike, Node, as_graph, labels_of
from netsway.graph.access import links_of, symmetric_csr
from netsway.measures.artefacts import warn_on_ties
from netsway.measures.classical.distances import hop_sums
from netsway.measures.classical.sampling import TargetSample, estimate_sums
from netsway.results import Influence, Scores

_MOST_THETA = 30
_HOP_POWER = -2  # attraction falls with the square of the hops
_TIE = 1e-12  # by which a supporter must pass the mean; as in cpp/distance/attraction.cpp
_ROWS_AT_ONCE = 64  # of the matrix of `attraction`
_MOST_MATRIX_BYTES = 1.5e9  # for the distances that `contraction` keeps


@long_call
@warn_on_ties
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
    """Score each node by how strongly the others attract it, and by how many do so strongly.

    Two nodes of degrees k and l that are d hops apart and have c common neighbours attract each
    other with (c + 1) / (((k + 1)(l + 1)) ** (theta / 2) * d ** 2). A node's score is the sum of
    its attractions, times e to the power of its `support_rate`. Directions and weights are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        theta: How strongly a node's degree weakens its attraction. Larger values favour bridges
            over hubs.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.
        samples: Estimate the scores from the distances to this many random nodes of each component.
        rng: The seed of the random numbers, a NumPy `Generator`, or `None` for a fresh seed.

    Examples:
        >>> mba([("a", "b"), ("b", "c")]).top(1)[0][0]
        'b'

    References:
        Zeng, Shao, Wang and Miao (2018), Evaluation method for node importance based on attraction
        between nodes.
    """
    graph = as_graph(graph)
    arguments = {"theta": _check_theta(theta), **checks.sampling(samples, rng)}
    run = Run("mba", graph, arguments, threads, progress, executor, checkpoint)
    csr = symmetric_csr(graph)
    pull = _pull(csr, theta)
    if samples is not None and csr.n > 0:
        scores, stderr = _estimate_mba(run, csr, pull, samples)
        return Scores(labels_of(graph), scores, run.params, stderr)
    sums, supporters = _sums_and_supporters(run, csr, pull)
    return Scores(labels_of(graph), pull * sums * np.exp(supporters / csr.n), run.params)


def _check_theta(theta: float) -> float:
    return checks.number("theta", theta, 0, _MOST_THETA)


def _pull(csr: _core.Csr, theta: float) -> Floats:
    pull: Floats = (degrees(csr).astype(np.float64) + 1) ** (-theta / 2)
    return pull


def _sums_and_supporters(run: Run, csr: _core.Csr, pull: Floats) -> tuple[Floats, Floats]:
    """Each node's sum of attractions, not yet times its own pull, and its number of supporters.

    The sweeps take every pair to have no common neighbours. Only pairs within two hops can have
    any, and a separate kernel corrects for those.
    """
    advice = f"mba with {arg('samples', searches.SWEEP_LANES)}"
    sweep_cost = searches.sweeps(csr, csr.n, advice)
    correction_cost = searches.two_steps(csr, advice)
    run.require(Cost(2 * sweep_cost.work + correction_cost.work, advice))

    targets = np.argsort(degrees(csr), kind="stable")  # the sweeps want equal pulls together
    plain_sums = run.fold(sweep_cost, _core.hop_sums, csr, targets, pull[targets], [_HOP_POWER])
    cells = run.fold(correction_cost, _core.common_neighbour_terms, csr, pull, plain_sums)
    sums, bars, gained_supporters = cells.reshape(csr.n, 3).T
    plain_supporters = run.fold(sweep_cost, _core.hop_counts, csr, targets, pull[targets], bars)
    return sums, gained_supporters + plain_supporters


def _estimate_mba(run: Run, csr: _core.Csr, pull: Floats, samples: int) -> tuple[Floats, Floats]:
    """The scores and their standard errors, from a sample of targets in each component."""
    sample = TargetSample(run, csr, samples, pull)
    plain_sums = estimate_sums(run, csr, sample, _HOP_POWER, pull, has_lengths=False)
    sums = _add_common_neighbours(run, csr, pull, plain_sums.total)
    support, support_error = _estimate_support(run, csr, pull, sample, sums)
    scores = pull * sums * np.exp(support)

    sum_error = np.sqrt(plain_sums.total_variance) / np.where(sums > 0, sums, 1)
    # Both errors are relative to the score. They come from one sample, so they may well add up.
    return scores, scores * (sum_error + support_error)


def _add_common_neighbours(run: Run, csr: _core.Csr, pull: Floats, plain_sums: Floats) -> Floats:
    """Add to each node's sum, exactly, what common neighbours contribute.

    A walk of two edges passes through a common neighbour of its ends, so it adds the pull of its
    far end over the squared hops. That is 1/4 of the pull, and 3/4 more if the walk is part of a
    triangle, since its ends are then 1 hop apart.
    """
    links = unweighted(csr)
    all_walks = _core.multiply(links, _core.multiply(links, pull))
    returning_walks = degrees(csr) * pull
    walks = np.maximum(all_walks - returning_walks, 0)
    in_triangles = run.fold(searches.triangles(csr), _core.triangle_sums, csr, pull)
    sums: Floats = plain_sums + walks / 4 + 3 * in_triangles / 4
    return sums


def _estimate_support(
    run: Run, csr: _core.Csr, pull: Floats, sample: TargetSample, sums: Floats
) -> tuple[Floats, Floats]:
    """Each node's support rate and its standard error, from its supporters among the targets."""
    bars = (1 + _TIE) * sums / csr.n
    advice = "fewer samples"
    sweep_cost = searches.sweeps(csr, sample.most_per_component, advice)
    correction_cost = searches.two_steps(csr, advice, sample.targets)
    supporters = run.fold(sweep_cost, _core.sampled_hop_counts, csr, pull, sample.core, bars)
    supporters += run.fold(correction_cost, _core.sampled_gains, csr, pull, sample.targets, bars)

    draws = np.maximum(sample.sampled_others, 1)
    component_share = sample.others / csr.n  # only nodes of the same component can be supporters
    support = component_share * supporters / draws

    chance = (supporters + 1) / (draws + 2)  # never quite 0 or 1, of which a sample cannot be sure
    unsampled_share = np.maximum(1 - draws / np.maximum(sample.others, 1), 0)
    error = component_share * np.sqrt(chance * (1 - chance) / draws * unsampled_share)
    return support, error


@long_call
@warn_on_ties
def support_rate(
    graph: GraphLike, theta: float = 0.6, *, threads: int | None = None, progress: Progress = None
) -> Scores:
    """Score each node by the share of all nodes that attract it more than the average node does.

    The attraction is that of `mba`, and this is the paper's P, of equation 3. Directions and
    weights are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        theta: How strongly a node's degree weakens its attraction.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.

    Examples:
        >>> support_rate([("a", "b"), ("b", "c")])["b"]
        0.6666666666666666

    References:
        Zeng, Shao, Wang and Miao (2018), Evaluation method for node importance based on attraction
        between nodes.
    """
    graph = as_graph(graph)
    run = Run("support_rate", graph, {"theta": _check_theta(theta)}, threads, progress)
    csr = symmetric_csr(graph)
    _, supporters = _sums_and_supporters(run, csr, _pull(csr, theta))
    return Scores(labels_of(graph), supporters / csr.n, run.params)


def attraction(
    graph: GraphLike, theta: float = 0.6, *, sources: Iterable[Node] | None = None
) -> Influence:
    """Compute the attraction between each two nodes, on which `mba` is built.

    This is the paper's equation 2. Directions and weights are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        theta: How strongly a node's degree weakens its attraction.
        sources: The nodes whose rows of the matrix to compute; by default all.

    Examples:
        >>> attraction([("a", "b"), ("b", "c")], theta=0)["a", "c"]
        0.5

    References:
        Zeng, Shao, Wang and Miao (2018), Evaluation method for node importance based on attraction
        between nodes.
    """
    from scipy.sparse.csgraph import dijkstra

    graph = as_graph(graph)
    labels = labels_of(graph)
    csr = links_of(graph)
    rows = labels.positions(sources, "sources")
    run = Run("attraction", graph, {"theta": _check_theta(theta)})
    run.require(searches.dijkstra(csr, len(rows), "fewer sources"))
    require_memory(run.measure, units.FLOAT_BYTES * len(rows) * csr.n, "fewer sources, or mba")

    links = as_scipy(csr)
    pull = _pull(csr, theta)
    attractions = np.zeros((len(rows), csr.n))
    for first in range(0, len(rows), _ROWS_AT_ONCE):
        chunk = slice(first, first + _ROWS_AT_ONCE)
        nodes = rows[chunk]
        hops = dijkstra(links, indices=nodes, unweighted=True)
        hops[hops == 0] = np.inf  # a node does not attract itself
        common_neighbours = (links[nodes] @ links).toarray()
        attractions[chunk] = (common_neighbours + 1) * np.outer(pull[nodes], pull) / hops**2
    return Influence(labels.take(rows), labels, attractions, run.params)


@long_call
@warn_on_ties
def contraction(
    graph: GraphLike,
    *,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor = None,
    checkpoint: PathLike | None = None,
) -> Scores:
    """Score each node by how much tighter its component gets if it is merged with its neighbours.

    A component's cohesion is 1 / (its number of nodes * their mean distance). The score is
    1 - the cohesion before the merger / the cohesion after it. Directions and weights are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.
        executor: A `concurrent.futures.Executor` or a Dask `Client` to do the work.
        checkpoint: A file to save progress to, and to resume from.

    Examples:
        >>> round(contraction([("a", "b"), ("b", "c")])["b"], 2)
        0.75

    References:
        Tan, Wu and Deng (2006), Evaluation method for node importance based on node contraction in
        complex networks.
    """
    graph = as_graph(graph)
    run = Run("contraction", graph, {}, threads, progress, executor, checkpoint)
    csr = symmetric_csr(graph)
    component = components(csr)
    matrix_bytes = min(_MOST_MATRIX_BYTES, available_memory() / 2)
    advice = "mba, or a smaller graph"
    cost = searches.contraction(csr, np.bincount(component), matrix_bytes, advice)
    run.require(cost)

    # With the powers 0 and 1, these are each node's count of the others and its distances to them.
    others, distances = hop_sums(run, csr, powers=[0, 1], advice=advice)
    distances_before = sums_by(component, distances, csr.n)[component]
    distances_after = run.fold(cost, _core.contracted_distances, csr, matrix_bytes)
    cohesion_before = _cohesion(others, distances_before)
    cohesion_after = _cohesion(others - degrees(csr), distances_after)
    return Scores(labels_of(graph), 1 - cohesion_before / cohesion_after, run.params)


def _cohesion(others: Floats, total_distance: Floats) -> Floats:
    """1 / (n * mean distance) for components of n = `others` + 1 nodes, and 1 for a single node.

    The total is over n * `others` ordered pairs, so n cancels.
    """
    return np.where(others > 0, others / np.maximum(total_distance, 1), 1)
