"""Baselines that follow endless walks."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Bools, Floats, as_scipy, components, degrees, dot, tails, unweighted
from netsway.base.doubts import warn
from netsway.base.messages import arg
from netsway.costs import searches
from netsway.errors import InputError
from netsway.execution import Progress, Run, long_call
from netsway.execution.limits import require_short
from netsway.execution.progress import Meter
from netsway.graph import GraphLike, as_graph, csr_of, labels_of
from netsway.graph.access import links_of, symmetric_csr
from netsway.measures.artefacts import checked_for_ties
from netsway.measures.classical.currents import CHUNK_CELLS, MOST_WORK, inverted
from netsway.measures.classical.spectral import perron_vector
from netsway.measures.spectrum import Matrix, leading_cores, solve
from netsway.results import Scores

_SETTLED = 1e-13  # the relative rise of an eigenvalue at which its search ends
_DOUBTFUL = 1e-7


@checked_for_ties
def leader_rank(graph: GraphLike) -> Scores:
    """Where a walk against the edges spends its time, if a ground node is linked to all both ways.

    The ground's share is then divided equally, and the scores sum to the number of nodes. Weights
    are ignored.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.

    Examples:
        >>> leader_rank([("a", "b"), ("a", "c")]).top(1)[0][0]
        'a'

    References:
        Lü et al. (2011).
    """
    graph = as_graph(graph)
    run, csr = Run("leader_rank", graph, {}), csr_of(graph)
    ways_on = np.bincount(csr.heads, minlength=csr.n) + 1.0
    visits = ways_on  # for each visit from the ground; an undirected walk goes by degree
    if graph.directed:
        steps = Matrix(unweighted(csr), 1 / ways_on)
        visits = np.asarray(solve(steps, 1, np.ones(csr.n), "pagerank"))
    return Scores(labels_of(graph), (visits + 1) * (csr.n / ((visits + 1).sum() or 1)), run.params)


@checked_for_ties
def non_backtracking(graph: GraphLike) -> Scores:
    """Eigenvector centrality from walks that never turn straight back, so that no hub takes all.

    Directions and weights are ignored. A graph with no cycle is refused.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.

    Examples:
        >>> round(non_backtracking([(1, 2), (2, 3), (3, 4), (4, 1), (1, 3)])[2], 3)
        0.478

    References:
        Martin et al. (2014).
    """
    graph = as_graph(graph)
    run, csr = Run("non_backtracking", graph, {}), links_of(graph)
    component = components(csr)
    surplus = np.bincount(component, degrees(csr) - 2.0)  # twice the edges less the nodes
    if surplus.max(initial=-1) < 0:
        raise InputError(
            "The graph has no cycle, so every walk that does not turn back ends. Use eigenvector "
            "or katz."
        )
    if surplus.max() > 0:
        return Scores(labels_of(graph), _leading_vector(csr, surplus[component] > 0), run.params)
    if (surplus == 0).sum() > 1:
        warn(
            "The scores are not unique: several parts have one cycle each, and were given equal "
            "scores."
        )
    x = 1.0 * (surplus[component] == 0)
    return Scores(labels_of(graph), x / math.sqrt(x.sum()), run.params)


def _leading_vector(csr: _core.Csr, is_rich: Bools) -> Floats:
    """The x with (r^2 - r A + D - 1) x = 0 for the largest r; some parts have several cycles.

    Any x bounds r from below, by the larger root of x' (...) x = 0. For that r, a better x comes
    from the Perron vector of S A S, with S = (r^2 + D - 1)^(-1/2). This converges quadratically,
    and needs only symmetric problems, whose solver checks itself.
    """
    degree, rows = degrees(csr), tails(csr)
    inner = is_rich & (_core.core_numbers(csr) > 1)
    radius = float(degrees(_core.subgraph(csr, np.flatnonzero(inner))).mean()) - 1
    while True:
        scale = 1 / np.sqrt(radius**2 + degree - 1)
        scaled = csr.with_weights(scale[rows] * scale[csr.heads])
        cores, x = leading_cores(scaled), np.zeros(csr.n)
        x[cores[0].nodes] = cores[0].vector * scale[cores[0].nodes]
        half, last = (
            dot(x, _core.multiply(csr, x)) / dot(x, x) / 2,
            dot(x, (degree - 1) * x) / dot(x, x),
        )
        radius, before = half + math.sqrt(max(half**2 - last, 0)), radius
        if radius <= before * (1 + _SETTLED):
            x = scale * perron_vector(scaled, cores)
            return x / math.sqrt(dot(x, x))


@long_call
@checked_for_ties
def beta_current_flow(
    graph: GraphLike, *, beta: float = 1.0, threads: int | None = None, progress: Progress = None
) -> Scores:
    """The mean current through a node, when a unit enters at each node in turn and leaks away.

    Weights are conductances and directions are ignored. Each component's matrix is inverted.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        beta: The conductance from each node to the ground.
        threads: How many to use; by default all CPUs. It does not change the result.
        progress: `None` shows a bar after a second, and `False` none. A function gets (done,
            total).

    Examples:
        >>> round(beta_current_flow([("a", "b")])["a"], 4)
        0.4167

    References:
        Avrachenkov et al. (2015).
    """
    graph = as_graph(graph)
    run = Run(
        "beta_current_flow", graph, {"beta": checks.number("beta", beta, 0, above=True)}, threads
    )
    csr = symmetric_csr(graph)
    matrix, component = as_scipy(csr), components(csr)
    cost = searches.currents(csr, component, "a smaller graph")
    require_short(run.measure, cost.work, MOST_WORK, cost.advice)
    run.require(cost)
    currents, meter, done = np.zeros(csr.n), Meter(run.measure, progress), 0
    meter.begin(2 * csr.n, cost.work / run.cores)

    def advance(count: int) -> None:
        nonlocal done
        meter.update(done := done + count)

    try:
        ends = np.cumsum(np.bincount(component))[:-1]
        for nodes in np.split(np.argsort(component, kind="stable"), ends):
            if len(nodes) > 1:
                currents[nodes] = _currents(matrix[nodes][:, nodes], beta, advance)
            advance(len(nodes) * (1 + (len(nodes) < 2)))
    finally:
        meter.end()
    return Scores(labels_of(graph), (1 + currents) / (2 * csr.n), run.params)


def _currents(block: Any, beta: float, advance: Callable[[int], None]) -> Floats:
    """For each node of a component, the current on its edges, summed over the points of entry."""
    n, edges, strengths = block.shape[0], block.tocoo(), block.sum(axis=1)
    # A constant in every cell shifts all potentials alike. Without it they would be near
    # 1 / (beta n), and their differences would be lost when beta is small.
    system = (-block).toarray()
    system[np.diag_indices(n)] = strengths + beta
    system += strengths.mean() / n
    potentials = inverted(system, advance)
    if (error := np.finfo(float).eps * strengths.max() * potentials.max()) > _DOUBTFUL:
        warn(
            f"The weights dwarf beta, and the currents may be off by {min(error, 1):.0e}. Raise "
            f"{arg('beta')}."
        )
    once, total = np.flatnonzero(edges.row < edges.col), np.zeros(n)
    for chunk in np.array_split(once, 1 + 16 * len(once) * n // CHUNK_CELLS):  # within the cache
        u, v = edges.row[chunk], edges.col[chunk]
        np.add.at(
            total,
            np.append(u, v),
            np.tile(abs(potentials[u] - potentials[v]).sum(axis=1) * edges.data[chunk], 2),
        )
    return total
