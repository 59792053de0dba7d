"""Baselines that follow endless walks."""

import math
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Bools, Floats, as_scipy, components, degrees, dot, tails, unweighted
from netsway.base.doubts import warn
from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.execution import Progress, Run, long_call
from netsway.graph import GraphLike, as_graph, csr_of, labels_of
from netsway.graph.access import links_of, symmetric_csr
from netsway.measures.artefacts import warn_on_ties
from netsway.measures.classical.circuits import (
    CHUNK_CELLS,
    Tally,
    dense_laplacian,
    invert_in_place,
    nodes_by_component,
    require_small_components,
    show_progress,
)
from netsway.measures.spectrum import Matrix, leading_cores, perron_vector, solve
from netsway.results import Scores

_SETTLED = 1e-13  # the relative rise of an eigenvalue at which its search ends
_DOUBTFUL = 1e-7  # an error in a current that is worth a warning
_CACHED_CELLS = CHUNK_CELLS // 16  # a chunk of so many stays within the CPU's cache


@warn_on_ties
def leader_rank(graph: GraphLike) -> Scores:
    """Score each node by the time that a random walk against the edges spends there.

    A ground node is added and linked to every node both ways, so that the walk is never stuck. The
    ground's own time is then shared equally, and the scores sum to the number of nodes. Weights
    are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.

    Examples:
        >>> leader_rank([("a", "b"), ("a", "c")]).top(1)[0][0]
        'a'

    References:
        Lü, Zhang, Yeung and Zhou (2011), Leaders in social networks, the Delicious case.
    """
    graph = as_graph(graph)
    run = Run("leader_rank", graph, {})
    csr = csr_of(graph)
    if csr.n == 0:
        return Scores(labels_of(graph), np.zeros(0), run.params)

    # Visits are counted while the ground sends one walk to each node, and so has n visits itself.
    ways_on = np.bincount(csr.heads, minlength=csr.n) + 1.0  # against an edge, or to the ground
    if graph.directed:
        transitions = Matrix(unweighted(csr), scale=1 / ways_on)
        visits = np.asarray(solve(transitions, 1, np.ones(csr.n), advice="pagerank"))
    else:
        visits = ways_on  # an undirected walk visits each node in proportion to its degree
    with_ground_share = visits + 1
    scores = with_ground_share * (csr.n / with_ground_share.sum())
    return Scores(labels_of(graph), scores, run.params)


@warn_on_ties
def non_backtracking(graph: GraphLike) -> Scores:
    """Score each node by eigenvector centrality, counting only walks that never turn straight back.

    In `eigenvector`, a hub and its neighbours can raise each other's scores until they take nearly
    all. Here they cannot. Directions and weights are ignored. A graph with no cycle is refused.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.

    Examples:
        >>> round(non_backtracking([(1, 2), (2, 3), (3, 4), (4, 1), (1, 3)])[2], 3)
        0.478

    References:
        Martin, Zhang and Newman (2014), Localization and centrality in networks.
    """
    graph = as_graph(graph)
    run = Run("non_backtracking", graph, {})
    links = links_of(graph)
    component = components(links)
    # A component has as many independent cycles as it has edges beyond those of a tree.
    edge_counts = np.bincount(component, degrees(links)) / 2
    cycle_counts = edge_counts - np.bincount(component) + 1

    most_cycles = cycle_counts.max(initial=0)
    if most_cycles == 0:
        raise InputError(
            "The graph has no cycle, so every walk that does not turn back ends. Use eigenvector "
            "or katz."
        )
    if most_cycles > 1:
        scores = _non_backtracking_vector(links, among_cycles=cycle_counts[component] > 1)
        return Scores(labels_of(graph), scores, run.params)

    # With one cycle the eigenvalue is 1, and all nodes of that component score alike.
    if np.count_nonzero(cycle_counts == 1) > 1:
        warn(
            "The scores are not unique: several parts have one cycle each, and were given equal "
            "scores."
        )
    scores = np.where(cycle_counts[component] == 1, 1.0, 0.0)
    return Scores(labels_of(graph), scores / math.sqrt(scores.sum()), run.params)


def _non_backtracking_vector(links: _core.Csr, among_cycles: Bools) -> Floats:
    """The x of unit length with (r^2 - r A + D - 1) x = 0, for the largest r that has one.

    A is the matrix of links, and D has the degrees on its diagonal. `among_cycles` tells the nodes
    whose component has several cycles.

    Any x gives a lower bound on r. For that bound, a better x comes from the Perron vector of
    S A S, with S = (r^2 + D - 1)^(-1/2). Repeating this converges quadratically, and needs only
    symmetric problems, whose solver checks itself.
    """
    edge_tails = tails(links)
    degree = degrees(links)
    # The first bound is the mean number of ways on, once the trees that hang off cycles are cut.
    is_inner = among_cycles & (_core.core_numbers(links) > 1)
    inner_graph = _core.subgraph(links, np.flatnonzero(is_inner))
    radius = float(degrees(inner_graph).mean()) - 1
    while True:
        scale = 1 / np.sqrt(radius**2 + degree - 1)
        scaled_links = links.with_weights(scale[edge_tails] * scale[links.heads])
        cores = leading_cores(scaled_links)
        core = cores[0]
        guess = np.zeros(links.n)
        guess[core.nodes] = core.vector * scale[core.nodes]

        previous_radius = radius
        radius = _radius_bound(links, guess)
        if radius <= previous_radius * (1 + _SETTLED):
            vector: Floats = scale * perron_vector(scaled_links, cores)
            return vector / math.sqrt(dot(vector, vector))


def _radius_bound(links: _core.Csr, x: Floats) -> float:
    """The larger root r of x' (r^2 - r A + D - 1) x = 0, by the formula for r^2 - p r + q = 0."""
    squared_norm = dot(x, x)
    half_p = dot(x, _core.multiply(links, x)) / squared_norm / 2
    q = dot(x, (degrees(links) - 1) * x) / squared_norm
    return half_p + math.sqrt(max(half_p**2 - q, 0))


@long_call
@warn_on_ties
def beta_current_flow(
    graph: GraphLike, *, beta: float = 1.0, threads: int | None = None, progress: Progress = None
) -> Scores:
    """Score each node by the current through it, in a circuit where every node leaks to the ground.

    A unit of current enters at each node in turn, and the score is the mean over those cases. The
    weights are conductances, and directions are ignored. Memory grows with the square of the
    largest component.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        beta: The conductance from each node to the ground. The larger it is, the less far a current
            travels.
        threads: How many threads to use; by default one per CPU. The result is the same.
        progress: `None` shows a progress bar after a second, and `False` shows none. Or give a
            function, which is called with the work done and the total.

    Examples:
        >>> round(beta_current_flow([("a", "b")])["a"], 4)
        0.4167

    References:
        Avrachenkov, Mazalov and Tsynguev (2015), Beta current flow centrality for weighted
        networks.
    """
    graph = as_graph(graph)
    arguments = {"beta": checks.number("beta", beta, 0, above=True)}
    run = Run("beta_current_flow", graph, arguments, threads)
    csr = symmetric_csr(graph)
    component = components(csr)
    cost = require_small_components(run, csr, component, advice="a smaller graph")

    matrix = as_scipy(csr)
    currents = np.zeros(csr.n)
    # Each node is tallied twice: in the inversion, and when its currents are summed.
    with show_progress(run, progress, 2 * csr.n, cost) as tally:
        for nodes in nodes_by_component(component):
            if len(nodes) > 1:
                conductances = matrix[nodes][:, nodes]
                potentials = _leaky_potentials(conductances, beta, tally)
                currents[nodes] = _sum_currents(conductances, potentials)
                tally.add(len(nodes))
            else:
                tally.add(2 * len(nodes))
    # The 1 is the unit that enters at the node itself. Each current was counted going in and out.
    scores = (1 + currents) / (2 * csr.n)
    return Scores(labels_of(graph), scores, run.params)


def _leaky_potentials(conductances: Any, beta: float, tally: Tally) -> Floats:
    """Each node's potential as a unit enters at each node, given one component's SciPy matrix."""
    n = conductances.shape[0]
    strengths = conductances.sum(axis=1)
    system = dense_laplacian(conductances)
    np.fill_diagonal(system, strengths + beta)
    # A constant in every cell shifts all potentials alike. Without it they would be near
    # 1 / (beta n), and their differences would be lost when beta is small.
    system += strengths.mean() / n
    try:
        potentials = invert_in_place(system, tally)
    except np.linalg.LinAlgError:  # beta was lost in rounding, and with it the way to the ground
        raise InputError(
            f"The weights dwarf beta, so that the currents cannot be computed. Raise {arg('beta')}."
        ) from None

    error = np.finfo(float).eps * strengths.max() * potentials.max()
    if error > _DOUBTFUL:
        warn(
            f"The weights dwarf beta, and the currents may be off by {min(error, 1):.0e}. Raise "
            f"{arg('beta')}."
        )
    return potentials


def _sum_currents(conductances: Any, potentials: Floats) -> Floats:
    """For each node of a component, the current on its edges, summed over the points of entry."""
    n = len(potentials)
    edges = conductances.tocoo()
    one_way = np.flatnonzero(edges.row < edges.col)
    totals = np.zeros(n)
    chunk_count = 1 + len(one_way) * n // _CACHED_CELLS
    for chunk in np.array_split(one_way, chunk_count):
        u = edges.row[chunk]
        v = edges.col[chunk]
        currents = abs(potentials[u] - potentials[v]).sum(axis=1) * edges.data[chunk]
        np.add.at(totals, u, currents)
        np.add.at(totals, v, currents)
    return totals
