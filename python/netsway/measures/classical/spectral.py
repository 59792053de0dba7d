"""The measures that weigh a node by its neighbours' scores."""

import math
import numbers
from typing import Any

import numpy as np

from netsway import _core
from netsway.base import checks
from netsway.base.arrays import Floats, Ints, as_scipy, degrees, dot, row_sums, tails
from netsway.base.doubts import warn
from netsway.base.messages import arg
from netsway.errors import InputError
from netsway.execution import Run
from netsway.graph import Graph, GraphLike, PerNode, as_graph, labels_of, per_node
from netsway.graph.access import oriented_csr
from netsway.measures.artefacts import checked_for_ties
from netsway.measures.spectrum import Core, Matrix, leading_cores, solve, spectral_radius
from netsway.measures.spectrum.perron import RELIABLE
from netsway.results import Scores

NEAR_POLE = 1e-12  # a discount this near 1 / the spectral radius cannot be told from it
_DECAY = 0.85  # of the largest discount that converges; PageRank's usual damping
_EXTREME = 1e100


@checked_for_ties
def eigenvector(graph: GraphLike, direction: str = "out") -> Scores:
    """The x of unit length with W x = lambda x: a node counts if it sways nodes that count.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        direction: `"out"` scores swaying or reaching others, and `"in"` being swayed or reached.

    Examples:
        >>> round(eigenvector([("a", "b"), ("b", "a")])["a"], 4)
        0.7071

    References:
        Bonacich (1972).
    """
    graph = as_graph(graph)
    csr = oriented_csr(graph, direction)
    run = Run("eigenvector", graph, {"direction": direction})
    x = np.zeros(csr.n)
    if csr.n:
        cores = leading_cores(csr)
        if not cores:
            raise InputError(
                "The graph has no cycle, so it has no eigenvector centrality. Use Katz "
                "centrality (katz)."
            )
        x = perron_vector(csr, cores)
    return Scores(labels_of(graph), x, run.params)


def _upstream(csr: _core.Csr, nodes: Ints) -> Any:
    """Whether each node is one of `nodes`, or has a path to one."""
    from scipy.sparse.csgraph import dijkstra

    hops = dijkstra(as_scipy(csr.reversed()), indices=nodes, min_only=True, unweighted=True)
    return np.isfinite(hops)


def _uppermost(csr: _core.Csr, cores: list[Core]) -> list[Core]:
    rows, owner = tails(csr), np.full(csr.n, -1)
    for k, core in enumerate(cores):
        owner[core.nodes] = k
    exits = csr.heads[(owner[rows] >= 0) & (owner[rows] != owner[csr.heads])]
    if not len(exits):
        return cores
    downstream = _upstream(csr.reversed(), exits)
    return [core for core in cores if not downstream[core.nodes[0]]]


def perron_vector(csr: _core.Csr, cores: list[Core]) -> Floats:
    """It lives on the leading components that no other leads to, and on what leads to them."""
    cores = _uppermost(csr, cores) if len(cores) > 1 else cores
    if (error := max(core.error for core in cores)) > RELIABLE:
        warn(
            "The two largest eigenvalues are too close to tell apart, as when dense parts are "
            f"joined only weakly. The scores may be off by {min(error, 1):.0e} of the largest, or "
            "more. Katz centrality (katz) has no such doubt."
        )
    if len(cores) > 1:
        warn(
            f"The eigenvector is not unique: {len(cores)} separate parts of the graph have the "
            "largest eigenvalue, and each was given a share. Katz centrality (katz) has no such "
            "doubt."
        )
    x = np.zeros(csr.n)
    for core in cores:
        x[core.nodes] = core.vector * core.vector.sum()
    inside = np.concatenate([core.nodes for core in cores])
    if len(inside) < csr.n and not csr.symmetric():
        is_feeder = _upstream(csr, inside)
        is_feeder[inside] = False
        feeders, scale = np.flatnonzero(is_feeder), 1 / cores[0].radius
        fed = scale * _core.multiply(csr, x)[feeders]
        x[feeders] = solve(Matrix(_core.subgraph(csr, feeders)), scale, fed, "katz")
    with np.errstate(invalid="ignore"):  # Scores reports an overflow
        x /= x.max()
    return x / math.sqrt(dot(x, x))


def default_discount(graph: Graph, direction: str) -> float:
    """The `alpha` of `katz` and the `beta` of `bonacich`, if none is given."""
    csr = oriented_csr(graph, direction)
    return _default_decay(csr, spectral_radius(csr))


def _default_decay(csr: _core.Csr, radius: float) -> float:
    return _DECAY / radius if radius else 1 / float(row_sums(csr).max(initial=0) or 1)


@checked_for_ties
def katz(
    graph: GraphLike, direction: str = "out", *, alpha: float | None = None, beta: PerNode = 1.0
) -> Scores:
    """(I - alpha W)^-1 beta: the walks from a node, each edge discounted by `alpha`.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        direction: `"out"` scores swaying or reaching others, and `"in"` being swayed or reached.
        alpha: Below 1 / lambda, the spectral radius. By default 0.85 / lambda, or without cycles
            1 over the largest strength.
        beta: What a walk is worth by the node at which it ends: a number, or one for each node.

    Examples:
        >>> katz([("a", "b")], alpha=0.5)["a"]
        1.5

    References:
        Katz (1953).
    """
    graph = as_graph(graph)
    csr = oriented_csr(graph, direction)
    worth, scale, radius = np.ones(csr.n), 1.0, spectral_radius(csr)
    if isinstance(beta, numbers.Real):
        beta = scale = checks.number("beta", beta)
    else:
        worth = per_node(graph, "beta", beta)
    alpha = _default_decay(csr, radius) if alpha is None else checks.number("alpha", alpha, 0)
    converges = alpha * radius < 1 - NEAR_POLE
    x = solve(Matrix(csr), alpha, worth, "a smaller alpha") if converges else None
    if x is None:
        raise InputError(
            f"Katz centrality diverges at {arg('alpha', alpha)}: alpha must be below "
            f"1/{radius:.6g} = {1 / radius:.6g}, the inverse of the spectral radius. Leave it out "
            "for a safe default."
        )
    run = Run("katz", graph, {"direction": direction, "alpha": alpha, "beta": beta})
    return Scores(labels_of(graph), scale * x, run.params)


@checked_for_ties
def bonacich(
    graph: GraphLike,
    direction: str = "out",
    *,
    beta: float | None = None,
    alpha: float | None = None,
) -> Scores:
    """alpha (I - beta W)^-1 W 1. A negative `beta` rewards swaying the weak.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        direction: `"out"` scores swaying or reaching others, and `"in"` being swayed or reached.
        beta: Any value that is not the inverse of an eigenvalue; by default as `alpha` in `katz`.
        alpha: By default such that the squares sum to the number of nodes.

    Examples:
        >>> bonacich([("a", "b"), ("b", "c")], beta=0.5, alpha=1)["a"]
        1.5

    References:
        Bonacich (1987).
    """
    graph = as_graph(graph)
    csr = oriented_csr(graph, direction)
    radius = spectral_radius(csr)
    beta = _default_decay(csr, radius) if beta is None else checks.number("beta", beta)
    advice = f"a beta well between -{1 / radius:.3g} and {1 / radius:.3g}" if radius else "katz"
    converges = abs(beta) * radius < 1 - NEAR_POLE
    x = solve(Matrix(csr), beta, row_sums(csr), advice, convergent=converges)
    if x is None:
        raise InputError(
            f"Bonacich centrality is singular at {arg('beta', beta)}, the inverse of an "
            f"eigenvalue. Any beta between -{1 / radius:.6g} and {1 / radius:.6g} is safe."
        )
    if alpha is None:
        largest = float(abs(x).max(initial=0))
        alpha = math.sqrt(csr.n) / largest / float(np.linalg.norm(x / largest)) if largest else 1.0
    else:
        checks.number("alpha", alpha)
    run = Run("bonacich", graph, {"direction": direction, "beta": beta, "alpha": alpha})
    with np.errstate(all="ignore"):  # Scores reports an overflow
        return Scores(labels_of(graph), alpha * x, run.params)


def _steps(csr: _core.Csr) -> Matrix:
    """Column u holds the chances of a walk's next step from u."""
    strengths = row_sums(csr)
    strengths[strengths == 0] = 1
    if strengths.min(initial=1) > 1 / _EXTREME and strengths.max(initial=1) < _EXTREME:
        return Matrix(csr.reversed(), 1 / strengths)  # which keeps a symmetric graph symmetric
    return Matrix(csr.with_weights(csr.weights / np.repeat(strengths, degrees(csr))).reversed())


@checked_for_ties
def pagerank(
    graph: GraphLike,
    *,
    damping: float = 0.85,
    direction: str = "in",
    personalization: PerNode | None = None,
    dangling: PerNode | None = None,
) -> Scores:
    """Where a random walk spends its time.

    Args:
        graph: A `Graph`, or anything that it takes, such as a NetworkX graph or a list of edges.
        damping: The chance that the walk goes on at each step, and does not start again.
        direction: With `"in"` it walks along the edges, which rewards being pointed to. With
            `"out"` it walks against them, which rewards swaying others, as `lric` does.
        personalization: The odds of starting at each node; by default equal. A mapping may leave
            out those with none.
        dangling: The same for a walk that meets a dead end; by default `personalization`.

    Examples:
        >>> pagerank([("a", "b"), ("b", "a")])["a"]
        0.5

    References:
        Brin and Page (1998).
    """
    graph = as_graph(graph)
    if checks.number("damping", damping, 0, 1) == 1:
        raise InputError("damping must be below 1, or the walk may never settle.")
    csr = oriented_csr(graph, direction).reversed()
    steps, given = _steps(csr), {"personalization": personalization, "dangling": dangling}

    def visits(name: str) -> Floats:
        """Until the walk first starts again or meets a dead end."""
        return np.asarray(
            solve(steps, damping, _odds(graph, name, given[name]), "a smaller damping")
        )

    x = visits("personalization")
    if dangling is not None:  # otherwise a dead end is like a new start, which only rescales x
        later = visits("dangling")
        x += damping * x[degrees(csr) == 0].sum() * later / ((1 - damping) * later.sum())
    run = Run("pagerank", graph, {"damping": damping, "direction": direction, **given})
    return Scores(labels_of(graph), x / (x.sum() or 1), run.params)


def _odds(graph: Graph, name: str, given: Any) -> Floats:
    if given is None:
        return np.ones(len(graph))
    if hasattr(given, "items"):
        labels_of(graph).positions(list(given.keys()), name)  # so that a misspelt one is not lost
        given = dict.fromkeys(graph.nodes, 0) | dict(given.items())
    odds = per_node(graph, name, given)
    if len(odds) and not odds.any():
        raise InputError(f"{name} is 0 for every node; give at least one some weight.")
    return odds / float(odds.max(initial=0))
