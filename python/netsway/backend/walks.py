"""NetworkX's eigenvector centrality, Katz centrality and PageRank, with its signatures.

Where NetworkX iterates, so does this, from the same start to the same test. Then `tol`, `max_iter`
and `nstart` keep their meaning, and so does the failure to converge.
"""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import networkx as nx
import numpy as np

from netsway import _core
from netsway.backend.arguments import serve
from netsway.backend.conversion import Converted
from netsway.base.arrays import Floats, dot, row_sums
from netsway.measures.classical.spectral import NEAR_POLE
from netsway.measures.spectrum import Matrix, leading_cores, perron_vector, solve, spectral_radius

ScoreMap: TypeAlias = Callable[[Floats], Floats]
"""Takes a number for each node, and returns another for each."""


def _iterate(step: ScoreMap, start: Floats, max_iter: int, tol: float) -> Floats:
    """Repeat the step until it changes the scores by less than `tol` on average."""
    scores = start
    with np.errstate(all="ignore"):  # a series that diverges ends in the error below
        for _ in range(max_iter):
            previous = scores
            scores = step(previous)
            if abs(scores - previous).sum() < len(scores) * tol:
                return scores
    raise nx.PowerIterationFailedConvergence(max_iter)


def _inflow_function(csr: _core.Csr, loops: Floats) -> ScoreMap:
    """A function that gives each node the weighted sum of its in-neighbours' scores."""
    into = csr.reversed()
    return lambda scores: _core.multiply(into, scores) + loops * scores


def _to_unit_length(scores: Floats) -> Floats:
    length = math.sqrt(dot(scores, scores))
    if length == 0:
        return scores
    return scores / length


def _require_nodes(graph: Converted) -> None:
    if len(graph) == 0:
        raise nx.NetworkXPointlessConcept("cannot compute centrality for the null graph")


@serve
def eigenvector_centrality(
    G: Converted, max_iter: int = 100, tol: float = 1e-6, nstart: Any = None, weight: Any = None
) -> dict[Any, float]:
    _require_nodes(G)
    start = _array_or_ones(G, nstart)
    if not start.any():
        raise nx.NetworkXError("initial vector cannot have all zero values")
    inflow = _inflow_function(*G.strengths(weight))

    def step(scores: Floats) -> Floats:
        # Adding the scores themselves keeps them from swinging for ever on a bipartite graph.
        return _to_unit_length(scores + inflow(scores))

    return G.to_dict(_iterate(step, start / start.sum(), max_iter, tol))


def _array_or_ones(graph: Converted, by_node: Any) -> Floats:
    if by_node is None:
        return np.ones(len(graph))
    return graph.to_array(by_node)


@serve
def eigenvector_centrality_numpy(
    G: Converted, weight: Any = None, max_iter: int = 50, tol: float = 0
) -> dict[Any, float]:
    """`max_iter` and `tol` are ignored, since our solver always works to full precision."""
    _require_nodes(G)
    if not _is_strongly_connected(G.graph):
        # Callers match these words of NetworkX's.
        raise nx.AmbiguousSolution("It does not give consistent results for disconnected graphs.")
    csr, _ = G.strengths(weight)  # a graph with loops was declined
    if csr.m == 0:  # it is connected, so it is a single node
        return G.to_dict(np.ones(1))
    into = csr.reversed()
    return G.to_dict(perron_vector(into, leading_cores(into)))


def _is_strongly_connected(graph: Any) -> bool:
    if graph.is_directed():
        return bool(nx.is_strongly_connected(graph))
    return bool(nx.is_connected(graph))


def _betas(graph: Converted, beta: Any) -> Floats:
    """Katz's `beta` for each node, from a mapping, a sequence or one number."""
    if hasattr(beta, "keys"):
        if set(beta.keys()) != set(graph.nodes):
            raise nx.NetworkXError("beta dictionary must have a value for every node")
        return graph.to_array(beta)
    try:
        return np.ones(len(graph)) * np.ravel(np.array(beta, np.float64))
    except (TypeError, ValueError):
        raise nx.NetworkXError("beta must be a number") from None


@serve
def katz_centrality(
    G: Converted,
    alpha: float = 0.1,
    beta: Any = 1.0,
    max_iter: int = 1000,
    tol: float = 1e-6,
    nstart: Any = None,
    normalized: bool = True,
    weight: Any = None,
) -> dict[Any, float]:
    if len(G) == 0:
        return {}
    inflow = _inflow_function(*G.strengths(weight))
    betas = _betas(G, beta)
    start = G.to_array(nstart) if nstart else np.zeros(len(G))

    def step(scores: Floats) -> Floats:
        return alpha * inflow(scores) + betas

    scores = _iterate(step, start, max_iter, tol)
    if normalized:
        scores = _to_unit_length(scores)
    return G.to_dict(scores)


@serve
def katz_centrality_numpy(
    G: Converted, alpha: float = 0.1, beta: Any = 1.0, normalized: bool = True, weight: Any = None
) -> dict[Any, float]:
    if len(G) == 0:
        return {}
    csr, _ = G.strengths(weight)  # a graph with loops was declined
    into = csr.reversed()
    betas = _betas(G, beta)
    growth = abs(alpha) * spectral_radius(into)  # of the sum over walks, with each further edge

    # As alpha nears 1 / the spectral radius, the normalised scores become the eigenvector.
    is_at_pole = alpha > 0 and abs(growth - 1) <= NEAR_POLE
    if is_at_pole and normalized and betas.min() > 0:
        return G.to_dict(perron_vector(into, leading_cores(into)))

    converges = growth < 1 - NEAR_POLE
    scores = solve(Matrix(into), alpha, betas, advice="a smaller alpha", convergent=converges)
    if scores is None:
        raise np.linalg.LinAlgError("Singular matrix")
    if normalized:
        scores = np.sign(scores.sum()) * _to_unit_length(scores)
    return G.to_dict(scores)


def _shares(graph: Converted, odds_by_node: Any) -> Floats:
    """Turn odds into shares that sum to 1. `None` gives equal shares."""
    odds = _array_or_ones(graph, odds_by_node)
    return odds * (1 / float(odds.sum()))  # all zeros raise ZeroDivisionError, as in NetworkX


@serve
def pagerank(
    G: Converted,
    alpha: float = 0.85,
    personalization: Any = None,
    max_iter: int = 100,
    tol: float = 1e-6,
    nstart: Any = None,
    weight: Any = "weight",
    dangling: Any = None,
) -> dict[Any, float]:
    if len(G) == 0:
        return {}
    csr, loops = G.strengths(weight)
    inflow = _inflow_function(csr, loops)
    strengths = row_sums(csr) + loops
    is_dead_end = strengths == 0
    strengths[is_dead_end] = 1  # a dead end has no weights to divide

    restart_shares = _shares(G, personalization)
    dead_end_shares = restart_shares
    if dangling is not None:
        dead_end_shares = _shares(G, dangling)

    def step(scores: Floats) -> Floats:
        along_edges = inflow(scores / strengths)
        from_dead_ends = float(scores[is_dead_end].sum()) * dead_end_shares
        return alpha * (along_edges + from_dead_ends) + (1 - alpha) * restart_shares

    return G.to_dict(_iterate(step, _shares(G, nstart), max_iter, tol))
